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

// randomRequests are a seed's case with nothing, everything and two random plans built.
func randomRequests(seed int) (all []Request) {
	c, rules := testcase.Random(seed)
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
	for seed := range testcase.Seeds() {
		for i, r := range randomRequests(seed) {
			t.Run(fmt.Sprintf("seed=%d,plan=%d", seed, i), func(t *testing.T) { test(t, r, solver) })
		}
	}
}

func TestAgreesWithTheNaiveModel(t *testing.T) {
	forRandomPlans(t, func(t *testing.T, r Request, solver lp.Solver) {
		got, planned := check(t, r), r.Case.With(r.Plan)
		want, feasible := 0.0, true
		for _, c := range planned.Conditions {
			perHour := newNaive(planned, r.Rules, c, false).costPerHour(t, solver)
			if perHour == inf {
				feasible = false
				compareViolations(t, got, newNaive(planned, r.Rules, c, true), solver)
			} else {
				want += c.WeightHours() * perHour
			}
		}
		if got.Priced != feasible || got.Secure != (feasible && r.Rules.WithinBudget(got.Costs.Investment)) || got.Secure != (len(got.Findings) == 0) {
			t.Fatalf("got %+v; the naive model is feasible: %v", got, feasible)
		}
		if cost := got.Costs.Operation + got.Costs.Shedding; feasible && !near(cost/8760, want/8760, 1e-6) {
			t.Errorf("cost = %.4f, want %.4f", cost, want)
		}
		if want := len(naiveOutages(planned, r.Rules)); got.Outages != want {
			t.Errorf("applied %d outages, want %d", got.Outages, want)
		}
	})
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
		alone, planned := check(t, r), r.Case.With(r.Plan)
		easier := r
		easier.Rules.Outages = grid.OutagesNone
		for _, r.Witness = range [][]grid.Dispatch{alone.Dispatch, check(t, easier).Dispatch} {
			if r.Witness == nil {
				continue
			}
			want := !slices.ContainsFunc(planned.Conditions, func(c grid.Condition) bool {
				n := newNaive(planned, r.Rules, c, false)
				n.fix(r.Witness[slices.IndexFunc(r.Witness, func(d grid.Dispatch) bool { return d.Condition == c.ID })])
				return n.solve(t, solver).Status != lp.Optimal
			})
			got := check(t, r)
			seen[want]++
			if got.WitnessHeld != want || got.Secure != alone.Secure || !near(got.Costs.Total(), alone.Costs.Total(), 1e-6) {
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
