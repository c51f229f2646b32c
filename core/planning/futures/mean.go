package futures

import (
	"context"
	"fmt"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/core/prose"
)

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
			"Planning for the mean scenario would build %s and promise %s. Over all scenarios that plan costs %s, against %s.",
			planning.Describe(planned.Best.Plan), s.amount(planned.Best.Objective), prose.Money(cost), prose.Money(best.Objective)))
		addColumn(table, method.Number("mean_plan_cost", planning.MoneyUnit(s.c)), func(i int) any { return costIn(priced.Best, i) })
	}
	if planned.Proven && planned.Best != nil {
		plan := s.planTable("mean_plan")
		addPlan(&plan, "mean", planned.Best.Plan)
		result.Tables = append(result.Tables, plan)
	}
	return nil
}
