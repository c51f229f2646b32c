package grid

import (
	"slices"
	"strings"
)

// settleRules rewrites the project rules for a plan that is carried out: what it replaces or rules out
// is switched off, and what it provides is no longer required. It must run before the candidates move.
func (b *builder) settleRules(c *Case) {
	provided, takenGroups, off := map[string]bool{}, map[string]bool{}, map[string]bool{}
	b.successors = map[string][]string{}
	for _, k := range c.Candidates {
		if b.plan.Count(k.ID) == 0 {
			continue
		}
		provided[k.ID], provided[k.Name()] = true, true
		for _, group := range k.Groups {
			takenGroups[group] = true
		}
		for _, id := range k.Replaces {
			off[id], b.successors[id] = true, append(b.successors[id], CircuitID(k.ID, 1))
		}
	}
	for _, k := range c.Candidates {
		off[k.ID] = b.plan.Count(k.ID) == 0 && slices.ContainsFunc(k.Groups, func(group string) bool { return takenGroups[group] })
	}
	for _, name := range elementTables {
		b.edit(name, "in_service", func(id, cell string) string {
			if off[id] {
				return "false"
			}
			return cell
		})
	}
	for _, name := range candidateTables {
		b.edit(name, "requires", func(_, cell string) string {
			return strings.Join(slices.DeleteFunc(strings.Split(cell, ";"), func(name string) bool { return provided[strings.TrimSpace(name)] }), ";")
		})
		for _, column := range []string{"project", "group", "replaces", "min_count"} {
			b.edit(name, column, func(id, cell string) string {
				if b.plan.Count(id) > 0 { // the rule is met, whatever becomes of its spare circuits
					return ""
				}
				return cell
			})
		}
	}
}

// edit changes the cells of one column, which it adds only if some cell is then not blank.
func (b *builder) edit(name, column string, change func(id, cell string) string) {
	table := b.table(name)
	if table == nil || len(table.Rows) == 0 {
		return
	}
	id, j, rows := table.column("id"), table.column(column), slices.Clone(table.Rows)
	isNew, changed := j < 0, false
	if isNew {
		j = len(table.Columns)
	}
	for i, row := range rows {
		if isNew {
			rows[i].Cells = append(slices.Clip(row.Cells), "")
		}
		if cell := change(row.Cells[id], rows[i].Cells[j]); cell != rows[i].Cells[j] {
			rows[i], changed = rows[i].with(j, cell), true
		}
	}
	if changed {
		if table.Rows = rows; isNew {
			table.Columns = append(slices.Clip(table.Columns), column)
		}
	}
}
