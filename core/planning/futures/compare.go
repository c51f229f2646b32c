package futures

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/internal/parallel"
)

// search solves the case under other conditions.
func (s *study) search(ctx context.Context, conditions []grid.Condition, settings expand.Settings) (expand.Outcome, error) {
	c := *s.c
	c.Conditions = conditions
	model := expand.NewModel(&c, s.rules)
	search, err := expand.NewSearch(model, model.Outages())
	if err != nil {
		return expand.Outcome{}, err
	}
	settings.Gap, settings.GapCost, settings.Seed = s.Options.Gap, s.Options.GapCost, s.Options.Seed
	return search.Run(ctx, s.Objective(model), settings)
}

func addColumn(table *method.Table, column method.Column, cell func(scenario int) any) {
	table.Columns = append(table.Columns, column)
	for i := range table.Rows {
		table.Rows[i] = append(table.Rows[i], cell(i))
	}
}

// amount words a cost for a sentence.
func (s *study) amount(cost float64) string {
	if len(s.c.Years) > 0 {
		return prose.Money(cost) + " in present value"
	}
	return prose.Money(cost) + " a year"
}

func (s *study) planTable(name string) method.Table {
	table := method.NewTable(name, method.Text("scenario"), method.Text("id"), method.Integer("count"))
	if len(s.c.Years) > 0 {
		table.Columns = append(table.Columns, method.Integer("year"))
	}
	return table
}

func addPlan(table *method.Table, scenario string, plan grid.Plan) {
	for _, b := range plan.Builds() {
		table.Add([]any{scenario, b.ID, b.Count, b.Year}[:len(table.Columns)]...)
	}
}

// compareWithForesight plans for each scenario as if it were certain.
func (s *study) compareWithForesight(ctx context.Context, best *expand.Solution, result *method.Result, table *method.Table) error {
	s.progress.Report(method.Step{Phase: "planning for each scenario"})
	alone := make([]expand.Outcome, len(s.conditions))
	err := parallel.Each(ctx, len(alone), max(s.Options.Threads, 1), func(i int) (err error) {
		alone[i], err = s.search(ctx, withProbability(s.conditions[i], 1), expand.Settings{Start: &best.Plan})
		return err
	})
	if err != nil && ctx.Err() == nil {
		return err
	}
	if slices.ContainsFunc(alone, func(o expand.Outcome) bool { return !o.Proven || o.Best == nil }) {
		result.Warnings = append(result.Warnings, "not every scenario's own plan was settled before the run ended, so regrets are left out")
		return nil
	}
	// The plan is open to each scenario's search, so a regret below 0 is rounding.
	regret := func(i int) float64 { return max(costIn(best, i)-alone[i].Best.Objective, 0) }
	expected, worst := 0.0, 0
	for i, scenario := range best.Scenarios {
		if scenario.Probability > 0 {
			expected += scenario.Probability * regret(i)
		}
		if regret(i) > regret(worst) || math.IsNaN(regret(worst)) {
			worst = i
		}
	}
	addColumn(table, method.Number("foresight_cost", planning.MoneyUnit(s.c)), func(i int) any { return alone[i].Best.Objective })
	addColumn(table, method.Number("regret", planning.MoneyUnit(s.c)), func(i int) any { return regret(i) })
	plans := s.planTable("foresight_plans")
	for i, scenario := range best.Scenarios {
		addPlan(&plans, scenario.ID, alone[i].Best.Plan)
	}
	result.Tables = append(result.Tables, plans)
	result.Metrics["value_of_perfect_information"], result.Metrics["worst_regret"] = expected, regret(worst)
	if len(alone) > 1 {
		result.Findings = append(result.Findings, fmt.Sprintf(
			"Knowing the scenario in advance would save %s on average, and at most %s, in %s.",
			s.amount(expected), prose.Money(regret(worst)), best.Scenarios[worst].ID))
		result.Charts = append(result.Charts, method.Chart{
			Kind: method.ChartScatter, Title: "Regret by scenario", Table: table.Name, X: "cost", Y: []string{"regret"}, Label: "scenario",
			Caption: "How much more the plan costs in each scenario than one made for that scenario alone.",
		})
	}
	return nil
}
