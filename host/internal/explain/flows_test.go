package explain_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/internal/testcase"
)

// The map's flows are found apart from the check's, so they must agree with its verdict.
func TestTheMapOfASecurePlanShowsNoOverload(t *testing.T) {
	views := 0
	for seed := range 3 * testcase.Seeds() {
		c, rules := testcase.RandomHorizon(seed)
		plans := testcase.Plans(c)
		r := verify.Request{Case: c, Plan: plans[len(plans)-1-seed%min(3, len(plans))], Rules: rules, Detail: true, Threads: 1}
		report, err := verify.Check(t.Context(), r)
		if err != nil {
			t.Fatal(seed, err)
		}
		_, flows, err := explain.Plan(t.Context(), explain.Subject{Request: r, Report: report})
		if err != nil {
			t.Fatal(seed, err)
		}
		for _, v := range flows.Views {
			at := slices.IndexFunc(c.Conditions, func(k grid.Condition) bool { return k.ID == v.Condition })
			planned := c.Under(rules).Network(r.Plan, at)
			for l, line := range flows.Lines {
				mw := v.Planned.FlowMW[l]
				limitMW, stands := limitOf(planned, line.ID, v.Contingency != "")
				if stands == math.IsNaN(mw) || report.Secure && math.Abs(mw) > limitMW+1e-3 || slices.Contains(v.Lost, line.ID) && math.Abs(mw) > 0 {
					t.Errorf("seed %d, %s, loss of %q: %s carries %g MW; its limit is %g, and it stands: %t", seed, v.Condition, v.Contingency, line.ID, mw, limitMW, stands)
				}
			}
			if report.Secure {
				views++
			}
		}
	}
	if views < 100 {
		t.Errorf("only %d views of secure plans were tried", views)
	}
}

func limitOf(planned *grid.Case, id string, isAfterOutage bool) (limitMW float64, stands bool) {
	for _, b := range planned.Branches {
		switch {
		case b.ID != id:
		case !b.Monitored:
			return math.Inf(1), true
		case isAfterOutage:
			return b.EmergencyMW, true
		default:
			return b.RatingMW, true
		}
	}
	// A stored flow is held, even beyond the link's rating.
	return math.Inf(1), slices.ContainsFunc(planned.Links, func(h grid.Link) bool { return h.ID == id })
}

func TestFlowsWithThePlanAndWithout(t *testing.T) {
	_, flows, err := explain.Plan(t.Context(), explain.Subject{Request: request(t, pair.parse(t), nil, one("new"))})
	if err != nil {
		t.Fatal(err)
	}
	absent := math.NaN()
	want := map[string][]float64{
		"":      {100. / 3, 100. / 3, 100. / 3, 50, 50, absent},
		"A":     {0, 50, 50, 0, 100, absent},
		"B":     {50, 0, 50, 100, 0, absent},
		"new#1": {50, 50, 0, 50, 50, absent},
	}
	if len(flows.Views) != len(want) {
		t.Fatalf("%d views", len(flows.Views))
	}
	for _, v := range flows.Views {
		got := slices.Concat(v.Planned.FlowMW, v.Today.FlowMW)
		if !slices.EqualFunc(got, want[v.Contingency], func(a, b float64) bool { return matches(a, b) || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("loss of %q: flows %v, want %v", v.Contingency, got, want[v.Contingency])
		}
	}
}

// With one circuit fewer, the loss of two lines leaves one of 60 MW for 100.
func TestTheMapHasTheSetOfLossesThatAReasonNames(t *testing.T) {
	c := pair.with(tables{"candidate_branches": "id,from,to,x_pu,rating_mw,annual_cost,max_count new,1,2,0.1,60,500,2"}).parse(t)
	r := request(t, c, nil, grid.Build{ID: "new", Count: 2})
	r.Losses, r.Rules, _, _ = grid.Losses{K: new(2), Epsilon: []float64{0, 0.05}}.Resolve(c, r.Rules)
	e, flows, err := explain.Plan(t.Context(), explain.Subject{Request: r})
	if err != nil {
		t.Fatal(err)
	}
	blamed := rowsOf(e, "reasons")[0]["contingency"]
	if !slices.ContainsFunc(flows.Views, func(v explain.View) bool { return v.Contingency == blamed && len(v.Lost) == 2 }) {
		t.Errorf("the map lacks %v", blamed)
	}
}
