package dtep

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/testcase"
)

func request(t *testing.T, c *grid.Case, rules grid.Rules, values option.Values) method.Request[options] {
	t.Helper()
	o, err := option.Decode[options](values)
	if err != nil {
		t.Fatal(err)
	}
	o.Rules = rules
	return method.Request[options]{Case: c, Options: o}
}

func run(t *testing.T, r method.Request[options]) method.Result {
	t.Helper()
	result, err := solve(t.Context(), r, method.ProgressFunc(func(method.Step) {}))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(got, want, share float64) bool {
	return got == want || math.Abs(got-want) <= share*math.Abs(want)+2000*share && !math.IsInf(want, 0)
}

func column(result method.Result, table, name string) (cells []any) {
	found := result.Tables[slices.IndexFunc(result.Tables, func(t method.Table) bool { return t.Name == table })]
	for _, row := range found.Rows {
		cells = append(cells, row[slices.IndexFunc(found.Columns, func(c method.Column) bool { return c.Name == name })])
	}
	return cells
}

func assertColumn(t *testing.T, result method.Result, table, name string, want ...float64) {
	t.Helper()
	got := column(result, table, name)
	if !slices.EqualFunc(got, want, func(cell any, w float64) bool { return math.Abs(cell.(float64)-w) <= 0.05 }) {
		t.Errorf("%s.%s is %v, want %v", table, name, got, want)
	}
}

// pair is east, with power at 10, and west, with power at 30 and a load of 150 MW, for one
// hour. Tie A has a reactance of 0.1 and tie B one of 0.2, and both a rating of 60 MW.
func pair() *grid.Case {
	tie := func(id string, reactancePU float64) grid.Branch {
		return grid.Branch{ID: id, To: 1, ReactancePU: reactancePU, Tap: 1, RatingMW: 60, EmergencyMW: 60, Monitored: true, Secured: true}
	}
	return &grid.Case{
		BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1", Region: "east"}, {ID: "2", LoadMW: 150, Region: "west"}},
		Branches:   []grid.Branch{tie("A", 0.1), tie("B", 0.2)},
		Units:      []grid.Unit{{ID: "cheap", MaxMW: 500, Cost: grid.Cost{PerMWh: 10}}, {ID: "dear", Bus: 1, MaxMW: 200, Cost: grid.Cost{PerMWh: 30}}},
		Conditions: []grid.Condition{{ID: "hour", Hours: 1, Probability: 1, LoadScale: 1}},
	}
}

var together = []string{modePeers, modeCoordinator, modeCentral}

// The voltage law holds B to 30 MW when A is full: 900 + 60 × 30. Without it both carry 60: 1,200 + 30 × 30.
// Preventive security lets nothing make up for a lost tie, so both stay idle.
func TestCouplings(t *testing.T) {
	for _, mode := range together {
		for _, want := range []struct {
			coupling            string
			redispatchMW        float64
			objective, aMW, bMW float64
		}{{"angles", inf, 2700, 60, 30}, {"flows", inf, 2100, 60, 60}, {"angles", 20, 3900, 20, 10}, {"angles", 0, 4500, 0, 0}} {
			rules := grid.DefaultRules()
			rules.RedispatchMW = &want.redispatchMW
			got := run(t, request(t, pair(), rules, option.Values{"mode": mode, "coupling": want.coupling}))
			if !got.Status.HasPlan() || !near(got.Objective, want.objective, 1e-4) {
				t.Fatalf("%s, %+v: %s at %v", mode, want, got.Status, got.Objective)
			}
			assertColumn(t, got, "ties", "flow_mw", want.aMW, want.bMW)
			assertColumn(t, got, "regions", "cost_alone", 0, 4500)
		}
	}
}

// A second tie like A lets all 150 MW through and saves 1,200. It is worth 1,000, of which each region pays half, and not 1,300.
func TestCandidateTie(t *testing.T) {
	for _, mode := range together {
		for annualCost, want := range map[float64]struct{ objective, half float64 }{1000: {2500, 500}, 1300: {2700, 0}} {
			c := pair()
			c.Candidates = []grid.Candidate{{ID: "new", Branch: &c.Branches[0], MaxCount: 2, AnnualCost: annualCost}}
			got := run(t, request(t, c, grid.DefaultRules(), option.Values{"mode": mode}))
			if !near(got.Objective, want.objective, 1e-4) {
				t.Errorf("%s at %v: the objective is %v, want %v", mode, annualCost, got.Objective, want.objective)
			}
			assertColumn(t, got, "regions", "investment", want.half, want.half)
		}
	}
}

// With 75 MW of load no tie is full, so west buys it all at east's price of 10, and saves 75 × 20.
func TestPricesAndPayments(t *testing.T) {
	for _, mode := range together {
		c := pair()
		c.Buses[1].LoadMW = 75
		got := run(t, request(t, c, grid.DefaultRules(), option.Values{"mode": mode}))
		assertColumn(t, got, "ties", "price_per_mwh", 10, 10)
		assertColumn(t, got, "regions", "tie_payments", -750, 750)
		assertColumn(t, got, "regions", "saving", 0, 1500)
	}
}

// West has 50 MW of its own and 90 over the ties, so it sheds 10.
func TestShedEnergy(t *testing.T) {
	for _, mode := range together {
		c, rules := pair(), grid.DefaultRules()
		c.Units[1].MaxMW, rules.Outages, rules.VollPerMWh = 50, grid.OutagesNone, new(1000.0)
		got := run(t, request(t, c, rules, option.Values{"mode": mode}))
		if assertColumn(t, got, "regions", "shed_mwh", 0, 10); math.Abs(got.Metrics["shed_mwh"]-10) > 0.01 {
			t.Errorf("%s: the metrics are %v", mode, got.Metrics)
		}
	}
}

// East must make 120 MW, of which the ties take 90.
func TestTrappedPowerIsNamed(t *testing.T) {
	for _, mode := range together {
		c, rules := pair(), grid.DefaultRules()
		c.Units[0].MinMW, rules.Outages = 120, grid.OutagesNone
		got := run(t, request(t, c, rules, option.Values{"mode": mode}))
		if assertColumn(t, got, "shortfalls", "surplus_mw", 30); got.Status != method.Infeasible || column(got, "shortfalls", "units")[0] != "cheap" {
			t.Errorf("%s is %s: %q", mode, got.Status, got.Findings)
		}
	}
}

// With 50 MW of its own and 90 over the ties, west is 10 MW short; alone it is 100 short.
func TestNoPlan(t *testing.T) {
	for mode, shortMW := range map[string]float64{modePeers: 10, modeCentral: 10, modeIsolated: 100} {
		c, rules := pair(), grid.DefaultRules()
		c.Units[1].MaxMW, rules.Outages = 50, grid.OutagesNone
		got := run(t, request(t, c, rules, option.Values{"mode": mode}))
		if got.Status != method.Infeasible {
			t.Errorf("%s: the status is %s", mode, got.Status)
		}
		assertColumn(t, got, "violations", "excess_mw", shortMW)
	}
}

// randomRegions is a random network whose buses fall into two or three regions.
func randomRegions(seed int) (*grid.Case, grid.Rules, string) {
	c, rules := testcase.Random(seed)
	random := rand.New(rand.NewPCG(uint64(seed), 9))
	regions := 2 + random.IntN(4)/3
	for i := range c.Buses {
		c.Buses[i].Region = fmt.Sprint("r", i*regions/len(c.Buses))
	}
	c.Contingencies = nil
	if rules.VollPerMWh == nil && random.IntN(3) > 0 {
		rules.VollPerMWh = new(500.0)
	}
	coupling := []string{"angles", "angles", "flows"}[random.IntN(3)]
	if random.IntN(8) == 0 {
		rules.Area = []string{"r0"}
	}
	return c, rules, coupling
}

// Mode central must be exact. The rounds may miss the optimum, but seldom, and all that they say must be true.
func TestAgainstEveryPlan(t *testing.T) {
	const curves = 3e-4 // both models approximate quadratic costs
	solved, missed := 0, 0
	for seed := range testcase.Seeds() / 2 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, rules, coupling := randomRegions(seed)
			want := bruteForce(t, c, rules, coupling)
			for _, mode := range []string{modeCentral, extensive, modePeers} {
				values := option.Values{"mode": mode, "coupling": coupling}
				if mode == extensive {
					values["mode"], values["algorithm"] = modePeers, extensive
				}
				got := run(t, request(t, c, rules, values))
				cost := inf
				if got.Status.HasPlan() {
					if cost = referenceCost(t, c, got.Plan, rules, coupling); !near(got.Objective, cost, curves) {
						t.Errorf("%s prices %v at %v, want %v", mode, got.Plan.Builds(), got.Objective, cost)
					}
				}
				if got.Bound != nil && *got.Bound > want && !near(*got.Bound, want, curves) {
					t.Errorf("%s has the bound %v, above the optimum %v", mode, *got.Bound, want)
				}
				switch proven := got.Status == method.Optimal || got.Status == method.Infeasible; {
				case (proven || mode != modePeers) && !(proven && near(cost, want, curves)):
					t.Errorf("%s is %s at %v, want %v", mode, got.Status, cost, want)
				case math.IsInf(want, 1) && !proven:
					t.Errorf("%s is %s, and no plan exists", mode, got.Status)
				case mode == modePeers && !math.IsInf(want, 1):
					if solved++; !near(cost, want, 1e-3) {
						missed++
						t.Logf("the rounds are %s at %v, and the optimum is %v", got.Status, cost, want)
					}
				}
				t.Log(mode, got.Status, got.Metrics)
			}
		})
	}
	if missed > solved/20 {
		t.Errorf("the rounds missed the optimum in %d of %d cases", missed, solved)
	}
}

