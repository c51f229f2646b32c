package explain

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
)

// caps lowers the max_count of some candidates.
type caps map[string]int

func (k caps) solve(ctx context.Context, c *grid.Case, solve Solver) (Outcome, error) {
	counts := candidateEdit("max_count")
	required := c.Completed(grid.Plan{})
	for id, most := range k {
		if counts.set(id, float64(most)); most < required.Count(id) {
			return Outcome{Status: method.Infeasible}, nil
		}
	}
	capped, err := edited(c, counts)
	if err != nil {
		return Outcome{}, err
	}
	return solve(ctx, Trial{Case: capped})
}

func alternativesTable(name string, first method.Column, p period) method.Table {
	return method.NewTable(name, first, method.Text("status"), method.Number("objective", p.unit), method.Number("extra_cost", p.unit),
		method.Number("investment", p.unit), method.Text("plan"), method.Text("change"))
}

func addAlternative(table *method.Table, key any, o, best Outcome) {
	if !o.Status.HasPlan() {
		table.Add(key, string(o.Status), nil, nil, nil, nil, nil)
		return
	}
	table.Add(key, string(o.Status), o.Objective, o.Objective-best.Objective, o.Investment, planCell(o.Plan), change(best.Plan, o.Plan))
}

// Names lists the names by which [Without] knows the things that a plan builds.
func Names(c *grid.Case, plan grid.Plan) (names []string) {
	for _, o := range omissions(c, plan) {
		names = append(names, o.name)
	}
	return names
}

// Without gives table without: for each named thing that the best plan builds, the cheapest plan with no circuit of it.
func Without(ctx context.Context, c *grid.Case, best Outcome, names []string, solve Solver) (Explanation, error) {
	var e Explanation
	table := alternativesTable("without", method.Text("id"), periodOf(c))
	for _, o := range omissions(c, best.Plan) {
		if !slices.Contains(names, o.name) {
			continue
		}
		other, err := caps{o.ids[0]: 0}.solve(ctx, c, solve)
		if ctx.Err() != nil {
			e.note(TopicLeftOut, "The search for the plans without each thing was stopped at %s.", o.name)
			break
		}
		if err != nil {
			return e, err
		}
		addAlternative(&table, o.name, other, best)
		switch other.Status {
		case method.Infeasible:
			e.note(TopicAlternatives, "No plan does without %s.", o.name)
		case method.Stopped:
			e.note(TopicAlternatives, "No plan without %s was found in time.", o.name)
		default:
			e.note(TopicAlternatives, "The cheapest plan%s without %s costs %s: it %s.", found(other), o.name, dearer(other, best, periodOf(c)), change(best.Plan, other.Plan))
		}
	}
	e.add(table)
	return e, nil
}

func found(o Outcome) string {
	if o.Status == method.Optimal {
		return ""
	}
	return " found"
}

func dearer(o, best Outcome, p period) string {
	switch extra := o.Objective - best.Objective; {
	case prose.Money(extra) == "0":
		return "the same"
	case extra < 0:
		return prose.Money(-extra) + " less " + p.words
	default:
		return prose.Money(extra) + " more " + p.words
	}
}

// branch is the plans within some caps, and the best of them.
type branch struct {
	caps caps
	Outcome
}

// NextBest gives table next_best: up to so many further plans in order of cost, none of which builds all that an earlier one does,
// in whatever years.
//
// A plan that does not hold an earlier one has fewer of something that it builds. So the cheapest open branch
// is split, by capping each such thing in turn, until its best plan holds no earlier one.
func NextBest(ctx context.Context, c *grid.Case, best Outcome, plans int, solve Solver) (Explanation, error) {
	var e Explanation
	listed, open, tried := []Outcome{best}, []branch{{caps{}, best}}, map[string]bool{}
	isProven := best.Status == method.Optimal
	for len(listed) <= plans && len(open) > 0 && ctx.Err() == nil {
		cheapest := open[0]
		held := slices.IndexFunc(listed, func(o Outcome) bool { return holds(cheapest.Plan, o.Plan) })
		if held < 0 {
			listed = append(listed, cheapest.Outcome)
			continue
		}
		open = open[1:]
		for _, b := range totals(listed[held].Plan) {
			narrower := maps.Clone(cheapest.caps)
			narrower[b.ID] = b.Count - 1
			if key := fmt.Sprintf("%#v", narrower); !tried[key] { // maps are printed in order
				tried[key] = true
				outcome, err := narrower.solve(ctx, c, solve)
				if failure(ctx, err) != nil {
					return e, err
				}
				if isProven = isProven && (outcome.Status == method.Optimal || outcome.Status == method.Infeasible); outcome.Status.HasPlan() {
					open = append(open, branch{narrower, outcome})
				}
			}
		}
		slices.SortStableFunc(open, func(a, b branch) int { return cmp.Compare(a.Objective, b.Objective) })
	}
	e.addNextBest(listed, isProven, periodOf(c))
	if len(listed) <= plans && ctx.Err() != nil {
		e.note(TopicLeftOut, "The search for the next-best plans was stopped.")
	} else if len(listed) <= plans && isProven {
		e.note(TopicAlternatives, "There is no further plan, but those that add to one of these.")
	}
	return e, nil
}

func (e *Explanation) addNextBest(listed []Outcome, isProven bool, p period) {
	table := alternativesTable("next_best", method.Integer("rank"), p)
	for i, o := range listed {
		if !isProven && i > 0 {
			o.Status = method.Feasible // a branch that was not closed may hold a better one
		}
		if addAlternative(&table, i+1, o, listed[0]); i == 1 {
			e.note(TopicAlternatives, "The next-best plan%s costs %s: it %s.", found(o), dearer(o, listed[0], p), change(listed[0].Plan, o.Plan))
		}
	}
	e.add(table)
}

func holds(plan, part grid.Plan) bool {
	return !slices.ContainsFunc(totals(part), func(b grid.Build) bool { return plan.Count(b.ID) < b.Count })
}
