package ac

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/parallel"
)

// Analyse runs the AC power flow of a planned network (see [grid.Case.With]), intact and after
// each outage that the request asks for. The report does not depend on the number of threads.
//
// The AC data come from the case's tables. Bad data is a [grid.Faults] error; a state that does not converge is a violation.
func Analyse(ctx context.Context, c *grid.Case, request Request) (*Report, error) {
	a, err := newAnalysis(c, request)
	if err != nil {
		return nil, err
	}
	sched := a.newSchedule(a.operate(grid.Dispatch{}), loss{}, a.dc, nil)
	report := &Report{Warnings: slices.Concat(a.warnings, a.scheduleWarnings(sched)), Data: a.data()}
	if a.intact = a.newSolver(); !a.solveIntact(a.intact, sched) {
		report.Violations = []Violation{{Kind: NoSolution}}
		return report, ctx.Err()
	}
	report.Intact, report.Violations = a.intact.flow(nil), a.judge(a.intact, outage{})
	report.Warnings = append(report.Warnings, a.swingWarnings()...)
	if err := a.applyOutages(ctx, report); err != nil {
		return nil, err
	}
	return report, nil
}

// analysis is one call of Analyse.
type analysis struct {
	Request
	*network
	// shared tells that running units share an island's imbalance, in place of its slack.
	shared bool
	maxMW  []float64 // by unit
	// watched tells, by bus, whether its voltage is monitored.
	watched []bool
	intact  *solver
}

func newAnalysis(c *grid.Case, request Request) (*analysis, error) {
	if request.Condition < 0 || request.Condition >= len(c.Conditions) {
		return nil, fmt.Errorf("ac: no condition has index %d: the case has %d", request.Condition, len(c.Conditions))
	}
	// The dispatch is given, so only the outages and the area need to fit the case.
	rules := request.Rules
	rules.Dispatch, rules.CarbonPrice, rules.CarbonCapT, rules.MinRenewableShare, rules.LossCost = grid.DispatchEconomic, nil, nil, nil, nil
	if _, _, err := rules.Resolve(c); err != nil {
		return nil, err
	}
	n, err := newNetwork(c.Under(request.Rules).During(c.Conditions[request.Condition]))
	if err != nil {
		return nil, err
	}
	a := &analysis{Request: request, network: n, shared: request.Dispatch != nil || request.Rules.Dispatch == grid.DispatchStored}
	a.maxMW = make([]float64, len(c.Units))
	for g, u := range c.Units {
		if u.Store == nil { // a store shares no imbalance
			_, a.maxMW[g] = c.Conditions[request.Condition].RangeMW(u)
		}
	}
	a.watched = watchedBuses(n.c, request.Rules.Area)
	return a, nil
}

func (a *analysis) applyOutages(ctx context.Context, report *Report) error {
	outages := a.outages()
	if len(outages) == 0 {
		return ctx.Err()
	}
	a.intact.factors.TouchAll()
	a.intact.factors.Refresh(a.intact.jacobianRow)
	solvers := sync.Pool{New: func() any { return a.newSolver() }}
	found := make([][]Violation, len(outages))
	err := parallel.Each(ctx, len(outages), cmp.Or(max(a.Threads, 0), runtime.GOMAXPROCS(0)), func(k int) (err error) {
		s := solvers.Get().(*solver)
		defer solvers.Put(s)
		found[k], err = a.apply(s, outages[k])
		return err
	})
	report.Outages, report.Violations = len(outages), append(report.Violations, slices.Concat(found...)...)
	return err
}

func (a *analysis) apply(s *solver, o outage) ([]Violation, error) {
	sched, err := a.scheduleAfter(o)
	if err != nil {
		return nil, err
	}
	if !a.solveOutage(s, sched, o.lost.branches) {
		if a.Visit != nil {
			a.Visit(o.id, nil)
		}
		return []Violation{{Contingency: o.id, Kind: NoSolution}}, nil
	}
	if a.Visit != nil {
		a.Visit(o.id, s.flow(o.lost.branches))
	}
	return a.judge(s, o), nil
}
