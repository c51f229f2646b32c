// Package csvtable reads one table from text separated by commas, semicolons, tabs or bars.
package csvtable

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/csvtext"
)

// Layout is what is known of a table before it is read.
type Layout struct {
	// Key is a column by which the header is told from the titles above it. It may be empty.
	Key string
	// KeepCase leaves the headings as written. Otherwise they are put in lower case.
	KeepCase bool
}

// Parse reads a table, with its cells trimmed. The error is a [grid.Faults].
func Parse(file textfile.File, layout Layout) (table grid.Table, warnings []string, err error) {
	head := findHeader(file.Text, layout.Key)
	r := reader{file: file, layout: layout, head: head, table: grid.Table{Source: file.At(0)}}
	if file.Guessed {
		r.warn(grid.Fault{Source: file.At(0), Problem: "is not UTF-8 and was read as Windows-1252", Remedy: "if names look wrong, save it as CSV UTF-8"})
	}
	if head.titleLine > 0 {
		r.warn(grid.Fault{Source: file.At(head.titleLine), Problem: fmt.Sprintf("what stands above the header in line %d is left out", head.line)})
	}
	r.readRows()
	r.dropUnnamedColumns()
	if head.separator != ',' {
		r.settleDecimalMark()
	}
	return r.table, r.warnings, r.faults.Sorted().Err()
}

type reader struct {
	file     textfile.File
	layout   Layout
	head     header
	table    grid.Table
	faults   grid.Faults
	warnings []string
}

func (r *reader) warn(f grid.Fault) { r.warnings = append(r.warnings, f.Error()) }

func newCSVReader(text string, separator rune) *csv.Reader {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.FieldsPerRecord = separator, -1
	in.TrimLeadingSpace = separator != '\t' // it would swallow blank cells
	return in
}

func (r *reader) readRows() {
	text := r.file.Text[r.head.offset:]
	in := newCSVReader(text, r.head.separator)
	r.table.Rows = make([]grid.Row, 0, strings.Count(text, "\n"))
	for {
		cells, err := in.Read()
		if err != nil {
			r.stop(err)
			return
		}
		for i, cell := range cells {
			cells[i] = csvtext.Unguard(strings.TrimSpace(cell))
		}
		line, _ := in.FieldPos(0)
		switch source := r.file.At(r.head.line - 1 + line); {
		case usedWidth(cells) == 0:
		case r.table.Columns == nil:
			r.setHeader(source, cells)
		default:
			r.addRow(source, cells)
		}
	}
}

func (r *reader) stop(err error) {
	if errors.Is(err, io.EOF) {
		return
	}
	source := r.file.At(0)
	if parseErr := (*csv.ParseError)(nil); errors.As(err, &parseErr) {
		source.Line = r.head.line - 1 + parseErr.StartLine
	}
	r.faults = append(r.faults, grid.Fault{
		Source: source, Problem: "a quotation mark is out of place or never closed",
		Remedy: "put quotation marks around the whole cell, and double those inside it",
	})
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
	seen := map[string]bool{}
	for i, name := range names {
		if !r.layout.KeepCase {
			name = strings.ToLower(name)
		}
		if seen[name] && name != "" {
			r.faults = append(r.faults, grid.Fault{Source: source, Column: name, Problem: "appears twice", Remedy: "remove or rename one"})
		}
		names[i], seen[name] = name, true
	}
	r.table.Source, r.table.Columns = source, names
}

// addRow refuses even a surplus blank cell: it may be what an unquoted 1,5 pushed off the end.
func (r *reader) addRow(source grid.Source, cells []string) {
	columns := r.table.Columns
	if len(cells) >= usedWidth(columns) && len(cells) <= len(columns) {
		cells = append(cells, make([]string, len(columns)-len(cells))...)
		r.table.Rows = append(r.table.Rows, grid.Row{Source: source, Cells: cells})
		return
	}
	f := grid.Fault{
		Source: source, Problem: fmt.Sprintf("the header has %d columns, but this row has %d", len(columns), len(cells)),
		Remedy: "give a cell for each column, blank ones included",
	}
	if len(cells) > len(columns) {
		f.Remedy = "look for a stray separator, a decimal comma, or text that needs quotation marks"
	}
	r.faults = append(r.faults, f)
}

// dropUnnamedColumns removes the empty columns that spreadsheets leave, and the row numbers that data frames put first.
func (r *reader) dropUnnamedColumns() {
	names := r.table.Columns
	if !slices.Contains(names, "") {
		return
	}
	for column, name := range names {
		if name == "" {
			r.checkUnnamed(column)
		}
	}
	named := func(cells []string) (kept []string) {
		for i, cell := range cells {
			if names[i] != "" {
				kept = append(kept, cell)
			}
		}
		return kept
	}
	for i := range r.table.Rows {
		r.table.Rows[i].Cells = named(r.table.Rows[i].Cells)
	}
	r.table.Columns = named(names)
}

func (r *reader) checkUnnamed(column int) {
	switch i := slices.IndexFunc(r.table.Rows, func(row grid.Row) bool { return row.Cells[column] != "" }); {
	case i < 0:
	case column == 0:
		r.warn(grid.Fault{Source: r.table.Source, Problem: "the first column has no name and is left out"})
	default:
		r.faults = append(r.faults, grid.Fault{
			Source: r.table.Rows[i].Source, Value: r.table.Rows[i].Cells[column],
			Problem: fmt.Sprintf("stands in column %d, which has no name", column+1), Remedy: "name the column in the header, or clear the cell",
		})
	}
}
