package script

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
)

const mostDepth = 50

// toJSON writes what a script returns. A number that is not finite is null, as in a result.
func toJSON(value lua.LValue) (string, error) {
	plain, err := fromLua(value, mostDepth)
	if err != nil {
		return "", err
	}
	text, err := json.MarshalIndent(plain, "", "  ")
	return string(text), err
}

func fromLua(value lua.LValue, depth int) (any, error) {
	if number, ok := value.(lua.LNumber); value == lua.LNil || ok && !(math.Abs(float64(number)) <= math.MaxFloat64) {
		return nil, nil
	}
	if plain, ok := scalar(value); ok {
		return plain, nil
	}
	table, ok := value.(*lua.LTable)
	switch {
	case !ok || attached[caseState](value) != nil || attached[jobState](value) != nil:
		return nil, fmt.Errorf("holds %s, which JSON cannot", shown(value))
	case depth == 0:
		return nil, errors.New("holds a table that holds itself")
	}
	if state := attached[resultState](value); state != nil {
		return json.RawMessage(state.json), nil
	}
	object, array := map[string]any{}, []any{}
	for key, item := range luavm.Pairs(table) {
		plain, err := fromLua(item, depth-1)
		if err != nil {
			return nil, err
		}
		name, _ := cellText(key)
		object[name], array = plain, append(array, plain)
	}
	if _, isList := items(table); isList && (len(array) > 0 || table.Metatable == lua.LNil) {
		return array, nil
	}
	return object, nil
}
