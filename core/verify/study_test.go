package verify

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// sharing stores 60 MW in G, of 300, and 20 MW in a local unit of 100. They share the missing 20 MW as 15 and 5.
func sharing(c *grid.Case) {
	localUnit(c)
	c.Units[0].MaxMW, c.Units[0].StoredMW, c.Units[1].StoredMW = 300, 60, 20
}

func demand(mw float64) change { return func(c *grid.Case) { c.Buses[1].LoadMW = mw } }

func twoHours(c *grid.Case) {
	c.Conditions = append(c.Conditions, grid.Condition{ID: "again", Hours: 1, Probability: 1, LoadScale: 1})
}

func stored(r *grid.Rules) { r.Dispatch = grid.DispatchStored }

func overloadCost(perMW float64) func(*grid.Rules) {
	return func(r *grid.Rules) { r.OverloadCost = &perMW }
}

func TestStudiesOfPairs(t *testing.T) {
	const shared, unpriced = 75*10 + 25*30, 0
	tight := rated(60, 60)
	thinFeeder := func(c *grid.Case) { feeder(c); c.Candidates[0].Branch.RatingMW = 10 }
	backedSpur := func(c *grid.Case) {
		feeder(c)
		c.Branches, c.Candidates[0].Branch.EmergencyMW = append(c.Branches, line("S", 1, 2)), 20
	}
	link := func(c *grid.Case) { c.Links = []grid.Link{{ID: "H", From: 0, To: 2, RatingMW: 5, StoredMW: 20}} }
	regions := func(c *grid.Case) { c.Buses[2].Region = "own" }
	area := func(r *grid.Rules) { r.Area = []string{"own"} }
	for name, tc := range map[string]struct {
		c          *grid.Case
		plan       string
		rules      grid.Rules
		cost       float64
		violations string
	}{
		"shared by size":             {pair(sharing), "", rules(stored), shared, ""},
		"nothing moves":              {pair(sharing, tight), "", rules(stored), unpriced, "A/B 15, B/A 15"},
		"too little moves":           {pair(sharing, tight), "", rules(stored, redispatch(10)), unpriced, "A/B 5, B/A 5"},
		"enough moves":               {pair(sharing, tight), "", rules(stored, redispatch(15)), shared, ""},
		"shed load is shared too":    {pair(sharing, tight), "", rules(stored, voll), 60*10 + 20*30 + 20*9000, ""},
		"shedding after an outage":   {pair(sharing, tight, lose(15, "A")), "", rules(stored, intact), shared, ""},
		"a lost unit is shared":      {pair(sharing, rated(40, 40), lose(0, "local")), "", rules(stored, intact), unpriced, "tower/A 10, tower/B 10"},
		"short after an outage":      {pair(sharing, demand(130), lose(0, "G")), "", rules(stored, intact), unpriced, "tower/2 30"},
		"a shortage is told once":    {pair(sharing, demand(450)), "", rules(stored), unpriced, "/2 50"},
		"a surplus":                  {pair(sharing, demand(-5)), "", rules(stored), unpriced, "/2 5"},
		"balance has no price":       {pair(sharing, loneLoad), "", rules(stored, overloadCost(7)), unpriced, "/3 30"},
		"priced, stored":             {pair(sharing, tight), "", rules(stored, overloadCost(7)), shared + 2*15*7, "A/B 15, B/A 15"},
		"priced after redispatch":    {pair(sharing, tight), "", rules(stored, redispatch(10), overloadCost(7)), shared + 2*5*7, "A/B 5, B/A 5"},
		"dearer than redispatch":     {pair(localUnit, tight), "", rules(rigid, overloadCost(15)), 60*10 + 40*30, ""},
		"cheaper, for two hours":     {pair(localUnit, tight, twoHours), "", rules(rigid, overloadCost(15)), 2000 + 2*40*15, "A/B 40, A/B 40, B/A 40, B/A 40"},
		"a price of 0":               {pair(tight), "", rules(overloadCost(0)), 1000, "A/B 40, B/A 40"},
		"each circuit pays":          {pair(thinFeeder), "2-3x2", rules(intact, overloadCost(7)), 1320 + 2*5*7, "/new-2-3#1 5, /new-2-3#2 5"},
		"units drop for a cut-off":   {pair(spur, minimum(120), lose(0, "S")), "", rules(rigid), 1300, ""},
		"include cuts nothing off":   {pair(spur, lose(0, "S")), "", rules(intact, radialOutages), unpriced, "tower/3 30"},
		"a built circuit is no plea": {pair(feeder, lose(0, "new-2-3#1")), "2-3", rules(intact), unpriced, "tower/3 30"},
		"a plan saves a fragment":    {pair(backedSpur, lose(0, "S")), "2-3", rules(intact), unpriced, "tower/new-2-3#1 10"},
		// Before, A and B carry 97.5 − 20 MW. Without the link and bus 3 they carry 75.
		"a link to a cut-off stops": {pair(sharing, spur, link, rated(inf, 35), lose(0, "S")), "", rules(stored, intact), unpriced, "tower/A 2.5, tower/B 2.5"},
		"outside the area":          {pair(tight, spur, regions), "", rules(area), 1300, ""},
	} {
		got := check(t, Request{Case: tc.c, Plan: corridors(tc.plan), Rules: tc.rules})
		if got.Admissible != (tc.cost != unpriced) || got.Admissible && !near(got.Costs.Total(), tc.cost, 1e-6) ||
			got.Secure != (tc.violations == "") || listViolations(got.Violations) != tc.violations {
			t.Errorf("%s: got %+v, want a cost of %g and the violations %q", name, got, tc.cost, tc.violations)
		}
	}
}

