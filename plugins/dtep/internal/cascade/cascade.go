// Package cascade is one region's side of analytical target cascading. All regions run the same
// steps, and every turn that they take together follows from totals that all of them hold.
//
// With its tie quantities x, the agreed ones z, multipliers λ and a penalty ρ, a region solves
//
//	(1)  min  cost ± λ·x + ρ/2 |x − z|²             + at a tie's from end, − at its to end
//	(2)  z ← (x_from + x_to)/2,   λ ← λ + ρ (x_from − x_to)/2
//
// where (2) is the coordinator's problem in closed form, so peers can apply it themselves.
// Under a fixed plan the rounds converge to the joint optimum. With builds left open they may
// cycle, or rest at a poor plan, so the plans that they reach are settled under a fixed plan and then improved.
//
// Any multipliers give a Lagrangian bound, Σ_regions min (cost ± λ·x). That of one plan rules the plan
// out without a round; that over all plans is the bound of the result.
package cascade

import (
	"context"
	"errors"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

var inf = math.Inf(1)

// Settings must be the same in all regions, but for the plans and OnRound.
type Settings struct {
	// Coordinator is the region that stands between the others, or "" if they talk as peers.
	Coordinator string
	FlatStart   bool
	// Penalty scales the first penalty. Growth multiplies it after each round with open builds.
	Penalty, Growth  float64
	ToleranceMW, Gap float64
	GapCost          *float64
	// MostRounds limits the rounds with open builds, and MostTrials the plans that are settled to improve on theirs.
	MostRounds, MostTrials int

	// Fixed is the only plan to consider, and Start one to try first. Each region needs only its own part.
	Fixed, Start *grid.Plan
	OnRound      func(Round)
}

// The phases of a run.
const (
	PhaseDispatch = "dispatch"
	PhasePlan     = "plan"
	PhasePolish   = "polish"
	PhaseImprove  = "improve"
	PhaseBound    = "bound"
)

// Round is what all regions know after one round. Money is per year.
type Round struct {
	Phase      string
	MismatchMW float64
	// Cost is that of the regions' answers, which agree only to MismatchMW. It is NaN where it was not added up.
	Cost float64
	// Best is the cost of the best agreed plan so far, or +Inf.
	Best, Bound float64
	// Trials counts the plans that have been fixed so far.
	Trials int
}

// Agreement is one region's view of an agreed plan.
type Agreement struct {
	Operation region.Operation
	// Total is the cost of all regions together.
	Total      grid.Costs
	MismatchMW float64
}

// Outcome is one region's view of how a run ended.
type Outcome struct {
	// Agreements are ever cheaper.
	Agreements []Agreement
	// Bound is proven, and +Inf if no plan exists or the fixed one has no dispatch.
	Bound  float64
	Trials int
	// OutOfTrials says that the search for a better plan met its limit.
	OutOfTrials bool
}

// party is one region in a run.
type party struct {
	*region.Region
	Settings
	talk  *talk
	bench *bench
	// planner is made on first use.
	planner       *region.Planner
	plannerSolver lp.Solver

	// mostPerHour is, by condition, more than all regions together can spend.
	mostPerHour []float64
	cuts        []cut
	// wishes are the plans that the region has chosen for itself.
	wishes []grid.Plan
	// tried holds, by the region's own part of a plan, the numbers of the trials that had it.
	tried   map[string][]int
	best    *trial
	outcome Outcome
}

// Run takes a region through the rounds. It gives the best so far even with an error.
func Run(ctx context.Context, r *region.Region, mail Mail, settings Settings) (Outcome, error) {
	p := &party{Region: r, Settings: settings, tried: map[string][]int{}, outcome: Outcome{Bound: -inf}}
	p.talk, p.bench = &talk{mail: mail, region: r, coordinator: settings.Coordinator}, newBench(r)
	defer p.close()
	err := p.run(ctx)
	if err != nil && ctx.Err() == nil {
		p.talk.quit(err)
	}
	return p.outcome, err
}

func (p *party) close() {
	p.bench.close()
	if p.plannerSolver != nil {
		p.plannerSolver.Close()
	}
}

func (p *party) run(ctx context.Context) error {
	if err := p.prepare(ctx); err != nil {
		return err
	}
	if p.Fixed != nil {
		t, err := p.settle(ctx, PhasePolish, p.Part(*p.Fixed), p.flat())
		if err == nil && math.IsInf(t.floor, 1) {
			p.outcome.Bound = inf
		}
		return err
	}
	from, err := p.begin(ctx)
	if err != nil {
		return err
	}
	last, err := p.negotiate(ctx, from)
	if errors.Is(err, region.ErrInfeasible) {
		p.outcome.Bound = inf
		return nil
	}
	if err != nil {
		return err
	}
	return p.improve(ctx, last)
}

func (p *party) prepare(ctx context.Context) (err error) {
	if err := p.talk.greet(ctx, p.terms()); err != nil {
		return err
	}
	total := func(figures []float64) ([]float64, error) { return p.talk.total(ctx, "scale", figures...) }
	if err := region.AgreeScale([]*region.Region{p.Region}, total); err != nil {
		return err
	}
	most := make([]float64, len(p.Own.Conditions))
	for c := range most {
		most[c] = 1 + 1.01*p.MostPerHour(c)
	}
	p.mostPerHour, err = total(most)
	return err
}

// begin gives the terms from which the builds are negotiated: those of the best plan to begin with, if it has a dispatch.
func (p *party) begin(ctx context.Context) ([]accord, error) {
	if !p.FlatStart {
		if _, err := p.settle(ctx, PhaseDispatch, grid.Plan{}, p.flat()); err != nil {
			return nil, err
		}
	}
	if p.Start != nil {
		if _, err := p.settle(ctx, PhaseDispatch, p.Part(*p.Start), p.accords()); err != nil {
			return nil, err
		}
	}
	return p.accords(), nil
}

// accords are those of the best plan or, with none, flat.
func (p *party) accords() []accord {
	if p.best == nil {
		return p.flat()
	}
	accords := make([]accord, len(p.best.accords))
	for c, a := range p.best.accords {
		accords[c] = a.clone()
		accords[c].penalty = p.firstPenalty()
	}
	return accords
}

func (p *party) flat() []accord {
	accords := make([]accord, len(p.Own.Conditions))
	for c := range accords {
		accords[c] = accord{make([]float64, p.Quantities()), make([]float64, p.Quantities()), p.firstPenalty()}
	}
	return accords
}

// firstPenalty makes a twentieth of the grid's load, off target, cost a typical price at the margin.
func (p *party) firstPenalty() float64 {
	return p.Penalty * p.Scale.PricePerMWh / (p.Scale.PowerMW / 20)
}

func (p *party) bestCost() float64 {
	if p.best == nil {
		return inf
	}
	return p.outcome.Agreements[len(p.outcome.Agreements)-1].Total.Total()
}

// cutoff is the cost from which a plan is no improvement.
func (p *party) cutoff() float64 {
	if p.best == nil {
		return inf
	}
	allowed := p.Gap * math.Abs(p.bestCost())
	if p.GapCost != nil {
		allowed = min(allowed, *p.GapCost)
	}
	return p.bestCost() - max(allowed, 1e-6*math.Abs(p.bestCost()), 1e-6)
}

func (p *party) report(phase string, mismatchMW, cost float64) {
	if p.OnRound != nil {
		p.OnRound(Round{phase, mismatchMW, cost, p.bestCost(), p.outcome.Bound, p.outcome.Trials})
	}
}

// yearly is the investment plus each condition's cost per hour over its hours. It is +Inf if some cost is beyond all dispatches.
func (p *party) yearly(investment float64, perHour []float64) float64 {
	for c, cost := range perHour {
		if cost > p.mostPerHour[c] {
			return inf
		}
	}
	for c, cost := range perHour {
		if hours := p.Own.Conditions[c].WeightHours(); hours > 0 {
			investment += hours * cost
		}
	}
	return investment
}
