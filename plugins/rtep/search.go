package rtep

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

// search goes in stages: the cheapest secure plan, whose cost bounds every other's; plans that meet the limits; and the proof.
type search struct {
	*ledger
	criterion *criterion
	settings  expand.Settings
	progress  method.Progress
	// state is what has been reported. Its bound is proven, and its best is the ledger's.
	state expand.Progress
	// closed says that the bound has reached the best plan or, with none, that no plan meets the limits.
	closed bool
	// triedAll says that every plan is in the ledger, and spent that the proof ran out of plans.
	triedAll, spent bool
}

func (p *problem) plan(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	model := expand.NewModel(p.c, p.Rules)
	s := &search{
		ledger: &ledger{problem: p, tried: map[string]*trial{}}, criterion: &criterion{Outages: model.Outages(), model: model},
		state: expand.Progress{Bound: math.Inf(-1)},
	}
	s.onBest, s.progress = s.announce, progress
	result, err := planning.Solve(ctx, request, planning.Problem{
		Model: model, Criterion: s.criterion, Algorithm: expand.Algorithm(p.Algorithm), Controls: p.Controls, Claim: *p.claim(nil), Run: s.run,
	}, progress)
	if err == nil && result.Status != method.Infeasible {
		s.finish(ctx, &result)
	}
	return result, err
}

func (s *search) run(ctx context.Context, shared *expand.Search, settings expand.Settings) (expand.Outcome, error) {
	s.settings = settings
	secure, err := s.secureStage(ctx, shared)
	if err == nil && secure.Best == nil && secure.Proven && s.best == nil {
		return secure, nil
	}
	proofStage := func(ctx context.Context) error { return s.proofStage(ctx, shared) }
	for _, stage := range []func(context.Context) error{s.bendersStage, s.localStage, proofStage, s.tieStage} {
		if err == nil && ctx.Err() == nil {
			err = stage(ctx)
		}
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	s.announce()
	// That no plan meets the limits is for finish to say: the shared explanation knows only of security.
	return expand.Outcome{Progress: s.state, Proven: s.isProven() && s.best != nil}, err
}

// mostPlans keeps the default effort about the same whatever the size of the case.
func (s *search) mostPlans() int {
	const work, fewest, most = 8e7, 100, 20_000
	planned := s.c
	if cheapest := s.least((*trial).cost); cheapest != nil {
		planned = s.c.With(cheapest.plan)
	}
	perPlan := float64(len(s.c.Conditions) * (len(cascade.Events(planned)) + len(planned.Branches) + 1) * (len(planned.Branches) + 1))
	return cmp.Or(s.MaxPlans, int(min(max(work/perPlan, fewest), most)))
}

// secureStage finds the cheapest secure plan. Once it has any, it leaves part of a time limit for simulating it, and for meeting the limits.
func (s *search) secureStage(ctx context.Context, shared *expand.Search) (expand.Outcome, error) {
	const graceAfterStop = 700 * time.Millisecond
	shareOfTime := 0.85
	if s.isSet() || s.Frontier > 1 {
		shareOfTime = 0.5
	}
	if start := s.settings.Start; start != nil {
		if _, err := s.try(ctx, *start); err != nil {
			return expand.Outcome{}, err
		}
	}
	stageCtx, endStage := context.WithCancel(ctx)
	defer endStage()
	began := time.Now()
	endInTime := sync.OnceFunc(func() {
		if deadline, limited := ctx.Deadline(); limited {
			time.AfterFunc(time.Duration(shareOfTime*float64(deadline.Sub(began)))-time.Since(began), endStage)
		}
	})
	outcome, err := s.runShared(stageCtx, shared, func(p expand.Progress) {
		if p.Best != nil {
			endInTime()
		}
	})
	if outcome.Best == nil || err != nil {
		return outcome, err
	}
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), graceAfterStop)
		defer cancel()
	}
	if _, err = s.try(ctx, outcome.Best.Plan); ctx.Err() != nil {
		err = nil
	}
	s.conclude(outcome)
	return outcome, err
}

