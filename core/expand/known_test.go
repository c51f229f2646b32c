package expand_test

import (
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

type change func(*grid.Rules)

func intact(r *grid.Rules)     { r.Outages = grid.OutagesNone }
func rigid(r *grid.Rules)      { r.RedispatchMW = new(0.0) }
func shedding(r *grid.Rules)   { r.VollPerMWh = new(9000.0) }
func preventive(r *grid.Rules) { rigid(r); shedding(r) }
func anyLoss(r *grid.Rules) {
	r.Outages, r.Radial, r.RedispatchMW = grid.OutagesAll, grid.RadialInclude, new(50.0)
}

// load reads an example of the repository, or a path among the benchmark files.
func load(t *testing.T, name string, changes ...change) (*grid.Case, grid.Rules) {
	t.Helper()
	path := filepath.Join(testcase.Root(), "cases", name)
	if strings.Contains(name, "/") {
		path = testcase.Shared(t, name)
	}
	c, err := formats.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	rules := grid.DefaultRules()
	for _, apply := range changes {
		apply(&rules)
	}
	return c, rules
}

// The optima come from an independent model solved by HiGHS, but for ieee24
// under N-1, whose 441 M is the literature's best plan. The costs per hour are
// PGLib's cases under MATPOWER's convention, and RTS-GMLC's published DC optimum.
// mostLPs guards the search's effort, at several times what it takes.
func TestKnownOptima(t *testing.T) {
	const classic, hours = "data/tep/classic-dc/", 8760
	for _, known := range []struct {
		name       string
		changes    []change
		objective  float64
		mostLPs    int
		algorithms int // how many of them are quick enough
		long       bool
	}{
		{"garver", []change{intact, shedding}, 322_682_181.82, 200, 4, false},
		{"garver", []change{anyLoss, shedding}, 36_405_240_000, 1000, 4, false},
		{"garver", nil, inf, 200, 4, false},
		{"garver15", []change{intact}, 110e6, 500, 4, false},
		{"garver15", nil, 180e6, 3000, 3, false},
		{"garver15", []change{rigid}, 180e6, 3000, 3, false},
		{"ieee24", []change{intact}, 152e6, 2000, 3, false},
		{"ieee24", nil, 441e6, 300_000, 1, true},
		{"cases/ieee118", []change{intact, shedding}, 554_329_416.67, 200, 4, false},
		{"cases/ieee118", []change{shedding}, 556_194_742.04, 1500, 3, false},
		{"cases/ieee118", []change{preventive}, 579_250_244.77, 800, 3, false},
		{"cases/goc500", []change{preventive}, 1_617_816_275.65, 8000, 1, false},
		{"cases/goc2000", []change{preventive}, 5_873_370_140.26, 2000, 1, false},
		{"cases/ieee300-scenarios", []change{preventive}, 3_900_982_105, 60_000, 1, true},
		{classic + "garver6_fixed.m", []change{intact}, 200, 1000, 4, false},
		{classic + "garver6_redispatch.m", []change{intact}, 110, 500, 4, false},
		{classic + "garver6_fixed.m", nil, 298, 5000, 3, false},
		{classic + "garver6_redispatch.m", nil, 180, 3000, 3, false},
		{classic + "ieee24_redispatch.m", []change{intact}, 152, 2000, 3, false},
		{classic + "ieee24_fixed.m", []change{intact}, 218, 2000, 3, false},
		{classic + "south46_redispatch.m", []change{intact}, 72_870, 10_000, 1, false},
		{classic + "south46_fixed.m", []change{intact}, 154_420, 150_000, 1, true},
		{"data/pglib/pglib_opf_case30_ieee.m", []change{intact}, 7504.44 * hours, 50, 4, false},
		{"data/pglib/pglib_opf_case57_ieee.m", []change{intact}, 34_772.95 * hours, 50, 4, false},
		{"data/pglib/pglib_opf_case118_ieee.m", []change{intact}, 93_132.68 * hours, 50, 4, false},
		{"data/pglib/pglib_opf_case300_ieee.m", []change{intact}, 517_585.53 * hours, 50, 4, false},
		{"data/rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m", []change{intact}, 225_806.07 * hours, 50, 4, false},
	} {
		for _, algorithm := range algorithms[:known.algorithms] {
			t.Run(fmt.Sprint(filepath.Base(known.name), " ", algorithm), func(t *testing.T) {
				if known.long && !testcase.Long() {
					t.Skip("long")
				}
				t.Parallel()
				c, rules := load(t, known.name, known.changes...)
				got := solve(t, c, rules, expand.Settings{Algorithm: algorithm, Gap: 1e-6})
				tolerance := 2e-6
				if known.name == "cases/ieee300-scenarios" { // the independent model stopped at this gap, 2e-5 above a better plan
					tolerance = 1e-4
				}
				if objective := assertChecked(t, c, rules, got); !got.Proven || !near(objective, known.objective, tolerance) {
					t.Errorf("objective %.2f, proven %v; want %.2f", objective, got.Proven, known.objective)
				}
				if algorithm == expand.Auto && got.LPs > known.mostLPs {
					t.Errorf("%d LPs, want at most %d", got.LPs, known.mostLPs)
				}
			})
		}
	}
}

// Every candidate is offered twice, so that each optimum has a twin.
func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	for _, changes := range [][]change{{preventive}, {shedding}} {
		c, rules := load(t, "cases/ieee118", changes...)
		for _, k := range c.Candidates {
			twin := *k.Branch
			k.ID, k.Branch, twin.ID = k.ID+"-twin", &twin, k.ID+"-twin"
			c.Candidates = append(c.Candidates, k)
		}
		want := solve(t, c, rules, expand.Settings{Gap: 1e-4, Threads: 1})
		for _, threads := range []int{2, 5} {
			if got := solve(t, c, rules, expand.Settings{Gap: 1e-4, Threads: threads}); !reflect.DeepEqual(got, want) {
				t.Errorf("%d threads: %+v building %v; one thread: %+v building %v", threads, got, got.Best.Plan, want, want.Best.Plan)
			}
		}
	}
}

