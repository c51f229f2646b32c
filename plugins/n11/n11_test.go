package n11

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/testcase"
)

// The expected values of this file are worked out in its comments.

func try(t *testing.T, c *grid.Case, plan *grid.Plan, values option.Values) (method.Result, error) {
	t.Helper()
	o, err := option.Decode[options](values)
	if err != nil {
		t.Fatal(err)
	}
	o.Gap, o.Threads = 1e-6, 1
	return solve(t.Context(), method.Request[options]{Case: c, Options: o, Plan: plan}, method.ProgressFunc(func(method.Step) {}))
}

func run(t *testing.T, c *grid.Case, plan *grid.Plan, values option.Values) method.Result {
	t.Helper()
	result, err := try(t, c, plan, values)
	if err != nil {
		t.Fatal(err)
	}
	for _, chart := range result.Charts {
		if err := errors.Join(chart.Validate(table(t, result, chart.Table)), table(t, result, chart.Table).Validate()); err != nil {
			t.Error(err)
		}
	}
	return result
}

func table(t *testing.T, result method.Result, name string) method.Table {
	t.Helper()
	i := slices.IndexFunc(result.Tables, func(table method.Table) bool { return table.Name == name })
	if i < 0 {
		t.Fatalf("there is no table %s", name)
	}
	return result.Tables[i]
}

// assertColumn compares a column's cells, separated by blanks.
func assertColumn(t *testing.T, result method.Result, tableName, column, want string) {
	t.Helper()
	found := table(t, result, tableName)
	j := slices.IndexFunc(found.Columns, func(c method.Column) bool { return c.Name == column })
	var cells []string
	for _, row := range found.Rows {
		cells = append(cells, fmt.Sprint(row[j]))
	}
	if got := strings.Join(cells, " "); got != want {
		t.Errorf("%s.%s is %q, want %q", tableName, column, got, want)
	}
}

func assertOptimum(t *testing.T, c *grid.Case, values option.Values, objective float64, builds int) (result method.Result) {
	t.Helper()
	for _, values["algorithm"] = range []string{"extensive", "benders", "auto"} {
		result = run(t, c, nil, values)
		if result.Status != method.Optimal || math.Abs(result.Objective-objective) > 1e-5*objective || len(result.Plan.Builds()) != builds {
			t.Errorf("%v: %s at %v with %v, want %v with %d builds", values, result.Status, result.Objective, result.Plan.Builds(), objective, builds)
		}
	}
	return result
}

// corridor has three lines from bus 1 to bus 2, whose load is given for each hour.
func corridor(ratingMW float64, loadsMW ...float64) *grid.Case {
	c := &grid.Case{BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 1}}}
	for _, id := range []string{"A", "B", "C"} {
		c.Branches = append(c.Branches, grid.Branch{ID: id, To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: ratingMW, EmergencyMW: ratingMW, Monitored: true, Secured: true})
	}
	for i, mw := range loadsMW {
		c.Conditions = append(c.Conditions, grid.Condition{ID: fmt.Sprint("h", i+1), Hours: 1, Probability: 1, LoadScale: mw})
	}
	return c
}

func unit(id string, bus int, maxMW, perMWh float64) grid.Unit {
	return grid.Unit{ID: id, Bus: bus, MaxMW: maxMW, Cost: grid.Cost{PerMWh: perMWh}, Secured: true}
}

// Four units at 10, 20, 30 and 100 serve 60 MW, and each moves 10 MW at a time. After a first loss any of the three others may
// go next, so each must give 20, and so at least 10 before: (30, 10, 10, 10), for 1,800. An operator who knew the second
// loss could start from (20, 20, 20, 0), for 1,200.
//
// Over three hours with ramps, that is the first hour. Then come (40, 20, 0, 0) and (50, 10, 0, 0): 3,300 in
// all, where foresight would allow 1,200 + 1,000 + 800.
func TestNoDispatchAnticipatesTheSecondLoss(t *testing.T) {
	units := []grid.Unit{unit("G1", 0, 100, 10), unit("G2", 0, 100, 20), unit("G3", 0, 100, 30), unit("G4", 0, 100, 100)}
	steady, hourly := corridor(100, 60), corridor(100, 60, 60, 60)
	steady.Units, hourly.Units = units, slices.Clone(units)
	assertOptimum(t, steady, option.Values{"outages": "generators", "epsilon": 0.0, "redispatch_mw": 10.0}, 1800, 0)
	for i := range hourly.Units {
		hourly.Units[i].RampMWPerH = new(10.0)
	}
	assertOptimum(t, hourly, option.Values{"outages": "generators", "epsilon": 0.0, "first_hour": int64(2)}, 3300, 0)
}

