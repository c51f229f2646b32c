package simplex

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// scratch holds the vectors of one pivot.
type scratch struct {
	rho       []float64 // by slot: how the leaving variable moves with each binding row
	alpha     []float64 // by column: how it moves with each nonbasic column
	direction []float64 // by slot: how each basic column moves with the entering variable
	rowMove   []float64 // by row: how each activity moves with it
	change    []float64
	slots     []int32
	breaks    []breakpoint
	passed    []breakpoint // those that the ratio test sends to their other bound

	// stuck is the variable that no pivot could bring within its bounds, and stuckSign the way it had to go.
	stuck     variable
	stuckSign float64
	saved     snapshot
}

// mostInfeasible picks the variable to leave the basis, and the bound at which it will.
func (p *LP) mostInfeasible() (leaving variable, target float64, found bool) {
	best := 0.0
	consider := func(v *variables, i int32, isRow bool, bound float64) {
		excess := v.value[i] - bound
		if score := excess * excess / v.weight[i]; score > best && math.Abs(excess) > primalTolerance(bound) {
			best, leaving, target = score, variable{i, isRow}, bound
		}
	}
	columns, rows := &p.columns, &p.rows
	for _, j := range p.basic {
		if value := columns.value[j]; value < columns.lower[j] {
			consider(columns, j, false, columns.lower[j])
		} else if value > columns.upper[j] {
			consider(columns, j, false, columns.upper[j])
		}
	}
	lower, upper, slot := rows.lower[:len(rows.value)], rows.upper[:len(rows.value)], rows.slot[:len(rows.value)]
	for i, value := range rows.value {
		if value < lower[i] && slot[i] < 0 {
			consider(rows, int32(i), true, lower[i])
		} else if value > upper[i] && slot[i] < 0 {
			consider(rows, int32(i), true, upper[i])
		}
	}
	return leaving, target, best > 0
}

// pivotRow expresses the leaving variable in the nonbasic ones: it fills rho and alpha.
func (p *LP) pivotRow(leaving variable) {
	w := &p.scratch
	w.rho, w.alpha = zeroed(w.rho, len(p.basic)), zeroed(w.alpha, len(p.cost))
	if leaving.isRow {
		p.resting.awakeRows[leaving.index].AddTo(w.alpha, 1)
		for s, j := range p.basic {
			if factor := w.alpha[j]; factor != 0 {
				vec.AddScaled(w.rho, factor, p.inverseRow(s))
			}
		}
	} else {
		copy(w.rho, p.inverseRow(int(p.columns.slot[leaving.index])))
	}
	for t, factor := range w.rho {
		if math.Abs(factor) < negligible {
			w.rho[t] = 0
		} else {
			p.resting.awakeRows[p.binding[t]].AddTo(w.alpha, -factor)
		}
	}
	for _, j := range p.basic {
		w.alpha[j] = 0
	}
}

// pivotColumn fills direction and rowMove for the entering variable.
func (p *LP) pivotColumn(entering variable) {
	w := &p.scratch
	w.direction, w.change = zeroed(w.direction, len(p.basic)), zeroed(w.change, len(p.basic))
	w.rowMove = zeroed(w.rowMove, len(p.byRow))
	if entering.isRow {
		w.change[p.rows.slot[entering.index]] = 1
	} else {
		p.byColumn[entering.index].AddTo(w.rowMove, 1)
		for t, i := range p.binding {
			w.change[t] = -w.rowMove[i]
		}
	}
	p.throughKernel(w.direction, w.change)
	for s, move := range w.direction {
		if move != 0 {
			p.byColumn[p.basic[s]].AddTo(w.rowMove, move)
		}
	}
}

// pivot brings leaving to target by moving entering. It does nothing, and reports
// so, if the pivot's row and column disagree, which shows that the inverse has drifted.
func (p *LP) pivot(leaving, entering variable, target float64) (dualStep float64, accurate bool) {
	w := &p.scratch
	var byRow, byColumn float64
	if entering.isRow {
		byRow = w.rho[p.rows.slot[entering.index]]
	} else {
		byRow = w.alpha[entering.index]
	}
	p.pivotColumn(entering)
	if leaving.isRow {
		byColumn = w.rowMove[leaving.index]
	} else {
		byColumn = w.direction[p.columns.slot[leaving.index]]
	}
	if math.Abs(byRow-byColumn) > 1e-6*math.Abs(byRow) {
		return 0, false
	}
	out, in := p.family(leaving), p.family(entering)
	dualStep = in.dual[entering.index] / byRow
	if dualStep*(target-out.value[leaving.index]) < 0 || math.Abs(in.dual[entering.index]) <= p.dualTolerance() {
		dualStep = 0
	}
	p.stepDuals(dualStep)
	in.dual[entering.index], out.dual[leaving.index] = 0, dualStep

	p.flipPassed()
	p.stepValues(entering, (target-out.value[leaving.index])/byColumn, out.weight[leaving.index]/(byRow*byRow))
	out.value[leaving.index] = target
	p.exchange(leaving, entering, w.rho, w.direction, byColumn, target)
	p.exchanges++
	return dualStep, true
}

func (p *LP) stepDuals(step float64) {
	if step == 0 {
		return
	}
	vec.AddScaled(p.columns.dual, -step, p.scratch.alpha)
	for t, factor := range p.scratch.rho {
		p.rows.dual[p.binding[t]] -= step * factor
	}
}

// flipPassed sends the variables that the ratio test passed to their other bound.
func (p *LP) flipPassed() {
	w := &p.scratch
	if len(w.passed) == 0 {
		return
	}
	for _, b := range w.passed {
		if from, to := p.travel(b); b.isRow {
			p.held[p.rows.slot[b.index]] = to
		} else {
			p.moveColumn(b.index, to-from)
			p.columns.value[b.index] = to
		}
	}
	// restoreBindingRows needs a direction of its own.
	w.direction, w.alpha = w.alpha, w.direction
	p.restoreBindingRows()
	w.direction, w.alpha = w.alpha, w.direction
}

// stepValues moves entering by step and all else with it, and raises the Devex weights from entering's.
func (p *LP) stepValues(entering variable, step, weight float64) {
	w, columns := &p.scratch, &p.columns
	for s, move := range w.direction {
		j := p.basic[s]
		columns.value[j] += step * move
		p.objective += p.cost[j] * step * move
		if raised := weight * move * move; raised > columns.weight[j] {
			columns.weight[j] = raised
		}
	}
	values, weights := p.rows.value[:len(w.rowMove)], p.rows.weight[:len(w.rowMove)]
	for i, move := range w.rowMove {
		values[i] += step * move
		if raised := weight * move * move; raised > weights[i] {
			weights[i] = raised
		}
	}
	p.family(entering).weight[entering.index] = max(weight, 1)
	if !entering.isRow {
		p.dualScale = max(p.dualScale, math.Abs(p.cost[entering.index]))
		columns.value[entering.index] += step
		p.objective += p.cost[entering.index] * step
	}
}
