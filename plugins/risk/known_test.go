package risk

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
)

// The expected values of this file are worked out in its comments.

// pair sends 100 MW over two 60 MW lines for 8,760,000 a year. Each is out for 20 hours a year,
// and then sheds 40 MW: 800 MWh, which cost 7,200,000.
var pair = tables{
	"buses":      "id,load_mw 1,0 2,100",
	"branches":   "id,from,to,x_pu,rating_mw,outages_per_year,repair_hours A,1,2,0.1,60,2,10 B,1,2,0.1,60,2,10",
	"generators": "id,bus,pmax_mw,cost_per_mwh,secured G,1,500,10,false",
}

const (
	running, perLine = 8_760_000.0, 7_200_000.0
	candidateHeader  = "id,from,to,x_pu,rating_mw,emergency_mw,outages_per_year,repair_hours,annual_cost,max_count "
)

func TestObjectives(t *testing.T) {
	for name, known := range map[string]struct {
		changes tables
		want    float64
	}{
		"nothing to build":         {nil, running + 2*perLine},
		"a line is worth its cost": {tables{"candidate_branches": candidateHeader + "new,1,2,0.1,60,,2,10,14e6,1"}, running + 14e6},
		// Its rate would cost 50 times a line's, and its emergency limit is below what it would carry.
		"an unbuilt candidate's outage is free": {tables{"candidate_branches": candidateHeader + "new,1,2,0.1,60,5,100,10,15e6,2"}, running + 2*perLine},
		"so is an unbuilt unit's": {tables{
			"candidate_generators": "id,bus,pmax_mw,outages_per_year,repair_hours,annual_cost U,2,50,100,50,1e9",
		}, running + 2*perLine},
		// Both circuits are needed, and each fails as A and B did.
		"every circuit fails": {tables{
			"branches": "id,from,to,x_pu", "candidate_branches": candidateHeader + "new,1,2,0.1,60,,2,10,20e6,2",
		}, running + 40e6 + 2*perLine},
		// 1e8 over 20 years at 7% is 9,439,292.57 a year. The unit costs too much to run, and stands by.
		"a capital cost": {tables{
			"candidate_generators": "id,bus,pmax_mw,cost_per_mwh,outages_per_year,repair_hours,capital_cost,life_years U,2,40,99,1,1,1e8,20",
		}, running + 9_439_292.57},
		// Of 40 MW, the 30 at bus 3 go first, at 1,000.
		"a price for each bus": {tables{
			"buses": "id,load_mw,voll 1,0, 2,70, 3,30,1000", "branches": pair["branches"] + " C,2,3,0.1,,0,",
		}, running + 2*20*(30*1000+10*9000)},
		// L can rise by 15 MW, so it runs at 25 for 10 more a MWh, and nothing is shed.
		"limited redispatch": {tables{
			"generators": "id,bus,pmax_mw,cost_per_mwh,secured,redispatch_mw G,1,500,10,false,0 L,2,100,20,false,15",
		}, running + 25*10*8760},
		"yearly counts override the rate": {tables{
			"outage_counts": "id,year,count A,2020,1 A,2021,2 A,2022,0 A,2023,3 A,2024,1",
		}, running + (1.4/2+1)*perLine},
		"a contingency's weight": {tables{"contingencies": "id,element,weight both,A,1e-4 both,B,"}, running + 2*perLine + 1e-4*8760*100*9000},
		"twice the same losses": {tables{
			"contingencies": "id,element,weight ice,A,1e-4 ice,B, fire,A,1e-4 fire,B,",
		}, running + 2*perLine + 2e-4*8760*100*9000},
		"a contingency's rate": {tables{
			"contingencies": "id,element,outages_per_year,repair_hours both,A,, both,B,0.1,30",
		}, running + 2*perLine + 3*100*9000},
		"independent losses":               {tables{"contingencies": "id,element both,A both,B"}, running + 2*perLine + 20*20.0/8760*100*9000},
		"a listed single loss counts once": {tables{"contingencies": "id,element,weight A,A,0.001"}, running + perLine + 0.001*8760*40*9000},
		"a candidate link": {tables{
			"candidate_links": "id,from,to,rating_mw,outages_per_year,repair_hours,annual_cost H,1,2,30,1,1,1e6",
		}, running + 1e6 + perLine/2},
		// The new line is as A was, and the contingency takes its loss at A's rate.
		"a replacement": {tables{
			"candidate_branches": "id,from,to,x_pu,rating_mw,annual_cost,min_count,replaces new,1,2,0.1,60,5,1,A", "contingencies": "id,element loss,A",
		}, running + 5 + 2*perLine},
		// 10 MW must go in the normal state, and 30 more after either loss.
		"a cap on shedding": {tables{"contingencies": "id,element,max_shed_mw loss,A,30"}, 0.9*running + 10*8760*9000 + 2*20*30*9000},
	} {
		t.Run(name, func(t *testing.T) {
			c, o := pair.with(known.changes).load(t), defaults(t, byProbability)
			for _, o.Algorithm = range []string{"auto", "benders", "extensive"} {
				expect(t, o.Algorithm, run(t, c, o, nil).Objective, known.want)
			}
		})
	}
}

