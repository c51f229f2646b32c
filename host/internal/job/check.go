package job

import (
	"context"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

// CheckOptions are the options of [Check].
type CheckOptions struct {
	grid.Rules
	ACOptions
	Threads int `option:"threads" min:"1" doc:"Cores to use. Default: all."`
}

// Check prices a plan and verifies its security. If the context ends first, the status is stopped.
func Check(ctx context.Context, c *grid.Case, plan grid.Plan, values option.Values) (*result.Result, error) {
	options, err := option.Decode[CheckOptions](values)
	if err != nil {
		return nil, err
	}
	rules, warnings, err := options.Resolve(c)
	if err != nil {
		return nil, err
	}
	r := newResult("check", c, values)
	r.Plan = &plan
	r.Warn(warnings...)
	addPlan(r, c, rules)

	req := verify.Request{Case: c, Plan: plan, Rules: rules, Threads: options.Threads}
	report, err := checkPlan(ctx, req)
	if err != nil {
		return stoppedOr(ctx, r, err)
	}
	r.Status = method.Infeasible
	if report.Secure {
		r.Status = method.Feasible
	}
	addVerdict(ctx, r, req, report)
	if report.LPs > 0 {
		// Only now is the library sure to be loaded, and its version free.
		if version, err := lp.HiGHSVersion(); err == nil {
			r.Versions.Solver = "HiGHS " + version
		}
	}
	if options.record(r) {
		return acCheck(ctx, r, req, report, options.ACOptions)
	}
	return r, nil
}

// stoppedOr turns the error of work that was interrupted into a result.
func stoppedOr(ctx context.Context, r *result.Result, err error) (*result.Result, error) {
	if ctx.Err() == nil {
		return nil, err
	}
	r.Status = method.Stopped
	return r, nil
}
