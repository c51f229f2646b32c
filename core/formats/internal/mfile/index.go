package mfile

import "slices"

// subscript is the positions that one index picks, counting from 0.
type subscript struct {
	positions []int
	all       bool // a bare colon
}

// extent is the size that a dimension needs to hold every position.
func (s subscript) extent() int {
	if len(s.positions) == 0 {
		return 0
	}
	return slices.Max(s.positions) + 1
}

// subscripts reads (rows, columns) of a matrix, or (elements) of a vector. It always gives both dimensions.
func (e *evaluator) subscripts(v Value) []subscript {
	sizes := []int{v.Rows, v.Cols}
	isVector := min(v.Rows, v.Cols) == 1
	single := !e.hasTwoArguments()
	if single {
		sizes = []int{v.Rows * v.Cols}
	}
	var read []subscript
	e.arguments(func() { read = append(read, e.subscript(sizes[min(len(read), len(sizes)-1)])) })
	only := subscript{positions: []int{0}, all: true}
	switch {
	case !e.numeric(v):
	case len(read) == 2 && !single:
		return read
	case len(read) != 1 || !isVector || len(v.Numbers) == 1 && len(read[0].positions) > 1:
		e.fail("a matrix needs two subscripts, for rows and columns")
	case v.Rows > 1:
		return []subscript{read[0], only}
	case read[0].all:
		e.fail("cannot evaluate (:) of a row")
	default:
		return []subscript{only, read[0]}
	}
	return []subscript{{}, {}}
}

// hasTwoArguments looks ahead for a comma in the brackets that open here: what end means in the first argument depends on it.
func (e *evaluator) hasTwoArguments() bool {
	depth := 0
	for _, c := range []byte(e.text[e.pos:min(e.pos+longestSubscript, len(e.text))]) {
		switch c {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if depth == 0 || depth == 1 && c == ',' {
			return depth == 1
		}
	}
	return true
}

// longestSubscript bounds the look ahead, in bytes.
const longestSubscript = 1 << 16

func (e *evaluator) subscript(size int) (s subscript) {
	var v Value
	if s.all = e.accept(":"); s.all {
		v = e.span(scalar(1), scalar(1), scalar(float64(size)))
	} else {
		outer := e.end
		e.end = &size
		v = e.expression()
		e.end = outer
	}
	if v.logical {
		v = e.find(v)
	}
	if !e.numeric(v) || !e.reserve(v.Rows, v.Cols) {
		return s
	}
	for k := range v.Numbers {
		position := v.Numbers[v.rowMajor(k)]
		if !isWhole(position) || position == 0 {
			e.fail("subscript %g is not a whole number from 1 up", position)
			return subscript{}
		}
		s.positions = append(s.positions, int(position)-1)
	}
	return s
}

func (e *evaluator) within(v Value, at []subscript) bool {
	if at[0].extent() > v.Rows || at[1].extent() > v.Cols {
		e.fail("subscript (%d, %d) lies outside a matrix of %s", at[0].extent(), at[1].extent(), v.size())
	}
	return e.fault == nil
}

func (e *evaluator) selection(v Value, at []subscript) Value {
	if !e.within(v, at) {
		return Value{}
	}
	rows, cols := at[0].positions, at[1].positions
	result := e.zeros(len(rows), len(cols))
	for i := range result.Rows {
		for j, col := range cols {
			result.Row(i)[j] = v.Row(rows[i])[col]
		}
		if v.Lines != nil {
			result.Lines = append(result.Lines, v.Lines[rows[i]])
		}
	}
	result.logical = v.logical
	return result
}

// store is target(at) = value. As in MATLAB, a subscript past the edge grows the target with zeros.
func (e *evaluator) store(target *Value, at []subscript, value Value) {
	rows, cols := at[0].positions, at[1].positions
	sameShape := value.Rows == len(rows) && value.Cols == len(cols)
	sameLength := min(value.Rows, value.Cols) <= 1 && min(len(rows), len(cols)) <= 1 && len(value.Numbers) == len(rows)*len(cols)
	if e.numeric(value) && !value.IsScalar() && !sameShape && !sameLength {
		e.fail("a matrix of %s does not fit in %dx%d places", value.size(), len(rows), len(cols))
	}
	if e.grow(target, at[0].extent(), at[1].extent()); e.fault != nil || !e.reserve(len(rows), len(cols)) {
		return
	}
	for i, row := range rows {
		for j, col := range cols {
			target.Row(row)[col] = value.Numbers[(i*len(cols)+j)%len(value.Numbers)]
		}
	}
	target.logical = target.logical && value.logical
}

func (e *evaluator) grow(v *Value, rows, cols int) {
	if e.fault != nil || rows <= v.Rows && cols <= v.Cols {
		return
	}
	grown := e.zeros(max(rows, v.Rows), max(cols, v.Cols))
	for i := range grown.Rows {
		line := e.line
		if i < v.Rows {
			copy(grown.Row(i), v.Row(i))
		}
		if i < len(v.Lines) {
			line = v.Lines[i]
		}
		grown.Lines = append(grown.Lines, line)
	}
	grown.logical = v.logical
	*v = grown
}

// without is what v(at) = [] leaves.
func (e *evaluator) without(v Value, at []subscript) Value {
	if !e.within(v, at) {
		return Value{}
	}
	switch {
	case at[1].all:
		return e.selection(v, []subscript{at[0].complement(v.Rows), at[1]})
	case at[0].all:
		return e.selection(v, []subscript{at[0], at[1].complement(v.Cols)})
	}
	return e.fail("only whole rows or columns can be deleted")
}

func (s subscript) complement(size int) (rest subscript) {
	picked := make([]bool, size)
	for _, position := range s.positions {
		picked[position] = true
	}
	for position := range size {
		if !picked[position] {
			rest.positions = append(rest.positions, position)
		}
	}
	return rest
}