// valley has loads of 100, 20 and 100 MW. The base unit, at 10, cannot go below 50, and the peaker costs 100.
// A flexible unit at 20 can be built for 5,000.
func valley() *grid.Case {
	c := corridor(100, 100, 20, 100)
	c.Units = []grid.Unit{unit("base", 0, 100, 10), unit("peaker", 0, 100, 100)}
	c.Units[0].MinMW = 50
	c.Candidates = []grid.Candidate{{ID: "flexible", Unit: new(unit("flexible", 0, 100, 20)), MaxCount: 1, AnnualCost: 5000}}
	return c
}

// Free to stop for an hour, the base unit makes it 1,000 + 2,000 + 1,000. Down for two, it misses a
// peak: 13,000, or with the flexible unit 1,000 + 400 + 2,000 + 5,000.
func TestMinimumDownTimeChangesThePlan(t *testing.T) {
	c := valley()
	result := assertOptimum(t, c, option.Values{"outages": "branches"}, 4000, 0)
	assertColumn(t, result, "commitment", "on", "true true false true true true")
	assertColumn(t, result, "commitment", "start", "false false false false true false")
	c.Units[0].MinDownH = 2
	assertOptimum(t, c, option.Values{"outages": "branches"}, 8400, 1)
	assertOptimum(t, c, option.Values{"outages": "branches", "budget": 4999.0}, 13_000, 0)
}

func TestCommitmentData(t *testing.T) {
	for name, known := range map[string]struct {
		grid.Commitment
		objective float64
	}{
		// An open first hour has no start.
		"switching costs": {grid.Commitment{StartupCost: 300, ShutdownCost: 40}, 4340},
		"off before":      {grid.Commitment{StartupCost: 300, InitialH: -5}, 4600},
		"still down":      {grid.Commitment{MinDownH: 2, InitialH: -1}, 13_000},
		// Started in the first hour, it could not stop in the second.
		"minimum up time": {grid.Commitment{MinUpH: 2, InitialH: -5}, 13_000},
		// It stops from, and starts at, its minimum of 50: 5,500 + 2,000 + 5,500.
		"slow ramp": {grid.Commitment{RampMWPerH: new(30.0)}, 13_000},
		// It stops from, and starts at, its ramp of 80: 2,800 + 2,000 + 2,800.
		"fast ramp": {grid.Commitment{RampMWPerH: new(80.0), InitialH: 9, InitialMW: new(10.0)}, 7600},
	} {
		t.Run(name, func(t *testing.T) {
			c := valley()
			c.Candidates, c.Units[0].Commitment = nil, known.Commitment
			assertOptimum(t, c, option.Values{"outages": "branches"}, known.objective, 0)
		})
	}
}

// With the valley in a day of its own and the last peak in another, no minimum time spans them.
func TestPeriodsAreSeparateDays(t *testing.T) {
	c := valley()
	c.Units[0].MinDownH, c.Conditions[2].Period = 2, "later"
	assertOptimum(t, c, option.Values{"outages": "branches"}, 4000, 0)
}

// weak has 40 MW lines, a source behind them at 10, and at the load 30 MW at 50.
func weak(loadsMW ...float64) *grid.Case {
	c := corridor(40, loadsMW...)
	c.Units = []grid.Unit{unit("far", 0, 500, 10), unit("near", 1, 30, 50)}
	return c
}

// Two lines lost leave 40 + 30 MW, so 100 MW of load lack 30, and 80 lack 10. The first hour has no second loss.
func TestWorstSequenceOfAGivenPlan(t *testing.T) {
	c := weak(110, 80, 100)
	result := run(t, c, &grid.Plan{}, option.Values{"outages": "branches", "epsilon": 0.3})
	if result.Status != method.Feasible || math.Abs(result.Objective-2900) > 1e-3 || result.Metrics["sequences"] != 3*2*3 {
		t.Errorf("got %s at %v, with %v", result.Status, result.Objective, result.Metrics)
	}
	assertColumn(t, result, "worst", "shed_mw", "0 30")
	assertColumn(t, result, "worst", "condition", "<nil> h3")

	result = run(t, c, &grid.Plan{}, option.Values{"outages": "branches", "first_hour": int64(1), "second_hour": int64(2)})
	if result.Status != method.Infeasible {
		t.Errorf("the status is %s", result.Status)
	}
	assertColumn(t, result, "violations", "excess_mw", "25 25 25")
	assertColumn(t, result, "worst_hours", "losses", "1 2 2")
	assertColumn(t, result, "worst_hours", "shed_mw", "0 10 30")
	assertColumn(t, result, "worst_dispatch", "output_mw", "80 30 40 30 40 30")
}

