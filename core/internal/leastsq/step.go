package leastsq

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// descend moves towards the least that the free columns can make of the active rows, and reports whether a bound or a band was met first.
func (p *Problem) descend() (blocked bool) {
	if p.direction(); len(p.free) == 0 {
		return false
	}
	length, column, tiny := 1.0, -1, noise*largest(p.step)
	for _, moving := range [2][]int{p.free, p.basic} {
		for _, j := range moving {
			if math.Abs(p.step[j]) > tiny {
				if most := (p.bound(j) - p.X[j]) / p.step[j]; most < length {
					length, column = most, j
				}
			}
		}
	}
	var met *row
	for i := range p.rows {
		if r := &p.rows[i]; r.side == 0 {
			if change := vec.Dot(r.factors, p.step); math.Abs(r.value+length*change) > r.band+roundoff && change != 0 {
				length, met = max(0, min(length, (math.Copysign(r.band, change)-r.value)/change)), r
			}
		}
	}
	for j, change := range p.step {
		if change != 0 {
			p.X[j] = min(max(p.X[j]+length*change, p.lower[j]), p.upper[j])
		}
	}
	if met == nil && column >= 0 {
		p.X[column] = p.bound(column)
		p.peg(column)
	}
	for i := range p.rows {
		p.rows[i].value = p.rows[i].constant + vec.Dot(p.rows[i].factors, p.X)
	}
	if met != nil {
		met.side = math.Copysign(1, met.value)
	}
	return met != nil || column >= 0
}

// bound is the one that a column's step heads for.
func (p *Problem) bound(j int) float64 {
	if p.step[j] > 0 {
		return p.upper[j]
	}
	return p.lower[j]
}

// peg stops a column. If it is basic, a free one takes its place.
func (p *Problem) peg(column int) {
	if k := slices.Index(p.basic, column); k >= 0 {
		column = p.free[0]
		for _, j := range p.free {
			if math.Abs(p.kept[k][j]) > math.Abs(p.kept[k][column]) {
				column = j
			}
		}
		p.pivot(k, column)
	}
	at := slices.Index(p.free, column)
	p.free = slices.Delete(p.free, at, at+1)
}

// direction sets step to the least-squares move, by modified Gram-Schmidt. Free columns that depend on earlier ones are pegged.
func (p *Problem) direction() {
	p.active = p.active[:0]
	scale := 0.0
	for i := range p.rows {
		if r := &p.rows[i]; r.side != 0 {
			p.active, scale = append(p.active, r), max(scale, r.largest)
		}
	}
	// Each free column has a column of Q, and then one of R. The residuals come last.
	height := len(p.active)
	stride := height + len(p.free)
	p.matrix = slices.Grow(p.matrix[:0], stride*(len(p.free)+1))[:stride*(len(p.free)+1)]
	columnAt := func(n int) (q, r []float64) {
		return p.matrix[n*stride:][:height], p.matrix[n*stride+height:][:len(p.free)]
	}
	orthogonalise := func(q, r []float64, rank int) {
		for n := range rank {
			earlier, _ := columnAt(n)
			r[n] = vec.Dot(earlier, q)
			vec.AddScaled(q, -r[n], earlier)
		}
	}
	rank := 0
	for _, j := range p.free {
		if rank == height {
			break
		}
		q, r := columnAt(rank)
		p.reducedColumn(j, q)
		orthogonalise(q, r, rank)
		if r[rank] = math.Sqrt(vec.Dot(q, q)); r[rank] > noise*scale {
			for i := range q {
				q[i] /= r[rank]
			}
			p.free[rank] = j
			rank++
		}
	}
	wanted, move := columnAt(rank)
	for i, r := range p.active {
		wanted[i] = -r.residual()
	}
	orthogonalise(wanted, move, rank)
	clear(p.step)
	for n := rank - 1; n >= 0; n-- {
		_, r := columnAt(n)
		j := p.free[n]
		p.step[j] = move[n] / r[n]
		vec.AddScaled(move, -p.step[j], r[:n])
		for k, b := range p.basic {
			p.step[b] -= p.kept[k][j] * p.step[j]
		}
	}
	p.free = p.free[:rank]
}

// reducedColumn is what a move of column j does to the active rows, the basic columns' answer included.
func (p *Problem) reducedColumn(j int, column []float64) {
	for i, r := range p.active {
		column[i] = r.factors[j]
	}
	for k, b := range p.basic {
		if share := p.kept[k][j]; share != 0 {
			for i, r := range p.active {
				column[i] -= share * r.factors[b]
			}
		}
	}
}
