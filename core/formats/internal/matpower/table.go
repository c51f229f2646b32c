package matpower

import (
	"math"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/mfile"
	"github.com/gridwright/gridwright/core/grid"
)

// column makes the cells of one column, given each row's index.
type column struct {
	name string
	cell func(row int) string
}

// tableBuilder makes a table that has a row for each row of a matrix.
type tableBuilder struct {
	r       *reader
	m       matrix
	columns []column
	// digits holds the text of all numbers, which saves an allocation for each.
	digits strings.Builder
}

func (r *reader) tableOf(m matrix) *tableBuilder { return &tableBuilder{r: r, m: m} }

func (b *tableBuilder) format(number float64) string {
	if number >= 0 && number < 100 && number == math.Trunc(number) {
		return strconv.Itoa(int(number))
	}
	const longest, chunk = 32, 16 << 10
	if b.digits.Cap()-b.digits.Len() < longest {
		b.digits.Reset()
		b.digits.Grow(chunk)
	}
	var scratch [longest]byte
	start := b.digits.Len()
	b.digits.Write(mfile.AppendNumber(scratch[:0], number))
	return b.digits.String()[start:]
}

func (b *tableBuilder) add(name string, cell func(row int) string) {
	b.columns = append(b.columns, column{name, cell})
}

// copy adds a column of the matrix, if it has that many.
func (b *tableBuilder) copy(name string, index int) {
	if index >= b.m.Cols {
		return
	}
	// Most columns repeat the value above.
	last, text := math.NaN(), ""
	b.add(name, func(row int) string {
		if number := b.m.Numbers[row*b.m.Cols+index]; number != last {
			last, text = number, b.format(number)
		}
		return text
	})
}

// copyUnlessZero adds a column of the matrix that says anything.
func (b *tableBuilder) copyUnlessZero(name string, index int) {
	for row := 0; row < b.m.Rows && index < b.m.Cols; row++ {
		if b.m.Row(row)[index] != 0 {
			b.copy(name, index)
			return
		}
	}
}

func (b *tableBuilder) flag(name string, isSet func(row []float64) bool) {
	b.add(name, func(row int) string { return strconv.FormatBool(isSet(b.m.Row(row))) })
}

// status adds in_service, which the column of that index decides.
func (b *tableBuilder) status(index int, isOn func(row []float64) bool) {
	for row := range b.m.Rows {
		if math.IsNaN(b.m.Row(row)[index]) {
			b.r.fault(b.m.line(row), "give 1 or 0", "the status is NaN")
		}
	}
	b.flag("in_service", isOn)
}

func isNotZero(number float64) bool { return number != 0 }

// labels adds the columns of a cell array that has a row for each row of the matrix.
func (b *tableBuilder) labels(field string, names ...string) {
	v := b.r.take(field)
	if v == nil || v.IsEmpty() {
		return
	}
	cols := v.Cols
	if v.Rows == 1 && v.Cols == b.m.Rows {
		cols = 1
	} else if v.Rows != b.m.Rows {
		cols = 0
	}
	if v.Kind != mfile.CellArray || cols == 0 {
		b.r.warn(v.Line, "mpc.%s is left out: it is not a cell array with a row for each of mpc.%s", field, b.m.field)
		return
	}
	for j, name := range names[:min(cols, len(names))] {
		if !b.has(name) {
			b.add(name, func(row int) string { return strings.TrimSpace(v.Texts[row*cols+j]) })
		}
	}
}

func (b *tableBuilder) has(name string) bool {
	for _, c := range b.columns {
		if c.name == name {
			return true
		}
	}
	return false
}

// finish adds the table to the case, unless it has no rows.
func (b *tableBuilder) finish(name string) {
	if b.m.Rows == 0 {
		return
	}
	table := grid.Table{Name: name, Source: b.r.file.At(b.m.Line), Rows: make([]grid.Row, b.m.Rows)}
	for _, c := range b.columns {
		table.Columns = append(table.Columns, c.name)
	}
	width := len(b.columns)
	cells := make([]string, b.m.Rows*width)
	for i := range table.Rows {
		row := cells[i*width : (i+1)*width : (i+1)*width]
		for j, c := range b.columns {
			row[j] = c.cell(i)
		}
		table.Rows[i] = grid.Row{Source: b.r.file.At(b.m.line(i)), Cells: row}
	}
	b.r.data.Tables = append(b.r.data.Tables, table)
}
