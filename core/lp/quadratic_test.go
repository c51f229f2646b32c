package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Two units meet 100 at equal marginal costs: 10 + 0.2a = 20 + 0.1b gives a = 200/3.
func TestSquaresFollowTheModel(t *testing.T) {
	var m Model
	solver := newSolver(t)
	expect := func(objective, dual float64, values ...float64) {
		t.Helper()
		got := solve(t, solver, &m)
		if got.Status != Optimal || !near(got.Objective, objective) || !near(got.RowDuals[0], dual) || !slices.EqualFunc(got.Values, values, near) {
			t.Errorf("got %+v, want %v at %v with the dual %v", got, objective, values, dual)
		}
	}
	a, b := m.AddColumn("a", 0, inf, 10), m.AddColumn("b", 0, inf, 20)
	m.AddRow("demand", 100, 100, Term{a, 1}, Term{b, 1})
	m.SetSquare(a, 0.1)
	m.SetSquare(b, 0.05)
	expect(5500.0/3, 70.0/3, 200.0/3, 100.0/3)

	m.SetSquare(b, 0)
	expect(1750, 20, 50, 50)

	room := m.AddColumn("room", 0, 40, 0)
	m.AddRow("line", -inf, 0, Term{a, 1}, Term{room, -1})
	expect(1760, 20, 40, 60, 40)

	m.SetSquare(a, 0)
	expect(1600, 20, 40, 60, 40)

	m.SetSquare(a, 0.1)
	m.SetColumnBounds(b, 0, 10)
	if got := solve(t, solver, &m); got.Status != Infeasible {
		t.Errorf("50 cannot meet 100, but the status is %v", got.Status)
	}
}

// The reference is a bisection on the marginal cost.
func TestSquaresAgainstEqualMarginalCosts(t *testing.T) {
	solver := newSolver(t)
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		var m Model
		var terms []Term
		var most float64
		for range 2 + random.IntN(20) {
			c := m.AddColumn("unit", 0, 50+500*random.Float64(), 30*random.Float64())
			m.SetSquare(c, 0.001+0.05*random.Float64())
			terms, most = append(terms, Term{c, 1}), most+m.columns.upper[c]
		}
		demand := most * random.Float64()
		m.AddRow("demand", demand, demand, terms...)
		want := make([]float64, len(terms))
		for low, high := 0.0, 1000.0; high-low > 1e-12; {
			price, total := (low+high)/2, 0.0
			for j := range want {
				want[j] = max(0, min(m.columns.upper[j], (price-m.cost[j])/(2*m.square[j])))
				total += want[j]
			}
			if total < demand {
				low = price
			} else {
				high = price
			}
		}
		got := solve(t, solver, &m).Values
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestBadSquares(t *testing.T) {
	var concave, mixed Model
	concave.SetSquare(concave.AddColumn("x", 0, 1, 0), -1)
	mixed.SetSquare(mixed.AddInteger("x", 0, 1, 0), 1)
	for want, m := range map[string]*Model{`column "x" has the weight -1`: &concave, "both integers and squared costs": &mixed} {
		if _, err := newSolver(t).Solve(t.Context(), m, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
