package verify

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

func check(t testing.TB, r Request) *Report {
	t.Helper()
	report, err := Check(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*max(1, math.Abs(want)) }

// randomRequests are a seed's case with nothing, everything and two random plans built. Odd seeds are utilities' studies.
func randomRequests(seed int) (all []Request) {
	c, rules := testcase.Random(seed / 2)
	if seed%2 == 1 {
		c, rules = testcase.RandomStudy(seed / 2)
	}
	if seed%4 == 3 {
		strain(c)
	}
	dice := rand.New(rand.NewPCG(uint64(seed), 7))
	some := func(most int) int { return dice.IntN(most + 1) }
	for _, count := range []func(int) int{func(int) int { return 0 }, func(most int) int { return most }, some, some} {
		var plan grid.Plan
		for _, k := range c.Candidates {
			plan = plan.With(k.ID, count(k.MaxCount))
		}
		all = append(all, Request{Case: c, Plan: plan, Rules: rules, Threads: 1})
	}
	return all
}

// strain makes the islands' totals and the moves of links matter, which they seldom do otherwise.
func strain(c *grid.Case) {
	for g := range c.Units {
		c.Units[g].MaxMW /= 2
	}
	c.Links = append(c.Links, grid.Link{ID: "H2", From: 0, To: len(c.Buses) - 1, RatingMW: 30, StoredMW: 10, RedispatchMW: new(25.0), Secured: true})
}

func newSolver(t *testing.T) lp.Solver {
	t.Helper()
	solver, err := lp.HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

func forRandomPlans(t *testing.T, test func(t *testing.T, r Request, solver lp.Solver)) {
	solver := newSolver(t)
	for seed := range 2 * testcase.Seeds() {
		for i, r := range randomRequests(seed) {
			t.Run(fmt.Sprintf("seed=%d,plan=%d", seed, i), func(t *testing.T) { test(t, r, solver) })
		}
	}
}

func TestAgreesWithTheNaiveModel(t *testing.T) {
	forRandomPlans(t, func(t *testing.T, r Request, solver lp.Solver) {
		got, m := check(t, r), newTextbook(r, false, r.Case.Conditions...)
		want := m.costPerHour(t, solver)
		feasible := want < inf
		if got.Priced != feasible || got.Admissible != (feasible && r.Rules.WithinBudget(got.Costs.Investment)) || got.Secure != (len(got.Findings) == 0) {
			t.Fatalf("got %+v; the naive model is feasible: %v", got, feasible)
		}
		if cost := got.Costs.Total() - got.Costs.Investment; feasible && !near(cost/8760, want, 1e-6) {
			t.Errorf("cost = %.4f, want %.4f", cost, 8760*want)
		}
		if want := len(naiveOutages(m.c, r.Rules)); got.Outages != want {
			t.Errorf("applied %d outages, want %d", got.Outages, want)
		}
		if r.Rules.OverloadCost == nil && got.Secure != got.Admissible {
			t.Errorf("under hard limits, got %+v", got)
		}
		for i, c := range r.Case.Conditions {
			if !feasible {
				compareViolations(t, got, newTextbook(r, true, c).parts[0], solver)
			} else if r.Rules.OverloadCost != nil {
				compareOverloads(t, got, i, newTextbook(r, true, c).parts[0], solver)
			}
		}
	})
}

// compareOverloads wants each listed overload within its allowance, and none listed only if the dispatch needs none.
func compareOverloads(t *testing.T, got *Report, condition int, n *naive, solver lp.Solver) {
	t.Helper()
	d, totalMW := got.Dispatch[condition], 0.0
	for _, v := range got.Violations {
		if v.ExcessMW > d.OverloadMW[v.Element]+toleranceMW {
			t.Errorf("%+v is over its allowance in %v", v, d.OverloadMW)
		}
		if v.Condition == d.Condition {
			totalMW += v.ExcessMW
		}
	}
	n.fix(d)
	if leastMW := n.solve(t, solver).Objective; totalMW < leastMW-1e-2 || totalMW > 0 && leastMW < 1e-6 {
		t.Errorf("condition %s has %g MW in %v; its dispatch needs %g", d.Condition, totalMW, got.Violations, leastMW)
	}
}

// compareViolations wants the least overload where the islands can balance, and an imbalance where they cannot.
func compareViolations(t *testing.T, got *Report, n *naive, solver lp.Solver) {
	t.Helper()
	least, condition := n.solve(t, solver), n.condition.ID
	totalMW, unbalanced := 0.0, false
	for _, v := range got.Violations {
		if v.Condition == condition {
			totalMW += v.ExcessMW
			unbalanced = unbalanced || !slices.ContainsFunc(n.c.Branches, func(b grid.Branch) bool { return b.ID == v.Element })
		}
	}
	if least.Status == lp.Optimal && !near(totalMW, least.Objective, 1e-4) || least.Status != lp.Optimal && !unbalanced {
		t.Errorf("condition %s has %g MW in %v; the least overload is %g", condition, totalMW, got.Violations, least.Objective)
	}
}

// A dispatch that is best under easier rules is a witness that may or may not hold.
func TestWitnessHoldsExactlyWhenTheNaiveModelAcceptsIt(t *testing.T) {
	seen := map[bool]int{}
	forRandomPlans(t, func(t *testing.T, r Request, solver lp.Solver) {
		alone := check(t, r)
		easier := r
		easier.Rules.Outages = grid.OutagesNone
		for _, r.Witness = range [][]grid.Dispatch{alone.Dispatch, check(t, easier).Dispatch} {
			if r.Witness == nil {
				continue
			}
			m := newTextbook(r, false, r.Case.Conditions...)
			for i, n := range m.parts {
				n.fix(r.Witness[i])
			}
			want := m.solve(t, solver).Status == lp.Optimal
			got := check(t, r)
			seen[want]++
			if got.WitnessHeld != want || got.Admissible != alone.Admissible || !near(got.Costs.Total(), alone.Costs.Total(), 1e-6) {
				t.Errorf("got %+v; want the witness to hold: %v, and the costs %+v", got, want, alone.Costs)
			}
		}
	})
	if seen[true] == 0 || seen[false] == 0 {
		t.Errorf("the witnesses that held and failed were %v", seen)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for seed := range testcase.Seeds() {
		r := randomRequests(seed)[2]
		want := check(t, r)
		for _, r.Threads = range []int{2, 5} {
			if got := check(t, r); !reflect.DeepEqual(got, want) {
				t.Errorf("seed %d on %d threads: got %+v, want %+v", seed, r.Threads, got, want)
			}
		}
	}
}

func BenchmarkTinyCase(b *testing.B) {
	var all []Request
	for seed := range 100 {
		all = append(all, randomRequests(seed)...)
	}
	for i := 0; b.Loop(); i++ {
		check(b, all[i%len(all)])
	}
}
