package rtep

import (
	"context"
	"errors"
	"slices"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

func (p *problem) simulate(ctx context.Context, plan grid.Plan, threads int) (*cascade.Report, error) {
	return cascade.Simulate(ctx, cascade.Request{Case: p.c, Plan: plan, Rules: p.Rules, Threads: threads})
}

// evaluate gives the cascades of a fixed plan, even of one that is infeasible: today's network often is.
func (p *problem) evaluate(ctx context.Context, plan grid.Plan, progress method.Progress) (method.Result, error) {
	progress.Report(method.Step{Phase: "simulating"})
	result := method.Result{Status: method.Infeasible, Claim: p.claim(nil), Metrics: map[string]float64{}}
	if p.Frontier > 0 {
		result.Warnings = append(result.Warnings, "option frontier has no effect on a fixed plan")
	}
	report, err := p.simulate(ctx, plan, p.Threads)
	secure := err == nil
	if errors.Is(err, cascade.ErrInsecure) {
		var warning string
		report, warning, err = p.simulateInsecure(ctx, plan)
		result.Warnings = append(result.Warnings, "the plan has no secure dispatch, so "+warning)
	}
	if report == nil {
		return result, err
	}
	t := p.newTrial(plan, report)
	switch {
	case !secure: // the host gives the reasons, in place of any findings
		result.Warnings = append(result.Warnings, "from that start the worst blackout is "+mw(t.worstMW)+", and the mean "+mw(t.meanMW))
	case t.excessMW > 0:
		result.Findings = []string{"The plan is secure, but breaks the limits on blackouts: " + p.broken(t.worstMW, t.meanMW) + "."}
	case p.WithinBudget(t.costs.Investment):
		result.Status, result.Plan, result.Objective, result.Costs = method.Feasible, plan, t.cost(), t.costs
		result.Claim = p.claim(report.Dispatch)
	}
	var frontier []*trial
	if secure {
		frontier = []*trial{t}
	}
	p.describe(&result, t, report, frontier)
	return result, nil
}

// simulateInsecure starts from the nearest thing to a secure dispatch that there is, and says which. The report is nil if there is none.
func (p *problem) simulateInsecure(ctx context.Context, plan grid.Plan) (_ *cascade.Report, warning string, _ error) {
	intact, rules := *p.c.With(plan), p.Rules
	intact.Contingencies, rules.Outages = nil, grid.OutagesNone
	unlimited := intact
	unlimited.Interfaces = nil
	unlimited.Branches = slices.Clone(intact.Branches)
	for l := range unlimited.Branches {
		unlimited.Branches[l].Monitored = false
	}
	const lastResortPerMWh = 1e6
	shedding := rules
	if shedding.VollPerMWh == nil {
		shedding.VollPerMWh = new(lastResortPerMWh)
	}
	for _, fallback := range []struct {
		c     *grid.Case
		rules grid.Rules
		words string
	}{
		{&intact, rules, "the least-cost dispatch of the intact network"},
		{&unlimited, rules, "a least-cost dispatch that ignores the ratings: no dispatch keeps even the intact network within them"},
		{&unlimited, shedding, "a dispatch that ignores the ratings and leaves load unserved, which is not counted in the blackouts"},
	} {
		dispatch, _, err := verify.Operate(ctx, verify.Request{Case: fallback.c, Rules: fallback.rules, Threads: p.Threads}, verify.EvenestOfTies)
		if err != nil {
			return nil, "", err
		}
		if dispatch != nil {
			report, err := cascade.Simulate(ctx, cascade.Request{Case: p.c, Plan: plan, Rules: p.Rules, Dispatch: dispatch, Threads: p.Threads})
			return report, "its cascades start from " + fallback.words, err
		}
	}
	return nil, "it has no cascades: even with no ratings, its units' minimums leave no dispatch to start from", nil
}