// 120 MW lack 10 after one loss, and 50 after two.
func TestInfeasibleCaseSaysWhatFails(t *testing.T) {
	result := run(t, weak(120), nil, option.Values{"outages": "branches"})
	if result.Status != method.Infeasible || !strings.Contains(result.Findings[0], "not even every first loss") {
		t.Errorf("got %s with %q", result.Status, result.Findings)
	}
	assertColumn(t, result, "worst", "shed_mw", "10 50")
	assertColumn(t, result, "worst_hours", "losses", "0 1 2")
}

// A fourth line makes 100 MW secure, unless the budget forbids it.
func TestBudgetIsBlamed(t *testing.T) {
	c := weak(100, 100)
	c.Candidates = []grid.Candidate{{ID: "D", Branch: &c.Branches[0], MaxCount: 1, AnnualCost: 700}}
	assertOptimum(t, c, option.Values{"outages": "branches"}, 2700, 1)
	result := run(t, c, nil, option.Values{"outages": "branches", "budget": 600.0})
	if result.Status != method.Infeasible || !strings.HasPrefix(result.Findings[0], "The budget is too small") {
		t.Errorf("got %s with %q", result.Status, result.Findings)
	}
}

// Where a list replaces the single outages, sequences are made of its entries: A and then the unit leave 80 of 100 MW.
func TestListedContingenciesFollowEachOther(t *testing.T) {
	c := weak(100)
	c.Contingencies = []grid.Contingency{{ID: "line", Elements: []string{"A"}}, {ID: "plant", Elements: []string{"near"}}}
	for i := range c.Branches {
		c.Branches[i].Secured = false
	}
	c.Units[0].Secured, c.Units[1].Secured = false, false
	assertColumn(t, assertOptimum(t, c, option.Values{"epsilon": 0.2}, 1000, 0), "worst", "shed_mw", "0 20")
	if result := run(t, c, nil, option.Values{"epsilon": 0.19}); result.Status != method.Infeasible {
		t.Errorf("the status is %s", result.Status)
	}
}

// With one condition and free redispatch, this is the optimum for any two losses, from an independent model.
func TestGarver(t *testing.T) {
	c, err := formats.Load(filepath.Join(testcase.Root(), "cases", "garver15"))
	if err != nil {
		t.Fatal(err)
	}
	if result := run(t, c, nil, option.Values{"outages": "branches"}); result.Status != method.Optimal || math.Round(result.Objective) != 210e6 {
		t.Errorf("got %s at %v", result.Status, result.Objective)
	}
}

// Four hours of the example, with slower ramps. The optima are those of an independent model of every state.
func TestHarbour(t *testing.T) {
	c, err := formats.Load(filepath.Join(testcase.Root(), "cases", "harbour"))
	if err != nil {
		t.Fatal(err)
	}
	c.Conditions = c.Conditions[:4]
	for i, scale := range []float64{0.5, 0.8, 1, 0.6} {
		c.Conditions[i].LoadScale = scale
	}
	for i, rampMW := range []float64{45, 45, 50} {
		c.Units[i].RampMWPerH = &rampMW
	}
	for want, values := range map[float64]option.Values{
		30_910_700: {"outages": "generators", "redispatch_mw": 60.0},
		24_720_600: {"outages": "branches", "redispatch_mw": 30.0, "first_hour": int64(2)},
	} {
		for _, values["algorithm"] = range []string{"auto", "benders"} {
			if result := run(t, c, nil, values); result.Status != method.Optimal || math.Abs(result.Objective-want) > 1e-6*want {
				t.Errorf("%v: %s at %v, want %v", values, result.Status, result.Objective, want)
			}
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, values := range map[string]option.Values{
		"first_hour has 4; give hours from 1 to 3": {"first_hour": int64(4)},
		"no first loss comes before":               {"first_hour": int64(2), "second_hour": int64(2)},
		"under steady timing there are no hours":   {"timing": "steady", "second_hour": int64(2)},
		"dispatch is stored":                       {"dispatch": "stored"},
		"overload_cost is set":                     {"overload_cost": 1.0},
	} {
		_, err := try(t, valley(), nil, values)
		if _, isInput := errors.AsType[grid.Faults](err); !isInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", values, err, want)
		}
	}
}