func load(t *testing.T, path string) *grid.Case {
	t.Helper()
	c, err := formats.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func ieee24(t *testing.T) *grid.Case {
	return load(t, filepath.Join(testcase.Root(), "cases", "ieee24-regions"))
}

func assertMeetsCentral(t *testing.T, c *grid.Case, rules grid.Rules, mostRounds float64) method.Result {
	t.Helper()
	central, got := run(t, request(t, c, rules, option.Values{"mode": modeCentral})), run(t, request(t, c, rules, nil))
	if want := referenceCost(t, c, central.Plan, rules, "angles"); central.Status != method.Optimal || !near(central.Objective, want, 1e-6) {
		t.Errorf("central is %s at %v, and its plan costs %v", central.Status, central.Objective, want)
	}
	if !got.Status.HasPlan() || !near(got.Objective, central.Objective, 2e-4) || got.Metrics["mismatch_mw"] > 0.001 || got.Metrics["iterations"] > mostRounds {
		t.Errorf("%s at %v with %v, and central has %v", got.Status, got.Objective, got.Metrics, central.Objective)
	}
	return got
}

func TestIEEE24(t *testing.T) {
	for _, outages := range []string{grid.OutagesNone, grid.OutagesBranches} {
		if rules := grid.DefaultRules(); outages == grid.OutagesNone || testcase.Long() {
			rules.Outages = outages
			if got := assertMeetsCentral(t, ieee24(t), rules, 1500); len(got.Plan.Builds()) < 3 {
				t.Errorf("the plan is %v", got.Plan.Builds())
			}
		}
	}
}

// Nothing costs anything to run, so the prices on the ties come near 0. The optimum is the literature's.
func TestInvestmentAlone(t *testing.T) {
	if !testcase.Long() {
		t.Skip("one of the long tests")
	}
	c, rules := load(t, filepath.Join(testcase.Root(), "cases", "garver15")), grid.DefaultRules()
	for i := range c.Buses {
		c.Buses[i].Region = []string{"odd", "even"}[i%2]
	}
	rules.Outages = grid.OutagesNone
	if got := run(t, request(t, c, rules, nil)); got.Objective != 110e6 {
		t.Errorf("%s at %v", got.Status, got.Objective)
	}
}

func TestIEEE118(t *testing.T) {
	c, rules := load(t, testcase.Shared(t, "cases/ieee118")), grid.DefaultRules()
	rules.Outages, rules.VollPerMWh = grid.OutagesNone, new(9000.0)
	// With no outages the regions' models together are the standard one, whose optimum an independent model gave.
	if got := assertMeetsCentral(t, c, rules, 1000); !near(got.Objective, 554_329_416.67, 1e-5) {
		t.Errorf("the objective is %v", got.Objective)
	}
	if rules.Outages = grid.OutagesBranches; testcase.Long() {
		assertMeetsCentral(t, c, rules, 5000)
	}
}

func TestCoordinatorAndThreadsChangeNothing(t *testing.T) {
	c, rules := ieee24(t), grid.DefaultRules()
	c.Conditions, rules.Outages = c.Conditions[:1], grid.OutagesNone
	for i := 16; i < 24; i++ {
		c.Buses[i].Region = "far"
	}
	want := run(t, request(t, c, rules, option.Values{"threads": int64(1)}))
	got := run(t, request(t, c, rules, option.Values{"threads": int64(5), "mode": modeCoordinator, "coordinator": "south"}))
	if !want.Status.HasPlan() || !got.Plan.Equal(want.Plan) || got.Objective != want.Objective || !reflect.DeepEqual(got.Metrics, want.Metrics) {
		t.Errorf("got %v with %v, want %v with %v", got.Objective, got.Metrics, want.Objective, want.Metrics)
	}
}

func TestAStopKeepsTheAgreedPlan(t *testing.T) {
	c, rules := ieee24(t), grid.DefaultRules()
	rules.Outages = grid.OutagesNone
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got, err := solve(ctx, request(t, c, rules, nil), method.ProgressFunc(func(step method.Step) {
		if step.Phase == "plan" {
			stop()
		}
	}))
	if want := referenceCost(t, c, grid.Plan{}, rules, "angles"); err != nil || got.Status != method.Feasible || !near(got.Objective, want, 1e-4) {
		t.Errorf("got %s at %v and %v, want today's network at %v", got.Status, got.Objective, err, want)
	}
}
