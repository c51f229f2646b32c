package simplex

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// proof is a set of row multipliers and what follows from them.
type proof struct {
	rowDual, reducedCost []float64
	// rounding is what the sums may have lost, and has been taken off bound.
	bound, rounding float64
}

// Bound is what the last solve proved. For any y, and d = c − Aᵀy, every feasible x has
//
//	c·x ≥ Σ y_i·(L_i if y_i > 0, else U_i) + Σ d_j·(l_j if d_j > 0, else u_j)
//
// and Bound is that sum. For an infeasible LP c is left out, and the sum is positive.
// The same y and d bound the LP under any other row and column bounds.
func (p *LP) Bound() float64 { return p.proof.bound }

// RowDual is y_i of [LP.Bound].
func (p *LP) RowDual(i int) float64 { return p.proof.rowDual[i] }

// ReducedCost is d_j of [LP.Bound].
func (p *LP) ReducedCost(j int) float64 { return p.proof.reducedCost[j] }

// confirm checks a status against the original data. Later attempts accept a slightly weaker bound.
func (p *LP) confirm(status Status, cutoff float64, attempt int) bool {
	switch status {
	case Infeasible:
		w := &p.scratch
		p.proof.rowDual = zeroed(p.proof.rowDual, len(p.byRow))
		for t, factor := range w.rho {
			p.proof.rowDual[p.binding[t]] = -w.stuckSign * factor
		}
		if w.stuck.isRow {
			p.proof.rowDual[w.stuck.index] = w.stuckSign
		}
		p.prove(false)
		return p.proof.bound > primalTolerance(0)/10
	case CutOff:
		p.priceBasis()
		return p.proof.bound >= cutoff
	case Optimal:
		p.recomputeActivities()
		if !p.feasible() {
			return false
		}
		p.priceBasis()
		p.adoptDuals()
		share := 1e-10
		if attempt > 0 {
			share = 1e-8
		}
		return p.objective-p.proof.bound <= share*(math.Abs(p.objective)+100*p.dualScale)+100*p.proof.rounding
	}
	return false
}

func (p *LP) feasible() bool {
	for i, value := range p.rows.value {
		if !(value >= p.rows.lower[i]-2*primalTolerance(value) && value <= p.rows.upper[i]+2*primalTolerance(value)) {
			return false
		}
	}
	return true
}

// priceBasis proves the bound of the present basis, with y = c_basic·K⁻¹.
func (p *LP) priceBasis() {
	y := zeroed(p.scratch.change, len(p.basic))
	p.scratch.change, p.dualScale = y, p.leastCost
	for s, j := range p.basic {
		if p.cost[j] != 0 {
			vec.AddScaled(y, p.cost[j], p.inverseRow(s))
			p.dualScale = max(p.dualScale, math.Abs(p.cost[j]))
		}
	}
	p.proof.rowDual = zeroed(p.proof.rowDual, len(p.byRow))
	for t, i := range p.binding {
		if math.Abs(y[t]) > negligible*p.dualScale {
			p.proof.rowDual[i] = y[t]
		}
	}
	p.prove(true)
}

// adoptDuals replaces the duals that pivoting keeps up, and drifts, with the proof's.
func (p *LP) adoptDuals() {
	copy(p.columns.dual, p.proof.reducedCost)
	for s, j := range p.basic {
		p.columns.dual[j], p.rows.dual[p.binding[s]] = 0, p.proof.rowDual[p.binding[s]]
	}
}

// prove derives the reduced costs and the bound from rowDual.
func (p *LP) prove(withCost bool) {
	y, d := p.proof.rowDual, zeroed(p.proof.reducedCost, len(p.cost))
	scale := 0.0
	if withCost {
		copy(d, p.cost)
		scale = p.dualScale
	}
	bound, size := 0.0, 0.0
	for i, dual := range y {
		if dual == 0 {
			continue
		}
		side := p.rows.boundFor(i, dual)
		if math.IsInf(side, 0) {
			y[i] = 0
			continue
		}
		bound, size = bound+dual*side, size+math.Abs(dual*side)
		scale = max(scale, math.Abs(dual))
		p.byRow[i].AddTo(d, -dual)
	}
	for j, reduced := range d {
		if reduced == 0 {
			continue
		}
		side := p.columns.boundFor(j, reduced)
		if math.IsInf(side, 0) && p.isRounding(j, reduced, scale) {
			d[j] = 0
			continue
		}
		bound, size = bound+reduced*side, size+math.Abs(reduced*side)
	}
	const roundoff = 2e-16
	p.proof.reducedCost, p.proof.bound, p.proof.rounding = d, bound-roundoff*size, roundoff*size
}

// isRounding reports whether a reduced cost is 0 but for rounding, as an unbounded column's must be or nothing
// is proven. It is if its terms cancel, or if it is noise beside the largest multiplier.
func (p *LP) isRounding(j int, reduced, largestDual float64) bool {
	// A free column is an angle or a flow, of modest size. One that is bounded below may be a huge cost.
	if math.IsInf(p.columns.lower[j], -1) && math.IsInf(p.columns.upper[j], 1) && math.Abs(reduced) <= 1e-9*largestDual {
		return true
	}
	size := 0.0
	for i, value := range p.byColumn[j].All() {
		size += math.Abs(value * p.proof.rowDual[i])
	}
	return math.Abs(reduced) <= 1e-9*size+1e-13*largestDual
}

func (v *variables) boundFor(i int, dual float64) float64 {
	if dual > 0 {
		return v.lower[i]
	}
	return v.upper[i]
}
