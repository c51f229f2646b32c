package rtep

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
)

// criterion is N-1 security and, once it has a ledger, the limits on blackouts. All its cuts are proven.
type criterion struct {
	*expand.Outages
	model *expand.Model
	*ledger
	// mostShedMW is a blackout that no single cascade of an acceptable plan passes.
	mostShedMW float64
	// advise, if set, adds states that are only likely to help. The search's bound then proves nothing.
	advise func(*cascade.Report) []expand.State
	// scansLeft counts work, not time, so that the answer repeats. At 0 the scan fails with errSpent.
	scansLeft int
}

// limit turns on the limits on blackouts, for so many scans.
func (c *criterion) limit(l *ledger, mostScans int) {
	mostCascades := len(cascade.Events(l.c.Whole())) * len(l.c.Conditions)
	c.ledger, c.scansLeft, c.mostShedMW = l, mostScans, min(l.worstMW+toleranceMW, (l.meanMW+toleranceMW)*float64(max(1, mostCascades)))
}

// Scan implements [expand.Criterion].
func (c *criterion) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	finding, err := c.Outages.Scan(ctx, at)
	if c.ledger == nil || err != nil {
		return finding, err
	}
	if c.scansLeft--; c.scansLeft < 0 {
		return finding, errSpent
	}
	if known := c.tried[c.key(at.Plan)]; !finding.Complete || known != nil && known.excessMW == 0 {
		return finding, nil
	}
	report, err := c.simulate(ctx, at.Plan, at.Threads)
	if errors.Is(err, cascade.ErrInsecure) {
		// The search and the check disagree within their tolerances. The plan is left undecided, and stays in the bound.
		return expand.Finding{}, nil
	} else if err != nil {
		return finding, err
	}
	if c.record(at.Plan, report); c.excessMW(report) > 0 {
		finding.Cuts = append(c.supplyCuts(at, report), c.anotherPlan(at.Plan))
		if c.advise != nil {
			finding.States = c.advise(report)
		}
	}
	return finding, nil
}

// anotherPlan cuts off one plan, and no other.
func (c *criterion) anotherPlan(plan grid.Plan) expand.Cut {
	row := expand.Row{Name: "another plan", Lower: 1, Upper: math.Inf(1)}
	for i, k := range c.c.Candidates {
		count := plan.Count(k.ID)
		if count > 0 {
			row.Terms, row.Lower = append(row.Terms, expand.Term{Var: c.model.Built(i, count), Factor: -1}), row.Lower-1
		}
		if count < k.MaxCount {
			row.Terms = append(row.Terms, expand.Term{Var: c.model.Built(i, count+1), Factor: 1})
		}
	}
	return expand.Cut{Row: row, Proven: true}
}

// supplyCuts are those that the plan breaks, of the islands that lose load in its largest cascades.
func (c *criterion) supplyCuts(at *expand.Point, report *cascade.Report) (cuts []expand.Cut) {
	const mostCascades = 20
	for _, k := range worstFirst(report, mostCascades) {
		for _, step := range k.Steps {
			for n, island := range step.Islands {
				if k.ShedMW <= c.mostShedMW || island.ShedMW == 0 {
					continue
				}
				row, sum := c.supply(c.c.Conditions[k.Condition], k.Steps[0].Lost, c.members(step, n)), 0.0
				for _, t := range row.Terms {
					sum += t.Factor * at.Value(t.Var)
				}
				if sum < row.Lower-toleranceMW {
					cuts = append(cuts, expand.Cut{Row: row, Proven: true})
				}
			}
		}
	}
	return cuts
}

// members marks the buses of a step's n-th island.
func (p *problem) members(step cascade.Step, n int) []bool {
	islandOf := map[string]int{}
	for i, island := range step.Islands {
		for _, id := range island.Buses {
			islandOf[id] = i
		}
	}
	inside := make([]bool, len(p.c.Buses))
	for i, b := range p.c.Buses {
		inside[i] = islandOf[b.ID] == n
	}
	return inside
}

// supply holds for any set of buses, however the cascade runs. It ends with no branch more than 0.01 MW over its limit, so
//
//	Σ limits of what enters the set + Σ maximums of its units  ≥  its load − the blackout
//
// over what the event leaves. Load that the normal state may shed is left out, and a plan that lacks or replaces the event's circuits is excused.
func (c *criterion) supply(condition grid.Condition, lost []string, inside []bool) expand.Row {
	const marginMW = 0.02 // the trip threshold, and room for tolerances
	branchMW := func(b grid.Branch) float64 {
		return when(inside[b.From] != inside[b.To], condition.Branch(b).EmergencyMW+marginMW)
	}
	linkMW := func(h grid.Link) float64 {
		h = condition.Link(h)
		return when(inside[h.From] != inside[h.To], max(h.RatingMW, math.Abs(h.StoredMW)))
	}
	unitMW := func(u grid.Unit) float64 {
		_, maxMW := condition.RangeMW(u)
		if c.Dispatch == grid.DispatchStored {
			maxMW = math.Inf(1) // its share can take it past its maximum
		}
		return when(inside[u.Bus], max(maxMW, 0))
	}
	needMW := -c.mostShedMW
	for i, b := range c.c.Buses {
		if _, mayShed := c.ShedPrice(b); inside[i] && (!mayShed || condition.LoadMW(b) < 0) {
			needMW += condition.LoadMW(b)
		}
	}
	for _, b := range c.c.Branches {
		needMW -= when(!slices.Contains(lost, b.ID), branchMW(b))
	}
	for _, u := range c.c.Units {
		needMW -= when(!slices.Contains(lost, u.ID), unitMW(u))
	}
	for _, h := range c.c.Links {
		needMW -= when(!slices.Contains(lost, h.ID), linkMW(h))
	}
	row := expand.Row{Name: "supply", Upper: math.Inf(1)}
	if needMW <= toleranceMW {
		return row
	}
	row.Lower = 1
	for i, k := range c.c.Candidates {
		var givesMW float64
		switch {
		case overlap(k.Replaces, lost):
			givesMW = needMW
		case k.Unit != nil:
			givesMW = unitMW(*k.Unit)
		case k.Link != nil:
			givesMW = linkMW(*k.Link)
		default:
			givesMW = branchMW(*k.Branch)
		}
		for n := 1; n <= k.MaxCount; n++ {
			if slices.Contains(lost, grid.CircuitID(k.ID, n)) {
				row.Terms, row.Lower = append(row.Terms, expand.Term{Var: c.model.Built(i, n), Factor: -1}), row.Lower-1
			} else if givesMW > 0 {
				row.Terms = append(row.Terms, expand.Term{Var: c.model.Built(i, n), Factor: min(1, givesMW/needMW)})
			}
		}
	}
	return row
}

func when(holds bool, mw float64) float64 {
	if holds {
		return mw
	}
	return 0
}
