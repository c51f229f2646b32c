package mfile

import "strings"

// list reads what is between brackets, calling element for each element and endRow after each row, empty ones included.
func (e *evaluator) list(closing byte, element, endRow func()) {
	defer e.enter(true)()
	opened := e.line
	e.pos++
	for afterElement := false; ; {
		e.skipSpace()
		switch c := e.at(0); {
		case e.done():
			e.failAt(opened, "add the closing "+string(closing), "the bracket is never closed")
			return
		case c == closing:
			e.pos++
			endRow()
			return
		case c == ';' || c == '\n':
			e.pos++
			endRow()
			if afterElement = false; c == '\n' {
				e.line++
			}
		case c == ',' && afterElement:
			e.pos++
			afterElement = false
		case isComment(c):
			e.skipComment()
		default:
			element()
			e.endElement(closing)
			afterElement = true
		}
	}
}

// endElement keeps 1.2.3 and 5MW from being read as two elements.
func (e *evaluator) endElement(closing byte) {
	switch c := e.at(0); {
	case isBlank(c), c == ';', c == '\n', c == ',', c == closing, isComment(c), e.done(), e.skipSpace():
	default:
		e.unexpected()
	}
}

// plainNumber reads an element that is just a number, as nearly all are.
func (e *evaluator) plainNumber() (float64, bool) {
	start := e.pos
	negative := e.at(0) == '-'
	if negative {
		e.pos++
	}
	number, ok := e.number()
	ahead := 0
	for isBlank(e.at(ahead)) {
		ahead++
	}
	c := e.at(ahead)
	if ok && (c == ';' || c == '\n' || c == ',' || c == ']' || ahead > 0 && (isDigit(c) || c == '-' && isDigit(e.at(ahead+1)))) {
		if negative {
			return -number, true
		}
		return number, true
	}
	e.pos = start
	return 0, false
}

// matrixBuilder joins elements, which may be matrices, side by side into a strip, and strips downward.
type matrixBuilder struct {
	e      *evaluator
	result Value
	// strip[:height] are the rows under construction, and lines are where they began.
	strip  [][]float64
	lines  []int
	height int
	// numeric is set once an element is not logical.
	numeric bool
}

func (e *evaluator) matrix() Value {
	b := matrixBuilder{e: e}
	e.list(']', b.element, b.endStrip)
	if e.fault != nil {
		return Value{}
	}
	b.result.logical = !b.numeric
	return b.result
}

func (b *matrixBuilder) element() {
	line := b.e.line
	if number, ok := b.e.plainNumber(); ok {
		if b.fit(1, line, nil) {
			b.strip[0], b.numeric = append(b.strip[0], number), true
		}
		return
	}
	v := b.e.expression()
	if !b.e.numeric(v) || v.IsEmpty() || !b.e.reserve(v.Rows, v.Cols) {
		return
	}
	if v.Cols == 1 { // one factor or column does not tell where a row was written
		v.Lines = nil
	}
	if b.fit(v.Rows, line, v.Lines) {
		for i := range v.Rows {
			b.strip[i] = append(b.strip[i], v.Row(i)...)
		}
		b.numeric = b.numeric || !v.logical
	}
}

// fit begins a strip with its first element, and checks the height of the others.
func (b *matrixBuilder) fit(height, line int, lines []int) bool {
	if b.height == 0 {
		b.height, b.lines = height, append(b.lines[:0], lines...)
		for len(b.lines) < height {
			b.lines = append(b.lines, line)
		}
		for len(b.strip) < height {
			b.strip = append(b.strip, nil)
		}
	}
	if b.height != height {
		b.e.fail("matrices of %d and %d rows stand side by side", b.height, height)
	}
	return b.height == height
}

func (b *matrixBuilder) endStrip() {
	for i, row := range b.strip[:b.height] {
		if b.result.Rows == 0 {
			b.makeRoom(len(row))
		}
		b.e.addRow(&b.result, len(row), b.lines[i])
		b.result.Numbers = append(b.result.Numbers, row...)
		b.strip[i] = row[:0]
	}
	b.height = 0
}

// makeRoom guesses the size of the matrix from the lines before the next closing bracket.
func (b *matrixBuilder) makeRoom(width int) {
	if b.e.depth > 1 {
		return
	}
	rest, _, _ := strings.Cut(b.e.text[max(b.e.pos-1, 0):], "]")
	rows := min(strings.Count(rest, "\n"), len(rest)/width) + 1
	b.result.Numbers, b.result.Lines = make([]float64, 0, rows*width), make([]int, 0, rows)
}

func (e *evaluator) addRow(v *Value, width, line int) {
	if v.Rows > 0 && width != v.Cols {
		e.failAt(line, "give every row as many; 1 -2 is two numbers and 1 - 2 is one",
			"this row has %d elements, but the rows above have %d", width, v.Cols)
	}
	v.Rows, v.Cols, v.Lines = v.Rows+1, width, append(v.Lines, line)
}

func (e *evaluator) cellArray() Value {
	result := Value{Kind: CellArray}
	width := 0
	e.list('}', func() {
		result.Texts = append(result.Texts, e.cellText(e.expression()))
		width++
	}, func() {
		if width > 0 {
			e.addRow(&result, width, e.line)
		}
		width = 0
	})
	if e.fault != nil {
		return Value{}
	}
	return result
}

func (e *evaluator) cellText(v Value) string {
	switch {
	case v.Kind == Text:
		return v.Texts[0]
	case v.IsScalar():
		return string(AppendNumber(nil, v.Numbers[0]))
	case !v.IsEmpty():
		e.fail("a cell array may hold only text and single numbers")
	}
	return ""
}
