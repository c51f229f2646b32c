package sequence

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// commit solves a part's MILP once, and judges its solution. The gap narrows only if that brings nothing new.
func (s *search) commit(ctx context.Context, p *part) error {
	s.committed[p] = true
	values, bound, err := s.solveMILP(ctx, p.fixed, math.Ldexp(s.finalGap(), -p.stalls))
	if p.bound = max(p.bound, bound); values == nil {
		return err
	}
	rows, best := s.whole.Rows(), s.best
	settled, err := s.judge(ctx, values)
	switch {
	case err != nil:
		return err
	case !settled && s.settings.Algorithm == expand.Auto:
		return s.explore(ctx, &part{fixed: values[:s.builds], bound: p.bound}, values)
	case s.whole.Rows() == rows && s.best == best:
		p.stalls++
	}
	return nil
}

// mostAttempts bounds the small MILPs of one exploration.
const mostAttempts = 20

// explore looks for a good schedule of one plan by small MILPs. They keep the commitments that
// are whole in the relaxation, as far as those agree with the last schedule that was tried.
func (s *search) explore(ctx context.Context, p *part, last []float64) error {
	for range mostAttempts {
		point, err := s.relax(ctx, p)
		if point == nil {
			return err
		}
		fixed := s.rounded(point)
		for i, v := range s.binaries {
			if math.Abs(point[v]-fixed[i]) > wholeTolerance || last != nil && last[v] != fixed[i] {
				fixed[i] = free
			}
		}
		if last, _, err = s.solveMILP(ctx, fixed, s.exploringGap(p)); last == nil {
			return err
		}
		settled, err := s.judge(ctx, last)
		if settled || err != nil {
			return err
		}
	}
	return nil
}

// exploringGap is wider the further a plan's bound lies above the least, since a cheaper plan is then likely.
func (s *search) exploringGap(p *part) float64 {
	lead := (p.bound - s.bound()) / (math.Abs(p.bound) + 1)
	return max(s.finalGap(), min(lead/2, loosestGap)) / 2
}

// rounded gives the binaries' values.
func (s *search) rounded(point []float64) (values []float64) {
	for _, v := range s.binaries {
		values = append(values, math.Round(point[v]))
	}
	return values
}

// solveMILP gives a solution with whole binaries, and a bound. It gives no solution where none can matter.
func (s *search) solveMILP(ctx context.Context, fixed []float64, gap float64) (values []float64, bound float64, err error) {
	s.fix(&s.whole, fixed)
	inner, stop := context.WithCancel(ctx)
	defer stop()
	settings, inHand, beaten := lp.Settings{Gap: gap, Seed: s.settings.Seed}, math.Inf(1), false
	if s.best != nil && s.holds(fixed, s.bestPoint) {
		inHand = s.best.Objective
		for v, value := range s.bestPoint {
			settings.Start = append(settings.Start, lp.Term{Column: lp.Column(v), Factor: value})
		}
	}
	settings.OnBound = func(bound float64) {
		if beaten = beaten || math.IsInf(inHand, 1) && bound*s.moneyUnit >= s.cutoff(); beaten {
			stop()
		}
	}
	// With no plan in hand, a MILP that has a solution leaves time to judge it before a time limit.
	if deadline, limited := ctx.Deadline(); limited && s.best == nil {
		late, cancel := context.WithDeadline(ctx, deadline.Add(-time.Until(deadline)/5))
		defer cancel()
		stopWhenLate := sync.OnceFunc(func() { context.AfterFunc(late, stop) })
		settings.OnSolution = func([]float64, float64) { stopWhenLate() }
	}
	solution, err := s.milp.Solve(inner, &s.whole, settings)
	// Presolve has been seen to cut off optima, which shows as a bound above a solution in hand.
	if err == nil && solution.Bound*s.moneyUnit > inHand+10*precision*(math.Abs(inHand)+1) {
		settings.NoPresolve = true
		solution, err = s.milp.Solve(inner, &s.whole, settings)
	}
	switch {
	case err != nil:
		return nil, math.Inf(-1), err
	case beaten:
		return nil, s.cutoff(), nil
	case solution.Status == lp.Stopped && (solution.Values == nil || ctx.Err() != nil):
		return nil, solution.Bound * s.moneyUnit, ctx.Err()
	}
	s.nodes += solution.Nodes
	for i := 0; solution.Values != nil && i < len(s.binaries); i++ {
		solution.Values[s.binaries[i]] = math.Round(solution.Values[s.binaries[i]])
	}
	return solution.Values, solution.Bound * s.moneyUnit, nil
}

func (s *search) holds(fixed, point []float64) bool {
	for i, value := range fixed {
		if value != free && value != math.Round(point[s.binaries[i]]) {
			return false
		}
	}
	return true
}

// judge finds the best dispatch of a plan and its commitments, with every binary exactly 0 or 1, and keeps it if it
// is secure. The solution is settled unless new cuts have taken it away, or made it dearer by more than the gap.
func (s *search) judge(ctx context.Context, values []float64) (settled bool, _ error) {
	fixed, plan := s.rounded(values), s.planAt(values)
	if s.settings.Fixed != nil {
		plan = *s.settings.Fixed
	}
	if !s.rules.WithinBudget(s.rules.Investment(s.original, plan)) {
		s.exclude(fixed[:s.builds])
		return true, nil
	}
	s.fix(&s.relaxed, fixed)
	for cuts, uncutCost := len(s.cuts), 0.0; ; {
		point, cost, err := s.solveLP(ctx, math.Inf(1))
		if point == nil && err == nil && len(s.cuts) == cuts {
			s.exclude(fixed) // the MILP's tolerances let it through
		}
		if len(s.cuts) == cuts {
			uncutCost = cost
		}
		if point == nil || s.best != nil && cost >= s.best.Objective {
			return len(s.cuts) == cuts, err
		}
		if s.refine(point, s.finalGap()/10) {
			continue
		}
		switch added, secure, err := s.separate(ctx, s.scan, point, toleranceMW); {
		case err != nil:
			return false, err
		case secure:
			s.accept(plan, point)
			return cost-uncutCost <= s.finalGap()*math.Abs(cost), nil
		case added == 0:
			return false, errors.New("sequence: a failed sequence gives no cut; the case's reactances or ratings may lie too far apart for the arithmetic")
		}
	}
}

func (s *search) accept(plan grid.Plan, point []float64) {
	dispatch := s.dispatchAt(s.schedule, point)
	costs := s.costs(plan, dispatch)
	if s.best != nil && costs.Total() >= s.best.Objective {
		return
	}
	s.best, s.bestPoint = &expand.Solution{Plan: plan, Objective: costs.Total(), Costs: costs, Dispatch: dispatch}, slices.Clone(point)
	// On the true curves, it meets every tangent that is still to come.
	for _, c := range s.curves {
		if on := math.Round(c.on.At(point)); on == 1 {
			s.bestPoint[c.excess.Terms[0].Var] += max(c.PerHour(c.outputMW.At(point))-c.perH.At(point), 0)
		}
	}
	s.report()
}
