package rtep

import (
	"cmp"
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// tryAll tries every plan of a case that has no more than so many, and reports whether it did. The front is then the true one.
func (l *ledger) tryAll(ctx context.Context, mostPlans int) (bool, error) {
	count := 1
	for _, k := range l.c.Candidates {
		if count *= k.MaxCount + 1; count > mostPlans {
			return false, nil
		}
	}
	plans := []grid.Plan{{}}
	for _, k := range l.c.Candidates {
		for _, plan := range plans {
			for n := 1; n <= k.MaxCount; n++ {
				plans = append(plans, plan.With(k.ID, n))
			}
		}
	}
	for some := range slices.Chunk(plans, batch) {
		if _, err := l.try(ctx, some...); err != nil {
			return false, err
		}
	}
	return true, nil
}

// frontier picks the plans to show, cheapest first: the two ends of the front, and then those that add most to the picture.
func (l *ledger) frontier() []*trial {
	chosen := []*trial{l.best}
	rest := slices.DeleteFunc(slices.Clone(l.front), func(t *trial) bool { return t == l.best })
	for len(chosen) < l.Frontier && len(rest) > 0 {
		next := slices.MinFunc(rest, func(a, b *trial) int {
			return cmp.Or(cmp.Compare(a.meanMW, b.meanMW), cmp.Compare(a.worstMW, b.worstMW))
		})
		if len(chosen) > 1 {
			next = slices.MaxFunc(rest, func(a, b *trial) int { return cmp.Compare(interest(a, chosen), interest(b, chosen)) })
		}
		chosen, rest = append(chosen, next), slices.DeleteFunc(rest, func(t *trial) bool { return t == next })
	}
	slices.SortStableFunc(chosen[1:], func(a, b *trial) int { return cmp.Compare(a.cost(), b.cost()) })
	return chosen
}

// interest is the area that a plan takes off the staircases of mean and worst blackout over cost, each as a share of the first plan's.
// It is much less if the plan would make either blackout rise along the frontier, which is harder to read.
func interest(t *trial, chosen []*trial) (area float64) {
	const outOfOrder = 0.05
	order := 1.0
	for _, blackoutMW := range []func(*trial) float64{func(t *trial) float64 { return t.meanMW }, func(t *trial) float64 { return t.worstMW }} {
		// The plan lowers the staircase from the best that is had for its money, until a dearer plan does as well.
		beforeMW, until := blackoutMW(chosen[0]), max(chosen[1].cost(), t.cost())
		for _, other := range chosen {
			isCheaper, isSafer := other.costsNoMoreThan(t), blackoutMW(other) <= blackoutMW(t)
			if isCheaper {
				beforeMW = min(beforeMW, blackoutMW(other))
			} else if isSafer {
				until = min(until, other.cost())
			}
			if isCheaper == isSafer {
				order = outOfOrder
			}
		}
		area += max(0, beforeMW-blackoutMW(t)) / max(blackoutMW(chosen[0]), toleranceMW) * (until - t.cost())
	}
	return order * area
}
