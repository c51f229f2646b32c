// Package futures plans for many scenarios at once. It is what the methods stochastic and dro share: their
// options, a claim under the probabilities that the objective used, the table scenarios, and
// the comparisons with planning for the mean and with perfect foresight.
package futures

import (
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

// Options are embedded in a method's own.
type Options struct {
	grid.Rules `defaults:"redispatch_mw=0; voll=9000"`
	method.Controls
	MeanPlan bool `option:"mean_plan" default:"false" doc:"Also plan for the mean scenario, and price that plan over all scenarios."`
	Regret   bool `option:"regret" default:"false" doc:"Also plan for each scenario alone, which gives its regret and the value of perfect information."`
}

// Problem is how a method weighs the scenarios, and how it searches.
type Problem struct {
	Options   Options
	Algorithm expand.Algorithm
	// Objective gives the objective for a model of the case.
	Objective func(*expand.Model) expand.Objective
	// Reweighs names the option that makes it differ from the expected cost, if one does.
	Reweighs string
	// Run, if set, replaces the single run of the search, as [planning.Problem.Run] does, unless the plan is fixed.
	Run func(context.Context, *expand.Search, expand.Objective, expand.Settings) (expand.Outcome, error)
	// Finish adds the method's own tables, metrics and findings to a result that has a plan.
	Finish func(*expand.Solution, *method.Result)
}

// study is one request.
type study struct {
	Problem
	c        *grid.Case
	rules    grid.Rules
	progress method.Progress
	// conditions are each scenario's, in the order of a solution's scenarios.
	conditions [][]grid.Condition
}

// Solve answers a request.
func Solve[O any](ctx context.Context, request method.Request[O], p Problem, progress method.Progress) (method.Result, error) {
	rules, warnings, err := p.Options.Resolve(request.Case)
	if err != nil {
		return method.Result{}, err
	}
	s := &study{Problem: p, c: request.Case, rules: rules, progress: progress, conditions: byScenario(request.Case)}
	if err := s.validate(); err != nil {
		return method.Result{}, err
	}
	if request.Plan == nil && request.Start == nil {
		if request.Start, err = s.pilot(ctx); err != nil {
			return method.Result{}, err
		}
	}
	model := expand.NewModel(s.c, rules)
	problem := planning.Problem{
		Model: model, Criterion: model.Outages(), Algorithm: p.Algorithm, Controls: p.Options.Controls,
		Claim: method.Claim{Rules: rules}, Objective: new(p.Objective(model)), Restate: s.claimWeights,
		Finish: func(ctx context.Context, best *expand.Solution, result *method.Result) error {
			return s.finish(ctx, best, result, request.Plan != nil)
		},
	}
	if p.Run != nil && request.Plan == nil {
		problem.Run = func(ctx context.Context, search *expand.Search, settings expand.Settings) (expand.Outcome, error) {
			return p.Run(ctx, search, *problem.Objective, settings)
		}
	}
	result, err := planning.Solve(ctx, request, problem, progress)
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}

// Count is the number of a case's scenarios.
func Count(c *grid.Case) int { return len(byScenario(c)) }

func byScenario(c *grid.Case) (conditions [][]grid.Condition) {
	index := map[string]int{}
	for _, condition := range c.Conditions {
		if _, seen := index[condition.Scenario]; !seen {
			index[condition.Scenario], conditions = len(conditions), append(conditions, nil)
		}
		conditions[index[condition.Scenario]] = append(conditions[index[condition.Scenario]], condition)
	}
	return conditions
}

func (s *study) validate() error {
	if s.Reweighs != "" && s.rules.OverloadCost != nil && len(s.conditions) > 1 {
		return grid.Faults{{
			Problem: s.Reweighs + " cannot be combined with overload_cost, under which all scenarios share one bill",
			Remedy:  "leave out one of them; voll can price what a plan fails to serve",
		}}
	}
	if s.Options.MeanPlan {
		return s.checkAlike()
	}
	return nil
}

// claimWeights has the host price the plan under the probabilities that the objective used.
func (s *study) claimWeights(solution *expand.Solution, best *method.Incumbent) {
	if !slices.ContainsFunc(solution.Scenarios, func(s expand.Scenario) bool { return s.Weight != s.Probability }) {
		return
	}
	best.Claim.Probabilities = make(map[string]float64, len(solution.Scenarios))
	for _, scenario := range solution.Scenarios {
		best.Claim.Probabilities[scenario.ID] = scenario.Weight
	}
}

func (s *study) finish(ctx context.Context, best *expand.Solution, result *method.Result, fixed bool) error {
	table := s.scenarioTable(best, result)
	if fixed {
		addInterval(best, result)
	}
	if s.Options.MeanPlan {
		if err := s.compareWithMean(ctx, best, result, &table); err != nil {
			return err
		}
	}
	if s.Options.Regret {
		if err := s.compareWithForesight(ctx, best, result, &table); err != nil {
			return err
		}
	}
	result.Tables = append(result.Tables, table)
	s.Finish(best, result)
	return nil
}
