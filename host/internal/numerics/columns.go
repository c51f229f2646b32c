package numerics

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// eachRow visits the rows in the first argument until visit gives false.
func eachRow(state *lua.LState, visit func(index int, row *lua.LTable) bool) {
	rows, ctx := state.CheckTable(1), contextOf(state)
	for i := range rows.Len() {
		raise(state, ctx.Err())
		row, ok := rows.RawGetInt(i + 1).(*lua.LTable)
		if !ok {
			state.ArgError(1, "list of rows expected")
		}
		if !visit(i+1, row) {
			return
		}
	}
}

// column(rows, name) gives a column's numbers, up to the first cell that holds none.
func luaColumn(state *lua.LState) int {
	values, name := state.CreateTable(state.CheckTable(1).Len(), 0), state.CheckAny(2)
	eachRow(state, func(index int, row *lua.LTable) bool {
		cell := row.RawGet(name)
		n, ok := cell.(lua.LNumber)
		if ok = ok && isUsable(float64(n)); ok {
			values.RawSetInt(index, cell)
		}
		return ok
	})
	return push(state, values)
}

// column_names(rows) gives the text keys that any row has, sorted.
func luaColumnNames(state *lua.LState) int {
	seen := map[lua.LString]bool{}
	eachRow(state, func(_ int, row *lua.LTable) bool {
		row.ForEach(func(key, _ lua.LValue) {
			if name, ok := key.(lua.LString); ok {
				seen[name] = true
			}
		})
		return true
	})
	names := state.CreateTable(len(seen), 0)
	for _, name := range slices.Sorted(maps.Keys(seen)) {
		names.Append(name)
	}
	return push(state, names)
}

// isUsable is false for NaN, and for what would overflow a sum of squares.
func isUsable(x float64) bool { return math.Abs(x) <= 1e100 }

// varying drops the coordinates in which all points agree, as they add nothing to a distance.
func varying(points [][]float64) [][]float64 {
	kept := make([][]float64, len(points))
	for d, first := range points[0] {
		if slices.ContainsFunc(points, func(p []float64) bool { return p[d] != first }) {
			for i, p := range points {
				kept[i] = append(kept[i], p[d])
			}
		}
	}
	return kept
}
