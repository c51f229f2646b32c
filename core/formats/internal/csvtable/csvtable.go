// Package csvtable makes a table of rows of cells, as people keep them: under
// titles, with gaps, and with numbers in their country's spelling. The rows come
// from text separated by commas, semicolons, tabs or bars, or from a workbook's sheet.
package csvtable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/limits"
)

// Layout is what is known of a table before it is read.
type Layout struct {
	// Key is a column by which the header is told from the titles above it. It may be empty.
	Key string
	// Known are the columns that have a meaning. A heading such as "Load (MW)" is respelled as one of them.
	Known []string
	// KeepCase leaves the other headings as written. Otherwise they are put in lower case.
	KeepCase bool
	// OtherNumbers tells that the other columns are read as numbers too, so that
	// their spelling matters even where commas separate the cells.
	OtherNumbers bool
}

// LayoutOf is the layout of a case's table, which need not be a known one.
func LayoutOf(table string) Layout {
	spec, known := schema.Find(table)
	if !known {
		return Layout{}
	}
	return Layout{Key: "id", Known: spec.Columns(), OtherNumbers: table == schema.Conditions}
}

// Parse reads a table, with its cells trimmed. The error is a [grid.Faults]; the
// table then holds what could be read, faulty rows included.
func Parse(file textfile.File, layout Layout) (table grid.Table, warnings []string, err error) {
	head := findHeader(file.Text, layout.Key)
	r := reader{layout: layout, separator: head.separator, table: grid.Table{Source: file.At(0)}}
	if file.Guessed {
		r.warn(grid.Fault{Source: file.At(0), Problem: "is not UTF-8 and was read as Windows-1252", Remedy: "if names look wrong, save it as CSV UTF-8"})
	}
	r.warnOfTitle(head.titleLine, head.line)
	r.readText(scanner{text: file.Text[head.offset:], line: head.line, separator: head.separator})
	return r.finish()
}

type reader struct {
	layout Layout
	// separator is 0 for a sheet.
	separator byte
	table     grid.Table
	// kinds holds, for a sheet, those of each row's cells.
	kinds    [][]Kind
	faults   grid.Faults
	warnings []string
}

func (r *reader) at(line int) grid.Source { return grid.Source{File: r.table.Source.File, Line: line} }

func (r *reader) add(f grid.Fault) { r.faults = append(r.faults, f) }

func (r *reader) warn(f grid.Fault) { r.warnings = append(r.warnings, f.Error()) }

func (r *reader) warnOfTitle(titleLine, headerLine int) {
	if titleLine > 0 {
		r.warn(grid.Fault{Source: r.at(titleLine), Problem: fmt.Sprintf("what stands above the header in line %d is left out", headerLine)})
	}
}

func (r *reader) finish() (grid.Table, []string, error) {
	r.settleNumbers()
	r.dropUnnamedColumns()
	return r.table, r.warnings, r.faults.Err()
}

func (r *reader) readText(in scanner) {
	lines := strings.Count(in.text, "\n")
	var cells []string
	for in.text != "" {
		source, ok := r.at(in.line), false
		switch cells, ok = in.record(cells[:0]); {
		case !ok:
			r.table.Partial = true
			r.add(grid.Fault{
				Source: source, Problem: "a quotation mark is out of place or never closed",
				Remedy: "put quotation marks around the whole cell, and double those inside it",
			})
			return
		case len(cells) > limits.Columns:
			r.refuse(source, limits.TooMany(limits.Columns, "columns", "look for line ends that are missing"))
			return
		case usedWidth(cells) == 0:
		case r.table.Columns == nil:
			if !r.fits(lines, len(cells)) {
				return
			}
			r.table.Rows = make([]grid.Row, 0, lines)
			r.setHeader(source, slices.Clone(cells))
		default:
			r.checkWidth(source, len(cells))
			r.addRow(source, cells)
		}
	}
}

// fits refuses a table that is too large, before any of its rows is kept.
func (r *reader) fits(rows, columns int) bool {
	if rows*columns <= limits.Cells {
		return true
	}
	r.refuse(r.at(0), limits.TooMany(limits.Cells, "cells", fmt.Sprintf("give fewer than its %d rows or %d columns", rows, columns)))
	return false
}

func (r *reader) refuse(source grid.Source, passed *limits.Error) {
	r.table.Partial = true
	r.add(grid.Fault{Source: source, Problem: passed.Problem, Remedy: passed.Remedy})
}

// usedWidth is the number of cells up to the last that is not blank.
func usedWidth(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

func (r *reader) setHeader(source grid.Source, names []string) {
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		if normal := schema.Normal(name); slices.Contains(r.layout.Known, normal) && !isForPack(name) {
			name = normal
		} else if !r.layout.KeepCase {
			name = strings.ToLower(name)
		}
		if seen[name] && name != "" {
			r.add(grid.Fault{Source: source, Column: name, Problem: "appears twice", Remedy: "remove or rename one"})
		}
		names[i], seen[name] = name, true
	}
	r.table.Source, r.table.Columns = source, names
}

// isForPack is true of a name such as acme.risk.
func isForPack(heading string) bool { return strings.Contains(strings.TrimRight(heading, "."), ".") }

// checkWidth refuses even a surplus blank cell: it may be what an unquoted 1,5 pushed off the end.
func (r *reader) checkWidth(source grid.Source, cells int) {
	columns := r.table.Columns
	if cells == len(columns) || cells < len(columns) && cells >= usedWidth(columns) {
		return
	}
	f := grid.Fault{
		Source: source, Problem: fmt.Sprintf("the header has %d columns, but this row has %d", len(columns), cells),
		Remedy: "give a cell for each column, blank ones included",
	}
	if cells > len(columns) {
		f.Remedy = "look for a stray separator, a decimal comma, a thousands separator, or text that needs quotation marks"
	}
	r.add(f)
}

// addRow keeps a copy of the cells, cut or padded to the header's width.
func (r *reader) addRow(source grid.Source, cells []string) {
	row := grid.Row{Source: source, Cells: make([]string, len(r.table.Columns))}
	copy(row.Cells, cells)
	r.table.Rows = append(r.table.Rows, row)
}

// dropUnnamedColumns removes the empty columns that spreadsheets leave, and the row numbers that data frames put first.
func (r *reader) dropUnnamedColumns() {
	names := slices.Clone(r.table.Columns)
	if !slices.Contains(names, "") {
		return
	}
	for column, name := range names {
		if name == "" {
			r.checkUnnamed(column)
		}
	}
	named := func(cells []string) []string {
		kept := cells[:0]
		for i, cell := range cells {
			if names[i] != "" {
				kept = append(kept, cell)
			}
		}
		return slices.Clip(kept)
	}
	for i := range r.table.Rows {
		r.table.Rows[i].Cells = named(r.table.Rows[i].Cells)
	}
	r.table.Columns = named(r.table.Columns)
}

func (r *reader) checkUnnamed(column int) {
	switch i := slices.IndexFunc(r.table.Rows, func(row grid.Row) bool { return row.Cells[column] != "" }); {
	case i < 0:
	case column == 0:
		r.warn(grid.Fault{Source: r.table.Source, Problem: "the first column has no name and is left out"})
	default:
		r.add(grid.Fault{
			Source: r.table.Rows[i].Source, Value: r.table.Rows[i].Cells[column],
			Problem: fmt.Sprintf("stands in column %d, which has no name", column+1), Remedy: "name the column in the header, or clear the cell",
		})
	}
}
