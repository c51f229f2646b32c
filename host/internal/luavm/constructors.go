package luavm

import (
	"slices"
	"strconv"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// The compiler stores a constructor's items in batches, of which it can number only so many.
const (
	batchItems  = 50
	mostBatches = 511
)

// repairConstructor avoids the table constructors that compile to wrong items: a call under the last key,
// which adds itself to the list; a key or a last call just after a full batch, which overwrite the batch;
// and too many batches.
func repairConstructor(e *ast.TableExpr) ast.Expr {
	items := 0
	for _, field := range e.Fields {
		repair(&field.Key, &field.Value)
		if field.Key == nil {
			items++
		} else {
			keepOneValue(field.Value)
		}
	}
	if items < batchItems {
		return e
	}
	listed := batchItems*mostBatches - 1
	if items < len(e.Fields) {
		listed = batchItems - 1
	}
	var whole ast.Expr = e
	if last := e.Fields[len(e.Fields)-1]; last.Key == nil && hasManyValues(last.Value) {
		e.Fields = e.Fields[:len(e.Fields)-1]
		whole = helperCall(e, extendName, e, numberAt(e, items), last.Value)
	}
	giveKeys(e.Fields, listed)
	return whole
}

// giveKeys writes each item but the first few as [position] = item.
func giveKeys(fields []*ast.Field, few int) {
	items := slices.DeleteFunc(slices.Clone(fields), func(field *ast.Field) bool { return field.Key != nil })
	for i := few; i < len(items); i++ {
		items[i].Key = numberAt(items[i].Value, i+1)
		keepOneValue(items[i].Value)
	}
}

func numberAt(place ast.Expr, number int) ast.Expr {
	return at(place, &ast.NumberExpr{Value: strconv.Itoa(number)})
}

// extend(list, position, ...) stores values from a position on, and gives the list.
func extend(l *lua.LState) int {
	list, first := l.CheckTable(1), l.CheckInt(2)
	for i, value := range arguments(l, 3) {
		list.RawSetInt(first+i, value)
	}
	return Push(l, list)
}
