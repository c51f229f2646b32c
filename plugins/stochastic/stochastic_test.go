package stochastic

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/testcase"
)

// The values worked out by hand are those of testcase.ThreeFutures.

func defaults(t *testing.T) options {
	t.Helper()
	o, err := option.Decode[options](nil)
	if err != nil {
		t.Fatal(err)
	}
	o.Gap, o.Threads, o.Outages, o.VollPerMWh = 1e-8, 1, grid.OutagesNone, new(1000.0)
	return o
}

func solved(t *testing.T, c *grid.Case, o options, plan *grid.Plan) method.Result {
	t.Helper()
	result, err := solve(t.Context(), method.Request[options]{Case: c, Options: o, Plan: plan}, method.ProgressFunc(func(method.Step) {}))
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range result.Tables {
		if err := table.Validate(); err != nil {
			t.Fatal(err)
		}
	}
	for _, chart := range result.Charts {
		if err := chart.Validate(tableOf(result, chart.Table)); err != nil {
			t.Error(err)
		}
	}
	return result
}

func near(got, want float64) bool { return math.Abs(got-want) <= 2e-6*(math.Abs(want)+1) }

func assertColumn(t *testing.T, result method.Result, table, column string, want ...float64) {
	t.Helper()
	found := tableOf(result, table)
	at := slices.IndexFunc(found.Columns, func(c method.Column) bool { return c.Name == column })
	if !slices.EqualFunc(found.Rows, want, func(row []any, want float64) bool { return near(row[at].(float64), want) }) {
		t.Errorf("%s of %v: want %v", column, found.Rows, want)
	}
}

func assertMetrics(t *testing.T, result method.Result, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		if got, found := result.Metrics[name]; !found || !near(got, value) {
			t.Errorf("%s is %v, want %v", name, got, value)
		}
	}
}

// Without the line the mean is 7,080 and the dearest fifth averages 21,200. With it they are 1,140 and 1,400.
func TestCVaRByHand(t *testing.T) {
	for _, algorithm := range []string{"auto", "filter", "benders", "extensive"} {
		for _, want := range []struct{ weight, objective, atRisk, cvar float64 }{
			{0, 7080, 11_200, 21_200}, {0.25, 10_610, 11_200, 21_200}, {0.5, 11_270, 1300, 1400},
		} {
			o := defaults(t)
			o.Algorithm, o.CVaRWeight, o.CVaRLevel = algorithm, want.weight, 0.8
			got := solved(t, testcase.ThreeFutures(), o, nil)
			if got.Status != method.Optimal || !near(got.Objective, want.objective) || !near(got.Costs.Total(), want.objective) {
				t.Errorf("%s, weight %v: %s at %v with %+v, want %v", algorithm, want.weight, got.Status, got.Objective, got.Costs, want.objective)
			}
			assertMetrics(t, got, map[string]float64{"value_at_risk": want.atRisk, "cvar": want.cvar})
		}
	}
}

// At 5,000 the line pays, for 6,140 in all. The mean load of 114 MW needs none, and low alone is better off without.
func TestMeanPlanAndRegretByHand(t *testing.T) {
	c, o := testcase.ThreeFutures(), defaults(t)
	c.Candidates[0].AnnualCost, o.MeanPlan, o.Regret = 5000, true, true
	got := solved(t, c, o, nil)
	assertMetrics(t, got, map[string]float64{
		"expected_cost": 6140, "mean_plan_promise": 1140, "mean_plan_cost": 7080, "value_of_stochastic_solution": 940,
		"value_of_perfect_information": 3000, "worst_regret": 5000,
	})
	assertColumn(t, got, "scenarios", "cost", 6000, 6300, 6500)
	assertColumn(t, got, "scenarios", "mean_plan_cost", 1000, 11_200, 31_200)
	assertColumn(t, got, "scenarios", "regret", 5000, 0, 0)

	o.VollPerMWh = nil
	if got = solved(t, c, o, nil); !strings.Contains(got.Findings[0], "not secure in every scenario") {
		t.Errorf("with no shedding: %v", got.Findings)
	}
}

// 160 MW of wind at the source is held to the load, or to the lines' 120 MW. Overloads at 1 a MW lift that limit.
func TestSheddingAndCurtailmentByScenario(t *testing.T) {
	c, o := testcase.ThreeFutures(), defaults(t)
	c.Units = append(c.Units, grid.Unit{ID: "farm", MaxMW: 400, Profile: "wind"})
	got := solved(t, c, o, nil)
	assertColumn(t, got, "scenarios", "shed_mwh", 0, 10, 30)
	assertColumn(t, got, "scenarios", "curtailed_mwh", 60, 40, 40)

	o.OverloadCost = new(1.0)
	assertColumn(t, solved(t, testcase.ThreeFutures(), o, nil), "scenarios", "cost", 1030, 1330, 1530)
}

// 1,000, 1,300 and 1,500 have a deviation of 251.661, and Student's t for 2 degrees of freedom is 4.302653.
func TestIntervalOfAFixedPlan(t *testing.T) {
	c := testcase.ThreeFutures()
	for i := range c.Conditions {
		c.Conditions[i].Probability = 1.0 / 3
	}
	const mean, standardError = 10_000 + 3800.0/3, 145.29663
	assertMetrics(t, solved(t, c, defaults(t), new(c.Everything())), map[string]float64{
		"standard_error": standardError, "expected_cost_low": mean - 4.302653*standardError, "expected_cost_high": mean + 4.302653*standardError,
	})
}
