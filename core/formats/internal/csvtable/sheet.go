package csvtable

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Kind is what a workbook says of a cell besides its text.
type Kind uint8

// The kinds of cell.
const (
	Text Kind = iota
	// Exact is a number that is stored as one, and so has no country's spelling.
	Exact
	// Merged repeats the cell above, with which it is merged.
	Merged
	// Uncomputed is a formula that was saved without its value.
	Uncomputed
	// Failed is an error such as #REF!.
	Failed
)

// Cell is a cell of a sheet that is not blank. Columns count from 0.
type Cell struct {
	Text   string
	Column int32
	Kind   Kind
}

// Line is a row of a sheet.
type Line struct {
	Number int
	Cells  []Cell
}

// texts lays a line's cells out by column.
func (l Line) texts() (texts []string) {
	for _, c := range l.Cells {
		for len(texts) <= int(c.Column) {
			texts = append(texts, "")
		}
		texts[c.Column] = trim(c.Text)
	}
	return texts
}

func (l Line) isBlank() bool {
	return !slices.ContainsFunc(l.Cells, func(c Cell) bool { return trim(c.Text) != "" })
}

// FromSheet is [Parse] for the lines of a sheet, which faults call by the given name.
func FromSheet(name string, lines []Line, layout Layout) (table grid.Table, warnings []string, err error) {
	r := reader{layout: layout, table: grid.Table{Source: grid.Source{File: name}}}
	if lines = slices.DeleteFunc(slices.Clone(lines), Line.isBlank); len(lines) == 0 {
		return r.table, nil, nil
	}
	first := make([][]string, min(len(lines), mostTitleLines+1))
	for i := range first {
		first[i] = lines[i].texts()
	}
	head := headerIndex(first, layout.Key)
	if head > 0 {
		r.warnOfTitle(lines[0].Number, lines[head].Number)
	}
	// Only named columns get a place, so that a note far to the right costs nothing.
	places, names := map[int32]int{}, []string(nil)
	for column, heading := range first[head] {
		if heading != "" {
			places[int32(column)], names = len(names), append(names, heading)
		}
	}
	if rows := lines[head+1:]; r.fits(len(rows), len(names)) {
		r.setHeader(r.at(lines[head].Number), names)
		r.addLines(rows, places)
	}
	return r.finish()
}

func (r *reader) addLines(lines []Line, places map[int32]int) {
	warned := false
	for _, line := range lines {
		row := grid.Row{Source: r.at(line.Number), Cells: make([]string, len(places))}
		kinds := make([]Kind, len(places))
		for _, c := range line.Cells {
			j, named := places[c.Column]
			switch text := trim(c.Text); {
			case named:
				row.Cells[j], kinds[j] = text, c.Kind
				r.checkKind(row.Source, r.table.Columns[j], c)
			case text != "" && !warned:
				warned = true
				r.warn(grid.Fault{Source: row.Source, Value: text, Problem: "stands under no heading, and is left out with any others that do"})
			}
		}
		if usedWidth(row.Cells) > 0 {
			r.table.Rows, r.kinds = append(r.table.Rows, row), append(r.kinds, kinds)
		}
	}
}

// checkKind spares the user's own columns: a broken formula in a remark must not stop a case.
func (r *reader) checkKind(source grid.Source, column string, c Cell) {
	if c.Kind <= Exact || !slices.Contains(r.layout.Known, column) && !r.layout.OtherNumbers {
		return
	}
	f := grid.Fault{Source: source, Column: column, Value: c.Text}
	switch {
	case c.Kind == Uncomputed:
		f.Problem, f.Remedy = "is a formula that was saved without its value", "open the workbook in a spreadsheet program and save it again"
	case c.Kind == Failed:
		f.Problem, f.Remedy = "is a formula's error", "correct the formula"
	case schema.IsText(column) || schema.IsFlag(column) || column == "probability" || column == "max_shed_mw" || column == "weight":
		return
	default:
		f.Problem, f.Remedy = "is merged with the cell above, so it could be each row's or their sum", "unmerge it, and fill in each row"
	}
	r.add(f)
}
