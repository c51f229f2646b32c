package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/core/prose"
)

// Planned is the case's data with a plan carried out. What it builds becomes
// ordinary rows, named by [CircuitID], at the end of their tables. A candidate
// with circuits to spare keeps those under a new id, since their names would
// clash with the built ones'; the notes tell of it. The plan must pass [Case.CheckPlan].
func (c *Case) Planned(plan Plan) (data *Data, notes []string) {
	b := builder{plan: plan, data: new(*c.Data), spares: map[string]string{}}
	b.data.Tables = slices.Clone(b.data.Tables)
	b.nameSpares(c.Candidates)
	if len(plan.builds) > 0 && slices.ContainsFunc(c.Candidates, hasRules) {
		b.settleRules(c)
	}
	for _, table := range candidateTables {
		b.build(table)
	}
	b.rewrite(schema.CostCurves, "id", everyRow(b.heirs))
	b.rewrite(schema.Interfaces, "element", everyRow(b.heirs))
	b.rewrite(schema.Contingencies, "element", everyRow(b.lostCircuits))
	b.rewrite(schema.Changes, "id", b.changed)
	if len(c.Years) > 0 && len(plan.builds) > 0 {
		notes = append(notes, "all that the plan builds now stands from "+strconv.Itoa(c.Years[0].Year)+" on, whichever year it was planned for")
	}
	if i := slices.IndexFunc(c.Candidates, func(k Candidate) bool { return b.spares[k.ID] != "" }); i >= 0 {
		id := c.Candidates[i].ID
		notes = append(notes, fmt.Sprintf("%s can be built further, under a new id such as %s for %s",
			prose.Count(len(b.spares), "candidate of the plan", "candidates of the plan"), b.spares[id], id))
	}
	return b.data, notes
}

// builder changes a copy of the tables, and shares with the original the rows that stay as they are.
type builder struct {
	plan Plan
	data *Data
	// spares gives the new id of each candidate that is built in part.
	spares map[string]string
	ids    map[string]bool
	// successors holds the circuits that stand for each element that the plan has replaced.
	successors map[string][]string
}

func (b *builder) table(name string) *Table {
	if i := slices.IndexFunc(b.data.Tables, func(t Table) bool { return t.Name == name }); i >= 0 {
		return &b.data.Tables[i]
	}
	return nil
}

func (t *Table) column(name string) int {
	return slices.IndexFunc(t.Columns, func(column string) bool { return strings.EqualFold(column, name) })
}

func (r Row) with(column int, cell string) Row {
	r.Cells = slices.Clone(r.Cells)
	r.Cells[column] = cell
	return r
}

func (b *builder) nameSpares(candidates []Candidate) {
	b.ids = map[string]bool{}
	for _, name := range elementTables {
		if table := b.table(name); table != nil {
			id := table.column("id")
			for _, row := range table.Rows {
				b.ids[row.Cells[id]] = true
			}
		}
	}
	for _, k := range candidates {
		if count := b.plan.Count(k.ID); count > 0 && count < k.MaxCount {
			id := k.ID + "-more"
			for b.ids[id] || b.ids[CircuitID(id, 1)] {
				id += "-more"
			}
			b.spares[k.ID], b.ids[id] = id, true
		}
	}
}

// build moves the built circuits of one table of candidates to the table of their kind.
func (b *builder) build(name string) {
	candidates := b.table(name)
	if candidates == nil {
		return
	}
	id, maxCount := candidates.column("id"), candidates.column("max_count")
	built := Table{Name: strings.TrimPrefix(name, "candidate_"), Source: candidates.Source, Columns: candidates.Columns}
	var left []Row
	for _, row := range candidates.Rows {
		count := b.plan.Count(row.Cells[id])
		for n := 1; n <= count; n++ {
			built.Rows = append(built.Rows, row.with(id, CircuitID(row.Cells[id], n)))
		}
		if spare := b.spares[row.Cells[id]]; spare != "" {
			most, _ := schema.Count(row.Cells[maxCount])
			left = append(left, row.with(id, spare).with(maxCount, strconv.Itoa(most-count)))
		} else if count == 0 {
			left = append(left, row)
		}
	}
	if len(built.Rows) > 0 {
		candidates.Rows = left
		b.extend(built)
	}
}

// extend appends a table's rows to the table of its name, with the columns that they fill and that are no candidate's own.
func (b *builder) extend(built Table) {
	if b.table(built.Name) == nil {
		b.data.Tables = append(b.data.Tables, Table{Name: built.Name, Source: built.Source})
	}
	table := b.table(built.Name)
	table.Columns = slices.Clone(table.Columns)
	places := map[int]int{}
	for j, column := range built.Columns {
		isFilled := slices.ContainsFunc(built.Rows, func(row Row) bool { return row.Cells[j] != "" })
		if !isFilled || slices.Contains(schema.Candidacy, strings.ToLower(column)) {
			continue
		}
		if places[j] = table.column(column); places[j] < 0 {
			places[j], table.Columns = len(table.Columns), append(table.Columns, column)
		}
	}
	rows := make([]Row, 0, len(table.Rows)+len(built.Rows))
	for _, row := range table.Rows {
		row.Cells = append(slices.Clip(row.Cells), make([]string, len(table.Columns)-len(row.Cells))...)
		rows = append(rows, row)
	}
	for _, row := range built.Rows {
		cells := make([]string, len(table.Columns))
		for from, to := range places {
			cells[to] = row.Cells[from]
		}
		rows = append(rows, Row{Source: row.Source, Cells: cells, Overrides: row.Overrides})
	}
	table.Rows = rows
}

// rewrite puts in place of each row of a table one for each id that stands for the row's own.
func (b *builder) rewrite(name, column string, successors func(id string, cell func(column string) string) []string) {
	table := b.table(name)
	if table == nil {
		return
	}
	var rows []Row
	j := table.column(column)
	for _, row := range table.Rows {
		for _, id := range successors(row.Cells[j], func(column string) string { return row.Cells[table.column(column)] }) {
			rows = append(rows, row.with(j, id))
		}
	}
	table.Rows = rows
}

func everyRow(successors func(id string) []string) func(string, func(string) string) []string {
	return func(id string, _ func(string) string) []string { return successors(id) }
}

// changed drops the changes of what is replaced, which could put it back into service. A bus may share an element's id.
func (b *builder) changed(id string, cell func(column string) string) []string {
	switch {
	case schema.Normal(cell("column")) == "load_mw":
		return []string{id}
	case b.successors[id] != nil:
		return nil
	}
	return b.heirs(id)
}

// heirs are the ids that stand for all circuits of a candidate, built or not.
func (b *builder) heirs(id string) (owners []string) {
	for n := 1; n <= b.plan.Count(id); n++ {
		owners = append(owners, CircuitID(id, n))
	}
	if spare := b.spares[id]; spare != "" {
		return append(owners, spare)
	}
	if owners == nil {
		return []string{id}
	}
	return owners
}

func (b *builder) lostCircuits(element string) []string {
	if successors := b.successors[element]; successors != nil {
		return successors
	}
	candidate, n, isCircuit := splitCircuitID(element)
	switch count := b.plan.Count(candidate); {
	case b.plan.Count(element) > 0:
		element = CircuitID(element, 1)
	case isCircuit && !b.ids[element] && count > 0 && n > count:
		element = CircuitID(b.spares[candidate], n-count)
	}
	return []string{element}
}
