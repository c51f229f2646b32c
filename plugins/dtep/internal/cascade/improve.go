package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// improve looks for a better plan near the best, or near the last of the rounds if none has a dispatch.
// It ends when no change in one region, and no likely change in two, can pay.
func (p *party) improve(ctx context.Context, last grid.Plan) error {
	limit := p.outcome.Trials + p.MostTrials
	for _, plan := range []grid.Plan{last, p.Everything()} {
		if p.best == nil && !math.IsInf(p.outcome.Bound, 1) {
			if err := p.findAny(ctx, plan, limit); err != nil {
				return err
			}
		}
	}
	for before := (*trial)(nil); p.best != before; {
		before = p.best
		if err := p.raiseBound(ctx); err != nil || p.outcome.Bound >= p.cutoff() {
			return err
		}
		if err := p.explore(ctx, p.best.plan, limit); err != nil {
			return err
		}
	}
	return nil
}

// findAny looks for a plan with a dispatch at one plan and near it, or for proof that there is none.
func (p *party) findAny(ctx context.Context, plan grid.Plan, limit int) error {
	t, err := p.settle(ctx, PhaseImprove, plan, p.flat())
	if err != nil || p.best != nil {
		return err
	}
	if err := p.refute(ctx, t); err != nil || math.IsInf(p.outcome.Bound, 1) {
		return err
	}
	return p.explore(ctx, plan, limit)
}

// explore stops at the first better plan. First each region answers the plan as it stands. Then each in turn
// puts forward its changes, without saying what they are unless they are to a tie, and the others answer those.
func (p *party) explore(ctx context.Context, plan grid.Plan, limit int) error {
	before := p.best
	done := func() bool { return p.best != before || p.outcome.OutOfTrials }
	if err := p.answerAll(ctx, plan, limit); err != nil || done() {
		return err
	}
	offers, err := p.offers(ctx, plan)
	if err != nil {
		return err
	}
	for _, name := range p.talk.mail.Regions() {
		for next := 0; !done(); next++ {
			var own *grid.Plan
			if name == p.Name && next < len(offers) {
				own = &offers[next]
			}
			base, offered, err := p.announce(ctx, plan, own)
			if err != nil {
				return err
			}
			if !offered {
				break
			}
			if err := p.answerAll(ctx, base, limit); err != nil {
				return err
			}
		}
	}
	return nil
}

// announce makes one region's change known: that there is one, and to a neighbour what it does to their ties.
func (p *party) announce(ctx context.Context, plan grid.Plan, own *grid.Plan) (changed grid.Plan, offered bool, err error) {
	changed, flag := plan, 0.0
	if own != nil {
		changed, flag = *own, 1
	}
	totals, err := p.talk.combine(ctx, "offer", figures{Peak: flag})
	if err != nil || totals[0].Peak == 0 {
		return plan, false, err
	}
	meetings, err := p.talk.meet(ctx, "circuits", p.counts(changed))
	if err != nil {
		return plan, false, err
	}
	for i, t := range p.Ties {
		changed = changed.With(t.ID, int(2*meetings[0].Mean[i])-plan.Count(t.ID))
	}
	return changed, true, nil
}

// answerAll lets each region in turn try its own changes to a plan, until one is better than the best.
func (p *party) answerAll(ctx context.Context, base grid.Plan, limit int) error {
	before := p.best
	var others *outlook
	for _, name := range p.talk.mail.Regions() {
		for p.best == before && !p.outcome.OutOfTrials {
			var err error
			if others == nil {
				if others, err = p.lookOut(ctx, base); err != nil {
					return err
				}
			}
			var own *grid.Plan
			if name == p.Name {
				if own, err = p.mostPromising(ctx, p.alternatives(base), others); err != nil {
					return err
				}
			}
			plan, offered, err := p.announce(ctx, base, own)
			if err != nil {
				return err
			}
			if !offered {
				break
			}
			if p.outcome.OutOfTrials = p.outcome.Trials >= limit; !p.outcome.OutOfTrials {
				if _, err := p.settle(ctx, PhaseImprove, plan, p.accords()); err != nil {
					return err
				}
			}
			others = nil
		}
	}
	return nil
}

// steps are the plans with one circuit more or less, of the region's own candidates.
func (p *party) steps(plan grid.Plan) (plans []grid.Plan) {
	for _, o := range p.Options() {
		for _, count := range []int{plan.Count(o.ID) - 1, plan.Count(o.ID) + 1} {
			if !o.Tie && count >= 0 && count <= o.MaxCount {
				plans = append(plans, plan.With(o.ID, count))
			}
		}
	}
	return plans
}

// alternatives are a plan, those up to two steps from it, and the region's wishes, all with the plan's ties.
// Where the steps are many, a second is only one that takes a circuit away.
func (p *party) alternatives(plan grid.Plan) []grid.Plan {
	const fewSteps = 12
	first := p.steps(plan)
	plans := append([]grid.Plan{plan}, first...)
	for _, step := range first {
		if len(first) <= fewSteps || p.Investment(step) < p.Investment(plan) {
			plans = append(plans, p.steps(step)...)
		}
	}
	for _, wish := range p.wishes {
		for _, t := range p.Ties {
			wish = wish.With(t.ID, plan.Count(t.ID))
		}
		plans = append(plans, wish)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(plans, func(plan grid.Plan) bool {
		k := key(plan)
		defer func() { seen[k] = true }()
		return seen[k]
	})
}

// offers are the changes that the region puts forward for others to answer: each count of the ties that
// start in it, its wishes for other ties, and its own steps that gain at the latest multipliers.
// Of two changes that pay together, one must gain there.
func (p *party) offers(ctx context.Context, plan grid.Plan) (offers []grid.Plan, err error) {
	for _, t := range p.Ties {
		for count := 0; count <= t.MaxCount && t.Side() > 0; count++ {
			offers = append(offers, plan.With(t.ID, count))
		}
	}
	offers = slices.DeleteFunc(append(offers, p.wishes...), func(offer grid.Plan) bool { return slices.Equal(p.counts(offer), p.counts(plan)) })
	if p.best == nil {
		return append(offers, p.steps(plan)...), nil
	}
	now, err := p.worth(ctx, plan)
	for _, step := range p.steps(plan) {
		var then float64
		if err == nil {
			then, err = p.worth(ctx, step)
		}
		if then < now {
			offers = append(offers, step)
		}
	}
	return offers, err
}

// worth is what a plan costs the region a year at the multipliers of the best plan.
func (p *party) worth(ctx context.Context, plan grid.Plan) (float64, error) {
	total := p.Investment(plan)
	for c, condition := range p.Own.Conditions {
		term, err := p.bench.term(ctx, plan, p.cuts, p.best.number*len(p.Own.Conditions)+c)
		if err != nil || math.IsInf(term, 1) {
			return inf, err
		}
		total += condition.WeightHours() * term
	}
	return total, nil
}
