package region

import (
	"context"
	"errors"
	"fmt"

	"github.com/gridwright/gridwright/core/lp"
)

// ErrInfeasible says that no dispatch meets the model, whatever the ties carry.
var ErrInfeasible = errors.New("no dispatch meets the regions' rules")

// solveSecurely minimises until a solution breaks nothing that the blocks have left out.
func solveSecurely(ctx context.Context, solver lp.Solver, m *model, blocks ...*block) (lp.Solution, error) {
	for {
		solution, err := m.solve(ctx, solver)
		if err != nil {
			return solution, err
		}
		if added, err := tighten(ctx, blocks, solution.Values); err != nil || !added {
			return solution, err
		}
	}
}

// solve minimises until a solution keeps the rows in reserve too.
func (m *model) solve(ctx context.Context, solver lp.Solver) (lp.Solution, error) {
	for {
		solution, err := solver.Solve(ctx, &m.Model, lp.Settings{NoPresolve: true})
		switch {
		case err != nil:
			return solution, err
		case solution.Status == lp.Infeasible:
			return solution, ErrInfeasible
		case solution.Status == lp.Stopped:
			return solution, ctx.Err()
		case solution.Status != lp.Optimal:
			return solution, fmt.Errorf("a region's model ended as %v", solution.Status)
		case !m.callUp(solution.Values):
			return solution, nil
		}
	}
}

func tighten(ctx context.Context, blocks []*block, values []float64) (added bool, err error) {
	for _, b := range blocks {
		more, err := b.tighten(ctx, values)
		if err != nil {
			return false, err
		}
		added = added || more
	}
	return added, nil
}
