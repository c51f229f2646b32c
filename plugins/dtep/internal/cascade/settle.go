package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// trial is the rounds under one fixed plan.
type trial struct {
	// number counts from 0. Each trial leaves one cut for each condition, in order.
	number int
	plan   grid.Plan
	// investment is that of all regions. floor bounds their whole cost, and is +Inf if the plan has no dispatch.
	investment, floor float64
	conditions        []*settling
	// accords are set once all conditions have agreed.
	accords []accord
}

// settling is a trial in one condition. Its costs are per hour, and of all regions.
type settling struct {
	dispatcher *region.Dispatcher
	accord     accord
	pacer      pacer
	point      region.Point
	last       pace
	agreed     bool

	cost, mismatchMW float64
	// floor is the best bound so far, and proof the multipliers that gave it.
	floor float64
	proof []float64
}

const (
	// mostSettlingRounds ends a trial that neither agrees nor can be ruled out.
	mostSettlingRounds = 2000
	// roundsPerAudit spaces the rounds in which costs and bounds are added up.
	roundsPerAudit = 4
)

// settle runs rounds under a fixed plan, until the regions agree or the plan is shown to be no better than the best.
func (p *party) settle(ctx context.Context, phase string, plan grid.Plan, from []accord) (*trial, error) {
	t, err := p.openTrial(ctx, plan, from)
	if err != nil {
		return nil, err
	}
	p.tried[key(plan)] = append(p.tried[key(plan)], t.number)
	p.outcome.Trials++
	for round := 1; round <= mostSettlingRounds && t.floor < p.cutoff(); round++ {
		open := slices.DeleteFunc(slices.Clone(t.conditions), func(s *settling) bool { return s.agreed })
		if len(open) == 0 {
			err = p.conclude(ctx, t)
			break
		}
		if err := p.settleRound(ctx, phase, t, open, round%roundsPerAudit == 0); err != nil {
			return nil, err
		}
	}
	for c, s := range t.conditions {
		p.cuts = append(p.cuts, cut{c, signed(p.Region, s.proof)})
	}
	return t, err
}

func (p *party) openTrial(ctx context.Context, plan grid.Plan, from []accord) (*trial, error) {
	t := &trial{number: p.outcome.Trials, plan: plan}
	terms := make([]float64, len(from))
	for c, a := range from {
		d, err := p.bench.dispatcher(plan, c)
		if err != nil {
			return nil, err
		}
		if terms[c], err = least(ctx, d, signed(p.Region, a.multipliers)); err != nil {
			return nil, err
		}
		t.conditions = append(t.conditions, &settling{dispatcher: d, accord: a, proof: a.multipliers, mismatchMW: inf})
	}
	totals, err := p.talk.total(ctx, "trial", append(terms, p.Investment(plan))...)
	if err != nil {
		return nil, err
	}
	for c, s := range t.conditions {
		s.floor = totals[c]
	}
	t.investment = totals[len(from)]
	if t.floor = p.yearly(t.investment, totals[:len(from)]); !p.affordable(t.investment) {
		t.floor = inf
	}
	return t, nil
}

// affordable allows for the rounding of a masked total.
func (p *party) affordable(investment float64) bool { return p.Rules.WithinBudget(investment - 1e-12) }

