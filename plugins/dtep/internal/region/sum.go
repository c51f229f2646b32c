package region

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp"
)

var inf = math.Inf(1)

// sum is a linear expression.
type sum struct {
	terms    []lp.Term
	constant float64
}

func of(c lp.Column) sum { return sum{terms: []lp.Term{{Column: c, Factor: 1}}} }

func constant(value float64) sum { return sum{constant: value} }

// plus is s + factor × other.
func (s sum) plus(factor float64, other sum) sum {
	s.terms = slices.Grow(slices.Clip(s.terms), len(other.terms))
	for _, t := range other.terms {
		s.terms = append(s.terms, lp.Term{Column: t.Column, Factor: factor * t.Factor})
	}
	s.constant += factor * other.constant
	return s
}

func (s sum) times(factor float64) sum { return sum{}.plus(factor, s) }

func (s sum) at(values []float64) float64 {
	total := s.constant
	for _, t := range s.terms {
		total += t.Factor * values[t.Column]
	}
	return total
}

// model is an LP that takes expressions.
type model struct {
	lp.Model
	// reserves are rows that enter only once a solution breaks them.
	reserves []reserve
}

// reserve is expressions that must not be positive, of which the most broken enters first.
type reserve struct {
	name     string
	excesses []sum
}

func (m *model) reserve(name string, excesses ...sum) {
	m.reserves = append(m.reserves, reserve{name, excesses})
}

// callUp adds the rows in reserve that a solution breaks, and reports whether there were any.
func (m *model) callUp(values []float64) (added bool) {
	for k := range m.reserves {
		r := &m.reserves[k]
		worst, most := -1, breachMW
		for i, excess := range r.excesses {
			if value := excess.at(values); value > most {
				worst, most = i, value
			}
		}
		if worst >= 0 {
			m.atMost(r.name, r.excesses[worst], sum{})
			r.excesses, added = slices.Delete(r.excesses, worst, worst+1), true
		}
	}
	return added
}

// merged is s with one term for each column, and none that is only rounding.
func (s sum) merged() sum {
	const rounding = 1e-12
	var terms []lp.Term
	for _, t := range slices.SortedStableFunc(slices.Values(s.terms), func(a, b lp.Term) int { return int(a.Column - b.Column) }) {
		if last := len(terms) - 1; last >= 0 && terms[last].Column == t.Column {
			terms[last].Factor += t.Factor
		} else {
			terms = append(terms, t)
		}
	}
	s.terms = slices.DeleteFunc(terms, func(t lp.Term) bool { return math.Abs(t.Factor) < rounding })
	return s
}

func (m *model) free(name string) sum { return of(m.AddColumn(name, -inf, inf, 0)) }

func (m *model) equal(name string, a, b sum) lp.Row {
	s := a.plus(-1, b)
	return m.AddRow(name, -s.constant, -s.constant, s.terms...)
}

func (m *model) atMost(name string, a, b sum) {
	s := a.plus(-1, b)
	m.AddRow(name, -inf, -s.constant, s.terms...)
}

// within adds |s| ≤ limit.
func (m *model) within(name string, s, limit sum) {
	if len(limit.terms) == 0 {
		m.AddRow(name, -limit.constant-s.constant, limit.constant-s.constant, s.terms...)
		return
	}
	m.atMost(name, s, limit)
	m.atMost(name, s.times(-1), limit)
}

// between is a new variable from low to high if on is 1, and 0 if on is 0.
func (m *model) between(name string, low, high float64, on sum) sum {
	if len(on.terms) == 0 {
		return of(m.AddColumn(name, low*on.constant, high*on.constant, 0))
	}
	x := of(m.AddColumn(name, min(low, 0), max(high, 0), 0))
	m.atMost(name, x, on.times(high))
	m.atMost(name, on.times(low), x)
	return x
}

// minimise replaces the objective, but for its constant.
func (m *model) minimise(objective sum) {
	cost := make([]float64, m.Columns())
	for _, t := range objective.terms {
		cost[t.Column] += t.Factor
	}
	for j, c := range cost {
		m.SetCost(lp.Column(j), c)
	}
}

var one = constant(1)

func not(on sum) sum { return one.plus(-1, on) }
