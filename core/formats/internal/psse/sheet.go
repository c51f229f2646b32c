package psse

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// sheet reaches a table's cells by the names of their columns.
type sheet struct {
	*grid.Table
	columns map[string]int
}

func newSheet(name string, source grid.Source, columns string) *sheet {
	return sheetOf(&grid.Table{Name: name, Source: source, Columns: strings.Fields(columns)})
}

func sheetOf(table *grid.Table) *sheet {
	s := &sheet{table, make(map[string]int, len(table.Columns))}
	for i, column := range table.Columns {
		s.columns[strings.ToLower(column)] = i
	}
	return s
}

// findSheet is a table of the case, or an empty one that is no part of it.
func findSheet(data *grid.Data, name string) *sheet {
	if i := slices.IndexFunc(data.Tables, func(t grid.Table) bool { return t.Name == name }); i >= 0 {
		return sheetOf(&data.Tables[i])
	}
	return newSheet(name, grid.Source{}, "")
}

// row is one row of a sheet. The zero row is blank.
type row struct {
	*sheet
	index int
}

func (s *sheet) add(source grid.Source) row {
	s.Rows = append(s.Rows, grid.Row{Source: source, Cells: make([]string, len(s.Columns))})
	return row{s, len(s.Rows) - 1}
}

func (s *sheet) all(yield func(row) bool) {
	for i := range s.Rows {
		if !yield(row{s, i}) {
			return
		}
	}
}

func (s *sheet) byID() map[string]row {
	rows := make(map[string]row, len(s.Rows))
	for r := range s.all {
		rows[r.text("id")] = r
	}
	return rows
}

// isFilled reports whether a column has any cell that is not blank.
func (s *sheet) isFilled(column int) bool {
	return slices.ContainsFunc(s.Rows, func(r grid.Row) bool { return column < len(r.Cells) && r.Cells[column] != "" })
}

// trimmed is the table without its blank columns, but for those that are required. The sheet is spent.
func (s *sheet) trimmed() grid.Table {
	spec, _ := schema.Find(s.Name)
	var kept []int
	for i, column := range s.Columns {
		if s.isFilled(i) || slices.Contains(spec.Required, column) {
			kept = append(kept, i)
		}
	}
	pick := func(cells []string) []string {
		for j, i := range kept {
			cells[j] = cells[i]
		}
		return slices.Clip(cells[:len(kept)])
	}
	s.Columns = pick(s.Columns)
	for i := range s.Rows {
		s.Rows[i].Cells = pick(s.Rows[i].Cells)
	}
	return *s.Table
}

func (r row) exists() bool { return r.sheet != nil }

func (r row) text(column string) string {
	if !r.exists() {
		return ""
	}
	if i, ok := r.columns[column]; ok && i < len(r.Rows[r.index].Cells) {
		return r.Rows[r.index].Cells[i]
	}
	return ""
}

// number reads a cell. Bad cells are for [grid.Parse] to report, and count as blank.
func (r row) number(column string, blank float64) float64 {
	if text := r.text(column); text != "" {
		if value, ok := schema.Number(text); ok {
			return value
		}
	}
	return blank
}

func (r row) flag(column string, blank bool) bool {
	if value, ok := schema.Flag(r.text(column)); ok {
		return value
	}
	return blank
}

func (r row) inService() bool { return r.exists() && r.flag("in_service", true) }

// source is where a cell was set.
func (r row) source(column string) grid.Source {
	if source, ok := r.Rows[r.index].Overrides[column]; ok {
		return source
	}
	return r.Rows[r.index].Source
}

// set sets a cell, and adds its column to the table if need be.
func (r row) set(column, text string) {
	i, ok := r.columns[column]
	if !ok {
		i = len(r.Columns)
		r.columns[column], r.Columns = i, append(slices.Clip(r.Columns), column)
		for j := range r.Rows {
			r.Rows[j].Cells = append(slices.Clip(r.Rows[j].Cells), "")
		}
	}
	if cells := r.Rows[r.index].Cells; i < len(cells) {
		cells[i] = text
	}
}

func (r row) setNumber(column string, value float64) { r.set(column, rawfile.Format(value)) }

func (r row) setUnlessZero(column string, value float64) {
	if value != 0 {
		r.setNumber(column, value)
	}
}

func (r row) setFlag(column string, value bool) {
	if value {
		r.set(column, "true")
	} else {
		r.set(column, "false")
	}
}