// A 30 MW unit at the load cuts each line's shedding from 40 MW to 10.
func TestRisksBeforeAndAfter(t *testing.T) {
	c := pair.with(tables{
		"candidate_generators": "id,bus,pmax_mw,cost_per_mwh,outages_per_year,repair_hours,annual_cost U,2,30,99,1,1,1e6 V,2,30,99,1,1,1e9",
	}).load(t)
	for _, plan := range []*grid.Plan{nil, new(grid.NewPlan(grid.Build{ID: "U", Count: 1}))} {
		result := run(t, c, defaults(t, byProbability), plan)
		expectRow(t, result, "risks", "A", map[string]any{
			"rank": 1, "probability": 20.0 / 8760, "shed_before_mw": 40.0, "shed_after_mw": 10.0,
			"eens_before_mwh": 800.0, "eens_after_mwh": 200.0, "cost_before": perLine, "cost_after": perLine / 4,
		})
		expectRow(t, result, "risks", "U#1", map[string]any{"rank": 3, "cost_after": 0.0, "sheds": false})
		expect(t, "rows", float64(len(rows(result, "risks"))), 3)
		expect(t, "eens_mwh", result.Metrics["eens_mwh"], 400)
		expect(t, "eens_before_mwh", result.Metrics["eens_before_mwh"], 1600)
		expect(t, "outage_states", result.Metrics["outage_states"], 2)
	}
}

// Each line's weight is 0.86 × (0.35 + 0.5), so today's network sheds its 40 MW all year, and no more after a loss.
func TestSheddingFirstIsExplained(t *testing.T) {
	result := run(t, pair.with(tables{"candidate_branches": candidateHeader + "new,1,2,0.1,60,,2,10,1e6,1"}).load(t), defaults(t, byIndex), nil)
	expect(t, "eens_before_mwh", result.Metrics["eens_before_mwh"], 40*8760)
	if !strings.Contains(result.Findings[1], "cheaper to shed first") {
		t.Error(result.Findings)
	}
}

// At half the load nothing is shed for two years. Then comes one at full load, discounted by 1.07².
func TestYears(t *testing.T) {
	c := pair.with(tables{
		"conditions":         "id,hours,year,load_scale early,8760,2030,0.5 late,8760,2032,1",
		"candidate_branches": "id,from,to,x_pu,rating_mw,outages_per_year,annual_cost,repair_hours,earliest_year new,1,2,0.1,60,2,1e6,10,2031",
	}).load(t)
	result := run(t, c, defaults(t, byProbability), nil)
	expect(t, "objective", result.Objective, running/2*(1+1/1.07)+(running+1e6)/1.07/1.07)
	expectRow(t, result, "risks", "A", map[string]any{"eens_before_mwh": 800.0 / 3, "cost_before": perLine / 1.07 / 1.07, "cost_after": 0.0})
	// Each of two lines gains 16.7 MW, in the only year that can have the third.
	expectRow(t, run(t, c, defaults(t, byIndex), nil), "indices", "new#1", map[string]any{"condition": "late", "mw_index": 25.0 / 324})
}

