package pypsa

import (
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
)

// builder makes a table whose columns appear as cells are first put in them.
type builder struct {
	table grid.Table
	index map[string]int
}

func newBuilder(name string, columns ...string) *builder {
	b := &builder{table: grid.Table{Name: name}, index: map[string]int{}}
	for _, column := range columns {
		b.column(column)
	}
	return b
}

func (b *builder) column(name string) int {
	i, ok := b.index[name]
	if !ok {
		i = len(b.table.Columns)
		b.index[name], b.table.Columns = i, append(b.table.Columns, name)
	}
	return i
}

func (b *builder) newRow(source grid.Source) row {
	b.table.Rows = append(b.table.Rows, grid.Row{Source: source, Cells: make([]string, len(b.table.Columns))})
	return row{b, len(b.table.Rows) - 1}
}

func (b *builder) finish() grid.Table {
	for i := range b.table.Rows {
		row{b, i}.cells()
	}
	return b.table
}

// row is one row of a table that is being built.
type row struct {
	*builder
	position int
}

// cells has one entry for each column so far.
func (r row) cells() []string {
	cells := &r.table.Rows[r.position].Cells
	*cells = append(*cells, make([]string, len(r.table.Columns)-len(*cells))...)
	return *cells
}

func (r row) set(column, text string) {
	if text != "" {
		i := r.column(column)
		r.cells()[i] = text
	}
}

// fill sets a cell that is still blank.
func (r row) fill(column, text string) {
	if i, ok := r.index[column]; !ok || r.cells()[i] == "" {
		r.set(column, text)
	}
}

func (r row) setNumber(column string, value float64) { r.set(column, formatNumber(value)) }

// setUnless leaves the cell blank for the column's default.
func (r row) setUnless(column string, value, blank float64) {
	if value != blank {
		r.setNumber(column, value)
	}
}

// formatNumber keeps 15 digits, which hides the noise of converting units.
func formatNumber(value float64) string {
	switch {
	case value == 0:
		return "0"
	case math.IsInf(value, 1):
		return "inf"
	case math.IsInf(value, -1):
		return "-inf"
	}
	return strconv.FormatFloat(value, 'g', 15, 64)
}
