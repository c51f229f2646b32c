package stochastic

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
)

// filterRun is the paper's framework. It plans with no outages; then, round by round, it keeps what has been
// built, adds the outages that the filter selects, and plans again. The round that selects
// all that are left also runs the full security scan, so its plan is secure.
type filterRun struct {
	c *grid.Case
	options
	trail
	settings expand.Settings
	// selected are the states of all rounds so far.
	selected []expand.State
	// total holds the work of all searches, the best bound on the whole problem, and the final plan.
	total expand.Progress
	// beaten says that the search for a bound met a cheaper plan.
	beaten bool
}

// roundCriterion asks for the selected states alone, unless the round is the last. It notes what each plan overloads.
type roundCriterion struct {
	*expand.Outages
	selected []expand.State
	last     bool
	seen     []sighting
}

// sighting is of one year of a plan, which its first condition stands for.
type sighting struct {
	plan      grid.Plan
	first     int
	overloads []expand.Overload
}

func (r *roundCriterion) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	spurs := map[string]bool{}
	for l := range at.Planned.Branches {
		spurs[at.Planned.Branches[l].ID] = at.Network.IsBridge(l)
	}
	missing := slices.DeleteFunc(slices.Clone(r.selected), func(s expand.State) bool {
		_, thisYear := slices.BinarySearch(at.Conditions, s.Condition)
		return !thisYear || s.IfSplit == expand.Skip && spurs[s.Name] || at.Holds(s)
	})
	switch {
	case len(missing) > 0:
		return expand.Finding{States: missing}, nil
	case r.last:
		return r.Outages.Scan(ctx, at)
	}
	overloads, err := r.Overloads(ctx, at)
	// Where units may move, a state that is met can still overload before they do.
	overloads = slices.DeleteFunc(overloads, func(o expand.Overload) bool { return at.Holds(o.State) })
	r.seen = slices.DeleteFunc(r.seen, func(s sighting) bool { return s.first == at.Conditions[0] && s.plan.Equal(at.Plan) })
	r.seen = append(r.seen, sighting{at.Plan, at.Conditions[0], overloads})
	return expand.Finding{Complete: true}, err
}

// outcome is that of one round.
type outcome struct {
	expand.Outcome
	overloads []expand.Overload
	states    []expand.State
	// released says that no plan kept the earlier builds, so that the round started from none.
	released bool
}

func (f *filterRun) run(ctx context.Context, whole *expand.Search, objective expand.Objective, settings expand.Settings) (expand.Outcome, error) {
	f.settings, f.total.Bound = settings, math.Inf(-1)
	var built grid.Plan
	var chosen *selection
	for round := 0; ; round++ {
		last := chosen != nil && chosen.kept() == chosen.important()
		got, err := f.solveRound(ctx, built, last)
		if err != nil {
			return expand.Outcome{}, err
		}
		f.addRound(f.c, round, chosen, got, f.selected)
		switch {
		case last && got.Best != nil:
			f.total.Best = got.Best
			return f.bound(ctx, whole, objective)
		case got.Best == nil || ctx.Err() != nil:
			return expand.Outcome{Progress: f.total, Proven: math.IsInf(f.total.Bound, 1)}, nil //nolint:nilerr // a stop is a status
		}
		built, chosen = got.Best.Plan, f.filter(importantLists(f.c, got.overloads), round+1, chosen, f.Seed)
		chosen.each(func(_ *list, o *outage) {
			if o.droppedBy == "" {
				f.selected = append(f.selected, o.states...)
			}
		})
	}
}

// solveRound plans for the selected states, on top of what is built. The year of each build stays open.
func (f *filterRun) solveRound(ctx context.Context, built grid.Plan, last bool) (outcome, error) {
	model := expand.NewModel(f.c, f.Rules)
	for i, k := range f.c.Candidates {
		if count := built.Count(k.ID); count > 0 {
			model.AddRow(expand.Row{Name: "built in an earlier round", Terms: []expand.Term{{Var: model.Built(i, count), Factor: 1}}, Lower: 1, Upper: 1})
		}
	}
	criterion := &roundCriterion{Outages: model.Outages(), selected: f.selected, last: last}
	search, err := expand.NewSearch(model, criterion)
	if err != nil {
		return outcome{}, err
	}
	// With nothing fixed the round is a relaxation, so its bound holds for the whole problem.
	free := len(built.Builds()) == 0
	settings, before := f.settings, f.total
	if !free {
		settings.Start = &built
	}
	settings.OnProgress = func(p expand.Progress) {
		if last {
			f.total.Best = p.Best
		}
		f.advance(before, p, free)
	}
	got := outcome{}
	if got.Outcome, err = search.Run(ctx, f.objective(model), settings); err != nil {
		return got, err
	}
	f.advance(before, got.Progress, free)
	if got.Best == nil && got.Proven && !free {
		got, err = f.solveRound(ctx, grid.Plan{}, last)
		got.released = true
		return got, err
	}
	for _, seen := range criterion.seen {
		if got.Best != nil && seen.plan.Equal(got.Best.Plan) {
			got.overloads = append(got.overloads, seen.overloads...)
		}
	}
	got.states = search.States()
	return got, nil
}

// advance adds one search's progress to what the total was before it.
func (f *filterRun) advance(before, p expand.Progress, boundHolds bool) {
	t := &f.total
	t.Nodes, t.LPs, t.Plans, t.States = before.Nodes+p.Nodes, before.LPs+p.LPs, before.Plans+p.Plans, max(before.States, p.States)
	if boundHolds {
		t.Bound = max(t.Bound, p.Bound)
	}
	if t.Best != nil {
		t.Bound = min(t.Bound, t.Best.Objective)
	}
	f.settings.OnProgress(*t)
}

// bound takes a few steps of branch and bound on the whole problem. The plan stays the filter's.
func (f *filterRun) bound(ctx context.Context, whole *expand.Search, objective expand.Objective) (expand.Outcome, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	settings, before := f.settings, f.total
	settings.Start = &f.total.Best.Plan
	settings.OnProgress = func(p expand.Progress) {
		if f.advance(before, p, true); p.Nodes > f.BoundNodes {
			stop()
		}
	}
	if f.BoundNodes > 0 && !f.proven() {
		got, err := whole.Run(ctx, objective, settings)
		if err != nil {
			return got, err
		}
		f.advance(before, got.Progress, true)
		f.beaten = got.Best != nil && !f.within(got.Best.Objective)
	}
	return expand.Outcome{Progress: f.total, Proven: f.proven()}, nil
}

func (f *filterRun) proven() bool { return f.within(f.total.Bound) }

// within reports whether a cost is below the plan's by no more than the gap, or than rounding.
func (f *filterRun) within(cost float64) bool {
	objective := f.total.Best.Objective
	allowed := f.Gap * math.Abs(objective)
	if f.GapCost != nil {
		allowed = min(allowed, *f.GapCost)
	}
	return objective-cost <= max(allowed, 1e-9*math.Abs(objective))
}
