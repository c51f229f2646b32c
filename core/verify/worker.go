package verify

import (
	"context"
	"errors"

	"github.com/gridwright/gridwright/core/lp"
)

// worker solves the LPs of one condition. It makes a solver only when one is needed.
type worker struct {
	ctx context.Context
	// The dispatch LP has a solver to itself, to stay warm while outages are relieved.
	forDispatch, forRelief lp.Solver
	solved                 int
	// reliefTerms is the size of the relief LPs so far: a measure of work that needs no clock.
	reliefTerms int
}

// solve returns a nil solution for an infeasible model.
func (w *worker) solve(solver *lp.Solver, m *lp.Model) (_ *lp.Solution, err error) {
	if *solver == nil {
		if *solver, err = lp.HiGHS(); err != nil {
			return nil, err
		}
	}
	w.solved++
	solution, err := (*solver).Solve(w.ctx, m, lp.Settings{NoPresolve: true})
	switch {
	case err != nil:
		return nil, err
	case solution.Status == lp.Optimal:
		return &solution, nil
	case solution.Status == lp.Infeasible:
		return nil, nil
	case solution.Status == lp.Stopped:
		return nil, w.ctx.Err()
	}
	return nil, errors.New("the cost of dispatch has no lower bound")
}

func (w *worker) close() {
	for _, solver := range []lp.Solver{w.forDispatch, w.forRelief} {
		if solver != nil {
			solver.Close()
		}
	}
}
