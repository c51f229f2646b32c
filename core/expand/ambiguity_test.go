package expand_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

// tried is a secure plan, with each scenario's cost from the independent check.
type tried struct {
	investment           float64
	probabilities, costs []float64
}

func tryEveryPlan(t *testing.T, c *grid.Case, rules grid.Rules) (secure []tried) {
plans:
	for _, plan := range testcase.Plans(c) {
		found := tried{investment: rules.Investment(c, plan)}
		for i, condition := range c.Conditions {
			if i == 0 || c.Conditions[i-1].Scenario != condition.Scenario {
				found.probabilities, found.costs = append(found.probabilities, condition.Probability), append(found.costs, 0)
			}
			alone := *c
			condition.Probability = 1
			alone.Conditions = []grid.Condition{condition}
			report, err := verify.Check(t.Context(), verify.Request{Case: &alone, Plan: plan, Rules: rules, Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			if !report.Admissible {
				continue plans
			}
			found.costs[len(found.costs)-1] += report.Costs.Operation + report.Costs.Shedding
		}
		secure = append(secure, found)
	}
	return secure
}

func (p tried) mean(of func(cost float64) float64) (total float64) {
	for s, cost := range p.costs {
		total += p.probabilities[s] * of(cost)
	}
	return total
}

// cvar is Rockafellar and Uryasev's minimum over thresholds, which lies at one of the costs.
func (p tried) cvar(weight, level float64) float64 {
	least := inf
	for _, threshold := range p.costs {
		least = min(least, threshold+p.mean(func(cost float64) float64 { return max(cost-threshold, 0) })/(1-level))
	}
	return p.investment + (1-weight)*p.mean(func(cost float64) float64 { return cost }) + weight*least
}

// worstExpectation gives half the radius to the dearest scenario, and keeps the dearest of the rest of the probability.
func (p tried) worstExpectation(radius float64) float64 {
	if radius >= 2 {
		return p.investment + slices.Max(p.costs)
	}
	return radius/2*(p.investment+slices.Max(p.costs)) + (1-radius/2)*p.cvar(1, radius/2)
}

// Every eighth case has so many scenarios that even the expected cost is pooled.
func TestRiskAverseObjectivesAgreeWithTryingEveryPlan(t *testing.T) {
	for seed := range testcase.Seeds() / 4 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			scenarios, algorithms := 2+seed%4, []expand.Algorithm{expand.Auto, expand.Benders, expand.Extensive}
			if seed%8 == 7 {
				scenarios, algorithms = 34, algorithms[:2]
			}
			c, rules := testcase.RandomFutures(seed, scenarios)
			plans, model := tryEveryPlan(t, c, rules), expand.NewModel(c, rules)
			weight, level, radius := []float64{0.3, 1}[seed%2], []float64{0.5, 0.8, 0.95}[seed%3], []float64{0.1, 0.4, 1, 1.7, 2}[seed%5]
			for _, measure := range []struct {
				name      string
				objective expand.Objective
				of        func(tried) float64
			}{
				{"mean", model.ExpectedCost(), func(p tried) float64 { return p.cvar(0, 0) }},
				{"CVaR", model.CVaR(weight, level), func(p tried) float64 { return p.cvar(weight, level) }},
				{"worst expectation", model.WorstExpectation(radius), func(p tried) float64 { return p.worstExpectation(radius) }},
			} {
				want := inf
				for _, plan := range plans {
					want = min(want, measure.of(plan))
				}
				for _, algorithm := range algorithms {
					if measure.name == "mean" && scenarios < 10 {
						break // other tests have that
					}
					got := run(t, model, model.Outages(), measure.objective, expand.Settings{Algorithm: algorithm, Gap: 1e-7})
					if objective := assertChecked(t, reweighted(c, got.Best), rules, got); !got.Proven || !near(objective, want, 2e-6) {
						t.Errorf("%s by %s: got %v, proven %v, want %v", measure.name, algorithm, objective, got.Proven, want)
					}
				}
			}
		})
	}
}

func reweighted(c *grid.Case, best *expand.Solution) *grid.Case {
	weighted := *c
	weighted.Conditions = slices.Clone(c.Conditions)
	for i := range weighted.Conditions {
		if condition := &weighted.Conditions[i]; best != nil {
			condition.Probability = best.Scenarios[slices.IndexFunc(best.Scenarios, func(s expand.Scenario) bool { return s.ID == condition.Scenario })].Weight
		}
	}
	return &weighted
}
