package expand_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/internal/testcase/trial"
)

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
			plans, model := trial.EveryPlan(t, c, rules), expand.NewModel(c, rules)
			weight, level, radius := []float64{0.3, 1}[seed%2], []float64{0.5, 0.8, 0.95}[seed%3], []float64{0.1, 0.4, 1, 1.7, 2}[seed%5]
			for _, measure := range []struct {
				name      string
				objective expand.Objective
				of        func(trial.Priced) float64
			}{
				{"mean", model.ExpectedCost(), func(p trial.Priced) float64 { return p.CVaR(0, 0) }},
				{"CVaR", model.CVaR(weight, level), func(p trial.Priced) float64 { return p.CVaR(weight, level) }},
				{"worst expectation", model.WorstExpectation(radius), func(p trial.Priced) float64 { return p.WorstExpectation(radius) }},
			} {
				want := trial.Least(plans, measure.of)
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
