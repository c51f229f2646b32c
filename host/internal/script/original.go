package script

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
)

// original is a table as it was read, indexed to find what the script has left alone.
type original struct {
	grid.Table
	columns, rowByID map[string]int
}

// newOriginal takes nil for a table that the script has made.
func newOriginal(table *grid.Table) *original {
	o := &original{columns: map[string]int{}, rowByID: map[string]int{}}
	if table != nil {
		o.Table = *table
	}
	for j, column := range o.Columns {
		o.columns[column] = j
	}
	for i := range slices.Backward(o.Rows) {
		o.rowByID[o.text(&o.Rows[i], "id")] = i
	}
	return o
}

func (o *original) text(row *grid.Row, column string) string {
	if j, ok := o.columns[column]; ok && row != nil {
		return row.Cells[j]
	}
	return ""
}

// row is the one that the script's row at index came from, or nil.
func (o *original) row(index int, id string) *grid.Row {
	if index < len(o.Rows) && o.text(&o.Rows[index], "id") == id {
		return &o.Rows[index]
	}
	if i, ok := o.rowByID[id]; ok && id != "" {
		return &o.Rows[i]
	}
	return nil
}

// cell gives a cell's text, and whether that reads as value. The row may be nil.
func (o *original) cell(row *grid.Row, column string, value lua.LValue) (text string, same bool) {
	text = o.text(row, column)
	return text, toLua(nil, grid.CellValue(column, text)) == value
}

// equals disregards the order of columns, and blank ones, so that a table which was only looked at keeps the case's digest.
func (o *original) equals(table grid.Table) bool {
	if len(table.Rows) != len(o.Rows) || len(o.Rows) == 0 {
		return false
	}
	for i, row := range table.Rows {
		if filled(row) != filled(o.Rows[i]) {
			return false
		}
		for j, column := range table.Columns {
			if row.Cells[j] != o.text(&o.Rows[i], column) {
				return false
			}
		}
	}
	return true
}

func filled(row grid.Row) (count int) {
	for _, cell := range row.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}
