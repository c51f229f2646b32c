package stochastic

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/internal/testcase/trial"
)

func TestYearsRulesAndStorageAgreeWithTryingEveryPlan(t *testing.T) {
	for seed := range testcase.Seeds() / 8 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			c, rules := testcase.RandomHorizonFutures(seed+3, 3)
			o, plans := defaults(t), trial.EveryPlan(t, c, rules)
			o.Rules, o.CVaRWeight, o.CVaRLevel = rules, []float64{0.4, 1, 0}[seed%3], []float64{0.5, 0.8}[seed%2]
			o.Gap = 5e-7 // tangents to losses close no less
			want := trial.Least(plans, func(p trial.Priced) float64 { return p.CVaR(o.CVaRWeight, o.CVaRLevel) })
			for _, o.Algorithm = range []string{"benders", "extensive", "auto"} {
				o.Regret, o.MeanPlan = o.Algorithm == "auto", o.Algorithm == "auto"
				switch got := solved(t, c, o, nil); {
				case got.Status == method.Infeasible && math.IsInf(want, 1):
				case got.Status != method.Optimal || math.IsInf(want, 1) || !near(got.Objective, want):
					t.Errorf("%s: %s at %v, want %v", o.Algorithm, got.Status, got.Objective, want)
				case o.Regret:
					assertScenarios(t, got, plans)
				}
			}
		})
	}
}

func assertScenarios(t *testing.T, got method.Result, plans []trial.Priced) {
	t.Helper()
	chosen := plans[slices.IndexFunc(plans, func(p trial.Priced) bool { return p.Plan.Equal(got.Plan) })]
	var costs, foresight []float64
	for s, cost := range chosen.Costs {
		least := math.Inf(1)
		for _, p := range plans {
			least = min(least, p.Investment+p.Costs[s])
		}
		costs, foresight = append(costs, chosen.Investment+cost), append(foresight, least)
	}
	assertColumn(t, got, "scenarios", "cost", costs...)
	assertColumn(t, got, "scenarios", "foresight_cost", foresight...)
}

// overYears has the three futures in 2032, which stands for one year, after two years of 100 MW. Nothing is discounted.
func overYears(t *testing.T) (*grid.Case, options) {
	c, o := testcase.ThreeFutures(), defaults(t)
	c.Years, o.DiscountRate = []grid.Year{{Year: 2030}, {Year: 2032}}, 0
	for i, early := range slices.Clone(c.Conditions) {
		early.ID, early.Year, early.LoadScale = early.ID+"-early", 2030, 1
		c.Conditions[i].Year = 2032
		c.Conditions = append(c.Conditions, early)
	}
	return c, o
}

func tableOf(result method.Result, name string) method.Table {
	return result.Tables[slices.IndexFunc(result.Tables, func(t method.Table) bool { return t.Name == name })]
}

// A farm of 160 MW spills 60 for two years, and is then retired. Only the last year sheds, and only high would then build.
func TestTablesOverYears(t *testing.T) {
	c, o := overYears(t)
	c.Units, c.Years[1].Absent = append(c.Units, grid.Unit{ID: "farm", MaxMW: 400, Profile: "wind"}), map[string]bool{"farm": true}
	o.Regret = true
	got := solved(t, c, o, nil)
	assertColumn(t, got, "scenarios", "shed_mwh", 0, 10.0/3, 10)
	assertColumn(t, got, "scenarios", "curtailed_mwh", 40, 40, 40)
	assertColumn(t, got, "scenarios", "foresight_cost", 1000, 11_200, 11_500)
	if rows := fmt.Sprint(tableOf(got, "foresight_plans").Rows); rows != "[[high new 1 2032]]" {
		t.Errorf("foresight_plans has %s", rows)
	}
}

// Only the early years, at 100 MW, overload a line after an outage. Round 1 has to see that, and builds at once.
func TestTheFilterSeesEveryYear(t *testing.T) {
	c, o := overYears(t)
	o.Algorithm, o.Outages = "filter", grid.OutagesBranches
	for i := range 3 {
		c.Conditions[i].LoadScale = 0.5
	}
	round := tableOf(solved(t, c, o, nil), "filter").Rows[1]
	if important, added := round[2], round[12]; important != 6 || added != "new#1 in 2030" {
		t.Errorf("round 1 is %v", round)
	}
}

// In low, G costs 20, and in middle the load is 50 MW before its scale. In high a second unit is out of service, and elsewhere has
// 50 MW at 4. So the mean has 85 MW × 1.14 of load, of which that unit gives 45, and G the rest at 16.
func TestTheMeanScenarioAveragesChanges(t *testing.T) {
	c, o := testcase.ThreeFutures(), defaults(t)
	c.Units, o.MeanPlan = append(c.Units, grid.Unit{ID: "U", MaxMW: 50, Cost: grid.Cost{PerMWh: 4}}), true
	c.Conditions[0].Changes = &grid.Changes{Units: map[string]grid.Unit{"G": {MaxMW: 500, Cost: grid.Cost{PerMWh: 20}}}}
	c.Conditions[1].Changes = &grid.Changes{LoadMW: map[string]float64{"2": 50}}
	c.Conditions[2].Changes = &grid.Changes{Units: map[string]grid.Unit{"U": {}}}
	assertMetrics(t, solved(t, c, o, nil), map[string]float64{"mean_plan_promise": 45*4 + (85*1.14-45)*16})
}

func TestTheMeanScenarioMixesNoYears(t *testing.T) {
	c, o := overYears(t)
	c.Conditions[1], c.Conditions[4], o.MeanPlan = c.Conditions[4], c.Conditions[1], true
	_, err := solve(t.Context(), method.Request[options]{Case: c, Options: o}, method.ProgressFunc(func(method.Step) {}))
	if !errors.As(err, new(grid.Faults)) {
		t.Errorf("got %v, want a fault", err)
	}
}
