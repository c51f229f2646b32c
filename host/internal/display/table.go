package display

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/method"
)

const indent = "  "

// columnar prints rows in columns. Align has l or r for each column; the first row is a header, if header is set.
func (s *Screen) columnar(align string, header bool, rows [][]string) {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, text := range row {
			widths[i] = max(widths[i], width(text))
		}
	}
	for n, row := range rows {
		cells := make([]string, len(row))
		for i, text := range row {
			padding := strings.Repeat(" ", widths[i]-width(text))
			if cells[i] = text + padding; align[i] == 'r' {
				cells[i] = padding + text
			}
		}
		st := plain
		if header && n == 0 {
			st = faint
		}
		s.line(st, strings.TrimRight(indent+strings.Join(cells, "   "), " "))
	}
}

// excerpt prints the first rows of a table as a paragraph, and says how many more there are.
func (s *Screen) excerpt(table method.Table, most int, align string, header []string, show func(row) []string) {
	if len(table.Rows) == 0 {
		return
	}
	rows := [][]string{header}
	for _, cells := range table.Rows[:min(most, len(table.Rows))] {
		rows = append(rows, show(row{table.Columns, cells}))
	}
	s.blank()
	s.columnar(align, true, rows)
	if more := len(table.Rows) - most; more > 0 {
		s.line(faint, fmt.Sprintf("%sand %s more in table %s (--out DIR or --json)", indent, grouped(float64(more), 0), table.Name))
	}
}

// row reads cells by their column's name. A method's table may lack a column, which then reads as blank.
type row struct {
	columns []method.Column
	cells   []any
}

func (r row) cell(name string) any {
	if i := slices.IndexFunc(r.columns, func(c method.Column) bool { return c.Name == name }); i >= 0 {
		return r.cells[i]
	}
	return nil
}

func (r row) text(name string) string {
	text, _ := r.cell(name).(string)
	return text
}

func (r row) number(name string) float64 { return asNumber(r.cell(name)) }

func asNumber(cell any) float64 {
	if whole, ok := cell.(int); ok {
		return float64(whole)
	}
	number, _ := cell.(float64)
	return number
}

// largestFirst is the table sorted by one column, without the rows where that is blank.
func largestFirst(table method.Table, column string) method.Table {
	i := slices.IndexFunc(table.Columns, func(c method.Column) bool { return c.Name == column })
	if i < 0 {
		return table
	}
	table.Rows = slices.DeleteFunc(slices.Clone(table.Rows), func(cells []any) bool { return cells[i] == nil })
	slices.SortStableFunc(table.Rows, func(a, b []any) int { return cmp.Compare(asNumber(b[i]), asNumber(a[i])) })
	return table
}
