package luavm

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) repairStrings() {
	vm.replace("string", "format", format)
	vm.replace("string", "rep", vm.rep)
}

// checkSize comes before a string is made, since Go cannot recover from running out of memory.
func (vm *VM) checkSize(L *lua.LState, bytes float64) {
	if bytes > float64(vm.mostBytes) {
		L.RaiseError("not enough memory for a string of %.0f MB; --memory-limit allows more", bytes/(1<<20))
	}
}

func (vm *VM) rep(L *lua.LState) int {
	text, count := L.CheckString(1), checkNumber(L, 2)
	if !(count >= 1) || text == "" {
		return Push(L, lua.LString(""))
	}
	vm.checkSize(L, float64(len(text))*count)
	return Push(L, lua.LString(strings.Repeat(text, int(count))))
}

func (vm *VM) join(L *lua.LState, values []lua.LValue, separator string) lua.LString {
	texts, bytes := make([]string, len(values)), 0
	for i, value := range values {
		if text, ok := value.(lua.LString); ok {
			texts[i] = string(text)
		} else {
			texts[i] = Text(L, value)
		}
		bytes += len(texts[i]) + len(separator)
	}
	vm.checkSize(L, float64(bytes))
	return lua.LString(strings.Join(texts, separator))
}

// concat is the operator "..", whose stock form writes 1234567.5 as 1.2345675e+06.
func (vm *VM) concat(L *lua.LState) int {
	values := arguments(L, 1)
	for len(values) > 1 {
		first := len(values)
		for first > 0 && lua.LVCanConvToString(values[first-1]) {
			first--
		}
		if last := len(values) - 1; first < last {
			values = append(values[:first], vm.join(L, values[first:], ""))
		} else {
			values = append(values[:last-1], concatObjects(L, values[last-1], values[last]))
		}
	}
	return Push(L, values[0])
}

func concatObjects(L *lua.LState, left, right lua.LValue) lua.LValue {
	for _, value := range []lua.LValue{left, right} {
		if metamethod := L.GetMetaField(value, "__concat"); metamethod != lua.LNil {
			return call(L, metamethod, left, right)
		}
	}
	if lua.LVCanConvToString(left) {
		left = right
	}
	L.RaiseError("attempt to concatenate a %s value", left.Type())
	return nil
}
