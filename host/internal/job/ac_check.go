package job

import (
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/internal/parallel"
)

// acCondition is the AC study of one condition.
type acCondition struct {
	*ac.Report
	redispatch map[string]grid.Dispatch
}

// acCheck completes the result of the DC check. The plan stays secure only if AC finds nothing.
func acCheck(ctx context.Context, r *result.Result, req verify.Request, dc *verify.Report, options ACOptions) (*result.Result, error) {
	// The DC verdict must not outlive an interruption.
	r.Secure = nil
	dispatches, err := acDispatches(ctx, r, req, dc)
	if err != nil {
		return stoppedOr(ctx, r, err)
	}
	conditions := make([]acCondition, len(dispatches))
	// Conditions run side by side, and the outages of each on the threads that are left.
	err = parallel.Each(ctx, len(dispatches), req.Threads, func(i int) (err error) {
		acReq := options.request(i, req.Rules, (req.Threads+len(dispatches)-1)/len(dispatches))
		acReq.Dispatch, acReq.Contingencies = &dispatches[i], true
		if dc.Priced {
			acReq.Redispatch, err = background.Start(func() (map[string]grid.Dispatch, error) { return verify.Redispatch(ctx, req, dispatches[i]) })(ctx)
		}
		if err == nil {
			conditions[i].redispatch = acReq.Redispatch
			conditions[i].Report, err = analyseAC(ctx, req.Case.Network(req.Plan, i), acReq)
		}
		return err
	})
	if err != nil {
		return stoppedOr(ctx, r, err)
	}
	addACVerdict(r, req.Case, dc, conditions)
	return r, nil
}

// acDispatches gives a dispatch for each condition, in order: the secure one or, with none, the nearest to hand.
func acDispatches(ctx context.Context, r *result.Result, req verify.Request, dc *verify.Report) ([]grid.Dispatch, error) {
	if dc.Priced {
		return dc.Dispatch, nil
	}
	eased := new(*req.Case)
	eased.Contingencies = nil
	req.Case, req.Rules.Outages = eased, grid.OutagesNone
	for _, ignored := range []string{"outages", "outages and ratings"} {
		report, err := checkPlan(ctx, req)
		if err != nil {
			return nil, err
		}
		if report.Priced {
			if wasChosen := req.Rules.Dispatch != grid.DispatchStored || req.Rules.MoveMW(nil) > 0; wasChosen {
				r.Warn("no dispatch is secure in DC, so the AC flows are those of one that ignores " + ignored + ", with no redispatch")
			}
			return report.Dispatch, nil
		}
		*eased = unmonitored(*eased)
	}
	r.NotChecked = append(r.NotChecked, "the AC flows, since no dispatch balances the load")
	return nil, nil
}

// unmonitored is a case with no limit on any flow.
func unmonitored(c grid.Case) grid.Case {
	c.Interfaces, c.Branches, c.Candidates = nil, slices.Clone(c.Branches), slices.Clone(c.Candidates)
	for l := range c.Branches {
		c.Branches[l].Monitored = false
	}
	for i, k := range c.Candidates {
		if k.Branch != nil {
			c.Candidates[i].Branch = new(*k.Branch)
			c.Candidates[i].Branch.Monitored = false
		}
	}
	return c
}

func addACVerdict(r *result.Result, planned *grid.Case, dc *verify.Report, conditions []acCondition) {
	violations := acViolationsTable()
	violations.Columns = append(violations.Columns, method.Boolean("redispatched"))
	for _, v := range dc.Violations {
		violations.Add(v.Condition, v.Contingency, v.Element, v.ExcessMW, result.KindDC, nil, nil, nil, nil)
	}
	secure, unsolved := dc.Secure, 0
	for i, c := range conditions {
		r.Warn(c.Warnings...)
		for _, v := range c.Violations {
			_, redispatched := c.redispatch[v.Contingency]
			violations.Add(append(acViolationRow(planned.Conditions[i].ID, v), redispatched)...)
		}
		secure, unsolved = secure && len(c.Violations) == 0, unsolved+countUnsolved(c.Report)
		if c.Intact == nil && dc.Outages > 0 {
			r.NotChecked = append(r.NotChecked, "the AC flows after outages in condition "+planned.Conditions[i].ID)
		}
	}
	r.Put(violations, acConditionsTable(planned, conditions))
	r.Metrics[result.MetricUnsolved], r.Metrics[result.MetricDCSecure] = float64(unsolved), 0
	if dc.Secure {
		r.Metrics[result.MetricDCSecure] = 1
	}
	if r.Secure = &secure; !secure {
		r.Status = method.Infeasible
	}
	if len(conditions) > 0 {
		r.Checked = append(r.Checked, "AC voltages and MVA")
	}
	if len(planned.Interfaces) > 0 {
		r.NotChecked = append(r.NotChecked, "the interfaces in AC")
	}
}

func acConditionsTable(planned *grid.Case, conditions []acCondition) method.Table {
	table := method.NewTable("ac", method.Text("condition"), method.Boolean("converged"), method.Number("losses_mw", "MW"),
		method.Number("lowest_pu", "pu"), method.Number("highest_pu", "pu"),
		method.Integer("outages"), method.Integer("redispatched"), method.Integer("unsolved"))
	for i, c := range conditions {
		if id := planned.Conditions[i].ID; c.Intact == nil {
			table.Add(id, false, nil, nil, nil, 0, 0, 1)
		} else {
			lowest, highest := voltageRangePU(c.Intact)
			table.Add(id, true, c.Intact.LossesMW, lowest, highest, c.Outages, len(c.redispatch), countUnsolved(c.Report))
		}
	}
	return table
}
