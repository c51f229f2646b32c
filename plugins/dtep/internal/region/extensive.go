package region

import (
	"context"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/lp"
)

// handOver gives HiGHS the whole mixed-integer model. It gives the best so far even with an error.
func (p *planning) handOver(ctx context.Context, objective sum, s Search) (Proposal, error) {
	best, hours := Proposal{Cost: inf, Bound: -inf}, p.regions[0].Hours()
	for _, b := range p.blocks {
		if err := b.writeOut(ctx); err != nil {
			return best, err
		}
	}
	for _, r := range p.model.reserves {
		for _, excess := range r.excesses {
			p.model.atMost(r.name, excess, sum{})
		}
	}
	settings := lp.Settings{Gap: s.Gap}
	if s.GapCost != nil {
		settings.Gap = 0 // HiGHS would end at either gap, and both must hold
	}
	for i, value := range p.fixings(s.Start) {
		whole := p.model.AddInteger("whole", 0, 1, 0)
		p.model.equal("whole", of(whole), of(p.binaries[i]))
		settings.Start = append(settings.Start, lp.Term{Column: whole, Factor: float64(value)})
	}
	p.model.minimise(objective.plus(objective.constant, p.unit))
	solution, err := p.solver.Solve(ctx, &p.model.Model, settings)
	switch {
	case err != nil:
		return best, err
	case solution.Status == lp.Infeasible:
		return best, ErrInfeasible
	case solution.Status == lp.Stopped:
		err = ctx.Err()
	case solution.Status != lp.Optimal:
		return best, fmt.Errorf("the regions' model ended as %v", solution.Status)
	}
	if best.Bound = solution.Bound * hours; solution.Values != nil {
		best.Plan, best.Cost = p.planAt(solution.Values), solution.Objective*hours
	}
	return best, err
}

// writeOut adds every state, and every limit of each.
func (b *block) writeOut(ctx context.Context) error {
	for index, o := range b.outages {
		if err := ctx.Err(); err != nil {
			return err
		}
		if b.states[index] == nil {
			if err := b.addState(index); err != nil {
				return err
			}
		}
		for i, branch := range b.all.Branches {
			if s := b.states[index]; i != o.branch && !s.limited[i] && !math.IsInf(o.limitMW(branch), 1) {
				s.limitFlow(i)
			}
		}
	}
	return nil
}
