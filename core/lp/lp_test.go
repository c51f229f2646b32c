package lp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gridwright/gridwright/internal/testcase"
)

var inf = math.Inf(1)

func newSolver(t testing.TB) Solver {
	t.Helper()
	solver, err := HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

func solve(t testing.TB, solver Solver, m *Model) Solution {
	t.Helper()
	solution, err := solver.Solve(t.Context(), m, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6 }

// Demand of 100 from a unit at 10, held to 60 by a row, and a unit at 30.
func TestValuesAndDuals(t *testing.T) {
	var m Model
	cheap, dear := m.AddColumn("cheap", 0, inf, 10), m.AddColumn("dear", 0, inf, 30)
	m.AddRow("demand", 100, inf, Term{cheap, 0.25}, Term{dear, 1}, Term{cheap, 0.75})
	m.AddRow("line", -inf, 60, Term{cheap, 1})
	got := solve(t, newSolver(t), &m)
	if got.Status != Optimal || !near(got.Objective, 1800) || !near(got.Bound, 1800) ||
		!slices.EqualFunc(got.Values, []float64{60, 40}, near) || !slices.EqualFunc(got.RowDuals, []float64{30, -20}, near) {
		t.Errorf("got %+v, want 1800 at 60 and 40 with duals 30 and -20", got)
	}
}

// proof is Σ y_i × bound_i + min Σ (c_j − Σ y_i a_ij) x_j: by weak duality a bound on the
// objective, and with no costs positive only if the model is infeasible.
func proof(m *Model, y, cost []float64) float64 {
	total, reduced := 0.0, slices.Clone(cost)
	least := func(factor float64, b bounds, i int) {
		if factor > 1e-9 {
			total += factor * b.lower[i]
		} else if factor < -1e-9 {
			total += factor * b.upper[i]
		}
	}
	for i := range y {
		least(y[i], m.rows, i)
		for at, to := m.terms(i); at < to; at++ {
			reduced[m.column[at]] -= y[i] * m.factor[at]
		}
	}
	for j := range reduced {
		least(reduced[j], m.columns, j)
	}
	return total
}

func mutate(m *Model, r *rand.Rand) {
	whole := func(n int) float64 { return float64(r.IntN(2*n+1) - n) }
	switch kind := r.IntN(6); {
	case kind == 0 || m.Columns() == 0:
		m.AddColumn("x", -5, 5, whole(9))
	case kind == 1 || m.Rows() == 0:
		var terms []Term
		for range r.IntN(5) {
			terms = append(terms, Term{Column(r.IntN(m.Columns())), whole(3)})
		}
		m.AddRow("r", whole(4)-3, inf, terms...)
	case kind == 2:
		m.SetCost(Column(r.IntN(m.Columns())), whole(9))
	case kind == 3:
		lower := whole(3)
		m.SetColumnBounds(Column(r.IntN(m.Columns())), lower, lower+float64(r.IntN(6)))
	default:
		m.SetRowBounds(Row(r.IntN(m.Rows())), -inf, whole(4)+3)
	}
}

func TestEveryWarmAnswerCarriesItsProof(t *testing.T) {
	solver, seen := newSolver(t), map[Status]int{}
	var m Model
	for seed := range testcase.Seeds() {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		m = Model{} // a new model at the old address
		for step := range 25 {
			for range 1 + r.IntN(8) {
				mutate(&m, r)
			}
			got := solve(t, solver, &m)
			seen[got.Status]++
			if got.Status == Infeasible {
				if proof(&m, got.Ray, make([]float64, m.Columns())) < 1e-7 {
					t.Fatalf("seed %d, step %d: the ray %v proves nothing", seed, step, got.Ray)
				}
			} else if bound := proof(&m, got.RowDuals, m.cost); !near(bound, got.Objective) || !holds(&m, got.Values) {
				t.Fatalf("seed %d, step %d: got %+v, whose duals prove %g", seed, step, got, bound)
			}
		}
	}
	if seen[Optimal] == 0 || seen[Infeasible] == 0 {
		t.Errorf("the models were only %v", seen)
	}
}

func holds(m *Model, x []float64) bool {
	within := func(value float64, b bounds, i int) bool { return value >= b.lower[i]-1e-6 && value <= b.upper[i]+1e-6 }
	for j := range m.Columns() {
		if !within(x[j], m.columns, j) {
			return false
		}
	}
	for i := range m.Rows() {
		sum := 0.0
		for at, to := m.terms(i); at < to; at++ {
			sum += m.factor[at] * x[m.column[at]]
		}
		if !within(sum, m.rows, i) {
			return false
		}
	}
	return true
}

func TestStatuses(t *testing.T) {
	for name, tc := range map[string]struct {
		build func(m *Model)
		want  Status
	}{
		"empty":           {func(*Model) {}, Optimal},
		"only a bad row":  {func(m *Model) { m.AddRow("r", 1, 2) }, Infeasible},
		"crossed bounds":  {func(m *Model) { m.AddRow("r", 0, 9, Term{m.AddColumn("x", 2, 1, 0), 1}) }, Infeasible},
		"unbounded":       {func(m *Model) { m.AddRow("r", 0, inf, Term{m.AddColumn("x", 0, inf, -1), 1}) }, Unbounded},
		"unbounded MILP":  {func(m *Model) { m.AddRow("r", 0, inf, Term{m.AddInteger("x", 0, inf, -1), 1}) }, Unbounded},
		"no whole answer": {func(m *Model) { m.AddRow("r", 1, 1, Term{m.AddInteger("x", 0, 5, 1), 2}) }, Infeasible},
	} {
		var m Model
		tc.build(&m)
		if got := solve(t, newSolver(t), &m).Status; got != tc.want {
			t.Errorf("%s: got %v, want %v", name, got, tc.want)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	solver := newSolver(t)
	for want, build := range map[string]func(m *Model){
		`column "x" has the bounds NaN and 1`: func(m *Model) { m.AddColumn("x", math.NaN(), 1, 0) },
		`column "x" has the cost +Inf`:        func(m *Model) { m.AddColumn("x", 0, 1, inf) },
		`row "r" has the unknown column 3`:    func(m *Model) { m.AddRow("r", 0, 1, Term{3, 1}) },
		`row "r" has the factor NaN`:          func(m *Model) { m.AddRow("r", 0, 1, Term{m.AddColumn("x", 0, 1, 0), math.NaN()}) },
		`there is no row 0`:                   func(m *Model) { m.SetRowBounds(0, 0, 1) },
		`a factor of 1e15 or more`:            func(m *Model) { m.AddRow("r", 0, 1, Term{m.AddColumn("x", 0, 1, 0), 1e18}) },
	} {
		var m Model
		build(&m)
		if _, err := solver.Solve(t.Context(), &m, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	solver.Close()
	if _, err := solver.Solve(t.Context(), &Model{}, Settings{}); err == nil {
		t.Error("a closed solver solved")
	}
}

// knapsack gives a model and its optimum by trying every subset.
func knapsack(seed int) (m *Model, best float64) {
	const items, capacity = 12, 200
	r := rand.New(rand.NewPCG(uint64(seed), 2))
	m = &Model{}
	var weights []Term
	for range items {
		weights = append(weights, Term{m.AddInteger("take", 0, 1, -float64(10+r.IntN(50))), float64(10 + r.IntN(50))})
	}
	m.AddRow("capacity", -inf, capacity, weights...)
	for subset := range 1 << items {
		cost, weight := 0.0, 0.0
		for j := range items {
			cost += m.cost[j] * float64(subset>>j&1)
			weight += weights[j].Factor * float64(subset>>j&1)
		}
		if weight <= capacity {
			best = min(best, cost)
		}
	}
	return m, best
}

func TestMILPsAtOnce(t *testing.T) {
	var all sync.WaitGroup
	for seed := range 6 {
		solver := newSolver(t)
		all.Go(func() {
			m, want := knapsack(seed)
			last := inf
			got, err := solver.Solve(t.Context(), m, Settings{
				Seed: seed, NoPresolve: seed%2 == 0,
				OnSolution: func(values []float64, objective float64) {
					if last = objective; !holds(m, values) {
						t.Errorf("seed %d: %v is no solution", seed, values)
					}
					if inner, err := HiGHS(); err == nil {
						inner.Close() // must not disturb the search that waits
					}
				},
				OnBound: func(bound float64) {
					if bound > want+1e-6 {
						t.Errorf("seed %d: the bound %g is above the optimum %g", seed, bound, want)
					}
				},
			})
			if err != nil || got.Status != Optimal || !near(got.Objective, want) || !near(got.Bound, want) || !near(last, want) {
				t.Errorf("seed %d: got %+v, %v and last heard %g, want %g", seed, got, err, last, want)
			}
		})
	}
	all.Wait()
}

// marketSplit is a MILP that is easy to satisfy and takes far too long to prove.
func marketSplit() *Model {
	r := rand.New(rand.NewPCG(3, 3))
	m := &Model{}
	for range 60 {
		m.AddInteger("x", 0, 1, 0)
	}
	for range 7 {
		terms := []Term{{m.AddColumn("under", 0, inf, 1), 1}, {m.AddColumn("over", 0, inf, 1), -1}}
		for j := range 60 {
			terms = append(terms, Term{Column(j), float64(r.IntN(100))})
		}
		m.AddRow("share", 1500, 1500, terms...)
	}
	return m
}

func TestCancellingKeepsTheBestSolution(t *testing.T) {
	solver, m := newSolver(t), marketSplit()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := inf
	s := Settings{OnSolution: func(_ []float64, objective float64) { first = min(first, objective); cancel() }}
	got, err := solver.Solve(ctx, m, s)
	if err != nil || got.Status != Stopped || !holds(m, got.Values) || got.Objective > first+1e-6 || got.Bound > got.Objective {
		t.Errorf("got %+v, %v; want a stop with a solution of at most %g", got, err, first)
	}
	easy, want := knapsack(1)
	if got := solve(t, solver, easy); got.Status != Optimal || !near(got.Objective, want) {
		t.Errorf("after a stop: got %+v, want %g", got, want)
	}
}

func TestDeadlineStops(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	got, err := newSolver(t).Solve(ctx, marketSplit(), Settings{})
	if err != nil || got.Status != Stopped || ctx.Err() == nil {
		t.Errorf("got %v and %v with the context at %v, want a stop", got.Status, err, ctx.Err())
	}
}

// endsOnceWatched is a context that has not ended when a solve begins, and has when HiGHS first asks.
type endsOnceWatched struct{ context.Context }

func (endsOnceWatched) Err() error { return nil }

func TestSimplexIsInterrupted(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	var m Model
	for range 200 {
		m.AddColumn("x", 0, inf, 1+r.Float64())
	}
	for len(m.column) < briefTerms {
		var terms []Term
		for j := range m.Columns() {
			terms = append(terms, Term{Column(j), r.Float64()})
		}
		m.AddRow("cover", 1, inf, terms...)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	solver := newSolver(t)
	if got, err := solver.Solve(endsOnceWatched{ctx}, &m, Settings{}); err != nil || got.Status != Stopped {
		t.Errorf("got %v, %v; want a stop", got.Status, err)
	}
	if got := solve(t, solver, &m); got.Status != Optimal || !near(proof(&m, got.RowDuals, m.cost), got.Objective) {
		t.Errorf("after a stop: got %v at %g, which its duals do not prove", got.Status, got.Objective)
	}
}

func TestStartIsUsed(t *testing.T) {
	m := marketSplit()
	var start []Term
	for j := range 60 {
		start = append(start, Term{Column(j), float64(j % 2)})
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var first []float64
	_, err := newSolver(t).Solve(ctx, m, Settings{Start: start, OnSolution: func(values []float64, _ float64) {
		if first == nil {
			first = values[:60]
		}
		cancel()
	}})
	if err != nil || !slices.EqualFunc(first, start, func(x float64, t Term) bool { return near(x, t.Factor) }) {
		t.Errorf("the first solution is %v, %v; want the start", first, err)
	}
}

func BenchmarkWarmSolve(b *testing.B) {
	var m Model
	cheap, dear := m.AddColumn("cheap", 0, 60, 10), m.AddColumn("dear", 0, inf, 30)
	demand := m.AddRow("demand", 0, inf, Term{cheap, 1}, Term{dear, 1})
	solver := newSolver(b)
	for i := 0; b.Loop(); i++ {
		m.SetRowBounds(demand, float64(50+i%2*50), inf)
		solve(b, solver, &m)
	}
}
