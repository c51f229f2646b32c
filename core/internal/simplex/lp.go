// Package simplex solves the search's linear programs:
//
//	min c·x   subject to   l ≤ x ≤ u,   L ≤ Ax ≤ U
//
// They are solved again thousands of times after small changes, and few of their
// rows bind at once. So this is a dual simplex method that keeps only the
// kernel of the basis: the binding rows against the basic columns, as an explicit
// dense inverse. Adding a row or moving a bound costs no factorisation.
//
// No answer rests on the pivoting. Bounds and infeasibility are proven from the
// row multipliers y and the original data, by weak duality (see [LP.Bound]). A
// model that cannot be settled so, or whose kernel grows large, goes to a general solver.
package simplex

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/vec"
	"github.com/gridwright/gridwright/core/lp"
)

// LP is a linear program together with its last basis. It is not safe for concurrent use.
type LP struct {
	columns, rows variables
	cost          []float64
	byRow         []vec.Runs
	byColumn      []vec.Runs
	freeRows      []int32
	// leastCost is the smallest cost that is not 0. dualScale is the size of the duals: that, or the largest basic cost.
	leastCost, dualScale float64

	kernel
	// objective is c·x, kept up as x moves.
	objective float64
	proof     proof
	scratch   scratch
	general   general
	resting   resting

	// DenseColumns suits an LP whose rows are mostly full, and come and go. It applies to the columns added later.
	DenseColumns bool
	// exchanges counts basis changes, so that each perturbation differs from the last.
	exchanges int
}

// variables are the columns, or the activities of the rows.
type variables struct {
	lower, upper, value []float64
	dual                []float64
	weight              []float64 // Devex reference weights
	// slot is the place in the kernel, of a basic column or a binding row; -1 for the others.
	slot []int32
}

// New is an empty LP. It calls open for a general solver if it ever needs one.
func New(open func() (lp.Solver, error)) *LP {
	return &LP{general: general{open: open}}
}

// Close releases the general solver, if one was opened.
func (p *LP) Close() { p.general.close() }

func (v *variables) grow() int {
	v.lower, v.upper, v.value = append(v.lower, 0), append(v.upper, 0), append(v.value, 0)
	v.dual, v.weight, v.slot = append(v.dual, 0), append(v.weight, 1), append(v.slot, -1)
	return len(v.slot) - 1
}

// AddColumn adds a variable that is in no row yet. If it costs nothing it stays at start until a row moves it.
func (p *LP) AddColumn(lower, upper, cost, start float64) int {
	j := p.columns.grow()
	p.columns.lower[j], p.columns.upper[j], p.columns.dual[j] = lower, upper, cost
	p.columns.value[j] = start
	p.cost, p.resting.is = append(p.cost, cost), append(p.resting.is, false)
	if p.byColumn = append(p.byColumn, vec.Runs{}); p.DenseColumns {
		p.byColumn[j] = vec.Dense()
	}
	if size := math.Abs(cost); size > 0 && (p.leastCost == 0 || size < p.leastCost) {
		p.leastCost, p.dualScale = size, max(p.dualScale, size)
	}
	p.objective += cost * start
	return j
}

// AddRow adds lower ≤ Σ value·x[index] ≤ upper, in which no column may repeat.
// The number of a removed row may be given out again.
func (p *LP) AddRow(lower, upper float64, index []int32, value []float64) int {
	return p.AddRuns(lower, upper, vec.NewRuns(index, value))
}

// AddRuns is AddRow for a vector that will not change.
func (p *LP) AddRuns(lower, upper float64, row vec.Runs) int {
	var i int
	awake := p.resting.without(row)
	if last := len(p.freeRows) - 1; last >= 0 {
		i, p.freeRows = int(p.freeRows[last]), p.freeRows[:last]
		p.general.model = nil
		p.byRow[i], p.resting.awakeRows[i] = row, awake
		for j, value := range awake.All() {
			p.byColumn[j].Set(int32(i), value)
		}
	} else {
		i = p.rows.grow()
		p.byRow, p.resting.awakeRows = append(p.byRow, row), append(p.resting.awakeRows, awake)
		for j, value := range awake.All() {
			p.byColumn[j].Append(int32(i), value)
		}
	}
	p.rows.lower[i], p.rows.upper[i] = lower, upper
	p.rows.value[i] = awake.Dot(p.columns.value)
	p.rows.dual[i], p.rows.weight[i] = 0, 1
	return i
}

// RemoveRow deletes a row that is not binding.
func (p *LP) RemoveRow(i int) {
	for j := range p.resting.awakeRows[i].All() {
		p.byColumn[j].Set(int32(i), 0)
	}
	p.byRow[i], p.resting.awakeRows[i] = vec.Runs{}, vec.Runs{}
	p.rows.lower[i], p.rows.upper[i], p.rows.value[i] = math.Inf(-1), math.Inf(1), 0
	p.freeRows = append(p.freeRows, int32(i))
	p.general.model = nil
}

// SetColumnBounds moves a column's bounds.
func (p *LP) SetColumnBounds(j int, lower, upper float64) {
	p.columns.lower[j], p.columns.upper[j] = lower, upper
}

// SetRowBounds moves a row's bounds.
func (p *LP) SetRowBounds(i int, lower, upper float64) {
	p.rows.lower[i], p.rows.upper[i] = lower, upper
}

// ColumnBounds gives a column's bounds.
func (p *LP) ColumnBounds(j int) (lower, upper float64) {
	return p.columns.lower[j], p.columns.upper[j]
}

// Values is x after the last solve. The slice is the LP's own, and changes with it.
func (p *LP) Values() []float64 { return p.columns.value }

// Objective is c·x after an optimal solve.
func (p *LP) Objective() float64 { return p.objective }

// Binding reports whether the basis holds a row at one of its bounds.
func (p *LP) Binding(i int) bool {
	return p.rows.slot[i] >= 0 || i < len(p.proof.rowDual) && p.proof.rowDual[i] != 0
}

// zeroed is a slice of n zeros, in buffer's memory if it is large enough.
func zeroed(buffer []float64, n int) []float64 {
	if cap(buffer) < n {
		return make([]float64, n, n+n/2)
	}
	buffer = buffer[:n]
	clear(buffer)
	return buffer
}