// runShared runs a search whose bound holds for the whole problem. Its plans count only through the ledger.
func (s *search) runShared(ctx context.Context, shared *expand.Search, watch func(expand.Progress)) (expand.Outcome, error) {
	before, settings := s.state, s.settings
	settings.OnProgress = func(p expand.Progress) {
		s.state.Nodes, s.state.LPs, s.state.States = before.Nodes+p.Nodes, before.LPs+p.LPs, p.States
		s.state.Bound = max(s.state.Bound, p.Bound)
		watch(p)
		s.announce()
	}
	if s.criterion.ledger != nil && s.best != nil {
		settings.Start = &s.best.plan
	}
	outcome, err := shared.Run(ctx, s.criterion.model.ExpectedCost(), settings)
	if err == nil {
		settings.OnProgress(outcome.Progress)
	}
	return outcome, err
}

// conclude takes over a search's proof, if the ledger has a plan as cheap as its own.
func (s *search) conclude(outcome expand.Outcome) {
	const rounding = 5e-7 // between the search's pricing and the check's
	if theirs := outcome.Best; outcome.Proven {
		s.closed = theirs == nil && s.best == nil || theirs != nil && s.best != nil && s.best.cost() <= theirs.Objective+rounding*math.Abs(theirs.Objective)
	}
}

func (s *search) isProven() bool {
	if s.closed || s.best == nil {
		return s.closed
	}
	gapCost := s.best.cost() - s.state.Bound
	return gapCost <= s.Gap*math.Abs(s.best.cost()) && (s.GapCost == nil || gapCost <= *s.GapCost)
}

func (s *search) announce() {
	if s.state.Plans = len(s.tried); s.best != nil {
		if s.state.Best == nil || !s.state.Best.Plan.Equal(s.best.plan) {
			s.state.Best = &expand.Solution{Plan: s.best.plan, Objective: s.best.cost(), Costs: s.best.costs, Dispatch: s.report.Dispatch}
		}
		s.state.Bound = min(s.state.Bound, s.best.cost())
	}
	s.settings.OnProgress(s.state)
}

func (s *search) localStage(ctx context.Context) (err error) {
	if s.Frontier <= 1 && (s.isProven() || !s.isSet()) {
		return nil
	}
	s.onTried = func() {
		s.progress.Report(method.Step{Phase: "simulating", Counters: []method.Counter{{Name: "plans", Count: len(s.tried)}}})
	}
	if s.Frontier > 1 {
		s.triedAll, err = s.tryAll(ctx, s.mostPlans())
	}
	if !s.triedAll && err == nil {
		return s.improve(ctx, s.mostPlans())
	}
	if s.closed = s.closed || s.triedAll; s.triedAll && s.best != nil {
		s.state.Bound = s.best.cost()
	}
	return err
}

// proofStage goes through the secure plans that could be cheaper than the best.
func (s *search) proofStage(ctx context.Context, shared *expand.Search) error {
	if s.isProven() {
		return nil
	}
	mostScans, mostNodes := s.mostPlans()/4, 3*min(s.mostPlans(), math.MaxInt/3)
	if _, limited := ctx.Deadline(); limited && s.MaxPlans == 0 || !s.isSet() {
		mostScans, mostNodes = math.MaxInt, math.MaxInt
	}
	s.criterion.limit(s.ledger, mostScans)
	outcome, err := s.runShared(ctx, shared, func(p expand.Progress) {
		if p.Nodes > mostNodes {
			s.criterion.scansLeft = 0
		}
	})
	if s.spent = errors.Is(err, errSpent); s.spent {
		return nil
	}
	s.conclude(outcome)
	return err
}

// tieStage swaps circuits for others of the same cost, for as long as that makes the blackouts smaller.
func (s *search) tieStage(ctx context.Context) error {
	mostTried := len(s.tried) + s.mostPlans()
	for at := (*trial)(nil); at != s.best && s.best.worstMW > 0; {
		at = s.best
		ties := slices.DeleteFunc(s.swaps(at.plan, nil), func(plan grid.Plan) bool {
			return math.Abs(s.Investment(s.c, plan)-at.costs.Investment) > 1e-9*at.costs.Investment
		})
		for some := range slices.Chunk(ties[:min(len(ties), mostTried-len(s.tried))], batch) {
			if _, err := s.try(ctx, some...); err != nil {
				return err
			}
		}
	}
	return nil
}
