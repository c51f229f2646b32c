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
	vm.library("table").RawSetString("unpack", vm.L.GetGlobal("unpack"))
	// A stock function keeps its upvalues only when it is called as itself.
	ipairs, pairs := vm.L.GetGlobal("ipairs"), vm.L.GetGlobal("pairs")
	vm.replace("_G", "ipairs", func(l *lua.LState) int {
		listLength(l, l.CheckTable(1))
		return iterate(l, ipairs)
	})
	vm.replace("_G", "pairs", func(l *lua.LState) int {
		if metamethod := l.GetMetaField(l.CheckTable(1), "__pairs"); metamethod != lua.LNil {
			return iterate(l, metamethod)
		}
		return iterate(l, pairs)
	})
	insert := vm.stock("table", "insert")
	vm.replace("table", "insert", func(l *lua.LState) int {
		listLength(l, l.CheckTable(1))
		return insert(l)
	})
}

func iterate(l *lua.LState, f lua.LValue) int {
	Push(l, f, l.Get(1))
	l.Call(1, 3)
	return 3
}

// listLength refuses a list that has outgrown the array part, beyond which its length would stand still.
func listLength(l *lua.LState, list *lua.LTable) int {
	count := list.Len()
	if count > mostItems {
		l.RaiseError("not enough memory: a list holds at most %d items", mostItems)
	}
	return count
}

// length is the operator "#".
func length(l *lua.LState) int {
	switch v := l.Get(1).(type) {
	case lua.LString:
		return Push(l, lua.LNumber(len(v)))
	case *lua.LTable:
		if metamethod := l.GetMetaField(v, "__len"); metamethod != lua.LNil {
			return Push(l, call(l, metamethod, v))
		}
		return Push(l, lua.LNumber(listLength(l, v)))
	}
	l.RaiseError("attempt to get length of a %s value", l.Get(1).Type())
	return 0
}

func (vm *VM) concatList(l *lua.LState) int {
	list := l.CheckTable(1)
	var values []lua.LValue
	for i, last := l.OptInt(3, 1), l.OptInt(4, listLength(l, list)); i <= last; i++ {
		value := list.RawGet(lua.LNumber(i))
		if !lua.LVCanConvToString(value) {
			l.RaiseError("invalid value (%s) at index %d in table for concat", value.Type(), i)
		}
		values = append(values, value)
	}
	return Push(l, vm.join(l, values, l.OptString(2, "")))
}

func sortList(l *lua.LState) int {
	list, less := l.CheckTable(1), l.OptFunction(2, nil)
	items := make([]lua.LValue, listLength(l, list))
	for i := range items {
		items[i] = list.RawGetInt(i + 1)
	}
	sort.SliceStable(items, func(i, j int) bool {
		if less == nil {
			return l.LessThan(items[i], items[j])
		}
		return lua.LVAsBool(call(l, less, items[i], items[j]))
	})
	for i, item := range items {
		list.RawSetInt(i+1, item)
	}
	return 0
}

func remove(l *lua.LState) int {
	list := l.CheckTable(1)
	count := listLength(l, list)
	if position := l.OptInt(2, count); position >= 1 && position <= count {
		return Push(l, list.Remove(position))
	}
	return Push(l, lua.LNil)
}

// Pairs goes through a table in the order of Lua's pairs. LTable.ForEach has a random one.
func Pairs(table *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, value lua.LValue) bool) {
		for key, value := table.Next(lua.LNil); key != lua.LNil && yield(key, value); {
			key, value = table.Next(key)
		}
	}
}