// triangle serves 100 MW at bus 3 from bus 1. Bus 2 has a condenser, and both hold 1 p.u.
var triangle = tables{
	"buses": "id,load_mw,load_mvar,vmin_pu,vmax_pu 1,0,0,0.95,1.05 2,0,0,0.95,1.05 3,100,0,0.95,1.05",
	"branches": "id,from,to,x_pu,r_pu,rating_mw,outages_per_year,repair_hours " +
		"1-2,1,2,0.1,0,200,1,10 1-3,1,3,0.1,0,200,1.4,10 2-3,2,3,0.1,0,200,1,10",
	"generators": "id,bus,pmax_mw,cost_per_mwh,qmax_mvar,secured G,1,500,10,50,false C,2,0,0,20,false",
}

// Without 1-3 its 66.7 MW move onto both other lines. The load then hangs on 2-3, where V⁴ − V² + (P x)² = 0,
// and draws P² x / V² from bus 2. Line 1-2 has sin δ = P x, and takes (1 − cos δ) / x at each end.
func TestIndicesOfALine(t *testing.T) {
	squaredPU, endMvar := (1+math.Sqrt(0.96))/2, 1000*(1-math.Sqrt(0.99))
	flow, voltage, atG, atC := 200.0/3/200, (math.Sqrt(squaredPU)-1)/0.05, endMvar/50, (endMvar+10/squaredPU)/20
	o := defaults(t, byIndex)
	mw, vq := flow*flow, (voltage*voltage+atG*atG+atC*atC)/2
	expectRow(t, run(t, triangle.load(t), o, nil), "indices", "1-3", map[string]any{
		"probability": 0.753403036, "mw_index": mw, "vq_index": fromAC(vq), "weight": fromAC(0.753403036 * (mw + vq)), "ac": "solved",
	})
	o.IndexExponent, o.MWWeight, o.VoltageWeight, o.ReactiveWeight = 2, 3, 1000, 0
	expectRow(t, run(t, triangle.load(t), o, nil), "indices", "1-3", map[string]any{
		"mw_index": 2 * 3.0 / 4 * math.Pow(flow, 4), "vq_index": fromAC(1000.0 / 4 * math.Pow(voltage, 4)),
	})
}

// With one new 1-3, and nothing else built, the two carry 40 MW each and the other path 20. Without it they are 66.7 and 33.3.
// A new unit at the load runs at 60 MW, and its loss sends 40 more over 1-3 and 20 over the other path.
func TestMWIndicesOfCandidates(t *testing.T) {
	result := run(t, triangle.with(tables{
		"candidate_branches":   candidateHeader + "new,1,3,0.1,200,,1,10,1e9,2 other,1,2,0.1,200,,1,10,1,1",
		"candidate_generators": "id,bus,pmax_mw,cost_per_mwh,outages_per_year,annual_cost U,3,60,1,1,1e9",
	}).load(t), defaults(t, byIndex), nil)
	for id, changeMW := range map[string]float64{"new#1": 40.0 / 3, "new#2": 40.0 / 3, "U#1": 20} {
		expectRow(t, result, "indices", id, map[string]any{"mw_index": (4 + 1 + 1) * (changeMW / 200) * (changeMW / 200) / 2})
	}
}

