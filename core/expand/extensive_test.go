package expand_test

import (
	"context"
	"errors"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

// secondThoughts fails a MILP once it has solved it.
type secondThoughts struct{ lp.Solver }

func (s secondThoughts) Solve(ctx context.Context, m *lp.Model, settings lp.Settings) (lp.Solution, error) {
	solution, err := s.Solver.Solve(ctx, m, settings)
	if err == nil && settings.OnSolution != nil {
		settings.OnSolution(solution.Values, solution.Objective)
		return lp.Solution{}, errors.New("a row is broken")
	}
	return solution, err
}

func TestASolverThatRejectsItsOptimumLeavesTheProofToTheTree(t *testing.T) {
	rules := grid.DefaultRules()
	rules.Outages, rules.VollPerMWh = grid.OutagesNone, new(1000.0)
	got := solve(t, testcase.ThreeFutures(), rules, expand.Settings{Algorithm: expand.Extensive, Solver: func() (lp.Solver, error) {
		solver, err := lp.HiGHS()
		return secondThoughts{solver}, err
	}})
	if !got.Proven || !near(got.Best.Objective, 7080, 1e-9) {
		t.Errorf("proven %v at %v, want 7080", got.Proven, got.Best.Objective)
	}
}

// deaf ends the context, and answers only once it is let go.
type deaf struct {
	stop          context.CancelFunc
	letGo, closed chan struct{}
}

func (d deaf) Solve(_ context.Context, _ *lp.Model, settings lp.Settings) (lp.Solution, error) {
	d.stop()
	<-d.letGo
	settings.OnSolution(nil, 0) // which would panic, if it were heard
	return lp.Solution{Status: lp.Stopped}, nil
}

func (d deaf) Close() { close(d.closed) }

func TestASolverThatMissesTheStopIsLeftBehind(t *testing.T) {
	rules := grid.DefaultRules()
	rules.Outages, rules.VollPerMWh = grid.OutagesNone, new(1000.0)
	model := expand.NewModel(testcase.ThreeFutures(), rules)
	search, err := expand.NewSearch(model, nil)
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	solver := deaf{stop, make(chan struct{}), make(chan struct{})}
	got, err := search.Run(ctx, model.ExpectedCost(), expand.Settings{
		Algorithm: expand.Extensive, Start: &grid.Plan{}, Solver: func() (lp.Solver, error) { return solver, nil },
	})
	if err != nil || got.Best == nil || got.Proven {
		t.Errorf("got %+v, %v; want the start, unproven", got, err)
	}
	close(solver.letGo)
	<-solver.closed
}
