package explain_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/explain"
)

func one(id string) grid.Build { return grid.Build{ID: id, Count: 1} }

func explained(t *testing.T, r verify.Request) explain.Explanation {
	t.Helper()
	e, _, err := explain.Plan(t.Context(), explain.Subject{Request: r})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// The values are worked by hand.
func TestReasons(t *testing.T) {
	const (
		lines   = "id,from,to,x_pu,rating_mw,annual_cost"
		dearToo = "id,bus,pmax_mw,cost_per_mwh G,1,300,10 H,2,300,50"
	)
	intact := option.Values{"outages": "none"}
	for name, tc := range map[string]struct {
		changes tables
		options option.Values
		builds  []grid.Build
		want    []cells
	}{
		"one line alone carries 60 of 100 MW": {builds: []grid.Build{one("new")}, want: []cells{{
			"id": "new", "need": "security", "condition": "peak", "excess_mw": 40.0, "extra_shed_mwh": 40.0,
			"benefit": 40 * (9000.0 - 10), "benefit_cost_ratio": 40 * (9000.0 - 10) / 500, "reason": "by 40 MW. That dispatch also fails at least 1 other outage.",
		}}},
		"it spares 40 MW of the dear unit": {changes: tables{"generators": dearToo}, options: option.Values{"redispatch_mw": 0.0}, builds: []grid.Build{one("new")},
			want: []cells{{"need": "cost", "benefit": 1600.0, "net_benefit": 1100.0, "benefit_cost_ratio": 3.2, "assumed_voll": nil}}},
		// The loss of B would overload A by 60 MW, which unit H cures at no cost. It is A's 40 MW with no outage that cost.
		"an overload that redispatch cures is no reason": {
			changes: tables{
				"generators":         dearToo,
				"branches":           "id,from,to,x_pu,rating_mw A,1,2,0.1,40 B,1,2,0.1,200",
				"candidate_branches": lines + " new,1,2,0.1,200,500",
			}, builds: []grid.Build{one("new")},
			want: []cells{{"need": "cost", "benefit": 20 * 40.0, "contingency": "", "element": "A", "excess_mw": 10.0}}},
		"a cheap unit is given no overload": {
			changes: tables{"generators": dearToo, "candidate_generators": "id,bus,pmax_mw,cost_per_mwh,annual_cost U,2,80,1,500"}, builds: []grid.Build{one("U")},
			want: []cells{{"need": "cost", "benefit": 80 * 9.0, "contingency": "", "element": "", "reason": "it supplies 80 MWh a year."}}},
		"it spares a priced overload": {options: option.Values{"overload_cost": 20.0}, builds: []grid.Build{one("new")},
			want: []cells{{"need": "cost", "benefit": 2 * 40 * 20.0, "excess_mw": 40.0, "reason": "all in overload, against its own 500. Without it, the loss of"}}},
		"it spares load": {options: option.Values{"voll": 110.0}, builds: []grid.Build{one("new")},
			want: []cells{{"need": "supply", "benefit": 4000.0, "extra_shed_mwh": 40.0}}},
		"it does nothing": {options: intact, builds: []grid.Build{one("new")},
			want: []cells{{"need": "none", "benefit": 0.0, "reason": "It does not pay"}}},
		"the case calls for it": {changes: tables{"candidate_branches": lines + ",min_count new,1,2,0.1,60,500,1"}, options: intact, builds: []grid.Build{one("new")},
			want: []cells{{"need": "rule", "reason": "A min_count calls for it."}}},
		"the second circuit is spare": {changes: tables{"candidate_branches": lines + ",max_count new,1,2,0.1,60,500,2"}, builds: []grid.Build{{ID: "new", Count: 2}},
			want: []cells{{"need": "none", "cost": 500.0, "reason": "The last of the 2 does not pay"}}},
		"a project is left out whole": {changes: tables{"candidate_branches": lines + ",project P,1,2,0.1,60,500,twin Q,1,2,0.1,60,300,twin"}, builds: []grid.Build{one("P"), one("Q")},
			want: []cells{{"id": "twin", "need": "security", "cost": 800.0, "candidates": "P;Q"}}},
		"what requires it goes with it": {changes: tables{"candidate_branches": lines + ",requires P,1,2,0.1,60,500, Q,1,2,0.1,60,300,P"}, builds: []grid.Build{one("P"), one("Q")},
			want: []cells{{"id": "P", "need": "security", "cost": 800.0, "reason": "what requires it: Q."}, {"id": "Q", "need": "none", "cost": 300.0}}},
		"what it replaces comes back": {
			changes: tables{"branches": "id,from,to,x_pu,rating_mw A,1,2,0.1,70 B,1,2,0.1,120", "candidate_branches": lines + ",replaces big,1,2,0.1,120,500,A"},
			builds:  []grid.Build{one("big")},
			want:    []cells{{"need": "security", "contingency": "B", "element": "A", "excess_mw": 30.0, "reason": "It replaces A."}}},
		"a link relieves an interface": {
			changes: tables{"interfaces": "id,element,rating_mw cut,A,80 cut,B,80", "candidate_links": "id,from,to,rating_mw,annual_cost dc,1,2,50,500"},
			options: intact, builds: []grid.Build{one("dc")},
			want: []cells{{"id": "dc", "need": "security", "element": "cut", "excess_mw": 20.0, "reason": "cut is overloaded by 20 MW"}}},
		"a store moves 30 MWh to the peak": {
			changes: tables{
				"generators": dearToo, "conditions": "id,hours,period,load_scale night,1,day,0.5 peak,1,day,1.5",
				"candidate_storage": "id,bus,power_mw,energy_mwh,efficiency,annual_cost S,2,30,30,1,500",
			}, options: intact, builds: []grid.Build{one("S")},
			want: []cells{{"id": "S", "need": "cost", "benefit": 30 * (50.0 - 10)}}},
		"a rating is lower in summer": {
			changes: tables{"conditions": "id,hours winter,1 summer,1", "changes": "when,id,column,value summer,A,rating_mw,45"},
			options: intact, builds: []grid.Build{one("new")},
			want: []cells{{"need": "security", "condition": "summer", "element": "A", "excess_mw": 5.0}}},
		"it is built before it is needed": {
			changes: tables{"conditions": "id,hours,year,load_scale now,1,2030,0.5 then,1,2031,1"},
			options: option.Values{"discount_rate": 0.25}, builds: []grid.Build{{ID: "new", Count: 1, Year: 2030}},
			want: []cells{{
				"need": "security", "condition": "then", "first_insecure_year": 2031, "cost": 500 * 1.8, "benefit": 0.8 * 40 * (9000.0 - 10), "reason": "in present value",
			}}},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, explained(t, request(t, pair.with(tc.changes).parse(t), tc.options, tc.builds...)), "reasons", tc.want...)
		})
	}
}

