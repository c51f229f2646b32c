package luavm

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) repairStrings() {
	vm.replace("string", "format", format)
	vm.replace("string", "rep", vm.rep)
	gsub := vm.stock("string", "gsub")
	vm.replace("string", "gsub", func(l *lua.LState) int {
		l.Replace(3, replacement(l, l.CheckAny(3)))
		return gsub(l)
	})
}

// replacement has gsub write a number as tostring does. The stock one refuses it, or writes 1.2345675e+06.
func replacement(l *lua.LState, given lua.LValue) lua.LValue {
	switch given.Type() {
	case lua.LTFunction:
		return l.NewFunction(func(l *lua.LState) int { return Push(l, textIfNumber(call(l, given, arguments(l, 1)...))) })
	case lua.LTTable:
		return l.NewFunction(func(l *lua.LState) int { return Push(l, textIfNumber(l.GetTable(given, l.Get(1)))) })
	default:
		return textIfNumber(given)
	}
}

func textIfNumber(value lua.LValue) lua.LValue {
	if number, ok := value.(lua.LNumber); ok {
		return lua.LString(numberText(float64(number)))
	}
	return value
}

// checkSize comes before a string is made, since Go cannot recover from running out of memory.
func (vm *VM) checkSize(l *lua.LState, bytes float64) {
	if bytes > float64(vm.mostBytes) {
		l.RaiseError("not enough memory for a string of %.0f MB; --memory-limit allows more", bytes/(1<<20))
	}
}

func (vm *VM) rep(l *lua.LState) int {
	text, count := l.CheckString(1), checkNumber(l, 2)
	if !(count >= 1) || text == "" {
		return Push(l, lua.LString(""))
	}
	vm.checkSize(l, float64(len(text))*count)
	return Push(l, lua.LString(strings.Repeat(text, int(count))))
}

func (vm *VM) join(l *lua.LState, values []lua.LValue, separator string) lua.LString {
	texts, bytes := make([]string, len(values)), 0
	for i, value := range values {
		if text, ok := value.(lua.LString); ok {
			texts[i] = string(text)
		} else {
			texts[i] = Text(l, value)
		}
		bytes += len(texts[i]) + len(separator)
	}
	vm.checkSize(l, float64(bytes))
	return lua.LString(strings.Join(texts, separator))
}

// concat is the operator "..", whose stock form writes 1234567.5 as 1.2345675e+06.
func (vm *VM) concat(l *lua.LState) int {
	values := arguments(l, 1)
	for len(values) > 1 {
		first := len(values)
		for first > 0 && lua.LVCanConvToString(values[first-1]) {
			first--
		}
		if last := len(values) - 1; first < last {
			values = append(values[:first], vm.join(l, values[first:], ""))
		} else {
			values = append(values[:last-1], concatObjects(l, values[last-1], values[last]))
		}
	}
	return Push(l, values[0])
}

func concatObjects(l *lua.LState, left, right lua.LValue) lua.LValue {
	for _, value := range []lua.LValue{left, right} {
		if metamethod := l.GetMetaField(value, "__concat"); metamethod != lua.LNil {
			return call(l, metamethod, left, right)
		}
	}
	if lua.LVCanConvToString(left) {
		left = right
	}
	l.RaiseError("attempt to concatenate a %s value", left.Type())
	return nil
}
