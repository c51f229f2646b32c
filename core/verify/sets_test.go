package verify

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

// forRandomLosses gives seeded plans a criterion with k up to 3.
func forRandomLosses(t *testing.T, test func(t *testing.T, r Request, solver lp.Solver)) {
	solver := newSolver(t)
	for seed := range testcase.Seeds() / 2 {
		r := randomRequests(2 * seed)[1+seed%2]
		r.Rules.RedispatchMW, r.Rules.Radial, r.Rules.Budget, r.Worst = nil, grid.RadialInclude, nil, true
		if r.Rules.Outages == grid.OutagesNone {
			r.Rules.Outages = grid.OutagesAll
		}
		r.Losses = grid.Losses{K: new(1 + seed%3), Epsilon: [][]float64{{0, 0.05, 0.1}, {0, 0, 0.5}, {0.3, 0.6, 0.9}, {0.5, 1, 1}, {0, 0.7, 0.7}}[seed%5]}
		t.Run(fmt.Sprintf("seed=%d", seed), func(t *testing.T) { test(t, r, solver) })
	}
}

// everySet lists the sets of one size, with no regard for circuits that are alike.
func everySet(r Request, size int) (sets [][]string) {
	planned := r.Case.With(r.Plan)
	planned.Contingencies = nil
	var extend func(chosen []string, rest []grid.Contingency)
	extend = func(chosen []string, rest []grid.Contingency) {
		if len(chosen) == size {
			sets = append(sets, chosen)
			return
		}
		for i, single := range rest {
			extend(append(slices.Clip(chosen), single.ID), rest[i+1:])
		}
	}
	extend(nil, naiveOutages(planned, r.Rules))
	return sets
}

func allowedMW(r Request, c grid.Condition, size int) (mw float64) {
	for _, b := range r.Case.Buses {
		mw += r.Losses.Epsilon[size-1] * max(0, c.LoadMW(b))
	}
	return mw
}

// freeOutage adds the state after a set, whose further shedding has a price and a limit.
func (n *naive) freeOutage(lost []string, mayDrop bool, price, mostMW float64) {
	var further []lp.Term
	for i, b := range n.c.Buses {
		further = append(further, term(n.AddColumn("further", 0, inf, price), 1))
		n.AddRow("served", -inf, max(0, n.condition.LoadMW(b)), further[i], term(n.shed[i], 1))
	}
	n.AddRow("max_shed", -inf, mostMW, further...)
	output := map[string]lp.Column{}
	for _, u := range n.c.Units {
		low, high := n.condition.RangeMW(u)
		if mayDrop {
			low = min(low, 0)
		}
		output[u.ID] = n.AddColumn(u.ID, low, high, 0)
	}
	for _, h := range n.c.Links {
		output[h.ID] = n.AddColumn(h.ID, -h.RatingMW, h.RatingMW, 0)
	}
	for _, id := range lost {
		delete(output, id)
	}
	n.network(lost, nil, output, further)
}

// leastShedMW is what a set needs beyond a dispatch's shedding, or +Inf.
func leastShedMW(t *testing.T, solver lp.Solver, r Request, c grid.Condition, before grid.Dispatch, lost []string) float64 {
	n := &naive{textbook: newTextbook(r, false), condition: c}
	for _, b := range n.c.Buses {
		n.shed = append(n.shed, n.AddColumn("shed", before.ShedMW[b.ID], before.ShedMW[b.ID], 0))
	}
	n.freeOutage(lost, allowedMW(r, c, len(lost)) > 0, 1, inf)
	return n.solve(t, solver).Objective
}

