package cascade

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/parallel"
)

// Request is a plan to put through its events.
type Request struct {
	Case  *grid.Case
	Plan  grid.Plan
	Rules grid.Rules
	// Dispatch, if set, is where each condition starts. By default that is the secure dispatch
	// of least cost and, among equals, of least Σ output² / maximum.
	Dispatch []grid.Dispatch
	// Threads limits the parallel work, and never changes the report. 0 is all cores.
	Threads int
}

// Report is what the events do to a plan.
type Report struct {
	// Cascades has every event in the first condition, then in the second, and so on.
	Cascades []Cascade
	// WorstMW and MeanMW are taken over the cascades, each of which counts once. With none they are 0.
	WorstMW, MeanMW float64
	// Dispatch is where they began. If no cascade can depend on it, it is any of the least cost.
	Dispatch []grid.Dispatch
	// Costs are those of the plan at that dispatch, unless the request gave one.
	Costs grid.Costs
}

// Cascade is the course of one event.
type Cascade struct {
	Condition int // index into the case's conditions
	Event     string
	// ShedMW is the blackout: the load that was served before the event, and is lost.
	ShedMW float64
	// Steps are the event itself, and then each round of trips.
	Steps []Step
}

// Step is the loss of some elements, and what follows before the next.
type Step struct {
	// Lost are ids of the planned network.
	Lost []string
	// Islands are all the parts that the AC network is then in, the one with the most buses first.
	Islands []Island
	// ShedMW is the load lost in this step.
	ShedMW float64
}

// Island is a connected part of the network.
type Island struct {
	// Buses are ids. They are left out of a step's first island, which has all that the others do not.
	Buses []string
	// ShedMW is the load that it loses in this step.
	ShedMW float64
}

// ErrInsecure is the error for a plan that has no secure dispatch to start from.
var ErrInsecure = errors.New("the plan has no secure dispatch for a cascade to start from")

// Simulate runs each of the planned network's [Events] in each condition.
// A plan or rules that do not fit the case are a [grid.Faults] error, and so are years and storage.
func Simulate(ctx context.Context, r Request) (*Report, error) {
	if r.Case == nil {
		return nil, errors.New("cascade: the request has no case")
	}
	rules, _, err := r.Rules.Resolve(r.Case)
	if err = cmp.Or(err, r.Case.CheckPlan(r.Plan)); err != nil {
		return nil, err
	}
	planned, threads := r.Case.With(r.Plan), cmp.Or(max(r.Threads, 0), runtime.GOMAXPROCS(0))
	if len(planned.Years) > 0 || slices.ContainsFunc(planned.Units, func(u grid.Unit) bool { return u.Store != nil }) {
		return nil, grid.Faults{{Problem: "cascades are not defined for a case with years or storage", Remedy: "take one year, and leave the storage out"}}
	}
	report := &Report{Dispatch: r.Dispatch}
	if r.Dispatch == nil {
		request := verify.Request{Case: r.Case, Plan: r.Plan, Rules: rules, Threads: threads}
		if report.Dispatch, report.Costs, err = verify.Operate(ctx, request, ties(planned, rules)); report.Dispatch == nil {
			return nil, cmp.Or(err, ErrInsecure)
		}
	}
	if len(report.Dispatch) != len(planned.Conditions) {
		return nil, fmt.Errorf("cascade: %d dispatches for %d conditions", len(report.Dispatch), len(planned.Conditions))
	}
	intact, err := flow.New(planned)
	if err != nil {
		return nil, err
	}
	starts, events := make([]*start, len(planned.Conditions)), eventsOf(planned)
	for i, dispatch := range report.Dispatch {
		starts[i] = newStart(planned.During(planned.Conditions[i]), intact, rules, planned.Conditions[i], dispatch)
	}
	report.Cascades = make([]Cascade, len(starts)*len(events))
	err = parallel.Each(ctx, len(report.Cascades), threads, func(i int) (err error) {
		c, e := &report.Cascades[i], events[i%len(events)]
		c.Condition, c.Event = i/len(events), e.Name
		if c.Steps, err = starts[c.Condition].follow(ctx, e); err != nil {
			return fmt.Errorf("the cascade of %s in condition %s: %w", e.Name, planned.Conditions[c.Condition].ID, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	report.sum()
	return report, nil
}

func (r *Report) sum() {
	totalMW := 0.0
	for i := range r.Cascades {
		c := &r.Cascades[i]
		for _, step := range c.Steps {
			c.ShedMW += step.ShedMW
		}
		r.WorstMW, totalMW = max(r.WorstMW, c.ShedMW), totalMW+c.ShedMW
	}
	r.MeanMW = totalMW / float64(max(len(r.Cascades), 1))
}

// ties spares the search among equal dispatches where all load is served and (1) is each unit's whole range.
func ties(planned *grid.Case, rules grid.Rules) verify.Ties {
	matters := len(planned.Links) > 0
	for _, b := range planned.Buses {
		_, mayShed := rules.ShedPrice(b)
		matters = matters || mayShed
	}
	for _, u := range planned.Units {
		matters = matters || !math.IsInf(rules.MoveMW(u.RedispatchMW), 1)
		for _, condition := range planned.Conditions {
			minMW, _ := condition.RangeMW(u)
			matters = matters || minMW < 0
		}
	}
	if matters {
		return verify.EvenestOfTies
	}
	return verify.AnyOfTies
}
