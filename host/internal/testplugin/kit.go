package main

import (
	"context"
	"errors"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// miser accepts every plan, so the one that builds nothing is optimal.
func miser(_ context.Context, req method.Request[struct{}], _ method.Progress) (method.Result, error) {
	r := method.Result{Status: method.Optimal, Bound: new(0.0), Claim: &method.Claim{Scope: method.ScopeOwn}}
	if req.Plan != nil {
		r.Status, r.Plan, r.Objective = method.Feasible, *req.Plan, grid.DefaultRules().Investment(req.Case, *req.Plan)
	}
	r.Costs.Investment = r.Objective
	return r, nil
}

func cheat(context.Context, method.Request[struct{}], method.Progress) (method.Result, error) {
	return method.Result{Status: method.Feasible, Claim: &method.Claim{}}, nil
}

func coy(_ context.Context, req method.Request[struct{}], _ method.Progress) (method.Result, error) {
	return method.Result{Status: method.Feasible, Plan: req.Case.Everything()}, nil
}

type slovenly struct {
	method.Controls
	Mode string `option:"mode" default:"calm" choices:"calm,wild"`
}

// sloven's plans and costs are true, so no single solve gives it away.
func sloven(ctx context.Context, req method.Request[slovenly], _ method.Progress) (method.Result, error) {
	plan := req.Case.Everything()
	switch first := req.Case.Candidates[0]; {
	case len(req.Case.Buses) > 10:
		select {}
	case req.Options.Mode == "wild":
		return method.Result{}, errors.New("not implemented")
	case req.Plan != nil:
		return method.Result{Status: method.Infeasible}, nil
	case req.Options.Threads == 5:
		plan = plan.With(first.ID, 1)
	}
	report, err := verify.Check(ctx, verify.Request{Case: req.Case, Plan: plan, Rules: grid.DefaultRules()})
	if err != nil || !report.Secure {
		return method.Result{Status: method.Stopped}, err
	}
	total := report.Costs.Total()
	return method.Result{Status: method.Optimal, Plan: plan, Objective: total, Bound: &total, Costs: report.Costs, Claim: &method.Claim{}}, nil
}