func (p *party) settleRound(ctx context.Context, phase string, t *trial, open []*settling, audit bool) (err error) {
	answers := make([][]float64, len(open))
	for i, s := range open {
		if s.point, err = s.dispatcher.Nearest(ctx, s.accord.target(p.Region), s.accord.penalty); err != nil {
			return err
		}
		answers[i], audit = s.point.Quantities, audit || s.mismatchMW <= p.ToleranceMW
	}
	meetings, err := p.talk.meet(ctx, phase, answers...)
	if err != nil {
		return err
	}
	shares := make([]figures, len(open))
	for i, s := range open {
		s.last.to, s.last.move = s.accord.step(meetings[i], func(tie int) bool { return p.Binds(tie, t.plan) })
		// The first sum is what the mismatch is worth at the multipliers.
		worth := dot(s.last.to.multipliers, s.last.move[p.Quantities():])
		shares[i] = figures{Peak: mismatchMW(s.last.move), Sums: append([]float64{worth}, s.pacer.sums(s.last.move)...)}
		if audit {
			term, err := least(ctx, s.dispatcher, signed(p.Region, s.last.to.multipliers))
			if err != nil {
				return err
			}
			shares[i].private = []float64{s.point.Cost(), term}
		}
	}
	totals, err := p.talk.combine(ctx, "progress", shares...)
	if err != nil {
		return err
	}
	for i, s := range open {
		if s.mismatchMW = totals[i].Peak; audit {
			p.audit(t, s, totals[i])
		}
		s.accord = s.pacer.next(s.last, totals[i].Sums[1:])
	}
	p.sumUp(phase, t, audit)
	return nil
}

// audit ends a condition's rounds once the ties agree and the cost has met its bound.
func (p *party) audit(t *trial, s *settling, totals figures) {
	cost, floor, worth := totals.private[0], totals.private[1], totals.Sums[0]
	if s.cost = cost; floor > s.floor {
		s.floor, s.proof = floor, s.last.to.multipliers
	}
	allowed := min(max(p.Gap/10, 1e-8), 1e-5) * (math.Abs(cost) + t.investment/p.Hours() + p.Scale.PricePerMWh)
	s.agreed = s.mismatchMW <= p.ToleranceMW && math.Abs(worth) <= allowed && cost-floor <= allowed
}

func (p *party) sumUp(phase string, t *trial, audit bool) {
	var costs, floors []float64
	for _, s := range t.conditions {
		costs, floors = append(costs, s.cost), append(floors, s.floor)
	}
	cost := math.NaN()
	if t.floor = p.yearly(t.investment, floors); audit {
		cost = p.yearly(t.investment, costs)
	}
	p.report(phase, t.mismatchMW(), cost)
}

func (t *trial) mismatchMW() (worst float64) {
	for _, s := range t.conditions {
		worst = max(worst, s.mismatchMW)
	}
	return worst
}

// conclude prices the ties that are not built, halfway between their ends, and keeps the plan if it is the best.
func (p *party) conclude(ctx context.Context, t *trial) (err error) {
	quotes := make([][]float64, len(t.conditions))
	for c, s := range t.conditions {
		if quotes[c], err = s.dispatcher.Quotes(ctx, signed(p.Region, s.last.to.multipliers)); err != nil {
			return err
		}
	}
	meetings, err := p.talk.meet(ctx, "quotes", quotes...)
	if err != nil {
		return err
	}
	o := region.Operation{Region: p.Region, Plan: t.plan}
	for c, s := range t.conditions {
		a, prices, mismatches := s.last.to, make([]float64, len(p.Ties)), make([]float64, len(p.Ties))
		for i, tie := range p.Ties {
			if tie.Circuits(t.plan) == 0 {
				a.multipliers[region.FlowOf(i)] = -meetings[c].Half[i]
			}
			prices[i], mismatches[i] = -a.multipliers[region.FlowOf(i)], 2*s.last.move[p.Quantities()+region.FlowOf(i)]
		}
		s.proof, t.accords = a.multipliers, append(t.accords, a)
		o.Points, o.PricesPerMWh, o.MismatchMW = append(o.Points, s.point), append(o.PricesPerMWh, prices), append(o.MismatchMW, mismatches)
	}
	own := o.Costs()
	totals, err := p.talk.total(ctx, "costs", own.Operation, own.Shedding)
	if err != nil {
		return err
	}
	if total := (grid.Costs{Investment: t.investment, Operation: totals[0], Shedding: totals[1]}); total.Total() < p.bestCost() {
		p.best, p.outcome.Agreements = t, append(p.outcome.Agreements, Agreement{o, total, t.mismatchMW()})
	}
	return nil
}
