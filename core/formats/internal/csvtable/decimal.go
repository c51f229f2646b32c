package csvtable

import (
	"iter"
	"regexp"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

var (
	marked = regexp.MustCompile(`^[-+]?\d*[.,]\d+([eE][-+]?\d+)?$`)
	// grouped could be a fraction, or thousands.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

type place struct{ row, column int }

func (r *reader) cell(at place) *string { return &r.table.Rows[at.row].Cells[at.column] }

// markedNumbers yields the cells that are a number with one point or comma in it.
func (r *reader) markedNumbers() iter.Seq[place] {
	return func(yield func(place) bool) {
		for column, name := range r.table.Columns {
			for row := 0; row < len(r.table.Rows) && !schema.IsText(strings.ToLower(name)); row++ {
				if at := (place{row, column}); marked.MatchString(*r.cell(at)) && !yield(at) {
					return
				}
			}
		}
	}
}

// settleDecimalMark turns decimal commas into points. A cell such as 1.250 or
// 1,250 is read only where other cells prove which mark the file uses.
func (r *reader) settleDecimalMark() {
	var provenComma, provenPoint bool
	for at := range r.markedNumbers() {
		if cell := *r.cell(at); !grouped.MatchString(cell) {
			provenComma = provenComma || strings.Contains(cell, ",")
			provenPoint = provenPoint || strings.Contains(cell, ".")
		}
	}
	// Semicolons are what a spreadsheet writes where the point groups thousands.
	point := !provenComma && (provenPoint || r.head.separator != ';')
	comma := provenComma && !provenPoint
	for at := range r.markedNumbers() {
		cell := r.cell(at)
		if hasComma := strings.Contains(*cell, ","); grouped.MatchString(*cell) && (hasComma && !comma || !hasComma && !point) {
			r.faults = append(r.faults, grid.Fault{
				Source: r.table.Rows[at.row].Source, Column: r.table.Columns[at.column], Value: *cell,
				Problem: "could be a fraction or thousands", Remedy: "drop the thousands separator, or add a 0 to the fraction",
			})
			continue
		}
		*cell = strings.Replace(*cell, ",", ".", 1)
	}
}
