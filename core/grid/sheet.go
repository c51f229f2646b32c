package grid

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// sheet is a known table whose shape has been checked.
type sheet struct {
	*Table
	index map[string]int // of each column
}

func (p *parser) openSheets(data *Data) {
	p.sheets = map[string]*sheet{}
	for i := range data.Tables {
		table := &data.Tables[i]
		spec, known := schema.Find(table.Name)
		if !known {
			continue
		}
		if first := p.sheets[table.Name]; first != nil {
			p.add(Fault{Source: table.Source, Problem: "table " + table.Name + " is given twice", Remedy: "merge the two"})
			continue
		}
		p.sheets[table.Name] = p.openSheet(table, spec)
	}
	size := 0
	for _, name := range elementTables {
		size += p.rowCount(name)
	}
	p.elements = make(map[string]element, size)
}

func (p *parser) openSheet(table *Table, spec schema.Table) *sheet {
	s := &sheet{table, make(map[string]int, len(table.Columns))}
	for i, column := range table.Columns {
		column = strings.ToLower(column)
		if s.has(column) {
			p.add(Fault{Source: table.Source, Column: column, Problem: "appears twice", Remedy: "remove or rename one"})
		}
		s.index[column] = i
	}
	for _, column := range spec.Required {
		if !s.has(column) && len(table.Rows) > 0 {
			p.add(Fault{Source: table.Source, Column: column, Problem: "is missing", Remedy: missingColumnRemedy(column, table, spec)})
		}
	}
	for _, row := range table.Rows {
		if len(row.Cells) != len(table.Columns) {
			p.add(Fault{
				Source:  row.Source,
				Problem: fmt.Sprintf("a row of %s has %d cells for %d columns", table.Name, len(row.Cells), len(table.Columns)),
				Remedy:  "give one cell for each column",
			})
		}
	}
	return s
}

func missingColumnRemedy(column string, table *Table, spec schema.Table) string {
	known := spec.Columns()
	for _, given := range table.Columns {
		if meant, ok := nearMiss(given, known); ok && meant == column {
			return fmt.Sprintf("rename column %q if that is it", given)
		}
	}
	return table.Name + " needs the columns " + strings.Join(spec.Required, ", ")
}

func (s *sheet) has(column string) bool {
	_, ok := s.index[column]
	return ok
}

func (p *parser) rowCount(table string) int {
	if s := p.sheets[table]; s != nil {
		return len(s.Rows)
	}
	return 0
}

// idsUnknown reports whether one of the tables lacks rows or its id column. References
// to its rows then go unreported: they would only repeat that one fault.
func (p *parser) idsUnknown(tables ...string) bool {
	return slices.ContainsFunc(tables, func(name string) bool { return p.isPartial(name) || p.rowCount(name) > 0 && !p.sheets[name].has("id") })
}

func (p *parser) isPartial(table string) bool {
	return p.sheets[table] != nil && p.sheets[table].Partial
}

// records yields the rows of a table, which may be absent.
func (p *parser) records(table string) iter.Seq[record] {
	return func(yield func(record) bool) {
		for i := range p.rowCount(table) {
			if s := p.sheets[table]; !yield(record{p: p, sheet: s, row: &s.Rows[i]}) {
				return
			}
		}
	}
}
