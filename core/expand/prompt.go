package expand

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/lp"
)

// stopGrace is how long a solver has to answer a stop with its last bound.
const stopGrace = 200 * time.Millisecond

// promptSolver returns soon after the context ends, although HiGHS looks at neither clock nor
// stop for long stretches of a large MILP. Such a solve is left to end by itself, unheard,
// so neither the solver nor the model may be used again after a stop.
type promptSolver struct {
	lp.Solver
	// ended is closed once the last solve has returned.
	ended chan struct{}

	mu        sync.Mutex
	abandoned bool
}

func (p *promptSolver) Solve(ctx context.Context, m *lp.Model, s lp.Settings) (lp.Solution, error) {
	heard := s
	heard.OnSolution = func(values []float64, objective float64) { p.hear(func() { s.OnSolution(values, objective) }) }
	heard.OnBound = func(bound float64) { p.hear(func() { s.OnBound(bound) }) }
	var solution lp.Solution
	var err error
	p.ended = make(chan struct{})
	go func() {
		defer close(p.ended)
		solution, err = p.Solver.Solve(ctx, m, heard)
	}()
	select {
	case <-p.ended:
	case <-ctx.Done():
	}
	select {
	case <-p.ended:
		return solution, err
	case <-time.After(stopGrace):
		p.hear(func() { p.abandoned = true })
		return lp.Solution{Status: lp.Stopped, Bound: math.Inf(-1)}, nil
	}
}

func (p *promptSolver) hear(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.abandoned {
		f()
	}
}

func (p *promptSolver) Close() {
	if !p.abandoned {
		p.Solver.Close()
		return
	}
	go func() {
		<-p.ended
		p.Solver.Close()
	}()
}
