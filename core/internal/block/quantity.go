package block

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// quantity is fixed + factor·x[column]. The zero value is the constant 0.
type quantity struct {
	column        int
	factor, fixed float64
}

func constant(value float64) quantity { return quantity{fixed: value} }

func (q quantity) isConstant() bool { return q.factor == 0 }

func (q quantity) times(factor float64) quantity {
	return quantity{q.column, q.factor * factor, q.fixed * factor}
}

// at counts a column that is newer than the solution as 0.
func (q quantity) at(values []float64) float64 {
	if q.isConstant() || q.column >= len(values) {
		return q.fixed
	}
	return q.fixed + q.factor*values[q.column]
}

var (
	zero         = linear.Affine{}
	noLowerBound = linear.Constant(math.Inf(-1))
	noUpperBound = linear.Constant(math.Inf(1))
)

// variable adds a column that costs nothing.
func (m *Model) variable(name string, lower, upper linear.Affine) quantity {
	return quantity{column: m.sink.column(name, lower, upper, 0, 0), factor: 1}
}

// pinned is a quantity that the master's variables decide.
func (m *Model) pinned(name string, value linear.Affine) quantity {
	if value.IsConstant() {
		return constant(value.Constant)
	}
	return m.variable(name, value, value)
}

func (m *Model) share01(name string) quantity { return m.variable(name, zero, linear.Constant(1)) }

// constrain adds lower ≤ Σ terms ≤ upper.
func (m *Model) constrain(name string, lower, upper linear.Affine, terms ...quantity) {
	terms = slices.Clone(terms)
	slices.SortStableFunc(terms, func(a, b quantity) int { return cmp.Compare(a.column, b.column) })
	index, value, fixed := make([]int32, 0, len(terms)), make([]float64, 0, len(terms)), 0.0
	for _, q := range terms {
		fixed += q.fixed
		if last := len(index) - 1; last >= 0 && index[last] == int32(q.column) {
			value[last] += q.factor
		} else if !q.isConstant() {
			index, value = append(index, int32(q.column)), append(value, q.factor)
		}
	}
	lower, upper = lower.Shifted(-fixed), upper.Shifted(-fixed)
	if len(index) > 0 || !lower.IsConstant() || !upper.IsConstant() || lower.Constant > toleranceMW || upper.Constant < -toleranceMW {
		m.sink.row(name, lower, upper, index, value)
	}
}

// within adds |Σ terms| ≤ room.
func (m *Model) within(name string, room linear.Affine, terms ...quantity) {
	m.constrain(name, room.Times(-1), room, terms...)
}

// withinMore adds |Σ terms| ≤ room + Σ more.
func (m *Model) withinMore(name string, room linear.Affine, more []quantity, terms ...quantity) {
	for _, sign := range []float64{1, -1} {
		var side []quantity
		for _, q := range terms {
			side = append(side, q.times(sign))
		}
		for _, q := range more {
			side = append(side, q.times(-1))
		}
		m.constrain(name, noLowerBound, room, side...)
	}
}

// gated adds a column that is 0 while gate is, and within ±mostMW when gate is 1.
func (m *Model) gated(name string, mostMW float64, gate quantity) quantity {
	if gate == constant(0) {
		return gate
	}
	q := m.variable(name, linear.Constant(-mostMW), linear.Constant(mostMW))
	if !gate.isConstant() {
		m.withinMore(name, zero, []quantity{gate.times(mostMW)}, q)
	}
	return q
}