func TestAStopKeepsTheBestPlanAndAValidBound(t *testing.T) {
	const optimum = 441e6
	c, rules := load(t, "ieee24")
	model := expand.NewModel(c, rules)
	search, err := expand.NewSearch(model, model.Outages())
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got, err := search.Run(ctx, model.ExpectedCost(), expand.Settings{OnProgress: func(p expand.Progress) {
		if p.Best != nil && p.Nodes > 50 {
			stop()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	if objective := assertChecked(t, c, rules, got); got.Proven || got.Best == nil || objective < optimum || !(got.Bound > 0 && got.Bound < optimum) {
		t.Errorf("got %+v at %v", got, objective)
	}
}

func TestStartAndFixedPlans(t *testing.T) {
	c, rules := load(t, "garver15", intact)
	optimal := grid.NewPlan(grid.Build{ID: "new-3-5", Count: 1}, grid.Build{ID: "new-4-6", Count: 3})
	generous := optimal.With("new-2-6", 1)
	eachAlgorithm(t, func(t *testing.T, settings expand.Settings) {
		fixed := settings
		fixed.Fixed = &generous
		assertOptimum(t, solve(t, c, rules, fixed), 140e6, 3)
		fixed.Fixed = &grid.Plan{}
		if got := solve(t, c, rules, fixed); got.Best != nil || !got.Proven {
			t.Errorf("building nothing: got %+v", got)
		}
		var first *expand.Solution
		settings.Start, settings.OnProgress = &generous, func(p expand.Progress) {
			if first == nil {
				first = p.Best
			}
		}
		if got := solve(t, c, rules, settings); !got.Proven || got.Best.Objective != 110e6 || !first.Plan.Equal(generous) {
			t.Errorf("from a start: got %+v, first %v", got, first.Plan)
		}
	})
}
