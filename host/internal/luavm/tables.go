package luavm

import (
	"iter"
	"sort"

	lua "github.com/yuin/gopher-lua"
)

// The stock sort and remove take the nils that t[#t] = nil leaves behind for items.
func (vm *VM) repairTables() {
	vm.replace("table", "concat", vm.concatList)
	vm.replace("table", "sort", sortList)
	vm.replace("table", "remove", remove)
	// A stock function keeps its upvalues only when it is called as itself.
	ipairs, pairs := vm.L.GetGlobal("ipairs"), vm.L.GetGlobal("pairs")
	vm.replace("_G", "ipairs", func(L *lua.LState) int {
		listLength(L, L.CheckTable(1))
		return iterate(L, ipairs)
	})
	vm.replace("_G", "pairs", func(L *lua.LState) int {
		if metamethod := L.GetMetaField(L.CheckTable(1), "__pairs"); metamethod != lua.LNil {
			return iterate(L, metamethod)
		}
		return iterate(L, pairs)
	})
	insert := vm.stock("table", "insert")
	vm.replace("table", "insert", func(L *lua.LState) int {
		listLength(L, L.CheckTable(1))
		return insert(L)
	})
}

func iterate(L *lua.LState, f lua.LValue) int {
	Push(L, f, L.Get(1))
	L.Call(1, 3)
	return 3
}

// listLength refuses a list that has outgrown the array part, beyond which its length would stand still.
func listLength(L *lua.LState, list *lua.LTable) int {
	count := list.Len()
	if count > mostItems {
		L.RaiseError("not enough memory: a list holds at most %d items", mostItems)
	}
	return count
}

// length is the operator "#".
func length(L *lua.LState) int {
	switch v := L.Get(1).(type) {
	case lua.LString:
		return Push(L, lua.LNumber(len(v)))
	case *lua.LTable:
		if metamethod := L.GetMetaField(v, "__len"); metamethod != lua.LNil {
			return Push(L, call(L, metamethod, v))
		}
		return Push(L, lua.LNumber(listLength(L, v)))
	}
	L.RaiseError("attempt to get length of a %s value", L.Get(1).Type())
	return 0
}

func (vm *VM) concatList(L *lua.LState) int {
	list := L.CheckTable(1)
	var values []lua.LValue
	for i, last := L.OptInt(3, 1), L.OptInt(4, listLength(L, list)); i <= last; i++ {
		value := list.RawGet(lua.LNumber(i))
		if !lua.LVCanConvToString(value) {
			L.RaiseError("invalid value (%s) at index %d in table for concat", value.Type(), i)
		}
		values = append(values, value)
	}
	return Push(L, vm.join(L, values, L.OptString(2, "")))
}

func sortList(L *lua.LState) int {
	list, less := L.CheckTable(1), L.OptFunction(2, nil)
	items := make([]lua.LValue, listLength(L, list))
	for i := range items {
		items[i] = list.RawGetInt(i + 1)
	}
	sort.SliceStable(items, func(i, j int) bool {
		if less == nil {
			return L.LessThan(items[i], items[j])
		}
		return lua.LVAsBool(call(L, less, items[i], items[j]))
	})
	for i, item := range items {
		list.RawSetInt(i+1, item)
	}
	return 0
}

func remove(L *lua.LState) int {
	list := L.CheckTable(1)
	count := listLength(L, list)
	if position := L.OptInt(2, count); position >= 1 && position <= count {
		return Push(L, list.Remove(position))
	}
	return Push(L, lua.LNil)
}

// Pairs goes through a table in the order of Lua's pairs. LTable.ForEach has a random one.
func Pairs(table *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, value lua.LValue) bool) {
		for key, value := table.Next(lua.LNil); key != lua.LNil && yield(key, value); {
			key, value = table.Next(key)
		}
	}
}
