package folder

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// overlay lays tables over those that the case has so far.
func (r *reader) overlay(tables []grid.Table) {
	r.dropReplacedCosts(tables)
	for _, table := range tables {
		if table.Name == schema.Contingencies {
			r.contingencies = append(r.contingencies, table)
		} else {
			r.lay(table)
		}
	}
}

func (r *reader) lay(top grid.Table) {
	base := r.table(top.Name)
	if base == nil {
		r.data.Tables = append(r.data.Tables, top)
		return
	}
	base.Partial = base.Partial || top.Partial
	switch hasID := slices.Contains(top.Columns, "id"); {
	case len(top.Rows) == 0:
	case len(base.Rows) == 0:
		top.Partial = base.Partial
		*base = top
	case !hasID && schema.IsTable(top.Name):
		base.Partial = true
		r.add(grid.Fault{Source: top.Source, Column: "id", Problem: "is missing", Remedy: "add it, to say which rows of the network to change"})
	default:
		r.merge(base, top)
	}
}

// subkeys are the columns that tell apart the rows of one id, in the tables that have several.
var subkeys = map[string][]string{schema.Contingencies: {"element"}, schema.Interfaces: {"element"}, schema.Changes: {"when", "column"}}

// rowKey names a row, or with a blank rest all rows of an id.
type rowKey struct{ id, rest string }

// keyReader gives the key of each row of a table.
func keyReader(table grid.Table) func(grid.Row) rowKey {
	cell := func(row grid.Row, column string) string {
		if i := slices.Index(table.Columns, column); i >= 0 {
			return row.Cells[i]
		}
		return ""
	}
	return func(row grid.Row) rowKey {
		key := rowKey{id: cell(row, "id")}
		for _, column := range subkeys[table.Name] {
			if text := cell(row, column); text != "" {
				key.rest += text + "\n"
			}
		}
		return key
	}
}

func indexRows(table grid.Table) map[rowKey][]int {
	rows, keyOf := make(map[rowKey][]int, len(table.Rows)), keyReader(table)
	for i, row := range table.Rows {
		key := keyOf(row)
		if key.id != "" {
			rows[key] = append(rows[key], i)
		}
		if all := (rowKey{id: key.id}); key != all {
			rows[all] = append(rows[all], i)
		}
	}
	return rows
}

// merge overrides the rows of base that have a key of top, and adds the other rows of top.
func (r *reader) merge(base *grid.Table, top grid.Table) {
	columns := widen(base, top.Columns)
	rows, keyOf := indexRows(*base), keyReader(top)
	changedAt := map[rowKey]grid.Source{}
	for _, row := range top.Rows {
		key := keyOf(row)
		f := grid.Fault{Source: row.Source, Column: "id", Value: key.id}
		switch first, twice := changedAt[key]; {
		case twice && schema.IsTable(top.Name):
			f.Problem, f.Remedy = "is already used at "+first.String(), "merge the two rows"
			r.add(f)
		case len(rows[key]) > 0 && !twice:
			changedAt[key] = row.Source
			for _, i := range rows[key] {
				override(&base.Rows[i], row, top.Columns, columns)
			}
		case key.id == "" || isWhole(top, row) || !schema.IsTable(top.Name):
			added := grid.Row{Source: row.Source, Cells: make([]string, len(base.Columns))}
			for j, cell := range row.Cells {
				added.Cells[columns[j]] = cell
			}
			base.Rows = append(base.Rows, added)
		case !base.Partial && !r.incomplete:
			spec, _ := schema.Find(top.Name)
			f.Problem, f.Remedy = "is not in the network", "correct the id, or give a new row all of "+strings.Join(spec.Required, ", ")
			r.add(f)
		}
	}
}

// isWhole tells a new element, which fills the required columns, from an override. A blank rating is no limit.
func isWhole(table grid.Table, row grid.Row) bool {
	spec, _ := schema.Find(table.Name)
	return !slices.ContainsFunc(spec.Required, func(column string) bool {
		i := slices.Index(table.Columns, column)
		return i < 0 || row.Cells[i] == "" && column != "rating_mw"
	})
}

// widen adds the columns that the table lacks, and gives the index of each.
func widen(table *grid.Table, columns []string) []int {
	indices := make([]int, len(columns))
	for j, column := range columns {
		if indices[j] = slices.Index(table.Columns, column); indices[j] < 0 {
			indices[j] = len(table.Columns)
			table.Columns = append(slices.Clip(table.Columns), column)
		}
	}
	for i := range table.Rows {
		cells := table.Rows[i].Cells
		table.Rows[i].Cells = append(slices.Clip(cells), make([]string, len(table.Columns)-len(cells))...)
	}
	return indices
}

// override copies the cells of top that are not blank. It has the named columns, which row has at the indices.
func override(row *grid.Row, top grid.Row, names []string, indices []int) {
	for j, cell := range top.Cells {
		if cell == "" || names[j] == "id" {
			continue
		}
		if row.Overrides == nil {
			row.Overrides = map[string]grid.Source{}
		}
		row.Cells[indices[j]], row.Overrides[names[j]] = cell, top.Source
	}
}

// dropReplacedCosts lets a unit's cost change its form, which a blank cell could
// not say: a curve in the folder replaces all cost that the network gave the
// unit, and a polynomial term replaces the network's curve.
func (r *reader) dropReplacedCosts(tables []grid.Table) {
	curved, priced := map[string]bool{}, map[string]bool{}
	for _, table := range tables {
		switch table.Name {
		case schema.CostCurves:
			curved = idsWithAny(table, []string{"id"})
		case schema.Generators:
			priced = idsWithAny(table, schema.PolynomialCost)
		}
	}
	if curves := r.table(schema.CostCurves); curves != nil && slices.Contains(curves.Columns, "id") {
		id := slices.Index(curves.Columns, "id")
		curves.Rows = slices.DeleteFunc(curves.Rows, func(row grid.Row) bool { return curved[row.Cells[id]] || priced[row.Cells[id]] })
	}
	if units := r.table(schema.Generators); units != nil && slices.Contains(units.Columns, "id") {
		clearCells(units, curved, schema.PolynomialCost)
	}
}

// idsWithAny is the ids of the rows that fill one of the columns.
func idsWithAny(table grid.Table, columns []string) map[string]bool {
	ids := map[string]bool{}
	id := slices.Index(table.Columns, "id")
	for j, column := range table.Columns {
		for _, row := range table.Rows {
			if id >= 0 && row.Cells[j] != "" && slices.Contains(columns, column) {
				ids[row.Cells[id]] = true
			}
		}
	}
	return ids
}

func clearCells(table *grid.Table, ids map[string]bool, columns []string) {
	id := slices.Index(table.Columns, "id")
	for _, column := range columns {
		j := slices.Index(table.Columns, column)
		for _, row := range table.Rows {
			if j >= 0 && ids[row.Cells[id]] {
				row.Cells[j] = ""
			}
		}
	}
}
