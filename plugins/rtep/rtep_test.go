package rtep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/testcase"
)

func defaults(t *testing.T) options {
	o, err := option.Decode[options](nil)
	if err != nil {
		t.Fatal(err)
	}
	o.Gap, o.Threads = 1e-7, 1
	return o
}

func solved(t *testing.T, request method.Request[options]) method.Result {
	t.Helper()
	result, err := solve(t.Context(), request, method.ProgressFunc(func(method.Step) {}))
	if err != nil {
		t.Fatalf("%s, %s: %v", request.Case.Name, request.Options.Algorithm, err)
	}
	for _, chart := range result.Charts {
		if err := errors.Join(table(result, chart.Table).Validate(), chart.Validate(table(result, chart.Table))); err != nil {
			t.Error(err)
		}
	}
	return result
}

func table(result method.Result, name string) method.Table {
	return result.Tables[slices.IndexFunc(result.Tables, func(t method.Table) bool { return t.Name == name })]
}

func garver(t *testing.T) *grid.Case {
	c, err := formats.Load(filepath.Join(testcase.Root(), "cases", "garver15"))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

type point struct {
	plan                  string
	cost, worstMW, meanMW float64
}

// everyPlan simulates each secure plan within the budget.
func everyPlan(t *testing.T, c *grid.Case, rules grid.Rules) (points []point) {
	for _, plan := range testcase.Plans(c) {
		r, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Plan: plan, Rules: rules, Threads: 1})
		if errors.Is(err, cascade.ErrInsecure) {
			continue
		} else if err != nil {
			t.Fatalf("%s, %s: %v", c.Name, planText(plan), err)
		}
		if rules.WithinBudget(r.Costs.Investment) {
			points = append(points, point{planText(plan), r.Costs.Total(), r.WorstMW, r.MeanMW})
		}
	}
	return points
}

func honoured(c *grid.Case) bool {
	return len(c.Years) == 0 && !slices.ContainsFunc(c.Whole().Units, func(u grid.Unit) bool { return u.Store != nil })
}

// randomProblem has cascades of listed events for some seeds, and no shedding in the normal state for others.
func randomProblem(t *testing.T, seed int) (*grid.Case, options) {
	c, rules := testcase.Random(seed)
	if seed%4 == 3 {
		c, rules = testcase.RandomStudy(seed)
	} else if wider, widerRules := testcase.RandomHorizon(seed); seed%3 != 0 && honoured(wider) {
		c, rules = wider, widerRules
		rules.CarbonPrice, rules.CarbonCapT, rules.MinRenewableShare, rules.LossCost = nil, nil, nil, nil
	}
	for i := range c.Contingencies {
		c.Contingencies[i].Cascade = (seed+i)%2 == 0
	}
	if seed%2 == 0 {
		rules.VollPerMWh, rules.Outages = nil, grid.OutagesNone
	}
	o := defaults(t)
	o.Rules, o.OverloadCost = rules, nil
	return c, o
}

func TestTheOptimumIsThatOfTryingEveryPlan(t *testing.T) {
	binding, impossible := 0, 0
	for seed := range testcase.Seeds() / 2 {
		c, o := randomProblem(t, seed)
		points, other := everyPlan(t, c, o.Rules), point{}
		if len(points) > 0 {
			other = points[(7*seed+3)%len(points)]
		}
		for n, l := range []limits{{other.worstMW, math.Inf(1)}, {math.Inf(1), other.meanMW}, {0.8 * other.worstMW, 0.9 * other.meanMW}} {
			want, unlimited := math.Inf(1), math.Inf(1)
			for _, p := range points {
				if unlimited = min(unlimited, p.cost); p.worstMW <= l.worstMW+1e-4 && p.meanMW <= l.meanMW+1e-4 {
					want = min(want, p.cost)
				}
			}
			o.MaxBlackoutMW, o.MeanBlackoutMW, o.Algorithm = &l.worstMW, &l.meanMW, []string{"auto", "benders", "extensive"}[(seed+n)%3]
			for _, got := range []float64{provenCost(t, solved(t, method.Request[options]{Case: c, Options: o})), costByProofAlone(t, c, o)} {
				if got != want && !(math.Abs(got-want) <= 2e-6*math.Abs(want)+1) || math.IsInf(got, 1) != math.IsInf(want, 1) {
					t.Errorf("%s, %s, %+v: got %.10g, want %.10g", c.Name, o.Algorithm, l, got, want)
				}
			}
			if want > unlimited && math.IsInf(want, 1) {
				impossible++
			} else if want > unlimited {
				binding++
			}
		}
	}
	if least := testcase.Seeds() / 5; binding < least || impossible == 0 {
		t.Errorf("the limits raised the cost only %d times, and left no plan %d times", binding, impossible)
	}
}

// provenCost is +Inf where no plan exists, and NaN with no proof.
func provenCost(t *testing.T, result method.Result) float64 {
	switch result.Status {
	case method.Optimal:
		return result.Objective
	case method.Infeasible:
		return math.Inf(1)
	}
	t.Log(result.Status, result.Warnings)
	return math.NaN()
}

