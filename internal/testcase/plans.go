package testcase

import "github.com/gridwright/gridwright/core/grid"

// Plans lists every plan of a case.
func Plans(c *grid.Case) []grid.Plan {
	plans := []grid.Plan{{}}
	for _, k := range c.Candidates {
		for _, plan := range plans {
			for count := 1; count <= k.MaxCount; count++ {
				plans = append(plans, plan.With(k.ID, count))
			}
		}
	}
	return plans
}
