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
func Text(l *lua.LState, value lua.LValue) string {
	if number, ok := value.(lua.LNumber); ok {
		return numberText(float64(number))
	}
	return l.ToStringMeta(value).String()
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

// numberIfText gives its argument, as a number if it reads as one.
func numberIfText(l *lua.LState) int {
	if number, ok := toNumber(l.Get(1)); ok {
		return Push(l, lua.LNumber(number))
	}
	return 1
}

func checkNumber(l *lua.LState, n int) float64 {
	number, ok := toNumber(l.Get(n))
	if !ok {
		l.TypeError(n, lua.LTNumber)
	}
	return number
}

func (vm *VM) repairNumbers() {
	vm.replace("_G", "tonumber", tonumber)
	vm.replace("_G", "tostring", func(l *lua.LState) int { return Push(l, lua.LString(Text(l, l.CheckAny(1)))) })
	vm.replace("math", "log", logarithm)
	library := vm.library("math")
	library.RawSetString("huge", lua.LNumber(math.Inf(1)))
	library.ForEach(func(_, value lua.LValue) {
		if f, ok := value.(*lua.LFunction); ok {
			f.GFunction = withDecimalArguments(f.GFunction)
		}
	})
	vm.repairArithmeticOnText()
}

func tonumber(l *lua.LState) int {
	value, base := l.CheckAny(1), l.OptInt(2, 10)
	if base < 2 || base > 36 {
		l.ArgError(2, "base out of range")
	}
	if base != 10 {
		if whole, err := strconv.ParseInt(strings.TrimSpace(value.String()), base, 64); err == nil {
			return Push(l, lua.LNumber(whole))
		}
	} else if number, ok := toNumber(value); ok {
		return Push(l, lua.LNumber(number))
	}
	return Push(l, lua.LNil)
}

// logarithm takes the base of later versions of Lua, which the stock one would ignore.
func logarithm(l *lua.LState) int {
	x := checkNumber(l, 1)
	if l.Get(2) == lua.LNil {
		return Push(l, lua.LNumber(math.Log(x)))
	}
	return Push(l, lua.LNumber(math.Log2(x)/math.Log2(checkNumber(l, 2))))
}

func withDecimalArguments(f lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		for i := 1; i <= l.GetTop(); i++ {
			if l.Get(i).Type() == lua.LTString {
				l.Replace(i, lua.LNumber(checkNumber(l, i)))
			}
		}
		return f(l)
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
		metatable.RawSetString(event, vm.L.NewFunction(func(l *lua.LState) int {
			if other := l.Get(2); other.Type() == lua.LTTable && l.GetMetaField(other, event) != lua.LNil {
				return Push(l, call(l, l.GetMetaField(other, event), l.Get(1), other))
			}
			return Push(l, lua.LNumber(operate(operand(l, 1), operand(l, l.GetTop()))))
		}))
	}
}

func operand(l *lua.LState, n int) float64 {
	number, ok := toNumber(l.Get(n))
	if text, isText := l.Get(n).(lua.LString); !ok && isText {
		l.RaiseError("cannot do arithmetic on the text %q", string(text))
	} else if !ok {
		l.RaiseError("cannot do arithmetic on a %s value", l.Get(n).Type())
	}
	return number
}

// call gives the first result of a function, whose errors pass on.
func call(l *lua.LState, f lua.LValue, args ...lua.LValue) lua.LValue {
	l.Push(f)
	l.Call(Push(l, args...), 1)
	value := l.Get(-1)
	l.Pop(1)
	return value
}

// repairRandom gives the script its own generator. The stock one is Go's global, which cannot be seeded.
func (vm *VM) repairRandom() {
	source := rand.NewPCG(math.Float64bits(1), 0)
	random := rand.New(source)
	vm.replace("math", "randomseed", func(l *lua.LState) int {
		source.Seed(math.Float64bits(checkNumber(l, 1)), 0)
		return 0
	})
	vm.replace("math", "random", func(l *lua.LState) int {
		if l.GetTop() == 0 {
			return Push(l, lua.LNumber(random.Float64()))
		}
		low, high := 1.0, math.Floor(checkNumber(l, l.GetTop()))
		if l.GetTop() > 1 {
			low = math.Floor(checkNumber(l, 1))
		}
		if low > high || !IsWhole(low) || !IsWhole(high) {
			l.ArgError(l.GetTop(), "interval is empty or too large")
		}
		return Push(l, lua.LNumber(low+float64(random.Int64N(int64(high-low)+1))))
	})
}
