package rtep

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/grid"
)

// trial is a plan that has been simulated in full.
type trial struct {
	plan                      grid.Plan
	costs                     grid.Costs
	worstMW, meanMW, excessMW float64
	// shedsMW are its blackouts. Only plans that have been on the front keep them.
	shedsMW []float64
}

func (p *problem) newTrial(plan grid.Plan, r *cascade.Report) *trial {
	t := &trial{plan: plan, costs: r.Costs, worstMW: r.WorstMW, meanMW: r.MeanMW, excessMW: p.excessMW(r)}
	for _, c := range r.Cascades {
		t.shedsMW = append(t.shedsMW, c.ShedMW)
	}
	return t
}

func (t *trial) cost() float64 { return t.costs.Total() }

func (t *trial) costsNoMoreThan(other *trial) bool {
	return t.cost() <= other.cost()+1e-9*math.Abs(other.cost())
}

// covers reports whether a plan is at least as good as another in cost and in both blackouts.
func (t *trial) covers(other *trial) bool {
	return t.costsNoMoreThan(other) && t.worstMW <= other.worstMW+toleranceMW && t.meanMW <= other.meanMW+toleranceMW
}

// planText is a plan as a cell, in the form that Lua's gw.write gives it.
func planText(plan grid.Plan) string {
	var parts []string
	for _, b := range plan.Builds() {
		parts = append(parts, b.ID+"="+strconv.Itoa(b.Count))
	}
	return strings.Join(parts, ";")
}

// ledger is every plan that has been tried. Whatever stage of the search finds a plan, it counts only once it is here.
type ledger struct {
	*problem
	// tried is nil for a plan that is not secure.
	tried map[string]*trial
	// secure are the others, in the order tried, and front those that meet the limits and that none dominates.
	secure, front []*trial
	// best is the cheapest of the front, and report its cascades.
	best   *trial
	report *cascade.Report
	// gains counts the changes to the answer: to best or, if a frontier is asked for, to the front.
	gains  int
	onBest func()
	// onTried, if set, is called after each batch of plans.
	onTried func()
}

// key tells any two plans apart, whatever is in their ids.
func (l *ledger) key(plan grid.Plan) string {
	var key []byte
	for i, k := range l.c.Candidates {
		if count := plan.Count(k.ID); count > 0 {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(i)), uint64(count))
		}
	}
	return string(key)
}

// try gives the trial of each plan, or nil where it is over budget, breaks a project rule or is not secure. New plans are simulated in parallel and recorded in order.
func (l *ledger) try(ctx context.Context, plans ...grid.Plan) ([]*trial, error) {
	var fresh []grid.Plan
	for _, plan := range plans {
		_, known := l.tried[l.key(plan)]
		if !known && l.Affords(l.c, plan) && l.c.CheckPlan(plan) == nil && !slices.ContainsFunc(fresh, plan.Equal) {
			fresh = append(fresh, plan)
		}
	}
	reports, errs := make([]*cascade.Report, len(fresh)), make([]error, len(fresh))
	var group errgroup.Group
	group.SetLimit(max(1, l.Threads))
	for i, plan := range fresh {
		group.Go(func() error {
			reports[i], errs[i] = l.simulate(ctx, plan, max(1, l.Threads/len(fresh)))
			return nil
		})
	}
	_ = group.Wait() // the errors are taken in order
	for i, plan := range fresh {
		if errs[i] != nil && !errors.Is(errs[i], cascade.ErrInsecure) {
			return nil, errs[i]
		}
		l.record(plan, reports[i])
	}
	if l.onTried != nil {
		l.onTried()
	}
	trials := make([]*trial, len(plans))
	for i, plan := range plans {
		trials[i] = l.tried[l.key(plan)]
	}
	return trials, ctx.Err()
}

// record takes a plan's report, which is nil if it is not secure.
func (l *ledger) record(plan grid.Plan, report *cascade.Report) {
	key := l.key(plan)
	if _, known := l.tried[key]; known {
		return
	}
	if l.tried[key] = nil; report == nil {
		return
	}
	t := l.newTrial(plan, report)
	l.tried[key], l.secure = t, append(l.secure, t)
	if t.excessMW > 0 || slices.ContainsFunc(l.front, func(other *trial) bool { return other.covers(t) }) {
		t.shedsMW = nil
		return
	}
	l.front = append(slices.DeleteFunc(l.front, t.covers), t)
	isBest := l.best == nil || !l.best.costsNoMoreThan(t) || t.covers(l.best)
	if isBest || l.Frontier > 1 {
		l.gains++
	}
	if isBest {
		l.best, l.report = t, report
		l.onBest()
	}
}

// least is the secure plan of least score, or nil if there is none.
func (l *ledger) least(score func(*trial) float64) *trial {
	if len(l.secure) == 0 {
		return nil
	}
	return slices.MinFunc(l.secure, func(a, b *trial) int { return cmp.Compare(score(a), score(b)) })
}
