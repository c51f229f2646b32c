package job

import (
	"context"
	"maps"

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
	grid.Losses
	grid.Timing
	ACOptions
	Threads int `option:"threads" min:"1" doc:"Cores to use. Default: all."`
	// TimeLimitS is for the caller, who makes it the context's deadline.
	TimeLimitS *float64 `option:"time_limit_s" min:"0" doc:"Stop with no verdict after this many seconds. A limit that was set for a search does not apply."`
}

// request is the check that the options call for, with their defaults filled in.
func (o CheckOptions) request(c *grid.Case, plan grid.Plan) (req verify.Request, warnings []string, err error) {
	req = verify.Request{Case: c, Plan: plan, Worst: true, Detail: true, Threads: o.Threads}
	if !o.Timing.IsSet() {
		req.Losses, req.Rules, warnings, err = o.Losses.Resolve(c, o.Rules)
		if len(o.FirstHour)+len(o.SecondHour) > 0 {
			warnings = append(warnings, "first_hour and second_hour are ignored, since timing is not set")
		}
	} else if req.Sequence, err = o.sequence(); err == nil {
		req.Sequence, req.Rules, warnings, err = req.Sequence.Resolve(c, o.Rules)
	}
	return req, warnings, err
}

// Check prices a plan and verifies its security. The schedule may be nil. If the context ends first, the status is stopped.
func Check(ctx context.Context, c *grid.Case, plan grid.Plan, schedule result.Schedule, values option.Values) (*result.Result, error) {
	options, err := option.Decode[CheckOptions](values)
	if err != nil {
		return nil, err
	}
	req, warnings, err := options.request(c, plan)
	if err != nil {
		return nil, err
	}
	r := newResult("check", c, values)
	r.Plan = &plan
	r.Warn(warnings...)
	addPlan(r, c, req.Rules)
	if committed := c.Completed(grid.Plan{}).Builds(); len(plan.Builds()) == 0 && len(committed) > 0 {
		r.Warn("this is today's network, without " + committed[0].ID + " or any other candidate that has a min_count; give a plan to include them")
	}
	maps.Copy(r.Options, requestValues(req))

	report, err := checkScheduled(ctx, r, req, schedule)
	if err != nil {
		return stoppedOr(ctx, r, err)
	}
	r.Status = method.Infeasible
	if report.Admissible {
		r.Status = method.Feasible // overloads that are paid for are a finding, and no reason to reject a plan
	}
	addVerdict(ctx, r, req, report)
	if report.LPs > 0 {
		// Only now is the library sure to be loaded, and its version free.
		if version, err := lp.HiGHSVersion(); err == nil {
			r.Versions.Solver = "HiGHS " + version
		}
	}
	if options.record(r) {
		return acCheck(ctx, r, singleLosses(r, req), report, options.ACOptions)
	}
	return r, nil
}

// singleLosses is a request as the AC check can follow it: with single outages in place of sets of losses.
func singleLosses(r *result.Result, req verify.Request) verify.Request {
	switch k := req.Losses.K; {
	case req.Sequence.IsSet():
		r.NotChecked = append(r.NotChecked, "the AC flows after a second loss")
	case k == nil:
	case *k == 0:
		req.Rules.Outages = grid.OutagesNone
	case *k > 1:
		r.NotChecked = append(r.NotChecked, "the AC flows after sets of 2 or more losses")
	}
	req.Losses, req.Sequence = grid.Losses{}, grid.Sequence{}
	return req
}

// stoppedOr turns the error of work that was interrupted into a result.
func stoppedOr(ctx context.Context, r *result.Result, err error) (*result.Result, error) {
	if ctx.Err() == nil {
		return nil, err
	}
	r.Status = method.Stopped
	return r, nil
}
