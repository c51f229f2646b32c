package grid

import (
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// Sheet reads the columns and tables that [Case] does not type, such as a method's own.
type Sheet struct {
	columns map[string]int
	rows    []Cells
	byID    map[string]*Row
	faults  *Faults
}

// Sheet opens a table, which is empty if the case lacks it or has no data. Bad cells are added to faults.
func (c *Case) Sheet(table string, faults *Faults) *Sheet {
	s := &Sheet{columns: map[string]int{}, byID: map[string]*Row{}, faults: faults}
	if c.Data == nil {
		return s
	}
	at := slices.IndexFunc(c.Data.Tables, func(t Table) bool { return t.Name == table })
	if at < 0 {
		return s
	}
	t := &c.Data.Tables[at]
	for i, column := range t.Columns {
		s.columns[strings.ToLower(column)] = i
	}
	for i := range t.Rows {
		cells := Cells{s, &t.Rows[i]}
		s.rows, s.byID[cells.Text("id")] = append(s.rows, cells), cells.row
	}
	return s
}

// Rows are all rows in file order, those out of service included.
func (s *Sheet) Rows() []Cells { return s.rows }

// Find gives the last row with an id, or blank cells if there is none.
func (s *Sheet) Find(id string) Cells { return Cells{s, s.byID[id]} }

// FindCircuit gives the row of the candidate that has a circuit of this [CircuitID].
func (s *Sheet) FindCircuit(id string) Cells {
	return s.Find(id[:max(0, strings.LastIndexByte(id, '#'))])
}

// Cells reads one row, by the lower-case names of its columns. A bad cell adds a fault and reads as blank.
type Cells struct {
	sheet *Sheet
	row   *Row
}

// Text is "" for a blank cell, and for a column that is not there.
func (r Cells) Text(column string) string {
	if r.row == nil {
		return ""
	}
	if i, ok := r.sheet.columns[column]; ok && i < len(r.row.Cells) {
		return r.row.Cells[i]
	}
	return ""
}

// Fault reports a problem with a cell of a row that exists, in the file that set it.
func (r Cells) Fault(column, problem, remedy string) {
	source, overridden := r.row.Overrides[column]
	if !overridden {
		source = r.row.Source
	}
	fault := Fault{Source: source, Column: column, Value: r.Text(column), Problem: problem, Remedy: remedy}
	// The circuits of a candidate share a row.
	if faults := r.sheet.faults; !slices.Contains((*faults)[max(0, len(*faults)-len(r.row.Cells)):], fault) {
		*faults = append(*faults, fault)
	}
}

// Unbounded reads a number that may be infinite.
func (r Cells) Unbounded(column string, blank float64) float64 {
	text := r.Text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Unbounded(text)
	if !ok {
		r.Fault(column, "is not a number", numberRemedy(text))
		return blank
	}
	return value
}

// Number reads a finite number.
func (r Cells) Number(column string, blank float64) float64 {
	value := r.Unbounded(column, blank)
	if math.IsInf(value, 0) {
		r.Fault(column, "is too large", "give a finite number below 1e18")
		return blank
	}
	return value
}

// Flag reads true or false.
func (r Cells) Flag(column string, blank bool) bool {
	text := r.Text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Flag(text)
	if !ok {
		r.Fault(column, "is neither true nor false", "write true or false, or 1 or 0")
		return blank
	}
	return value
}
