package pypsa

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// rowNumbers is the heading given to a first column that has none.
const rowNumbers = "row number"

// sheet is the file of one kind of component. It has no rows if the file is absent or faulty.
type sheet struct {
	kind
	r       *reader
	source  grid.Source
	columns []string
	index   map[string]int
	// asked marks the columns that the reader has a meaning for.
	asked  []bool
	rows   []*component
	byName map[string]*component
	// series holds the time series read so far, by attribute and component.
	series map[string]map[*component]series
}

// take reads a file, and marks it as read. The table is empty if the file is absent or faulty.
func (r *reader) take(stem string, layout csvtable.Layout) grid.Table {
	name, present := r.unread[stem]
	delete(r.unread, stem)
	path := filepath.Join(r.folder, cmp.Or(name, stem+".csv"))
	if present {
		table, warnings, err := readCSV(path, layout)
		r.data.Warnings = append(r.data.Warnings, warnings...)
		if !r.failed(err) && len(table.Columns) > 0 {
			return table
		}
	}
	return grid.Table{Source: grid.Source{File: path}}
}

// readCSV keeps a first column that has no heading: there it is the index of a data frame.
func readCSV(path string, layout csvtable.Layout) (grid.Table, []string, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return grid.Table{}, nil, err
	}
	if rest := strings.TrimPrefix(file.Text, `""`); strings.IndexAny(rest, ",;\t") == 0 {
		file.Text = rowNumbers + rest
	}
	return csvtable.Parse(file, layout)
}

// open reads a file whose rows are named by the column "name", or else by the first.
func (r *reader) open(k kind) *sheet {
	table := r.take(k.list, csvtable.Layout{})
	s := &sheet{
		kind: k, r: r, source: table.Source, columns: table.Columns, index: map[string]int{},
		asked: make([]bool, len(table.Columns)), byName: map[string]*component{}, series: map[string]map[*component]series{},
	}
	for i, column := range s.columns {
		s.index[column] = i
	}
	for _, line := range table.Rows {
		c := &component{sheet: s, source: line.Source, cells: line.Cells}
		c.name = c.text(s.nameColumn())
		s.rows = append(s.rows, c)
	}
	return s
}

func (s *sheet) nameColumn() string {
	if s.has("name") {
		return "name"
	}
	return s.columns[0]
}

func (s *sheet) has(column string) bool {
	_, ok := s.index[column]
	return ok
}

// components opens a file whose rows each need a name of their own.
func (r *reader) components(k kind) *sheet {
	s := r.open(k)
	s.rows = slices.DeleteFunc(s.rows, func(c *component) bool {
		switch first := s.byName[c.name]; {
		case c.name == "":
			c.fault(s.nameColumn(), "is blank", "give each "+k.noun+" a name")
		case first != nil:
			c.fault(s.nameColumn(), "is already used at "+first.source.String(), "give each "+k.noun+" a name of its own")
		default:
			s.byName[c.name] = c
			return false
		}
		return true
	})
	return s
}

// require reports the columns that a file with rows lacks, and then leaves it without rows.
func (s *sheet) require(columns ...string) {
	for _, column := range columns {
		if len(s.byName) > 0 && !s.has(column) {
			s.r.add(grid.Fault{Source: s.source, Column: column, Problem: "is missing", Remedy: s.list + ".csv needs " + strings.Join(columns, ", ")})
			s.rows = nil
		}
	}
}
