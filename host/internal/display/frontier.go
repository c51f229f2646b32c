package display

import "github.com/gridwright/gridwright/core/method"

// frontier sets cost against blackouts, where there is more than one plan to choose from.
func (s *Screen) frontier(table method.Table) {
	if len(table.Rows) < 2 || (row{table.Columns, table.Rows[0]}).cell("worst_blackout_mw") == nil {
		return
	}
	headings := []string{"Plan", "Investment", "Total a year", "Worst blackout MW", "Mean blackout MW"}
	s.excerpt(table, mostBuilds, "rrrrr", headings, func(f row) []string {
		return []string{
			quantity(f.number("rank")), money(f.number("investment")), money(f.number("cost")),
			grouped(f.number("worst_blackout_mw"), 1), grouped(f.number("mean_blackout_mw"), 1),
		}
	})
}
