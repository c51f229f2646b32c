// Package dense solves small linear programs that are solved again and again as rows are added and bounds move:
//
//	min c·x   subject to   l ≤ x ≤ u,   L ≤ Ax ≤ U
//
// Where at most some hundred rows bind, it is far quicker to start and to solve again than an [lp.Solver].
// What it cannot settle with a proof, it hands to HiGHS.
package dense

import (
	"context"
	"math"

	"github.com/gridwright/gridwright/core/internal/simplex"
	"github.com/gridwright/gridwright/core/lp"
)

// LP is a program and its last basis. One goroutine may use it at a time. Columns and rows count from 0.
type LP struct{ inner *simplex.LP }

// New is an empty LP, which must be closed.
func New() *LP { return &LP{simplex.New(lp.HiGHS)} }

// Close frees the LP's solver. The last solution stays readable.
func (p *LP) Close() { p.inner.Close() }

// AddColumn adds a variable. If it costs nothing, it stays at start until a row moves it.
func (p *LP) AddColumn(lower, upper, cost, start float64) int {
	return p.inner.AddColumn(lower, upper, cost, start)
}

// AddRow adds lower ≤ Σ factors[i] × x[columns[i]] ≤ upper, in which no column may repeat. It copies the slices.
func (p *LP) AddRow(lower, upper float64, columns []int32, factors []float64) int {
	return p.inner.AddRow(lower, upper, columns, factors)
}

// ColumnBounds gives a column's bounds.
func (p *LP) ColumnBounds(column int) (lower, upper float64) { return p.inner.ColumnBounds(column) }

// SetColumnBounds moves a column's bounds.
func (p *LP) SetColumnBounds(column int, lower, upper float64) {
	p.inner.SetColumnBounds(column, lower, upper)
}

// Solve optimises from the last basis. The end of ctx is an error.
func (p *LP) Solve(ctx context.Context) (feasible bool, err error) {
	status, err := p.inner.Solve(ctx, math.Inf(1))
	return err == nil && status == simplex.Optimal, err
}

// Values is x after the last solve. The slice is the LP's own, and changes with it.
func (p *LP) Values() []float64 { return p.inner.Values() }

// RowDual is a row's multiplier in the proof of [LP.Bound]: positive for its lower bound, and negative for its upper.
func (p *LP) RowDual(row int) float64 { return p.inner.RowDual(row) }

// Bound is the least cost that the last solve proved or, if nothing is feasible, the positive margin by which the multipliers show that.
func (p *LP) Bound() float64 { return p.inner.Bound() }
