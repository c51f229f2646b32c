package simplex

import (
	"context"
	"math"
)

// snapshot is everything that pivoting changes.
type snapshot struct {
	columns, rows variables
	kernel        kernel
	objective     float64
}

// Mark remembers the present optimum for [LP.Try]. Any change to the LP ends its use.
func (p *LP) Mark() {
	saved := &p.scratch.saved
	saved.columns.copyState(&p.columns)
	saved.rows.copyState(&p.rows)
	saved.kernel.copyFrom(&p.kernel)
	saved.objective = p.objective
}

// Try estimates the optimum with one column fixed, in a few pivots from the mark,
// and returns to the mark. Where proven is true, the optimum is at least cutoff or
// does not exist. The multipliers of the last solve are lost.
func (p *LP) Try(ctx context.Context, j int, value, cutoff float64, mostPivots int) (estimate float64, proven bool) {
	if p.general.answered {
		return p.objective, false
	}
	lower, upper := p.ColumnBounds(j)
	p.SetColumnBounds(j, value, value)
	p.placeNonbasic()
	status := p.iterate(ctx, cutoff, mostPivots)
	estimate = p.objective
	if status == Infeasible || status == CutOff {
		proven = p.confirm(status, cutoff, 0)
	}
	if proven && status == Infeasible {
		estimate = math.Inf(1)
	} else if proven {
		estimate = p.proof.bound
	}
	p.SetColumnBounds(j, lower, upper)
	saved := &p.scratch.saved
	p.columns.copyState(&saved.columns)
	p.rows.copyState(&saved.rows)
	p.copyFrom(&saved.kernel)
	p.objective = saved.objective
	return estimate, proven
}

func (v *variables) copyState(from *variables) {
	v.value = append(v.value[:0], from.value...)
	v.dual = append(v.dual[:0], from.dual...)
	v.slot = append(v.slot[:0], from.slot...)
}

func (k *kernel) copyFrom(from *kernel) {
	k.basic = k.basic[:0]
	k.reserve(len(from.basic))
	k.basic = append(k.basic, from.basic...)
	k.binding = append(k.binding[:0], from.binding...)
	k.held = append(k.held[:0], from.held...)
	for s := range k.basic {
		copy(k.inverseRow(s), from.inverseRow(s))
	}
}
