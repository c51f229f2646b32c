package stochastic

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

// trail says what each round of the filter kept, and why.
type trail struct {
	rounds, outages method.Table
	// built is the plan of the last round.
	built grid.Plan
}

func newTrail(c *grid.Case) trail {
	return trail{
		rounds: method.NewTable("filter", method.Integer("round"), method.Text("level"), method.Integer("important"), method.Integer("kept"),
			method.Number("mean", ""), method.Number("deviation", ""), method.Number("jarque_bera", ""), method.Number("normality", ""),
			method.Boolean("isii"), method.Number("delta", ""), method.Integer("states"), method.Number("objective", planning.MoneyUnit(c)),
			method.Text("added"), method.Text("reason")),
		outages: method.NewTable("filter_outages", method.Integer("round"), method.Text("scenario"), method.Text("contingency"),
			method.Number("cii", ""), method.Boolean("kept"), method.Text("reason")),
	}
}

// addRound takes no selection for round 0. selected are the states that the filter has chosen so far.
func (t *trail) addRound(c *grid.Case, round int, s *selection, got outcome, selected []expand.State) {
	objective, added := math.NaN(), ""
	if got.Best != nil {
		objective, added, t.built = got.Best.Objective, additions(c, t.built, got.Best.Plan), got.Best.Plan
	}
	if s == nil {
		t.rounds.Add(round, "relaxed", nil, nil, nil, nil, nil, nil, nil, nil, 0, objective, added, "no outage is considered")
		return
	}
	s.each(func(l *list, o *outage) {
		reason := o.droppedBy
		if reason == "" {
			reason = "it passed the " + s.level + " level"
		}
		t.outages.Add(round, l.scenario, o.name, o.cii, o.droppedBy == "", reason)
	})
	reason := s.reason
	if got.released {
		reason += "; no plan kept the earlier builds, so they were released"
	}
	if count := t.addScanned(c, round, got.states, selected); count > 0 {
		reason += fmt.Sprintf("; the full scan added %d", count)
	}
	t.rounds.Add(round, s.level, s.important(), s.kept(), s.mean, s.deviation, s.jarqueBera, s.normality, s.isii(), s.delta,
		len(got.states), objective, added, reason)
}

// addScanned lists and counts the states that were not selected.
func (t *trail) addScanned(c *grid.Case, round int, states, selected []expand.State) (count int) {
	type key struct {
		name      string
		condition int
	}
	known := map[key]bool{}
	for _, state := range selected {
		known[key{state.Name, state.Condition}] = true
	}
	for _, state := range states {
		if condition := c.Conditions[state.Condition]; !known[key{state.Name, state.Condition}] {
			t.outages.Add(round, condition.Scenario, state.Name, nil, true, "the full scan found it in "+condition.ID)
			count++
		}
	}
	return count
}

// additions names the circuits of a plan that the one before lacks, or has in another year.
func additions(c *grid.Case, before, after grid.Plan) string {
	var circuits []string
	for _, k := range c.Candidates {
		were := circuitYears(before, k.ID)
		for n, year := range circuitYears(after, k.ID) {
			switch id := grid.CircuitID(k.ID, n+1); {
			case n < len(were) && were[n] == year:
			case year == 0:
				circuits = append(circuits, id)
			default:
				circuits = append(circuits, fmt.Sprintf("%s in %d", id, year))
			}
		}
	}
	return strings.Join(circuits, ";")
}

func circuitYears(plan grid.Plan, candidate string) (years []int) {
	for _, b := range plan.Builds() {
		if b.ID == candidate {
			years = append(years, slices.Repeat([]int{b.Year}, b.Count)...)
		}
	}
	return years
}

func (f *filterRun) report(result *method.Result) {
	result.Tables = append(result.Tables, f.rounds, f.outages)
	result.Metrics["filter_rounds"] = float64(len(f.rounds.Rows) - 1)
	result.Charts = append(result.Charts, method.Chart{
		Kind: method.ChartBars, Title: "What the filter kept", Table: f.rounds.Name, X: "round", Y: []string{"important", "kept"}, YTitle: "outages",
		Caption: "The outages, counted over all scenarios, that overload the plan of the round before, and those that went into the model.",
	})
	switch {
	case f.beaten:
		result.Findings = append(result.Findings, "The search for a bound met a cheaper plan than the filter's. algorithm = auto finds the cheapest.")
	case result.Status == method.Feasible:
		result.Findings = append(result.Findings, "The filter keeps each round's builds, so its plan may miss the optimum, by at most the gap shown. "+
			"More filter_bound_nodes narrow that, and algorithm = auto closes it.")
	}
}
