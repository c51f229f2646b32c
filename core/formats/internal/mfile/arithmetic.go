package mfile

import "math"

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

var arithmetic = map[string]func(a, b float64) float64{
	"+":  func(a, b float64) float64 { return a + b },
	"-":  func(a, b float64) float64 { return a - b },
	".*": func(a, b float64) float64 { return a * b },
	"./": func(a, b float64) float64 { return a / b },
	".^": math.Pow,
}

var comparisons = map[string]func(a, b float64) bool{
	"==": func(a, b float64) bool { return a == b },
	"~=": func(a, b float64) bool { return a != b },
	"<":  func(a, b float64) bool { return a < b },
	"<=": func(a, b float64) bool { return a <= b },
	">":  func(a, b float64) bool { return a > b },
	">=": func(a, b float64) bool { return a >= b },
	"&":  func(a, b float64) bool { return a != 0 && b != 0 },
	"|":  func(a, b float64) bool { return a != 0 || b != 0 },
}

func (e *evaluator) apply(operator string, a, b Value) Value {
	if !e.numeric(a, b) {
		return Value{}
	}
	if compare := comparisons[operator]; compare != nil {
		mask := e.pairwise(a, b, func(a, b float64) float64 { return truth(compare(a, b)) })
		mask.logical = true
		return mask
	}
	switch {
	case arithmetic[operator] != nil:
		return e.pairwise(a, b, arithmetic[operator])
	case operator == "*" && a.IsScalar(), operator != "^" && b.IsScalar(), a.IsScalar() && b.IsScalar():
		return e.pairwise(a, b, arithmetic["."+operator])
	}
	return e.failAt(e.line, "write ."+operator+" to work element by element", "cannot evaluate %s %s %s as matrix algebra", a.size(), operator, b.size())
}

// pairwise combines two matrices element by element. A single row or column is repeated to fit.
func (e *evaluator) pairwise(a, b Value, f func(a, b float64) float64) Value {
	rows, rowsFit := broadcast(a.Rows, b.Rows)
	cols, colsFit := broadcast(a.Cols, b.Cols)
	if !rowsFit || !colsFit {
		return e.fail("matrices of %s and %s do not match", a.size(), b.size())
	}
	result := e.zeros(rows, cols)
	for k := range result.Numbers {
		i, j := k/cols, k%cols
		x, y := a.Row(i % a.Rows)[j%a.Cols], b.Row(i % b.Rows)[j%b.Cols]
		result.Numbers[k] = f(x, y)
		if math.IsNaN(result.Numbers[k]) && !math.IsNaN(x) && !math.IsNaN(y) {
			return e.fail("the result is not a real number")
		}
	}
	for _, operand := range []Value{b, a} {
		if len(operand.Lines) == result.Rows {
			result.Lines = operand.Lines
		}
	}
	return result
}

func broadcast(a, b int) (size int, ok bool) {
	if a == 1 {
		return b, true
	}
	return a, b == 1 || a == b
}

func (e *evaluator) transpose(v Value) Value {
	if v.Kind == CellArray && min(v.Rows, v.Cols) <= 1 {
		return Value{Kind: CellArray, Rows: v.Cols, Cols: v.Rows, Texts: v.Texts}
	}
	if !e.numeric(v) {
		return Value{}
	}
	result := e.zeros(v.Cols, v.Rows)
	for k := range result.Numbers {
		result.Numbers[k] = v.Numbers[v.rowMajor(k)]
	}
	result.logical = v.logical
	return result
}

// span is first:step:last.
func (e *evaluator) span(first, step, last Value) Value {
	if !first.IsScalar() || !step.IsScalar() || !last.IsScalar() {
		return e.fail("a range needs single numbers")
	}
	from, by := first.Numbers[0], step.Numbers[0]
	const slack = 1e-10 // so that 0:0.1:0.3 has its last element
	steps := math.Floor((last.Numbers[0]-from)/by + slack)
	if by == 0 || steps < 0 {
		return Value{Rows: 1}
	}
	if !(steps < math.MaxInt32) {
		return e.fail("the range has no end")
	}
	result := e.zeros(1, int(steps)+1)
	for k := range result.Numbers {
		result.Numbers[k] = from + float64(k)*by
	}
	return result
}
