// Package planning runs the shared search as a method: it reports progress, and
// turns the outcome into a result with a claim, the tables iterations and states,
// and the reason for an infeasible case. A method supplies only its model and its criterion.
package planning

import (
	"context"
	"math"
	"sync"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// Features are those of a case that the shared search honours, for a [method.Info].
func Features() []string {
	return []string{
		grid.FeatureLinks, grid.FeatureCandidateGenerators, grid.FeatureCandidateLinks, grid.FeatureContingencies, grid.FeatureCostCurves, grid.FeatureStorage,
		grid.FeatureInterfaces, grid.FeatureChanges, grid.FeatureYears, grid.FeatureProjectRules, grid.FeaturePolicy, grid.FeatureLineLosses,
	}
}

// Problem is a search for the plan of least cost.
type Problem struct {
	Model     *expand.Model
	Criterion expand.Criterion
	Algorithm expand.Algorithm
	Controls  method.Controls
	// Claim says what every plan that the criterion accepts meets. The search adds the witness.
	Claim method.Claim

	// Objective, if set, replaces the expected cost.
	Objective *expand.Objective
	// Run, if set, replaces the single run of the search, for an algorithm that makes several.
	// Whatever it passes to the settings' OnProgress must hold for the whole problem.
	Run func(context.Context, *expand.Search, expand.Settings) (expand.Outcome, error)
	// Restate, if set, may change the objective, costs and claim with which each plan goes to the host.
	Restate func(*expand.Solution, *method.Incumbent)
	// Finish, if set, adds tables, metrics and findings to a result that has a plan. Its context may have ended.
	Finish func(context.Context, *expand.Solution, *method.Result) error
	// Explain, if set, says why a result is infeasible, a fixed plan's included, in place of the standard explanation.
	Explain func(context.Context, *method.Result) error
}

func (p Problem) run(ctx context.Context, search *expand.Search, settings expand.Settings) (expand.Outcome, error) {
	switch {
	case p.Run != nil:
		return p.Run(ctx, search, settings)
	case p.Objective != nil:
		return search.Run(ctx, *p.Objective, settings)
	}
	return search.Run(ctx, p.Model.ExpectedCost(), settings)
}

// incumbent is a solution as the host is told of it.
func (p Problem) incumbent(solution *expand.Solution) *method.Incumbent {
	claim := p.Claim
	claim.Witness = solution.Dispatch
	best := &method.Incumbent{Plan: solution.Plan, Objective: solution.Objective, Costs: solution.Costs, Claim: &claim}
	if p.Restate != nil {
		p.Restate(solution, best)
	}
	return best
}

// Solve answers a request.
func Solve[O any](ctx context.Context, request method.Request[O], p Problem, progress method.Progress) (method.Result, error) {
	solver := sync.OnceValue(solverName)
	go solver() // loading the library takes milliseconds, which the search need not wait for

	search, err := expand.NewSearch(p.Model, p.Criterion)
	if err == nil {
		err = resume(search, request.Checkpoint)
	}
	if err != nil {
		return method.Result{}, err
	}
	fixed := request.Plan != nil
	log := newLog(progress, search, p.incumbent, fixed, MoneyUnit(request.Case))
	outcome, err := p.run(ctx, search, expand.Settings{
		Algorithm: p.Algorithm, Gap: p.Controls.Gap, GapCost: p.Controls.GapCost, Threads: p.Controls.Threads, Seed: p.Controls.Seed,
		Start: request.Start, Fixed: request.Plan, OnProgress: log.record,
	})
	if err != nil {
		return method.Result{}, err
	}
	result := p.resultOf(outcome, fixed)
	result.Tables = []method.Table{log.table(outcome.Progress), statesTable(request.Case, search.States())}
	switch {
	case result.Status != method.Infeasible:
	case p.Explain != nil:
		progress.Report(method.Step{Phase: "explaining"})
		err = p.Explain(ctx, &result)
	case !fixed:
		progress.Report(method.Step{Phase: "explaining"})
		check := verify.Request{Case: request.Case, Rules: p.Claim.Rules, Losses: p.Claim.Losses, Threads: p.Controls.Threads}
		err = explain(ctx, &result, p.Claim, check, search.States())
	}
	if !outcome.Proven && ctx.Err() == nil && p.Run == nil {
		result.Warnings = append(result.Warnings, unprovenWarning(p.Claim.Rules))
	}
	if p.Finish != nil && outcome.Best != nil {
		err = p.Finish(ctx, outcome.Best, &result)
	}
	result.Solver = solver()
	return result, err
}

func unprovenWarning(rules grid.Rules) string {
	const ended = "the search ended without a proof: the case's reactances or prices may lie too far apart for the arithmetic"
	if rules.OverloadCost != nil {
		return ended + ", or a negative reactance allows overloads too large for overload_cost to rule out"
	}
	return ended
}

// resultOf gives a fixed plan no bound, and never calls it optimal: nothing was compared with it.
func (p Problem) resultOf(outcome expand.Outcome, fixed bool) method.Result {
	result := method.Result{Metrics: map[string]float64{
		"nodes": float64(outcome.Nodes), "lps": float64(outcome.LPs),
		"plans_priced": float64(outcome.Plans), "outage_states": float64(outcome.States),
	}}
	if !fixed && !math.IsInf(outcome.Bound, 0) {
		result.Bound = &outcome.Bound
	}
	switch {
	case outcome.Best != nil:
		if result.Status = method.Feasible; outcome.Proven && !fixed {
			result.Status = method.Optimal
		}
		best := p.incumbent(outcome.Best)
		result.Plan, result.Objective, result.Costs, result.Claim = best.Plan, best.Objective, best.Costs, best.Claim
	case !outcome.Proven:
		result.Status = method.Stopped
	default:
		if result.Status = method.Infeasible; fixed {
			result.Claim = &p.Claim
		}
	}
	return result
}

// statesTable lists the outages that the search had to model. All others were met without that.
func statesTable(c *grid.Case, states []expand.State) method.Table {
	table := method.NewTable("states", method.Text("condition"), method.Text("contingency"))
	for _, state := range states {
		table.Add(c.Conditions[state.Condition].ID, state.Name)
	}
	return table
}

func solverName() string {
	const own = "gridwright simplex"
	version, err := lp.HiGHSVersion()
	if err != nil {
		return own // whatever needs the library says that it is missing
	}
	return "HiGHS " + version + ", " + own
}
