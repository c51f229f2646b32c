package lp

import "slices"

// feasibilityTolerance is how far a solver lets a row miss its bounds.
const feasibilityTolerance = 1e-7

// solveWithoutColumns judges a model that HiGHS would call empty without looking at its rows.
func (m *Model) solveWithoutColumns() Solution {
	if ray := m.rayOfEmptyRow(); ray != nil {
		solution := withoutValues(Infeasible)
		solution.Ray = ray
		return solution
	}
	return Solution{Status: Optimal, Values: []float64{}, RowDuals: make([]float64, m.Rows())}
}

// rayOfEmptyRow is the proof given by a row that has no terms and excludes 0, or nil if there is no such row.
func (m *Model) rayOfEmptyRow() []float64 {
	for i := range m.Rows() {
		above, below := m.rows.lower[i] > feasibilityTolerance, m.rows.upper[i] < -feasibilityTolerance
		from, to := m.terms(i)
		if !above && !below || slices.ContainsFunc(m.factor[from:to], func(a float64) bool { return a != 0 }) {
			continue
		}
		ray := make([]float64, m.Rows())
		if ray[i] = 1; below {
			ray[i] = -1
		}
		return ray
	}
	return nil
}