// After an outage one line carries 60 MW, so the dear unit sets the price at bus 2.
func TestPricesAndBindingOutages(t *testing.T) {
	c := pair.with(tables{
		"generators": "id,bus,pmax_mw,cost_per_mwh G,1,300,10 H,2,300,50", "conditions": "id,hours,load_scale peak,2,1 night,6,0.5",
		"branches": "id,from,to,x_pu,rating_mw A,1,2,0.1,60 B,1,2,0.1,200",
	}).parse(t)
	e := explained(t, request(t, c, option.Values{"redispatch_mw": 0.0}))
	expect(t, e, "prices", cells{"bus": "1", "mean_price": 10.0}, cells{"bus": "2", "mean_price": 20.0, "lowest_price": 10.0, "highest_price": 50.0})
	expect(t, e, "congestion", cells{"element": "A", "loading": 0.5, "worth_per_mw": 2 * 40.0})
	expect(t, e, "binding_outages", cells{"contingency": "B", "condition": "peak", "element": "A", "loading": 1.0, "effect": "raises cost", "worth_per_mw": 80.0})
}

// Each of 30 lines is needed, and the check of any one loss lists only some that fail.
func TestNoOutageIsSaidToBeSurvivedUnchecked(t *testing.T) {
	branches := "id,from,to,x_pu,rating_mw"
	for i := range 30 {
		branches += fmt.Sprintf(" L%d,1,2,0.1,3.4", i)
	}
	c := pair.with(tables{"branches": branches}).parse(t)
	r := request(t, c, nil)
	r.Losses, r.Rules, _, _ = grid.Losses{K: new(1)}.Resolve(c, r.Rules)
	rows := rowsOf(explained(t, r), "binding_outages")
	if len(rows) != 30 || slices.ContainsFunc(rows, func(row cells) bool { return row["effect"] != "fails" && row["effect"] != "may fail" }) {
		t.Errorf("the binding outages are %v", rows)
	}
}

func TestAMethodJudgesByItsOwnCriterion(t *testing.T) {
	s := explain.Subject{Request: request(t, pair.parse(t), option.Values{"outages": "none"}, one("new")), Judged: explain.Outcome{Objective: 1500, OtherCosts: map[string]float64{"operation": 1000}}}
	for _, tc := range []struct {
		without explain.Outcome
		want    cells
	}{
		{explain.Outcome{Status: method.Infeasible, Findings: []string{"The blackout is too large."}}, cells{"need": "method", "reason": "The blackout is too large."}},
		{
			explain.Outcome{Status: method.Optimal, Objective: 3000, OtherCosts: map[string]float64{"operation": 900, "fire_risk": 2100}},
			cells{"need": "cost", "benefit": 2000.0, "reason": "(fire risk +2,100; operation -100)"},
		},
		{
			explain.Outcome{Status: method.Feasible, Objective: 3000, OutageCosts: map[string]float64{"A": 500, "B": 1400}},
			cells{"contingency": "B", "element": "", "reason": "The outage whose cost would rise most is B, by 1,400."},
		},
	} {
		s.Judge = func(context.Context, explain.Trial) (explain.Outcome, error) { return tc.without, nil }
		e, _, err := explain.Plan(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, e, "reasons", tc.want)
	}
}

func TestWithNoTimeItSaysWhatIsLeftOut(t *testing.T) {
	r := request(t, pair.parse(t), nil, one("new"))
	report, err := verify.Check(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	e, _, err := explain.Plan(ctx, explain.Subject{Request: r, Report: report})
	if err != nil || len(e.Notes) == 0 || e.Notes[0].Topic != explain.TopicLeftOut {
		t.Fatalf("notes %v, error %v", e.Notes, err)
	}
	expect(t, e, "reasons", cells{"need": "", "benefit": nil})
}