func TestAStoredStudyNeedsNoLP(t *testing.T) {
	got := check(t, Request{Case: pair(sharing, spur, rated(60, 60), lose(0, "S", "A")), Rules: rules(stored, everything, overloadCost(7))})
	if got.LPs != 0 || got.Outages != 4 {
		t.Errorf("%d outages took %d LPs, want 4 and none", got.Outages, got.LPs)
	}
	if want := (Skip{"tower", "applied to the main part only: it cuts off bus 3, with 30 MW of load"}); !slices.Contains(got.Skipped, want) {
		t.Errorf("skipped %v, want %v among them", got.Skipped, want)
	}
}

func TestAnImbalanceIsNotLostAmongPricedOverloads(t *testing.T) {
	got := check(t, Request{Case: pair(sharing, rated(60, 60), demand(130), lose(0, "G")), Rules: rules(stored, overloadCost(7))})
	want := []string{"Overloads have a price, but every island must balance:", "After contingency tower, the island of bus 2 lacks 30 MW."}
	if !slices.Equal(got.Findings, want) {
		t.Errorf("findings = %q, want %q", got.Findings, want)
	}
}

func TestUnitsPastTheirLimitsAreCounted(t *testing.T) {
	// Of 380 MW the local unit gives 90 + 230/4.
	c := pair(sharing, demand(380), func(c *grid.Case) { c.Units[1].StoredMW = 90 })
	got := check(t, Request{Case: c, Rules: rules(stored)})
	if !got.Secure || !strings.HasSuffix(strings.Join(got.Warnings, ""), "unit local passes its own by 47.5 MW") {
		t.Errorf("got %+v", got)
	}
}

func TestWitnessesOfOverloads(t *testing.T) {
	r := Request{Case: pair(sharing, rated(60, 60)), Rules: rules(stored, overloadCost(7))}
	for name, tc := range map[string]struct {
		fromG, forA, paidMW float64
		held                bool
	}{
		"exact": {75, 15, 30, true}, "generous": {75, 20, 35, true},
		"too small": {75, 14, 30, false}, "not a number": {75, math.NaN(), 30, false}, "not as stored": {70, 15, 30, false},
	} {
		r.Witness = []grid.Dispatch{{
			Condition: "peak", OutputMW: map[string]float64{"G": tc.fromG, "local": 100 - tc.fromG}, OverloadMW: map[string]float64{"A": tc.forA, "B": 15},
		}}
		got := check(t, r)
		if got.WitnessHeld != tc.held || !near(got.Costs.Overload, 7*tc.paidMW, 1e-9) || listViolations(got.Violations) != "A/B 15, B/A 15" {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

// immovable is a request with a stored dispatch in which nothing may move or be shed.
func immovable(r Request) Request {
	c := r.Case
	r.Rules.Dispatch, r.Rules.RedispatchMW, r.Rules.VollPerMWh = grid.DispatchStored, nil, nil
	for i := range c.Buses {
		c.Buses[i].VollPerMWh = nil
	}
	for i := range c.Units {
		c.Units[i].RedispatchMW = nil
	}
	for i := range c.Links {
		c.Links[i].RedispatchMW = nil
	}
	for _, k := range c.Candidates {
		if k.Unit != nil {
			k.Unit.RedispatchMW = nil
		}
	}
	for i := range c.Contingencies {
		// A flow study with no outages leaves out the listed ones too.
		c.Contingencies[i].MaxShedMW, c.Contingencies[i].Cascade = 0, r.Rules.Outages == grid.OutagesNone
	}
	return r
}

func TestFlowShowsTheSameViolations(t *testing.T) {
	for seed := range 10 * testcase.Seeds() {
		for i, r := range randomRequests(2*seed + 1) {
			r = immovable(r)
			got, want := map[string]float64{}, map[string]float64{}
			for _, v := range check(t, r).Violations {
				got[fmt.Sprint(v.Condition, "/", v.Contingency, "/", v.Element)] = v.ExcessMW
			}
			for n, c := range r.Case.Conditions {
				report, err := flow.Analyse(t.Context(), r.Case.With(r.Plan), flow.Request{Condition: n, Rules: r.Rules})
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range report.Violations {
					want[fmt.Sprint(c.ID, "/", v.Contingency, "/", v.Element)] = v.ExcessMW
				}
			}
			if !maps.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-6) }) {
				t.Errorf("seed %d, plan %d: the check finds %v, and the flow study %v", seed, i, got, want)
			}
		}
	}
}

// BenchmarkStudy lists each branch of a large network with its neighbour in the file, and each unit, under grown load and lowered ratings.
func BenchmarkStudy(b *testing.B) {
	c := load(b, "data/pglib/pglib_opf_case2869_pegase.m")
	c.Conditions[0].LoadScale = 1.1
	for l := range c.Branches {
		c.Branches[l].RatingMW *= 0.4
		c.Branches[l].EmergencyMW *= 0.5
	}
	for l := 1; l < len(c.Branches); l++ {
		c.Contingencies = append(c.Contingencies, grid.Contingency{ID: fmt.Sprint("pair", l), Elements: []string{c.Branches[l-1].ID, c.Branches[l].ID}})
	}
	for i := range len(c.Buses) / 10 {
		c.Buses[i].Region = "own"
	}
	for _, area := range [][]string{nil, {"own"}} {
		r := Request{Case: c, Rules: rules(stored, everything, overloadCost(1000)), Threads: 1}
		r.Rules.Area = area
		b.Run(fmt.Sprint("area=", area), func(b *testing.B) {
			var report *Report
			for b.Loop() {
				report = check(b, r)
			}
			b.ReportMetric(float64(report.Outages), "outages")
			b.ReportMetric(float64(len(report.Violations)), "violations")
			b.ReportMetric(float64(len(report.Unmonitored)), "unmonitored")
		})
	}
}
