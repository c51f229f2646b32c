package numerics

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"
)

func contextOf(state *lua.LState) context.Context {
	if ctx := state.Context(); ctx != nil {
		return ctx
	}
	return context.Background()
}

func raise(state *lua.LState, err error) {
	if err != nil {
		state.RaiseError("%v", err)
	}
}

func push(state *lua.LState, values ...lua.LValue) int {
	for _, v := range values {
		state.Push(v)
	}
	return len(values)
}

func checkWhole(state *lua.LState, position, least, most int) int {
	n := float64(state.CheckNumber(position))
	if n != math.Floor(n) || n < float64(least) || n > float64(most) {
		state.ArgError(position, fmt.Sprintf("whole number from %d to %d expected", least, most))
	}
	return int(n)
}

// checkRandom makes a generator from a seed.
func checkRandom(state *lua.LState, position int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(checkWhole(state, position, 0, 1<<53)), 0x9e3779b97f4a7c15))
}

// checkPlace reads a longitude and, after it, a latitude.
func checkPlace(state *lua.LState, position int) place {
	return placeAt(float64(state.CheckNumber(position)), float64(state.CheckNumber(position+1)))
}

func checkNumbers(state *lua.LState, position int) []float64 {
	numbers, ok := numbersOf(state.Get(position))
	if !ok {
		state.ArgError(position, "list of finite numbers expected")
	}
	return numbers
}

func checkMatrix(state *lua.LState, position int) [][]float64 {
	list := state.CheckTable(position)
	if list.Len() == 0 {
		state.ArgError(position, "at least one row expected")
	}
	rows := make([][]float64, list.Len())
	for i := range rows {
		var ok bool
		if rows[i], ok = numbersOf(list.RawGetInt(i + 1)); !ok || len(rows[i]) != len(rows[0]) {
			state.ArgError(position, fmt.Sprintf("row %d: equally long lists of finite numbers expected", i+1))
		}
	}
	return rows
}

func numbersOf(value lua.LValue) (numbers []float64, ok bool) {
	list, isTable := value.(*lua.LTable)
	if !isTable || list.Len() == 0 {
		return nil, false
	}
	numbers = make([]float64, list.Len())
	for i := range numbers {
		n, isNumber := list.RawGetInt(i + 1).(lua.LNumber)
		if numbers[i] = float64(n); !isNumber || !isUsable(numbers[i]) {
			return nil, false
		}
	}
	return numbers, true
}

func numberList(state *lua.LState, numbers []float64) *lua.LTable {
	list := state.CreateTable(len(numbers), 0)
	for i, n := range numbers {
		list.RawSetInt(i+1, lua.LNumber(n))
	}
	return list
}

func indexList(state *lua.LState, indices []int) *lua.LTable {
	list := state.CreateTable(len(indices), 0)
	for i, index := range indices {
		list.RawSetInt(i+1, lua.LNumber(index+1))
	}
	return list
}
