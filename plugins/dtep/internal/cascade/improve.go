package cascade

import (
	"cmp"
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

// outlook is what the other regions' parts of a plan add to each bound on it.
type outlook struct {
	investment float64
	// terms is by cut. It is nil if some region's part has no dispatch.
	terms []float64
	// differ counts, by trial, the other regions whose part was another then.
	differ []float64
}

func (p *party) lookOut(ctx context.Context, base grid.Plan) (*outlook, error) {
	own, stuck := make([]float64, len(p.cuts)), 0.0
	for k := range slices.Backward(p.cuts) {
		term, err := p.bench.term(ctx, base, p.cuts, k)
		if err != nil {
			return nil, err
		}
		if own[k] = term; math.IsInf(term, 1) {
			own[k], stuck = 0, 1
			break
		}
	}
	differ := slices.Repeat([]float64{1}, p.outcome.Trials)
	for _, number := range p.tried[key(base)] {
		differ[number] = 0
	}
	own = slices.Concat([]float64{stuck, p.Investment(base)}, own, differ)
	others, err := p.talk.total(ctx, "outlook", own...)
	if err != nil {
		return nil, err
	}
	for i := range others {
		others[i] -= own[i]
	}
	o := &outlook{investment: others[1], differ: others[2+len(p.cuts):]}
	if others[0] < 0.5 {
		o.terms = others[2 : 2+len(p.cuts)]
	}
	return o, nil
}

// prospect is one of a region's own plans, with the bound on the whole so far.
type prospect struct {
	plan grid.Plan
	// floors is by condition.
	floors []float64
	floor  float64
	// unseen lists the cuts that it has yet to meet, the most telling last.
	unseen []int
}

// mostPromising is the untried plan with the least bound, or nil if none can beat the best. Plans meet the cuts only as far as that needs.
func (p *party) mostPromising(ctx context.Context, plans []grid.Plan, others *outlook) (*grid.Plan, error) {
	var prospects []*prospect
	for _, plan := range plans {
		wasTried := slices.ContainsFunc(p.tried[key(plan)], func(number int) bool { return others.differ[number] < 0.5 })
		if others.terms != nil && !wasTried && p.affordable(others.investment+p.Investment(plan)) {
			prospects = append(prospects, p.newProspect(plan, others))
		}
	}
	for {
		if prospects = slices.DeleteFunc(prospects, func(x *prospect) bool { return x.floor >= p.cutoff() }); len(prospects) == 0 {
			return nil, nil
		}
		x := slices.MinFunc(prospects, func(a, b *prospect) int { return cmp.Compare(a.floor, b.floor) })
		if len(x.unseen) == 0 {
			return &x.plan, nil
		}
		// Several at a time, since a change of plan makes the solver start afresh.
		for n := 0; n < 8*len(x.floors) && len(x.unseen) > 0 && x.floor < p.cutoff(); n++ {
			k := x.unseen[len(x.unseen)-1]
			term, err := p.bench.term(ctx, x.plan, p.cuts, k)
			if err != nil {
				return nil, err
			}
			x.unseen = x.unseen[:len(x.unseen)-1]
			x.floors[p.cuts[k].condition] = max(x.floors[p.cuts[k].condition], term+others.terms[k])
			x.floor = p.yearly(others.investment+p.Investment(x.plan), x.floors)
		}
	}
}

func (p *party) newProspect(plan grid.Plan, others *outlook) *prospect {
	x := &prospect{plan: plan, floors: slices.Repeat([]float64{-inf}, len(p.Own.Conditions))}
	known := p.bench.known(plan)
	var ofBest []int
	for k, c := range p.cuts {
		switch term, isKnown := known[k]; {
		case isKnown:
			x.floors[c.condition] = max(x.floors[c.condition], term+others.terms[k])
		case p.best != nil && k/len(x.floors) == p.best.number:
			ofBest = append(ofBest, k)
		default:
			x.unseen = append(x.unseen, k)
		}
	}
	x.unseen, x.floor = append(x.unseen, ofBest...), p.yearly(others.investment+p.Investment(plan), x.floors)
	return x
}

// steps are the plans with one circuit more or less, of the region's own candidates or of its ties.
func (p *party) steps(plan grid.Plan, ties bool) (plans []grid.Plan) {
	for _, o := range p.Options() {
		for _, count := range []int{plan.Count(o.ID) - 1, plan.Count(o.ID) + 1} {
			if o.Tie == ties && count >= 0 && count <= o.MaxCount {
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
	first := p.steps(plan, false)
	plans := append([]grid.Plan{plan}, first...)
	for _, step := range first {
		if len(first) <= fewSteps || p.Investment(step) < p.Investment(plan) {
			plans = append(plans, p.steps(step, false)...)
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

// offers are the changes that the region puts forward for others to answer: each step of the ties that
// start in it, and its own steps that gain at the latest multipliers. Of two changes that pay together, one must gain there.
func (p *party) offers(ctx context.Context, plan grid.Plan) (offers []grid.Plan, err error) {
	for _, step := range p.steps(plan, true) {
		for _, t := range p.Ties {
			if t.Side() > 0 && step.Count(t.ID) != plan.Count(t.ID) {
				offers = append(offers, step)
			}
		}
	}
	if p.best == nil {
		return append(offers, p.steps(plan, false)...), nil
	}
	now, err := p.worth(ctx, plan)
	for _, step := range p.steps(plan, false) {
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
