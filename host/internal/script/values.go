package script

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
)

// toLua converts a cell, an option's value or decoded JSON.
func toLua(l *lua.LState, value any) lua.LValue {
	switch v := value.(type) {
	case bool:
		return lua.LBool(v)
	case int64:
		return lua.LNumber(v)
	case float64:
		return lua.LNumber(v)
	case string:
		return lua.LString(v)
	case []any:
		return list(l, v)
	case map[string]any:
		table := l.CreateTable(0, len(v))
		for _, key := range slices.Sorted(maps.Keys(v)) {
			table.RawSetString(key, toLua(l, v[key]))
		}
		return table
	}
	return lua.LNil
}

func list[T any](l *lua.LState, items []T) *lua.LTable {
	table := l.CreateTable(len(items), 0)
	for i, item := range items {
		table.RawSetInt(i+1, toLua(l, item))
	}
	return table
}

// items gives the values of a table whose keys are 1, 2, … and nothing else.
func items(value lua.LValue) (all []lua.LValue, isList bool) {
	table, ok := value.(*lua.LTable)
	if !ok {
		return nil, false
	}
	all = make([]lua.LValue, 0, table.Len())
	for key, item := range luavm.Pairs(table) {
		if all = append(all, item); key != lua.LNumber(len(all)) {
			return nil, false
		}
	}
	return all, true
}

// optionValue converts a value to a bool, int64, float64 or string, or to a list of those.
func optionValue(value lua.LValue) (any, bool) {
	all, isList := items(value)
	if !isList {
		return scalar(value)
	}
	values := make([]any, len(all))
	for i, item := range all {
		if values[i], isList = scalar(item); !isList {
			return nil, false
		}
	}
	return values, true
}

func scalar(value lua.LValue) (any, bool) {
	switch v := value.(type) {
	case lua.LBool:
		return bool(v), true
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		if luavm.IsWhole(float64(v)) {
			return int64(v), true
		}
		return float64(v), true
	}
	return nil, false
}

// cellText spells a value as a file would, with every digit of a number and ";" between the items of a list.
func cellText(value lua.LValue) (string, bool) {
	switch v := value.(type) {
	case lua.LBool, lua.LString:
		return v.String(), true
	case lua.LNumber:
		return numberCell(float64(v)), true
	}
	all, ok := items(value)
	texts := make([]string, len(all))
	for i := 0; i < len(all) && ok; i++ {
		if ok = lua.LVCanConvToString(all[i]); ok {
			texts[i], _ = cellText(all[i])
		}
	}
	return strings.Join(texts, ";"), ok
}

func numberCell(number float64) string {
	switch size := math.Abs(number); {
	case size == 0:
		return "0"
	case size >= 1e-6 && size < 1e21:
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(number, 'g', -1, 64)), "+")
}

// shown names a value in a message.
func shown(value lua.LValue) string {
	switch v := value.(type) {
	case lua.LString:
		return fmt.Sprintf("%.60q", string(v))
	case lua.LNumber:
		return numberCell(float64(v))
	case *lua.LNilType, lua.LBool:
		return v.String()
	}
	switch {
	case attached[caseState](value) != nil:
		return "a case"
	case attached[resultState](value) != nil:
		return "a result"
	case attached[jobState](value) != nil:
		return "a job, whose result job:wait() gives"
	}
	return "a " + value.Type().String()
}

// deepCopy copies tables once each, so that one which holds itself is no trouble.
func deepCopy(l *lua.LState, value lua.LValue, copies map[*lua.LTable]*lua.LTable) lua.LValue {
	table, ok := value.(*lua.LTable)
	if !ok {
		return value
	}
	if copies[table] != nil {
		return copies[table]
	}
	count := 0
	table.ForEach(func(_, _ lua.LValue) { count++ })
	twin := l.CreateTable(table.Len(), count-table.Len())
	twin.Metatable, copies[table] = table.Metatable, twin
	for key, item := range luavm.Pairs(table) {
		twin.RawSet(key, deepCopy(l, item, copies))
	}
	return twin
}