func TestSetsAgreeWithTheNaiveModel(t *testing.T) {
	forRandomLosses(t, func(t *testing.T, r Request, solver lp.Solver) {
		if len(everySet(r, *r.Losses.K)) > 150 && !testcase.Long() {
			r.Losses.K = new(*r.Losses.K - 1)
		}
		listed, want, sets := r, 0.0, 0
		listed.Rules.Outages = grid.OutagesNone
		for _, c := range r.Case.Conditions {
			m := newTextbook(listed, false, c)
			for size := 1; size <= *r.Losses.K; size++ {
				for _, lost := range everySet(r, size) {
					m.parts[0].freeOutage(lost, allowedMW(r, c, size) > 0, 0, allowedMW(r, c, size))
					sets++
				}
			}
			want += m.costPerHour(t, solver)
		}
		for _, r.Worst = range []bool{false, true} {
			got := check(t, r)
			if got.Secure != (want < inf) || got.Secure != (len(got.Violations) == 0) || int(got.Sets)*len(r.Case.Conditions) != sets {
				t.Fatalf("got %+v; the naive model has %d sets and costs %g", got, sets, want)
			}
			if cost := got.Costs.Total() - got.Costs.Investment; got.Secure && !near(cost/8760, want, 1e-6) {
				t.Errorf("cost = %.4f, want %.4f", cost, 8760*want)
			}
			again := r
			if again.Witness = got.Dispatch; got.Secure && !check(t, again).WitnessHeld {
				t.Error("its own dispatch fails as a witness")
			}
		}
	})
}

func TestWorstAgreesWithTryingEverySet(t *testing.T) {
	forRandomLosses(t, func(t *testing.T, r Request, solver lp.Solver) {
		got := check(t, r)
		if !got.Priced { // what the normal state sheds is not told
			r.Rules.VollPerMWh = nil
			for i := range r.Case.Buses {
				r.Case.Buses[i].VollPerMWh = nil
			}
			got = check(t, r)
		}
		if slices.ContainsFunc(got.Violations, func(v Violation) bool { return v.Contingency == "" }) {
			return
		}
		before := slices.Concat(got.Dispatch, make([]grid.Dispatch, len(r.Case.Conditions)))
		same := func(a, b float64) bool { return a == b || max(a-b, b-a) < 3*toleranceMW }
		for size := 1; size <= *r.Losses.K && len(everySet(r, size)) > 0; size++ {
			worst, wantMW := got.Worst[size-1], 0.0
			for i, c := range r.Case.Conditions {
				for _, lost := range everySet(r, size) {
					wantMW = max(wantMW, leastShedMW(t, solver, r, c, before[i], lost))
				}
				if c.ID == worst.Condition && worst.Elements != nil && !same(leastShedMW(t, solver, r, c, before[i], worst.Elements), worst.ShedMW) {
					t.Errorf("%+v needs other shedding", worst)
				}
			}
			if !same(worst.ShedMW, wantMW) || (worst.Elements == nil) != same(wantMW, 0) {
				t.Errorf("worst = %+v, want %g MW", worst, wantMW)
			}
			name := strings.Join(worst.Elements, "+")
			if listed := slices.ContainsFunc(got.Violations, func(v Violation) bool { return v.Contingency == name }); worst.ShedMW > worst.AllowedMW+1 && !listed {
				t.Errorf("%+v is not among the violations", worst)
			}
		}
	})
}

func TestSetsDoNotDependOnThreads(t *testing.T) {
	forRandomLosses(t, func(t *testing.T, r Request, _ lp.Solver) {
		want := check(t, r)
		for _, r.Threads = range []int{2, 5} {
			if got := check(t, r); !reflect.DeepEqual(got, want) {
				t.Errorf("on %d threads got %+v, want %+v", r.Threads, got, want)
			}
		}
	})
}

// Equal lines share a load of 100 MW, and B cannot fail. Without A, the weak line W limits itself and B
// to 80 MW. Without W as well, B carries it all.
func TestALineWhoseLossHelps(t *testing.T) {
	line := func(id string, ratingMW float64) grid.Branch {
		return grid.Branch{ID: id, To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: ratingMW, EmergencyMW: ratingMW, Monitored: true, Secured: id != "B"}
	}
	c := &grid.Case{
		BaseMVA: 100, Buses: []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 100}}, Units: []grid.Unit{{ID: "G", MaxMW: 200}},
		Branches:   []grid.Branch{line("A", 100), line("B", 100), line("W", 40)},
		Conditions: []grid.Condition{{ID: "peak", Hours: 8760, Probability: 1, LoadScale: 1}},
	}
	got := check(t, Request{Case: c, Rules: grid.DefaultRules(), Losses: grid.Losses{K: new(2)}, Worst: true})
	if one, two := got.Worst[0], got.Worst[1]; got.Secure || !slices.Equal(one.Elements, []string{"A"}) || !near(one.ShedMW, 20, 1e-9) || two.ShedMW != 0 {
		t.Errorf("got %+v; want A alone to shed 20 MW, and A with W nothing", got)
	}
}
