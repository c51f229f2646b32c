package folder

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// overlay lays the folder's tables over those of its network, if it has one.
func (r *reader) overlay(tables []grid.Table) {
	r.dropReplacedCosts(tables)
	for _, table := range tables {
		switch base := r.table(table.Name); {
		case base == nil:
			r.data.Tables = append(r.data.Tables, table)
		case len(table.Rows) == 0:
		case !slices.Contains(table.Columns, "id"):
			r.add(grid.Fault{Source: table.Source, Column: "id", Problem: "is missing", Remedy: "add it, to say which rows of the network to change"})
		default:
			r.merge(base, table)
		}
	}
}

// merge overrides the rows of base that have an id of top, and adds the other rows of top.
func (r *reader) merge(base *grid.Table, top grid.Table) {
	columns := widen(base, top.Columns)
	baseID, topID := slices.Index(base.Columns, "id"), slices.Index(top.Columns, "id")
	rows := make(map[string]int, len(base.Rows))
	for i, row := range base.Rows {
		rows[row.Cells[baseID]] = i
	}
	changedAt := map[string]grid.Source{}
	for _, row := range top.Rows {
		id := row.Cells[topID]
		i, exists := rows[id]
		if first, twice := changedAt[id]; twice {
			r.add(grid.Fault{Source: row.Source, Column: "id", Value: id, Problem: "is already used at " + first.String(), Remedy: "merge the two rows"})
		}
		if exists {
			changedAt[id] = row.Source
		} else {
			r.checkNewRow(top, row, id)
			i = len(base.Rows)
			base.Rows = append(base.Rows, grid.Row{Source: row.Source, Cells: make([]string, len(base.Columns))})
		}
		for j, cell := range row.Cells {
			if cell != "" && (!exists || j != topID) {
				setCell(&base.Rows[i], columns[j], top.Columns[j], cell, row.Source)
			}
		}
	}
}

// checkNewRow tells a mistyped id from a new element, which would fill the required columns.
func (r *reader) checkNewRow(table grid.Table, row grid.Row, id string) {
	spec, _ := schema.Find(table.Name)
	for _, column := range spec.Required {
		if i := slices.Index(table.Columns, column); id != "" && (i < 0 || row.Cells[i] == "") {
			r.add(grid.Fault{
				Source: row.Source, Column: "id", Value: id, Problem: "is not in the network",
				Remedy: "correct the id, or give a new row all of " + strings.Join(spec.Required, ", "),
			})
			return
		}
	}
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

func setCell(row *grid.Row, index int, column, cell string, source grid.Source) {
	row.Cells[index] = cell
	if source == row.Source {
		return
	}
	if row.Overrides == nil {
		row.Overrides = map[string]grid.Source{}
	}
	row.Overrides[column] = source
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
	if curves := r.table(schema.CostCurves); curves != nil {
		id := slices.Index(curves.Columns, "id")
		curves.Rows = slices.DeleteFunc(curves.Rows, func(row grid.Row) bool { return curved[row.Cells[id]] || priced[row.Cells[id]] })
	}
	if units := r.table(schema.Generators); units != nil {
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
