package futures

import (
	"context"
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/internal/prose"
)

func (s *study) checkAlike() error {
	first := s.conditions[0]
	for _, other := range s.conditions {
		if len(other) != len(first) {
			return grid.Faults{{
				Problem: fmt.Sprintf("mean_plan averages the scenarios row by row, but %q has %d conditions and %q has %d",
					first[0].Scenario, len(first), other[0].Scenario, len(other)),
				Remedy: "give all scenarios the same conditions in the same order, or leave out mean_plan",
			}}
		}
	}
	return nil
}

// meanScenario has in each row the expected hours, and the loads and outputs that keep the expected energy.
func (s *study) meanScenario() []grid.Condition {
	mean := slices.Clone(s.conditions[0])
	for row := range mean {
		m := &mean[row]
		m.Scenario, m.Probability, m.Hours, m.LoadScale, m.Profiles = "", 1, 0, 0, map[string]float64{}
		weightOf := grid.Condition.WeightHours
		for _, conditions := range s.conditions {
			m.Hours += conditions[row].WeightHours()
		}
		if m.Hours == 0 { // a row that is there for security alone
			weightOf = func(c grid.Condition) float64 { return c.Probability }
		}
		total := 0.0
		for _, conditions := range s.conditions {
			total += weightOf(conditions[row])
		}
		for _, conditions := range s.conditions {
			c := conditions[row]
			m.LoadScale += weightOf(c) / total * c.LoadScale
			for name, value := range c.Profiles {
				m.Profiles[name] += weightOf(c) / total * value
			}
		}
	}
	return mean
}

// compareWithMean plans for the mean scenario, and prices that plan under the method's own objective.
func (s *study) compareWithMean(ctx context.Context, best *expand.Solution, result *method.Result, table *method.Table) error {
	s.progress.Report(method.Step{Phase: "planning for the mean"})
	planned, err := s.search(ctx, s.meanScenario(), expand.Settings{Threads: s.Options.Threads})
	priced := planned
	if err == nil && planned.Best != nil {
		priced, err = s.search(ctx, s.c.Conditions, expand.Settings{Threads: s.Options.Threads, Fixed: &planned.Best.Plan})
	}
	switch {
	case err != nil:
		return err
	case !planned.Proven || !priced.Proven:
		result.Warnings = append(result.Warnings, "the plan for the mean scenario was not settled before the run ended, and is left out")
	case planned.Best == nil:
		result.Findings = append(result.Findings, "No plan is secure in the mean scenario.")
	case priced.Best == nil:
		result.Metrics["mean_plan_promise"] = planned.Best.Objective
		result.Findings = append(result.Findings, fmt.Sprintf(
			"Planning for the mean scenario would build %s, which is not secure in every scenario.", planning.Describe(planned.Best.Plan)))
	default:
		cost := priced.Best.Objective
		result.Metrics["mean_plan_promise"], result.Metrics["mean_plan_cost"] = planned.Best.Objective, cost
		result.Metrics["value_of_stochastic_solution"] = cost - best.Objective
		result.Findings = append(result.Findings, fmt.Sprintf(
			"Planning for the mean scenario would build %s and promise %s a year. Over all scenarios that plan costs %s, against %s.",
			planning.Describe(planned.Best.Plan), prose.Money(planned.Best.Objective), prose.Money(cost), prose.Money(best.Objective)))
		addColumn(table, method.Number("mean_plan_cost", perYear), func(i int) any { return costIn(priced.Best, i) })
	}
	if planned.Proven && planned.Best != nil {
		plan := planTable("mean_plan")
		addPlan(&plan, "mean", planned.Best.Plan)
		result.Tables = append(result.Tables, plan)
	}
	return nil
}
