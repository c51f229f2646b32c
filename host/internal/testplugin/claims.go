package main

import (
	"context"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
)

type actor func(context.Context, method.Request[options]) (method.Result, error)

// claims go beyond the standard model. Those that end in a lie are named so.
var claims = map[string]actor{
	"terms": amended(func(r *method.Result) {
		r.Claim.Terms = []method.Term{{Name: "start_ups", Amount: 30, Part: method.PartOperation}, {Name: "acme.risk", Amount: 5}}
		r.Objective, r.Bound, r.Status = r.Objective+35, nil, method.Feasible
	}),
	"terms-lie": amended(func(r *method.Result) { r.Claim.Terms = []method.Term{{Name: "start_ups", Amount: 30}} }),
	"tilt": amended(func(r *method.Result) {
		r.Claim.Probabilities, r.Costs.Operation = map[string]float64{"high": 1}, 8_760_000
		r.Objective, r.Bound, r.Status = r.Costs.Total(), nil, method.Feasible
	}),
	"tilt-lie":   amended(func(r *method.Result) { r.Claim.Probabilities = map[string]float64{"high": 1} }),
	"tilt-short": amended(func(r *method.Result) { r.Claim.Probabilities = map[string]float64{"high": 0.5} }),
	"fussy": amended(func(r *method.Result) {
		r.Status, r.Claim.NotChecked = method.Infeasible, []string{"the view from the manor"}
	}),
	"normal":     unbuilt(method.ScopeNormalState, 8_760_000),
	"normal-lie": unbuilt(method.ScopeNormalState, 7),
	"own":        unbuilt(method.ScopeOwn, 7),
	"finding":    unbuilt(method.ScopeFinding, 7),
	"route":      route("2", 900),
	"route-lie":  route("2", 1),
	"route-off":  route("9", 900),
}

func amended(amend func(*method.Result)) actor {
	return func(ctx context.Context, req method.Request[options]) (method.Result, error) {
		r, err := evaluate(ctx, req)
		if err == nil {
			amend(&r)
		}
		return r, err
	}
}

func unbuilt(scope method.Scope, operation float64) actor {
	return func(_ context.Context, req method.Request[options]) (method.Result, error) {
		return method.Result{
			Status: method.Feasible, Objective: operation, Costs: grid.Costs{Operation: operation},
			Claim: &method.Claim{Rules: req.Options.Rules, Scope: scope},
		}, nil
	}
}

// route builds a new circuit that costs 900.
func route(toBus string, investment float64) actor {
	return func(_ context.Context, req method.Request[options]) (method.Result, error) {
		routes := method.NewTable("candidate_branches",
			method.Text("id"), method.Text("from"), method.Text("to"), method.Number("x_pu", "pu"), method.Number("annual_cost", ""), method.Number("km", "km"))
		routes.Add("short-cut", "1", toBus, 0.1, 900, 3.5)
		return method.Result{
			Status: method.Feasible, Plan: grid.Plan{}.With("short-cut", 1), Objective: investment, Costs: grid.Costs{Investment: investment},
			Claim: &method.Claim{Rules: req.Options.Rules, Scope: method.ScopeOwn, Candidates: []method.Table{routes}},
		}, nil
	}
}
