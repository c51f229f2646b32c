package sequence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// Search finds the plan and the schedule of least cost under hourly timing. In the solution's
// dispatch, a unit that is off is left out. If the context ends, it returns the best so far and no error.
//
// [expand.Auto] branches on the builds with the commitments relaxed, which with rounded cuts bounds each plan closely by
// LPs alone. A plan that could be the best gets a schedule from small MILPs, and a whole MILP only if its gap stays open.
// [expand.Benders] solves the MILP in builds and commitments together, adds the cuts of its solution, and
// starts again. [expand.Extensive] writes every state into that MILP.
func (st *Study) Search(ctx context.Context, settings expand.Settings) (expand.Outcome, error) {
	if settings.Fixed != nil && !st.rules.WithinBudget(st.rules.Investment(st.original, *settings.Fixed)) {
		return expand.Outcome{Progress: expand.Progress{Bound: math.Inf(1)}, Proven: true}, nil
	}
	s, err := st.newSearch(settings)
	if err != nil {
		return expand.Outcome{}, err
	}
	defer s.close()
	if err := s.run(ctx); err != nil && (ctx.Err() == nil || !errors.Is(err, ctx.Err())) {
		return expand.Outcome{}, err
	}
	outcome := expand.Outcome{Progress: s.progress(), Proven: math.IsInf(s.bound(), 1)}
	if s.best != nil {
		outcome.Proven = s.best.Objective-outcome.Bound <= s.allowedGap()
	}
	return outcome, nil
}

type search struct {
	*master
	*scanner
	settings expand.Settings
	// simplex keeps the basis of the relaxed master.
	simplex, milp lp.Solver

	open []*part
	// last is the latest optimum of the relaxed master.
	last relaxation
	// closed is the least bound of the parts that are done with.
	closed float64
	best   *expand.Solution
	// bestPoint is the best solution in the master's variables.
	bestPoint []float64
	cuts      map[string]bool
	// knapsacks are the cuts that can be rounded.
	knapsacks []linear.Affine

	// committed holds the parts that have had a whole MILP.
	committed map[*part]bool

	nodes, lps, plans int
}

const (
	free = -1
	// loosestGap is that of any MILP at most.
	loosestGap = 0.01
	// A part is left with the bound that it has after mostStalls.
	mostStalls = 8
	// mostCommitted is how many plans have MILPs of their own. Beyond that they are too alike in cost to be told apart one by one.
	mostCommitted  = 6
	wholeTolerance = 1e-6
)

func (st *Study) newSearch(settings expand.Settings) (_ *search, err error) {
	settings.Algorithm = cmp.Or(settings.Algorithm, expand.Auto)
	s := &search{scanner: newScanner(settings.Threads), settings: settings, closed: math.Inf(1), cuts: map[string]bool{}, committed: map[*part]bool{}}
	if s.master, err = st.newMaster(settings.Fixed); err != nil {
		return nil, err
	}
	open := settings.Solver
	if open == nil {
		open = lp.HiGHS
	}
	if s.simplex, err = open(); err != nil {
		return nil, err
	}
	if s.milp, err = open(); err != nil {
		s.simplex.Close()
		return nil, err
	}
	return s, nil
}

func (s *search) close() {
	s.simplex.Close()
	s.milp.Close()
}

func (s *search) run(ctx context.Context) error {
	root := &part{fixed: slices.Repeat([]float64{free}, s.builds), bound: math.Inf(-1)}
	s.open = []*part{root}
	switch s.settings.Algorithm {
	case expand.Auto:
		s.offerCapacities()
	case expand.Benders:
		root.stage = committing
	case expand.Extensive:
		root.stage = committing
		if err := s.writeSequences(ctx); err != nil {
			return err
		}
	default:
		return fmt.Errorf("sequence: there is no algorithm %q", s.settings.Algorithm)
	}
	if s.settings.Start != nil && s.builds > 0 {
		if err := s.explore(ctx, s.partOf(*s.settings.Start), nil); err != nil {
			return err
		}
	}
	for p := s.next(); p != nil; p = s.next() {
		var err error
		switch p.stage {
		case branching:
			err = s.branch(ctx, p)
		case exploring:
			p.stage = committing
			err = s.explore(ctx, p, nil)
		case committing:
			err = s.commit(ctx, p)
		}
		if err != nil {
			return err
		}
		s.report()
	}
	return nil
}

// fix sets the bounds of a model's binaries. Those beyond the values are free.
func (s *search) fix(model *lp.Model, values []float64) {
	for i, v := range s.binaries {
		if i < len(values) && values[i] != free {
			model.SetColumnBounds(lp.Column(v), values[i], values[i])
		} else {
			model.SetColumnBounds(lp.Column(v), 0, 1)
		}
	}
}

// exclude cuts off the values of the first few binaries.
func (s *search) exclude(values []float64) {
	var changes linear.Affine
	for i, value := range values {
		changes.Constant += value
		changes.Terms = append(changes.Terms, linear.Term{Var: s.binaries[i], Factor: 1 - 2*value})
	}
	s.row("excluded", 1, math.Inf(1), changes)
}

func (s *search) allowedGap() float64 {
	allowed := s.settings.Gap * math.Abs(s.best.Objective)
	if s.settings.GapCost != nil {
		allowed = min(allowed, *s.settings.GapCost)
	}
	return max(allowed, precision*(math.Abs(s.best.Objective)+1))
}

// precision is the least gap that the solver's tolerances let a search close.
const precision = 1e-7

// finalGap is that of a MILP which is to close its part. The rest is left for the tangents.
func (s *search) finalGap() float64 {
	gap := max(s.settings.Gap, precision)
	if s.best != nil {
		gap = s.allowedGap() / (math.Abs(s.best.Objective) + 1)
	}
	return min(0.85*gap, loosestGap)
}

func (s *search) cutoff() float64 {
	switch {
	case s.best == nil:
		return math.Inf(1)
	case s.keepsRunning: // any solution will do
		return math.Inf(-1)
	}
	return s.best.Objective - s.allowedGap()*(1-1e-6)
}

func (s *search) bound() float64 {
	bound := s.closed
	for _, p := range s.open {
		bound = min(bound, p.bound)
	}
	return bound
}

func (s *search) progress() expand.Progress {
	p := expand.Progress{Best: s.best, Bound: s.bound(), Nodes: s.nodes, LPs: s.lps + s.solves, Plans: s.plans, States: len(s.cuts)}
	if s.best != nil {
		p.Bound = min(p.Bound, s.best.Objective)
	}
	return p
}

func (s *search) report() {
	if s.settings.OnProgress != nil {
		s.settings.OnProgress(s.progress())
	}
}
