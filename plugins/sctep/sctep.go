// Package sctep is security-constrained transmission expansion planning: the
// plan of least investment plus expected operating cost that survives each single
// outage and each listed contingency. Package expand holds the model and the search.
package sctep

import (
	"context"
	"math"
	"sync"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
)

type options struct {
	grid.Rules
	method.Controls
	Algorithm string `option:"algorithm" default:"auto" choices:"auto,benders,shift-factor,extensive" doc:"How to search. All find the same optimum: auto is the fastest, and extensive hands the whole model to HiGHS as a baseline."`
}

// Method is sctep, ready to be served.
func Method() method.Method {
	return method.New(method.Info{
		Name: "sctep", Version: "0.1.0", Summary: "The least-cost plan that survives every single outage",
		Features: []string{grid.FeatureLinks, grid.FeatureCandidateGenerators, grid.FeatureContingencies, grid.FeatureCostCurves},
	}, solve)
}

func solve(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	c, o := request.Case, request.Options
	rules, warnings, err := o.Resolve(c)
	if err != nil {
		return method.Result{}, err
	}
	solver := sync.OnceValue(solverName)
	go solver() // loading the library takes milliseconds, which the search need not wait for

	model := expand.NewModel(c, rules)
	search, err := expand.NewSearch(model, model.Outages())
	if err != nil {
		return method.Result{}, err
	}
	log := newLog(progress, rules, request.Plan != nil)
	outcome, err := search.Run(ctx, model.ExpectedCost(), expand.Settings{
		Algorithm: expand.Algorithm(o.Algorithm), Gap: o.Gap, GapCost: o.GapCost, Threads: o.Threads, Seed: o.Seed,
		Start: request.Start, Fixed: request.Plan, OnProgress: log.record,
	})
	if err != nil {
		return method.Result{}, err
	}
	result := resultOf(outcome, rules, request.Plan != nil)
	result.Warnings = warnings
	result.Tables = []method.Table{log.table(outcome.Progress), statesTable(c, search.States())}
	if result.Status == method.Infeasible && request.Plan == nil {
		err = explain(ctx, &result, c, rules, o.Threads)
	}
	result.Solver = solver()
	return result, err
}

// resultOf gives a fixed plan no bound, and never calls it optimal: nothing was compared with it.
func resultOf(outcome expand.Outcome, rules grid.Rules, fixed bool) method.Result {
	result := method.Result{Metrics: map[string]float64{
		"nodes": float64(outcome.Nodes), "lps": float64(outcome.LPs),
		"plans_priced": float64(outcome.Plans), "outage_states": float64(outcome.States),
	}}
	if !fixed && !math.IsInf(outcome.Bound, 0) {
		result.Bound = &outcome.Bound
	}
	switch best := outcome.Best; {
	case best != nil:
		if result.Status = method.Feasible; outcome.Proven && !fixed {
			result.Status = method.Optimal
		}
		result.Plan, result.Objective, result.Costs = best.Plan, best.Objective, best.Costs
		result.Claim = &method.Claim{Rules: rules, Witness: best.Dispatch}
	case !outcome.Proven:
		result.Status = method.Stopped
	default:
		if result.Status = method.Infeasible; fixed {
			result.Claim = &method.Claim{Rules: rules}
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
