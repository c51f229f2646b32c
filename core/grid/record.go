package grid

import (
	"math"
	"strings"
	"unicode"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// record reads the cells of one row. A bad cell adds a fault and reads as NaN,
// which fails every comparison and so draws no second fault.
type record struct {
	p     *parser
	sheet *sheet
	row   *Row
	// changed holds the rows of changes.csv whose values stand in for cells, by column.
	changed map[string]record
}

func (r record) text(column string) string {
	if change, ok := r.changed[column]; ok {
		return change.text("value")
	}
	if i, ok := r.sheet.index[column]; ok && i < len(r.row.Cells) {
		return r.row.Cells[i]
	}
	return ""
}

// at describes a problem with one cell, in the file that set it.
func (r record) at(column, problem, remedy string) Fault {
	if change, ok := r.changed[column]; ok {
		return change.at("value", "as "+column+" "+problem, remedy)
	}
	source, overridden := r.row.Overrides[column]
	if !overridden {
		source = r.row.Source
	}
	return Fault{Source: source, Column: column, Value: r.text(column), Problem: problem, Remedy: remedy}
}

func (r record) fault(column, problem, remedy string) { r.p.add(r.at(column, problem, remedy)) }

// name reads a required id or reference. A missing column has been reported at the header.
func (r record) name(column string) string {
	text := r.text(column)
	switch {
	case text == "" && r.sheet.has(column):
		r.fault(column, "is blank", "fill it in")
	case strings.ContainsFunc(text, unicode.IsControl):
		r.fault(column, "has a control character in it", "remove it")
	}
	return text
}

// required reads a finite number that must be given.
func (r record) required(column string) float64 {
	r.name(column)
	return r.number(column, math.NaN())
}

// unbounded reads a number that may be infinite.
func (r record) unbounded(column string, blank float64) float64 {
	text := r.text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Unbounded(text)
	switch {
	case len(r.p.unreadable) > 0 && r.row != nil && (r.p.unreadable[cellPlace{r.row.Source, ""}] || r.p.unreadable[cellPlace{r.row.Source, column}]):
		return math.NaN()
	case !ok:
		r.fault(column, "is not a number", numberRemedy(text))
		return math.NaN()
	}
	return value
}

func numberRemedy(text string) string {
	switch {
	case strings.Contains(text, ","):
		return "use a decimal point and no thousands separator, as in 1234.5"
	case strings.HasSuffix(text, "%"):
		return "write a share as a fraction, as in 0.25"
	}
	return "write digits alone, as in 12.5 or 1e-3"
}

// number reads a finite number.
func (r record) number(column string, blank float64) float64 {
	value := r.unbounded(column, blank)
	if math.IsInf(value, 0) {
		r.fault(column, "is too large", "give a finite number below 1e18")
		return math.NaN()
	}
	return value
}

// amount reads a finite number from 0 up.
func (r record) amount(column string, blank float64) float64 {
	return r.notNegative(column, r.number(column, blank))
}

// limit reads a number from 0 up to +Inf.
func (r record) limit(column string, blank float64) float64 {
	return r.notNegative(column, r.unbounded(column, blank))
}

func (r record) notNegative(column string, value float64) float64 {
	if value < 0 {
		r.fault(column, "is negative", "give 0 or more")
		return math.NaN()
	}
	return value
}

// rating reads a limit for which blank and 0 both mean otherwiseMW.
func (r record) rating(column string, otherwiseMW float64) float64 {
	if ratingMW := r.limit(column, 0); ratingMW != 0 {
		return ratingMW
	}
	return otherwiseMW
}

// optional is nil for a blank cell, and otherwise what read makes of it.
func (r record) optional(column string, read func(record, string, float64) float64) *float64 {
	if r.text(column) == "" {
		return nil
	}
	value := read(r, column, 0)
	return &value
}

func (r record) flag(column string, blank bool) bool {
	text := r.text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Flag(text)
	if !ok {
		r.fault(column, "is neither true nor false", "write true or false, or 1 or 0")
		return blank
	}
	return value
}

func (r record) count(column string, blank int) int {
	text := r.text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Count(text)
	if !ok {
		r.fault(column, "is not a count", "give a whole number, 0 or more")
		return blank
	}
	return value
}
