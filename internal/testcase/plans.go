package testcase

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Plans lists every plan of a case that keeps its project rules, with every choice of years.
func Plans(c *grid.Case) []grid.Plan {
	years := []int{0}
	for n, y := range c.Years {
		years = append(years[:n], y.Year)
	}
	plans := []grid.Plan{{}}
	for _, k := range c.Candidates {
		for _, year := range years {
			for _, plan := range plans {
				for plan.Count(k.ID) < k.MaxCount {
					plan = plan.Plus(k.ID, year)
					plans = append(plans, plan)
				}
			}
		}
	}
	return slices.DeleteFunc(plans, func(plan grid.Plan) bool { return c.CheckPlan(plan) != nil })
}
