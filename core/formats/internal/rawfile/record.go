package rawfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// Record is one or more lines that describe one thing. Its fields go by the same names in every version.
type Record struct {
	Kind   Kind
	Lines  []Line
	layout *layout
}

// Has reports whether the record's kind has a field in this version.
func (r *Record) Has(name string) bool {
	_, ok := r.layout.places[name]
	return ok
}

// written is a field as the file has it.
func (r *Record) written(name string) string {
	if p, ok := r.layout.places[name]; ok && p.line < len(r.Lines) {
		return r.Lines[p.line].written(p.index)
	}
	return ""
}

// Text is a field's value, or its default. It is "" where there is neither.
func (r *Record) Text(name string) string {
	p, ok := r.layout.places[name]
	if !ok {
		return ""
	}
	if p.line < len(r.Lines) {
		if text := r.Lines[p.line].Field(p.index); text != "" {
			return text
		}
	}
	return unquote(r.layout.lines[p.line][p.index].fallback)
}

// LineOf is the number of the line that holds a field, or else of the first.
func (r *Record) LineOf(name string) int {
	return r.Lines[min(r.layout.places[name].line, len(r.Lines)-1)].Number
}

// SetText sets a field to quoted text. A field that the record lacks is passed over.
func (r *Record) SetText(name, text string) { r.set(name, Quote(text)) }

// Set sets a field to a number. A field that the record lacks is passed over.
func (r *Record) Set(name string, value float64) { r.set(name, Format(value)) }

func (r *Record) set(name, written string) {
	if p, ok := r.layout.places[name]; ok && p.line < len(r.Lines) {
		r.Lines[p.line].set(p.index, written, r.layout.lines[p.line])
	}
}

// Number reads a finite number, whose exponent may be marked D as in Fortran.
func Number(text string) (float64, bool) {
	if len(text) == 1 && text[0] >= '0' && text[0] <= '9' { // most fields are
		return float64(text[0] - '0'), true
	}
	value, ok := schema.Number(text)
	if !ok {
		value, ok = schema.Number(strings.Replace(strings.ToUpper(text), "D", "E", 1))
	}
	if !ok || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// Format writes a number without the noise that arithmetic leaves in its last digits.
func Format(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e9 {
		return strconv.Itoa(int(value))
	}
	return strconv.FormatFloat(value, 'g', 15, 64)
}

// Point is one point of an impedance correction table.
type Point struct {
	At     float64 // a ratio, or an angle in degrees
	Factor complex128
}

// Points reads an impedance correction table, and reports whether all of it is numbers.
func (f *File) Points(table *Record) ([]Point, bool) {
	var numbers []float64
	for _, line := range table.Lines {
		for i := range line.Len() {
			value, ok := Number(line.Field(i))
			if !ok && line.Field(i) != "" {
				return nil, false
			}
			numbers = append(numbers, value)
		}
	}
	width := 2
	if f.Version >= 34 {
		width = 3
	}
	var points []Point
	for rest := numbers[1:]; len(rest) >= width; rest = rest[width:] {
		p := Point{rest[0], complex(rest[1], 0)}
		if width == 3 {
			p.Factor = complex(rest[1], rest[2])
		}
		if p.Factor == 0 {
			break
		}
		points = append(points, p)
	}
	return points, true
}
