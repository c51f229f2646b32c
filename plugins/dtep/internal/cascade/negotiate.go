package cascade

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// negotiation is the rounds in which the regions choose their builds.
type negotiation struct {
	accords []accord
	// circuits is the accord on how many circuits each candidate tie gets. Its multipliers are in halves of a circuit's cost.
	circuits accord
	// wish is the region's own choice, and plan that with only the ties that both ends want.
	wish, plan grid.Plan
	// steady counts the rounds in which no region has changed its wish.
	steady int
}

// negotiate runs rounds with a rising penalty. A plan that has stood for some rounds is
// settled, and the first that has a dispatch ends them. It gives the last plan.
func (p *party) negotiate(ctx context.Context, from []accord) (grid.Plan, error) {
	const steadyRounds = 3
	n := &negotiation{accords: from, circuits: accord{make([]float64, len(p.Ties)), make([]float64, len(p.Ties)), 0.5}}
	for round := 1; round <= p.MostRounds; round++ {
		if err := p.negotiateRound(ctx, n); err != nil {
			return n.plan, err
		}
		if n.steady != steadyRounds && round < p.MostRounds {
			continue
		}
		start := slices.Clone(n.accords)
		for c := range start {
			start[c].penalty = p.firstPenalty()
		}
		t, err := p.settle(ctx, PhasePolish, n.plan, start)
		if err != nil || p.best != nil || t.accords != nil {
			return n.plan, err
		}
	}
	return n.plan, nil
}

func (p *party) negotiateRound(ctx context.Context, n *negotiation) error {
	before := n.wish
	proposal, err := p.choose(ctx, p.termsOf(n), max(p.Gap, 1e-3))
	if err != nil {
		return err
	}
	n.wish = proposal.Plan
	changed := 0.0
	if !n.wish.Equal(before) {
		changed = 1
	}
	answers, costs, err := p.answer(ctx, n)
	if err != nil {
		return err
	}
	meetings, err := p.talk.meet(ctx, PhasePlan, append(answers, p.counts(n.wish))...)
	if err != nil {
		return err
	}
	mismatch := p.applyMeetings(n, meetings)
	totals, err := p.talk.combine(ctx, "progress", figures{Peak: mismatch, private: append([]float64{changed, p.Investment(n.wish)}, costs...)})
	if err != nil {
		return err
	}
	sums := totals[0].private
	if n.steady++; sums[0] > 0.5 {
		n.steady = 0
	}
	p.report(PhasePlan, totals[0].Peak, p.yearly(sums[1], sums[2:]))
	return nil
}

// choose solves the region's mixed-integer model, and adds up the regions' bounds. All regions get [region.ErrInfeasible] if one does.
func (p *party) choose(ctx context.Context, terms region.Terms, gap float64) (proposal region.Proposal, err error) {
	const mostNodes = 2000 // the bound holds all the same, and the plan is only a wish
	if p.planner == nil {
		if p.plannerSolver, err = lp.HiGHS(); err != nil {
			return proposal, err
		}
		if p.planner, err = region.NewPlanner(p.Region, p.plannerSolver); err != nil {
			return proposal, err
		}
	}
	switch proposal, err = p.planner.Choose(ctx, terms, gap, mostNodes); {
	case errors.Is(err, region.ErrInfeasible):
		proposal.Bound = inf
	case err != nil:
		return proposal, err
	case !slices.ContainsFunc(p.wishes, proposal.Plan.Equal):
		p.wishes = append(p.wishes, proposal.Plan)
	}
	totals, err := p.talk.total(ctx, "bound", proposal.Bound)
	if err != nil {
		return proposal, err
	}
	if proposal.Bound = totals[0]; math.IsInf(proposal.Bound, 1) {
		return proposal, region.ErrInfeasible
	}
	return proposal, nil
}

func (p *party) termsOf(n *negotiation) region.Terms {
	// A condition that seldom or never holds must be agreed all the same.
	const leastShare = 0.02
	var terms region.Terms
	for c, a := range n.accords {
		share := max(p.Own.Conditions[c].WeightHours()/p.Hours(), leastShare/float64(len(n.accords)))
		terms.Prices, terms.Targets = append(terms.Prices, make([]float64, p.Quantities())), append(terms.Targets, a.target(p.Region))
		terms.Penalties = append(terms.Penalties, share*a.penalty)
	}
	terms.Circuit = func(tie, count int) float64 {
		a, t := n.circuits, p.Ties[tie]
		return t.AnnualCost / 2 / p.Hours() * (t.Side()*a.multipliers[tie] + a.penalty*(float64(count)-0.5-a.agreed[tie]))
	}
	return terms
}

// answer solves (1) exactly under the region's wish, since its mixed-integer model has only chords for the square.
func (p *party) answer(ctx context.Context, n *negotiation) (answers [][]float64, costs []float64, err error) {
	for c, a := range n.accords {
		d, err := p.bench.dispatcher(n.wish, c)
		if err != nil {
			return nil, nil, err
		}
		point, err := d.Nearest(ctx, a.target(p.Region), a.penalty)
		if errors.Is(err, region.ErrInfeasible) {
			// The wish leant on the solver's tolerance for whole numbers. Settling it will rule it out.
			point, err = region.Point{Quantities: a.agreed}, nil
		}
		if err != nil {
			return nil, nil, err
		}
		answers, costs = append(answers, point.Quantities), append(costs, point.Cost())
	}
	return answers, costs, nil
}

func (p *party) counts(plan grid.Plan) []float64 {
	counts := make([]float64, len(p.Ties))
	for i, t := range p.Ties {
		counts[i] = float64(plan.Count(t.ID))
	}
	return counts
}

// applyMeetings takes a meeting for each condition, and then one on the circuits. It gives the mismatch.
func (p *party) applyMeetings(n *negotiation, meetings []meeting) (mismatch float64) {
	wanted := meetings[len(n.accords)]
	n.plan = n.wish
	for i, t := range p.Ties {
		n.plan = n.plan.With(t.ID, int(wanted.Mean[i]-math.Abs(wanted.Half[i])))
		n.circuits.agreed[i] = wanted.Mean[i]
		n.circuits.multipliers[i] += n.circuits.penalty * wanted.Half[i]
	}
	n.circuits.penalty *= p.Growth
	for c, a := range n.accords {
		next, move := a.step(meetings[c], func(tie int) bool { return p.Binds(tie, n.plan) })
		next.penalty = min(next.penalty*p.Growth, 1e5*p.firstPenalty())
		n.accords[c], mismatch = next, max(mismatch, mismatchMW(move))
	}
	return mismatch
}
