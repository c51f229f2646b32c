package mfile

import (
	"math"
	"slices"
)

const radPerDeg = math.Pi / 180

var elementwise = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "log10": math.Log10, "abs": math.Abs,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"round": math.Round, "floor": math.Floor, "ceil": math.Ceil, "fix": math.Trunc,
	"deg2rad": func(deg float64) float64 { return deg * radPerDeg },
	"rad2deg": func(rad float64) float64 { return rad / radPerDeg },
}

var otherFunctions = []string{"min", "max", "zeros", "ones", "size", "length", "find"}

func (e *evaluator) call(name string) Value {
	if elementwise[name] == nil && !slices.Contains(otherFunctions, name) {
		return e.fail("cannot evaluate %q, which is not a known matrix or function", name)
	}
	var args []Value
	e.arguments(func() { args = append(args, e.expression()) })
	if !e.numeric(args...) {
		return Value{}
	}
	switch f, n := elementwise[name], len(args); {
	case f != nil && n == 1:
		return e.pairwise(args[0], scalar(0), func(x, _ float64) float64 { return f(x) })
	case name == "min" && n == 2:
		return e.pairwise(args[0], args[1], ignoringNaN(math.Min))
	case name == "max" && n == 2:
		return e.pairwise(args[0], args[1], ignoringNaN(math.Max))
	case name == "zeros" && n <= 2:
		return e.zeros(e.whole(args[0]), e.whole(args[n-1]))
	case name == "ones" && n <= 2:
		return e.apply("+", e.zeros(e.whole(args[0]), e.whole(args[n-1])), scalar(1))
	case name == "size" && n == 2 && e.whole(args[1]) == 1:
		return scalar(float64(args[0].Rows))
	case name == "size" && n == 2 && e.whole(args[1]) == 2:
		return scalar(float64(args[0].Cols))
	case name == "length" && n == 1:
		return scalar(float64(min(max(args[0].Rows, args[0].Cols), len(args[0].Numbers))))
	case name == "find" && n == 1:
		return e.find(args[0])
	}
	return e.fail("cannot evaluate %s with these arguments", name)
}

func ignoringNaN(f func(a, b float64) float64) func(a, b float64) float64 {
	return func(a, b float64) float64 {
		switch {
		case math.IsNaN(a):
			return b
		case math.IsNaN(b):
			return a
		}
		return f(a, b)
	}
}

func isWhole(number float64) bool {
	return number >= 0 && number <= math.MaxInt32 && number == math.Trunc(number)
}

func (e *evaluator) whole(v Value) int {
	if !v.IsScalar() || !isWhole(v.Numbers[0]) {
		e.fail("a size must be one whole number")
		return 0
	}
	return int(v.Numbers[0])
}

// find gives the positions of the elements that are not zero: a row for a row, otherwise a column.
func (e *evaluator) find(v Value) Value {
	if !e.reserve(v.Rows, v.Cols) {
		return Value{}
	}
	var found []float64
	for k := range v.Numbers {
		if v.Numbers[v.rowMajor(k)] != 0 {
			found = append(found, float64(k+1))
		}
	}
	if v.Rows == 1 {
		return Value{Rows: 1, Cols: len(found), Numbers: found}
	}
	return Value{Rows: len(found), Cols: 1, Numbers: found}
}
