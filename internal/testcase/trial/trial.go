// Package trial prices every plan of a small case in each scenario, with the independent check. It is the oracle of tests over many futures.
package trial

import (
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

// Priced is a plan with its outcome in each scenario, in the order of their first conditions.
type Priced struct {
	Plan       grid.Plan
	Investment float64
	// Costs are of running and shedding, and +Inf in a scenario where the plan is not secure.
	Probabilities, Costs []float64
}

// EveryPlan leaves out the plans that break a project rule or a budget.
func EveryPlan(t *testing.T, c *grid.Case, rules grid.Rules) (all []Priced) {
	t.Helper()
	alone, probabilities := scenarios(c)
	for _, plan := range testcase.Plans(c) {
		if !rules.Affords(c, plan) {
			continue
		}
		p := Priced{Plan: plan, Investment: rules.Investment(c, plan), Probabilities: probabilities}
		for _, certain := range alone {
			report, err := verify.Check(t.Context(), verify.Request{Case: certain, Plan: plan, Rules: rules, Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			cost := math.Inf(1)
			if report.Admissible {
				cost = report.Costs.Operation + report.Costs.Shedding
			}
			p.Costs = append(p.Costs, cost)
		}
		all = append(all, p)
	}
	return all
}

// scenarios gives a case for each, in which it is certain.
func scenarios(c *grid.Case) (alone []*grid.Case, probabilities []float64) {
	byID := map[string]*grid.Case{}
	for _, condition := range c.Conditions {
		if byID[condition.Scenario] == nil {
			own := *c
			own.Conditions, byID[condition.Scenario] = nil, &own
			alone, probabilities = append(alone, &own), append(probabilities, condition.Probability)
		}
		own := byID[condition.Scenario]
		condition.Probability = 1
		own.Conditions = append(own.Conditions, condition)
	}
	return alone, probabilities
}

// Least is the least of a measure over the plans that are secure in every scenario, or +Inf.
func Least(plans []Priced, measure func(Priced) float64) float64 {
	least := math.Inf(1)
	for _, p := range plans {
		if !slices.Contains(p.Costs, math.Inf(1)) {
			least = min(least, measure(p))
		}
	}
	return least
}

func (p Priced) mean(of func(cost float64) float64) (total float64) {
	for s, cost := range p.Costs {
		total += p.Probabilities[s] * of(cost)
	}
	return total
}

// CVaR is the whole objective, by Rockafellar and Uryasev's minimum over thresholds, which lies at one of the costs.
func (p Priced) CVaR(weight, level float64) float64 {
	least := math.Inf(1)
	for _, threshold := range p.Costs {
		least = min(least, threshold+p.mean(func(cost float64) float64 { return max(cost-threshold, 0) })/(1-level))
	}
	return p.Investment + (1-weight)*p.mean(func(cost float64) float64 { return cost }) + weight*least
}

// WorstExpectation gives half the radius to the dearest scenario, and keeps the dearest of the rest of the probability.
func (p Priced) WorstExpectation(radius float64) float64 {
	if radius >= 2 {
		return p.Investment + slices.Max(p.Costs)
	}
	return radius/2*(p.Investment+slices.Max(p.Costs)) + (1-radius/2)*p.CVaR(1, radius/2)
}
