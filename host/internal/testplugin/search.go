package main

import (
	"context"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

// search is the shared search. To stall is to go no further than its first plan, unless the solve is resumed.
func search(ctx context.Context, req method.Request[options], progress method.Progress) (method.Result, error) {
	rules, _, err := req.Options.Resolve(req.Case)
	if err != nil {
		return method.Result{}, err
	}
	model := expand.NewModel(req.Case, rules)
	problem := planning.Problem{Model: model, Criterion: model.Outages(), Controls: req.Options.Controls, Claim: method.Claim{Rules: rules}}
	isResumed := req.Start != nil && req.Checkpoint != nil
	return planning.Solve(ctx, req, problem, method.ProgressFunc(func(step method.Step) {
		if progress.Report(step); step.Best != nil && req.Options.Act == "stall" && !isResumed {
			<-ctx.Done()
		}
	}))
}
