// Package sctep is security-constrained transmission expansion planning: the
// plan of least investment plus expected operating cost that survives each single
// outage and each listed contingency. Package expand holds the model and the search.
package sctep

import (
	"context"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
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
		Features: planning.Features(),
	}, solve)
}

func solve(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	o := request.Options
	rules, warnings, err := o.Resolve(request.Case)
	if err != nil {
		return method.Result{}, err
	}
	model := expand.NewModel(request.Case, rules)
	result, err := planning.Solve(ctx, request, planning.Problem{
		Model: model, Criterion: model.Outages(), Algorithm: expand.Algorithm(o.Algorithm),
		Controls: o.Controls, Claim: method.Claim{Rules: rules},
	}, progress)
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}
