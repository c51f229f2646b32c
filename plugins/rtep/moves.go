package rtep

import (
	"cmp"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// plus is a plan with one more circuit of a candidate, and with what that needs.
func (p *problem) plus(plan grid.Plan, id string) grid.Plan {
	return p.c.Completed(plan.Plus(id, 0))
}

// less is a plan with one circuit fewer of a candidate, and without what needs the last.
func (p *problem) less(plan grid.Plan, id string) grid.Plan {
	if count := plan.Count(id); count > 1 {
		return plan.With(id, count-1)
	}
	return p.c.Without(plan, id)
}

// singles are the plans with one circuit fewer, and those with one more.
func (s *localSearch) singles(plan grid.Plan) (fewer, more []grid.Plan) {
	for _, k := range s.c.Candidates {
		count := plan.Count(k.ID)
		if count > 0 {
			fewer = append(fewer, s.less(plan, k.ID))
		}
		if count < k.MaxCount {
			more = append(more, s.plus(plan, k.ID))
		}
	}
	return fewer, more
}

// mostUseful are the few candidates of which one more circuit is known to do best.
func (s *localSearch) mostUseful(plan grid.Plan, g goal) (ids []string) {
	const few = 3
	scores := map[string]float64{}
	for _, k := range s.c.Candidates {
		ids, scores[k.ID] = append(ids, k.ID), g.score(s.tried[s.key(s.plus(plan, k.ID))])
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(scores[a], scores[b]) })
	return ids[:min(len(ids), few)]
}

// swaps put in place of one circuit another at the same bus or of the same group, or a useful one anywhere.
func (p *problem) swaps(plan grid.Plan, useful []string) (plans []grid.Plan) {
	for _, out := range p.c.Candidates {
		if plan.Count(out.ID) == 0 {
			continue
		}
		without := p.less(plan, out.ID)
		for _, in := range p.c.Candidates {
			meets := overlap(in.Buses(), out.Buses()) || overlap(in.Groups, out.Groups)
			if in.ID != out.ID && plan.Count(in.ID) < in.MaxCount && (meets || slices.Contains(useful, in.ID)) {
				plans = append(plans, p.plus(without, in.ID))
			}
		}
	}
	return plans
}

func overlap[T comparable](a, b []T) bool {
	return slices.ContainsFunc(a, func(item T) bool { return slices.Contains(b, item) })
}
