package dro

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/internal/testcase/trial"
)

func defaults(t *testing.T) options {
	t.Helper()
	o, err := option.Decode[options](nil)
	if err != nil {
		t.Fatal(err)
	}
	o.Gap, o.Threads, o.Outages, o.VollPerMWh = 1e-8, 1, grid.OutagesNone, new(1000.0)
	return o
}

func try(t *testing.T, c *grid.Case, o options) (method.Result, error) {
	return solve(t.Context(), method.Request[options]{Case: c, Options: o}, method.ProgressFunc(func(method.Step) {}))
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-6*(math.Abs(want)+1) }

// Without the line the mean is 7,080, and each share moved from low to high adds 30,200 times that share.
// With it they are 11,140 and 500, or 200 once the share comes from middle.
func TestTheWorstDistributionByHand(t *testing.T) {
	for _, want := range []struct {
		radius, objective float64
		worst             []float64
	}{
		{0, 7080, []float64{0.6, 0.3, 0.1}},
		{0.2, 10_100, []float64{0.5, 0.3, 0.2}},
		{0.4, 11_240, []float64{0.4, 0.3, 0.3}},
		{1.4, 11_460, []float64{0, 0.2, 0.8}},
		{2, 11_500, []float64{0, 0, 1}},
	} {
		for _, algorithm := range []string{"auto", "benders", "extensive"} {
			o := defaults(t)
			o.Radius, o.Algorithm = &want.radius, algorithm
			got, err := try(t, testcase.ThreeFutures(), o)
			if err != nil || got.Status != method.Optimal || !near(got.Objective, want.objective) || !near(got.Costs.Total(), want.objective) {
				t.Fatalf("radius %v by %s: %v, %s at %v with %+v; want %v", want.radius, algorithm, err, got.Status, got.Objective, got.Costs, want.objective)
			}
			table := got.Tables[slices.IndexFunc(got.Tables, func(t method.Table) bool { return t.Name == "distribution" })]
			for s, row := range table.Rows {
				if !near(row[2].(float64), want.worst[s]) {
					t.Errorf("radius %v: row %v, want a worst probability of %v", want.radius, row, want.worst[s])
				}
			}
		}
	}
}

func TestTheCostNeverFallsAsTheRadiusGrows(t *testing.T) {
	for seed := range testcase.Seeds() {
		c, rules := testcase.RandomFutures(seed, 5)
		o, before := defaults(t), math.Inf(-1)
		for _, radius := range []float64{0, 0.05, 0.3, 1, 1.9, 2} {
			o.Rules, o.Radius = rules, &radius
			got, err := try(t, c, o)
			if err != nil {
				t.Fatal(err)
			}
			if got.Status == method.Infeasible && radius == 0 {
				break
			}
			if got.Status != method.Optimal || got.Objective < before && !near(got.Objective, before) {
				t.Errorf("seed %d: %s at %v for radius %v, after %v", seed, got.Status, got.Objective, radius, before)
			}
			before = got.Objective
		}
	}
}

func TestYearsRulesAndStorageAgreeWithTryingEveryPlan(t *testing.T) {
	for seed := range testcase.Seeds() / 8 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			c, rules := testcase.RandomHorizonFutures(seed+1000, 3)
			o, radius := defaults(t), []float64{0.1, 0.4, 1, 1.7, 2}[seed%5]
			o.Rules, o.Radius, o.Gap = rules, &radius, 5e-7 // tangents to losses close no less
			want := trial.Least(trial.EveryPlan(t, c, rules), func(p trial.Priced) float64 { return p.WorstExpectation(radius) })
			for _, o.Algorithm = range []string{"auto", "benders", "extensive"} {
				switch got, err := try(t, c, o); {
				case err != nil:
					t.Errorf("%s: %v", o.Algorithm, err)
				case got.Status == method.Infeasible && math.IsInf(want, 1):
				case got.Status != method.Optimal || math.IsInf(want, 1) || !near(got.Objective, want):
					t.Errorf("%s: %s at %v, want %v", o.Algorithm, got.Status, got.Objective, want)
				}
			}
		})
	}
}

// 3 / (2 × 100) × ln(6 / 0.05) = 0.015 × 4.787492.
func TestSamplesSetTheRadius(t *testing.T) {
	o := defaults(t)
	o.Samples = new(100)
	got, err := try(t, testcase.ThreeFutures(), o)
	if radius := 0.07181238; err != nil || !near(got.Metrics["radius"], radius) || !near(got.Objective, 7080+30_200*radius/2) {
		t.Errorf("%v: radius %v, objective %v", err, got.Metrics["radius"], got.Objective)
	}
}

func TestRefusals(t *testing.T) {
	certain, priced := defaults(t), defaults(t)
	certain.Samples, certain.Confidence = new(100), 1
	priced.Radius, priced.OverloadCost = new(0.1), new(1e4)
	for _, o := range []options{certain, priced} {
		if _, err := try(t, testcase.ThreeFutures(), o); !errors.As(err, new(grid.Faults)) {
			t.Errorf("got %v, want a fault", err)
		}
	}
}