// costByProofAlone gives the cuts no plan to start from, so that one which is not valid cannot hide behind the local search.
func costByProofAlone(t *testing.T, c *grid.Case, o options) float64 {
	rules, _, _ := o.Resolve(c)
	o.Rules = rules
	p, model := &problem{o, limits{*o.MaxBlackoutMW, *o.MeanBlackoutMW}, c}, expand.NewModel(c, rules)
	proof := &criterion{Outages: model.Outages(), model: model}
	proof.limit(&ledger{problem: p, tried: map[string]*trial{}, onBest: func() {}}, math.MaxInt)
	search, err := expand.NewSearch(model, proof)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := search.Run(t.Context(), model.ExpectedCost(), expand.Settings{Gap: o.Gap})
	if err != nil || !outcome.Proven {
		t.Fatalf("%s: %+v, %v", c.Name, outcome, err)
	}
	if outcome.Best == nil {
		return math.Inf(1)
	}
	return outcome.Best.Objective
}

func TestTheFrontierIsThatOfTryingEveryPlan(t *testing.T) {
	asGood := func(a, b point) bool {
		return a.cost <= b.cost+1e-9*math.Abs(b.cost) && a.worstMW <= b.worstMW+1e-4 && a.meanMW <= b.meanMW+1e-4
	}
	longest := 0
	for seed := range testcase.Seeds() / 3 {
		c, o := randomProblem(t, seed)
		points := everyPlan(t, c, o.Rules)
		if o.Frontier = 100; len(points) == 0 {
			continue
		}
		var shown []point
		for _, row := range table(solved(t, method.Request[options]{Case: c, Options: o}), "frontier").Rows {
			shown = append(shown, point{row[3].(string), row[5].(float64), row[1].(float64), row[2].(float64)})
		}
		for _, p := range points {
			if !slices.ContainsFunc(shown, func(s point) bool { return asGood(s, p) }) {
				t.Errorf("%s: %+v is missing from %+v", c.Name, p, shown)
			}
		}
		for _, s := range shown {
			if !slices.Contains(points, s) || slices.ContainsFunc(points, func(p point) bool { return asGood(p, s) && !asGood(s, p) }) {
				t.Errorf("%s: %+v is wrong or dominated", c.Name, s)
			}
		}
		longest = max(longest, len(shown))
	}
	if longest < 4 {
		t.Errorf("no frontier had more than %d plans", longest)
	}
}

func TestTheFrontierDoesNotDependOnThreads(t *testing.T) {
	c, o := garver(t), defaults(t)
	o.Frontier, o.MaxPlans = 4, 250
	var first [][]any
	for _, o.Threads = range []int{1, 2, 5} {
		rows := table(solved(t, method.Request[options]{Case: c, Options: o}), "frontier").Rows
		if first == nil {
			first = rows
		}
		if len(rows) != 4 || rows[0][0] != 180e6 || !reflect.DeepEqual(rows, first) {
			t.Errorf("%d threads give %v, and 1 gives %v", o.Threads, rows, first)
		}
	}
}

// Garver's case has two plans of 240 M within the limit. One loses up to 160 MW.
func TestOfEqualCostsTheSmallerBlackoutIsTaken(t *testing.T) {
	c, o := garver(t), defaults(t)
	o.MaxBlackoutMW, o.MaxPlans = new(200.0), 40
	start := grid.NewPlan(grid.Build{ID: "new-2-6", Count: 4}, grid.Build{ID: "new-3-5", Count: 3}, grid.Build{ID: "new-4-6", Count: 2})
	result := solved(t, method.Request[options]{Case: c, Options: o, Start: &start})
	if result.Objective != 240e6 || result.Metrics["worst_blackout_mw"] != 0 {
		t.Errorf("%s: %v", planText(result.Plan), result.Metrics)
	}
}

func TestGivingUpProvesNothing(t *testing.T) {
	c, o := garver(t), defaults(t)
	o.MaxBlackoutMW, o.MaxPlans = new(0.0), 4
	result := solved(t, method.Request[options]{Case: c, Options: o})
	if result.Status != method.Stopped || !strings.Contains(fmt.Sprint(result.Warnings), "max_plans") {
		t.Errorf("with no plan in hand: %s, %v", result.Status, result.Warnings)
	}
	start := grid.NewPlan(grid.Build{ID: "new-2-6", Count: 5}, grid.Build{ID: "new-3-5", Count: 5}, grid.Build{ID: "new-4-6", Count: 5})
	result = solved(t, method.Request[options]{Case: c, Options: o, Start: &start})
	if result.Status != method.Feasible || *result.Bound < 180e6 || *result.Bound >= result.Objective {
		t.Errorf("with a start: %s at %g, bound %g", result.Status, result.Objective, *result.Bound)
	}
}

func TestAStopLeavesOnlyPlansThatMeetTheLimits(t *testing.T) {
	c, o := garver(t), defaults(t)
	o.MaxBlackoutMW = new(100.0)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := solve(ctx, method.Request[options]{Case: c, Options: o}, method.ProgressFunc(func(step method.Step) {
		if step.Best != nil {
			stop()
		}
	}))
	if err != nil || result.Status != method.Feasible {
		t.Fatalf("%s, %v", result.Status, err)
	}
	if r, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Plan: result.Plan, Rules: o.Rules}); err != nil || r.WorstMW > 100 {
		t.Errorf("%s: %+v, %v", planText(result.Plan), r, err)
	}
}
