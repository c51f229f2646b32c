package luavm

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// mostExact is where float64 stops holding every whole number.
const mostExact = 1 << 53

// IsWhole reports whether a number is an integer that float64 holds exactly.
func IsWhole(number float64) bool {
	return number == math.Trunc(number) && math.Abs(number) <= mostExact
}

// numberText has Lua's 14 digits, but all those of a whole number.
func numberText(number float64) string {
	switch {
	case IsWhole(number):
		return strconv.FormatInt(int64(number), 10)
	case math.IsInf(number, 0) || math.IsNaN(number):
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(number, 'g', -1, 64)), "+")
	}
	return strconv.FormatFloat(number, 'g', 14, 64)
}

// Text is Lua's tostring.
func Text(L *lua.LState, value lua.LValue) string {
	if number, ok := value.(lua.LNumber); ok {
		return numberText(float64(number))
	}
	return L.ToStringMeta(value).String()
}

// toNumber converts text as Lua does: decimal with an exponent, or hexadecimal, and never octal.
func toNumber(value lua.LValue) (float64, bool) {
	switch v := value.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		text := strings.ToLower(strings.TrimSpace(string(v)))
		if strings.Contains(text, "x") && !strings.Contains(text, "p") {
			text += "p0"
		}
		number, err := strconv.ParseFloat(text, 64)
		return number, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "n_")
	}
	return 0, false
}

func checkNumber(L *lua.LState, n int) float64 {
	number, ok := toNumber(L.Get(n))
	if !ok {
		L.TypeError(n, lua.LTNumber)
	}
	return number
}

func (vm *VM) repairNumbers() {
	vm.replace("_G", "tonumber", tonumber)
	vm.replace("_G", "tostring", func(L *lua.LState) int { return Push(L, lua.LString(Text(L, L.CheckAny(1)))) })
	library := vm.library("math")
	library.RawSetString("huge", lua.LNumber(math.Inf(1)))
	library.ForEach(func(_, value lua.LValue) {
		if f, ok := value.(*lua.LFunction); ok {
			f.GFunction = withDecimalArguments(f.GFunction)
		}
	})
	vm.repairArithmeticOnText()
}

func tonumber(L *lua.LState) int {
	value, base := L.CheckAny(1), L.OptInt(2, 10)
	if base < 2 || base > 36 {
		L.ArgError(2, "base out of range")
	}
	if base != 10 {
		if whole, err := strconv.ParseInt(strings.TrimSpace(value.String()), base, 64); err == nil {
			return Push(L, lua.LNumber(whole))
		}
	} else if number, ok := toNumber(value); ok {
		return Push(L, lua.LNumber(number))
	}
	return Push(L, lua.LNil)
}

func withDecimalArguments(f lua.LGFunction) lua.LGFunction {
	return func(L *lua.LState) int {
		for i := 1; i <= L.GetTop(); i++ {
			if L.Get(i).Type() == lua.LTString {
				L.Replace(i, lua.LNumber(checkNumber(L, i)))
			}
		}
		return f(L)
	}
}

// repairArithmeticOnText gives strings metamethods, which come before the conversion that reads "010" as 8.
func (vm *VM) repairArithmeticOnText() {
	metatable := vm.L.NewTable()
	metatable.RawSetString("__index", vm.library("string"))
	vm.L.SetMetatable(lua.LString(""), metatable)
	for event, operate := range map[string]func(a, b float64) float64{
		"__add": func(a, b float64) float64 { return a + b },
		"__sub": func(a, b float64) float64 { return a - b },
		"__mul": func(a, b float64) float64 { return a * b },
		"__div": func(a, b float64) float64 { return a / b },
		"__mod": func(a, b float64) float64 { return a - math.Floor(a/b)*b },
		"__pow": math.Pow,
		"__unm": func(a, _ float64) float64 { return -a },
	} {
		metatable.RawSetString(event, vm.L.NewFunction(func(L *lua.LState) int {
			if other := L.Get(2); other.Type() == lua.LTTable && L.GetMetaField(other, event) != lua.LNil {
				return Push(L, call(L, L.GetMetaField(other, event), L.Get(1), other))
			}
			return Push(L, lua.LNumber(operate(operand(L, 1), operand(L, L.GetTop()))))
		}))
	}
}

func operand(L *lua.LState, n int) float64 {
	number, ok := toNumber(L.Get(n))
	if text, isText := L.Get(n).(lua.LString); !ok && isText {
		L.RaiseError("cannot do arithmetic on the text %q", string(text))
	} else if !ok {
		L.RaiseError("cannot do arithmetic on a %s value", L.Get(n).Type())
	}
	return number
}

// call gives the first result of a function, whose errors pass on.
func call(L *lua.LState, f lua.LValue, args ...lua.LValue) lua.LValue {
	L.Push(f)
	L.Call(Push(L, args...), 1)
	value := L.Get(-1)
	L.Pop(1)
	return value
}

// repairRandom gives the script its own generator. The stock one is Go's global, which cannot be seeded.
func (vm *VM) repairRandom() {
	source := rand.NewPCG(math.Float64bits(1), 0)
	random := rand.New(source)
	vm.replace("math", "randomseed", func(L *lua.LState) int {
		source.Seed(math.Float64bits(checkNumber(L, 1)), 0)
		return 0
	})
	vm.replace("math", "random", func(L *lua.LState) int {
		if L.GetTop() == 0 {
			return Push(L, lua.LNumber(random.Float64()))
		}
		low, high := 1.0, math.Floor(checkNumber(L, L.GetTop()))
		if L.GetTop() > 1 {
			low = math.Floor(checkNumber(L, 1))
		}
		if low > high || !IsWhole(low) || !IsWhole(high) {
			L.ArgError(L.GetTop(), "interval is empty or too large")
		}
		return Push(L, lua.LNumber(low+float64(random.Int64N(int64(high-low)+1))))
	})
}