func TestWhatACCannotTellIsNeverZeroRisk(t *testing.T) {
	t.Run("missing data", func(t *testing.T) {
		result := run(t, pair.load(t), defaults(t, byIndex), nil)
		expectRow(t, result, "indices", "A", map[string]any{"vq_index": 0.5, "mw_index": 25.0 / 36 / 2, "ac": "incomplete"})
		expectWarning(t, result, "AC data are incomplete")
	})
	// At x = 0.6 no more than 83 MW can reach the load. Three buses and two units at their limits make 2.5.
	t.Run("collapse", func(t *testing.T) {
		weak := tables{"branches": strings.Replace(triangle["branches"], "2,3,0.1", "2,3,0.6", 1)}
		result := run(t, triangle.with(weak).load(t), defaults(t, byIndex), nil)
		expectRow(t, result, "indices", "1-3", map[string]any{"vq_index": 2.5, "ac": "diverged"})
		expectWarning(t, result, "1-3: the AC flow does not converge")
	})
	// A bus that goes dark is 20 bands from 1 p.u., and 1-2 loses its 100 MW.
	t.Run("an island", func(t *testing.T) {
		chain := tables{"branches": strings.Replace(triangle["branches"], " 1-3,1,3,0.1,0,200,1.4,10", "", 1)}
		expectRow(t, run(t, triangle.with(chain).load(t), defaults(t, byIndex), nil), "indices", "2-3", map[string]any{"vq_index": 200.0, "mw_index": 0.125})
	})
}

func TestMissingRates(t *testing.T) {
	c, o := pair.with(tables{"branches": strings.Replace(pair["branches"], "60,2,10", "60,,", 1)}).load(t), defaults(t, byProbability)
	result := run(t, c, o, nil)
	expect(t, "objective", result.Objective, running+perLine)
	expectWarning(t, result, "A: the outage has no rate")
	expectRow(t, result, "risks", "A", map[string]any{"shed_after_mw": math.NaN(), "eens_after_mwh": math.NaN()})
	if !strings.Contains(result.Findings[0], "is at least 800 MWh") {
		t.Errorf("A's energy is not known, but: %s", result.Findings[0])
	}
	o.OutagesPerYear, o.RepairHours = new(4.0), new(10.0)
	expect(t, "objective with defaults", run(t, c, o, nil).Objective, running+3*perLine)
}

func TestBadRates(t *testing.T) {
	line := func(cells string) tables {
		return tables{"branches": strings.Replace(pair["branches"], "2,10", cells, 1)}
	}
	counts := func(text string) tables { return tables{"outage_counts": text} }
	for want, changes := range map[string]tables{
		`branches.csv:2: column outages_per_year: "-1" is negative`:       line("-1,10"),
		`branches.csv:2: column outages_per_year: "rare" is not a number`: line("rare,10"),
		`branches.csv:2: column repair_hours: is blank`:                   line("2,"),
		`branches.csv:2: column repair_hours: "5000" makes 2 outages`:     line("2,5000"),
		`outage_counts.csv:2: column id: "Z" is no element`:               counts("id,year,count Z,2020,1"),
		`outage_counts.csv:3: column year: "2020" is given twice`:         counts("id,year,count A,2020,1 A,2020,1"),
		`outage_counts.csv:2: column count: is blank or missing`:          counts("id,year,outages A,2020,1"),
		`contingencies.csv:3: column outages_per_year: "2" differs`: {
			"contingencies": "id,element,outages_per_year,repair_hours both,A,1,5 both,B,2,5",
		},
	} {
		_, err := solve(t.Context(), method.Request[options]{Case: pair.with(changes).load(t), Options: defaults(t, byProbability)}, silent)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Of the 110 MW that G must give, 10 have nowhere to go. That no line can be lost without shedding is not the reason.
func TestInfeasibleCaseBlamesNoOutage(t *testing.T) {
	c := pair.with(tables{"generators": "id,bus,pmax_mw,pmin_mw,cost_per_mwh G,1,500,110,10"}).load(t)
	result := run(t, c, defaults(t, equally), nil)
	violations := rows(result, "violations")
	if result.Status != method.Infeasible || len(violations) != 1 || violations[0]["element"] != "G" {
		t.Errorf("status %s with violations %v, want only G's surplus", result.Status, violations)
	}
}
