package verify

import (
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// The least cost is convex in a load and in a limit, so a margin lies between the slopes to either side.
func TestMarginsLieBetweenTheCostsOfAMWLessAndAMWMore(t *testing.T) {
	prices, limits := 0, 0
	for seed := range 2 * testcase.Seeds() {
		r := randomRequests(2 * seed)[1]
		c := *r.Case
		c.Conditions = []grid.Condition{c.Conditions[0]}
		c.Conditions[0].Hours, c.Conditions[0].Probability = 1, 1
		r.Case, r.Detail = &c, true
		report := check(t, r)
		if !report.Priced || report.Margins[0] == nil {
			continue
		}
		between := func(what string, margin float64, change func(*grid.Case, float64)) {
			for _, stepMW := range []float64{-0.5, 0.5} {
				changed, moved := c, r
				changed.Buses, changed.Branches, moved.Case = slices.Clone(c.Buses), slices.Clone(c.Branches), &changed
				change(&changed, stepMW)
				if after := check(t, moved); after.Priced && after.Costs.Total()-report.Costs.Total() < stepMW*margin-0.1 {
					t.Errorf("seed %d: %s has margin %g, but %g MW changes the cost by %g", seed, what, margin, stepMW, after.Costs.Total()-report.Costs.Total())
				}
			}
		}
		for i, price := range report.Margins[0].PricePerMWh {
			if c.Conditions[0].LoadMW(c.Buses[i]) > 1 {
				prices++
				between("bus "+c.Buses[i].ID, price, func(c *grid.Case, mw float64) { c.Buses[i].ShuntMW += mw })
			}
		}
		for l, b := range c.Branches {
			saving := 0.0
			for _, limit := range report.Margins[0].Limits {
				if limit.Element == b.ID {
					saving += limit.PerMWh
				}
			}
			if saving > 0 {
				limits++
				between("branch "+b.ID, -saving, func(c *grid.Case, mw float64) { c.Branches[l].RatingMW += mw; c.Branches[l].EmergencyMW += mw })
			}
		}
	}
	if prices < 20 || limits < 3 {
		t.Errorf("only %d prices and %d limits were tried", prices, limits)
	}
}
