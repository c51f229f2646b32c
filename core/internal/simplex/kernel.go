package simplex

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// kernel is the square matrix K = A[binding, basic], held as its inverse.
type kernel struct {
	basic   []int32   // column in each slot
	binding []int32   // row in each slot
	held    []float64 // the activity at which each binding row is held
	// inverse[s*stride+t] is how the basic column in slot s moves with the binding row in slot t.
	inverse []float64
	stride  int
}

// negligible is the size below which an entry of the inverse is taken for rounding.
const negligible = 1e-14

func (k *kernel) inverseRow(slot int) []float64 {
	return k.inverse[slot*k.stride : slot*k.stride+len(k.binding)]
}

func (k *kernel) reserve(size int) {
	if size <= k.stride {
		return
	}
	stride := size + size/2 + 8
	inverse := make([]float64, stride*stride)
	for s := range k.basic {
		copy(inverse[s*stride:], k.inverseRow(s))
	}
	k.inverse, k.stride = inverse, stride
}

// variable names a column or a row's activity.
type variable struct {
	index int32
	isRow bool
}

func (p *LP) family(v variable) *variables {
	if v.isRow {
		return &p.rows
	}
	return &p.columns
}

// exchange updates the inverse for a pivot. rho is how leaving moves with the
// binding rows, direction how the basic columns move with entering, and pivot how leaving does.
func (p *LP) exchange(leaving, entering variable, rho, direction []float64, pivot, heldAt float64) {
	size := len(p.basic)
	if leaving.isRow && !entering.isRow {
		p.reserve(size + 1)
	}
	for s, move := range direction {
		if move != 0 {
			vec.AddScaled(p.inverseRow(s), -move/pivot, rho)
		}
	}
	var columnSlot, rowSlot int
	switch {
	case leaving.isRow && entering.isRow:
		rowSlot = int(p.rows.slot[entering.index])
	case leaving.isRow:
		columnSlot, rowSlot = size, size
		p.basic, p.binding, p.held = append(p.basic, 0), append(p.binding, 0), append(p.held, 0)
	case entering.isRow:
		p.shrink(int(p.columns.slot[leaving.index]), int(p.rows.slot[entering.index]))
	default:
		columnSlot = int(p.columns.slot[leaving.index])
	}
	if entering.isRow {
		p.rows.slot[entering.index] = -1
	} else {
		p.basic[columnSlot], p.columns.slot[entering.index] = entering.index, int32(columnSlot)
		row := p.inverseRow(columnSlot)
		clear(row)
		vec.AddScaled(row, -1/pivot, rho)
		if leaving.isRow {
			row[rowSlot] = 1 / pivot
		}
	}
	if leaving.isRow {
		p.binding[rowSlot], p.held[rowSlot], p.rows.slot[leaving.index] = leaving.index, heldAt, int32(rowSlot)
		for s, move := range direction {
			p.inverse[s*p.stride+rowSlot] = move / pivot
		}
	} else {
		p.columns.slot[leaving.index] = -1
	}
}

// shrink drops a basic column and a binding row, moving the last of each into its slot.
func (p *LP) shrink(columnSlot, rowSlot int) {
	last := len(p.basic) - 1
	copy(p.inverseRow(columnSlot), p.inverseRow(last))
	for s := range last {
		p.inverse[s*p.stride+rowSlot] = p.inverse[s*p.stride+last]
	}
	p.basic[columnSlot], p.binding[rowSlot], p.held[rowSlot] = p.basic[last], p.binding[last], p.held[last]
	p.columns.slot[p.basic[columnSlot]], p.rows.slot[p.binding[rowSlot]] = int32(columnSlot), int32(rowSlot)
	p.basic, p.binding, p.held = p.basic[:last], p.binding[:last], p.held[:last]
}

// invert computes the inverse afresh, by Gauss-Jordan elimination. It reports false if the kernel is singular.
func (p *LP) invert() bool {
	size := len(p.basic)
	// Each line is a row of K, then the same row of the identity.
	lines := make([][]float64, size)
	for t, i := range p.binding {
		lines[t] = make([]float64, 2*size)
		lines[t][size+t] = 1
		for j, value := range p.resting.awakeRows[i].All() {
			if s := p.columns.slot[j]; s >= 0 {
				lines[t][s] = value
			}
		}
	}
	for s := range size {
		best := s
		for t := s + 1; t < size; t++ {
			if math.Abs(lines[t][s]) > math.Abs(lines[best][s]) {
				best = t
			}
		}
		lines[s], lines[best] = lines[best], lines[s]
		pivotLine := lines[s][s:]
		if math.Abs(pivotLine[0]) < 1e-11 {
			return false
		}
		for n, scale := 0, 1/pivotLine[0]; n < len(pivotLine); n++ {
			pivotLine[n] *= scale
		}
		for t, line := range lines {
			if t != s && line[s] != 0 {
				vec.AddScaled(line[s:], -line[s], pivotLine)
			}
		}
	}
	for s, line := range lines {
		copy(p.inverseRow(s), line[size:])
	}
	return true
}

// forgetBasis returns to the basis in which no row binds.
func (p *LP) forgetBasis() {
	for s := range p.basic {
		p.columns.slot[p.basic[s]], p.rows.slot[p.binding[s]] = -1, -1
	}
	p.basic, p.binding, p.held = p.basic[:0], p.binding[:0], p.held[:0]
	clear(p.rows.dual)
	clear(p.columns.value)
	clear(p.rows.value)
	p.objective = 0
	copy(p.columns.dual, p.cost)
}

// throughKernel sets move to K⁻¹·change: how the basic columns answer a change in the binding rows.
func (p *LP) throughKernel(move, change []float64) {
	changed := p.scratch.slots[:0]
	for t, amount := range change {
		if amount != 0 {
			changed = append(changed, int32(t))
		}
	}
	p.scratch.slots = changed
	for s := range move {
		row, sum := p.inverseRow(s), 0.0
		if 4*len(changed) > len(row) {
			sum = vec.Dot(row, change)
		} else {
			for _, t := range changed {
				sum += row[t] * change[t]
			}
		}
		if math.Abs(sum) < negligible {
			sum = 0
		}
		move[s] = sum
	}
}
