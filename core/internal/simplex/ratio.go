package simplex

import "math"

// smallestPivot is the least sensitivity that counts as moving the leaving variable.
const smallestPivot = 1e-9

// breakpoint is a nonbasic variable that can help the leaving one, and whose dual changes sign at ratio.
type breakpoint struct {
	variable
	ratio    float64
	size     float64 // MW of help for each MW that it moves
	help     float64 // what it gives by going to farBound
	farBound float64
}

// ratioTest picks the entering variable by the long-step rule: those whose whole
// range does not make up the shortfall are passed, and go to their other bound.
// Among near ties it takes the largest pivot. It finds none if the LP is infeasible.
func (p *LP) ratioTest(shortfall float64) (entering variable, found bool) {
	w := &p.scratch
	pending := p.breakpoints(math.Copysign(1, shortfall))
	w.passed = w.passed[:0]
	remaining, tolerance := math.Abs(shortfall), p.dualTolerance()
	var steadiest breakpoint
	passedBeforeSteadiest := 0
	for heaped := false; len(pending) > 0; {
		groupStart := len(w.passed)
		if groupStart > 3 && !heaped {
			heapify(pending)
			heaped = true
		}
		if heaped {
			pending, w.passed = popTies(pending, w.passed, tolerance)
		} else {
			pending, w.passed = sweepTies(pending, w.passed, tolerance)
		}
		largest := w.passed[groupStart]
		for _, b := range w.passed[groupStart:] {
			remaining -= b.help
			if b.size > largest.size {
				largest = b
			}
		}
		// A shorter step on a sound pivot is better than a longer one on a tiny pivot.
		if largest.size > 1e-4*steadiest.size {
			steadiest, passedBeforeSteadiest = largest, groupStart
		}
		if remaining <= primalTolerance(0)/2 {
			w.passed = w.passed[:passedBeforeSteadiest]
			return steadiest.variable, true
		}
	}
	return variable{}, false
}

func (p *LP) breakpoints(sign float64) []breakpoint {
	w := &p.scratch
	breaks := w.breaks[:0]
	add := func(v *variables, at variable, value, effect float64) {
		size, far, dual := effect, v.upper[at.index], v.dual[at.index]
		room := far - value
		if effect < 0 {
			size, far, dual = -effect, v.lower[at.index], -dual
			room = value - far
		}
		if room > 0 {
			breaks = append(breaks, breakpoint{at, dual / size, size, size * room, far})
		}
	}
	for j, effect := range w.alpha {
		if effect > smallestPivot || effect < -smallestPivot {
			add(&p.columns, variable{int32(j), false}, p.columns.value[j], sign*effect)
		}
	}
	for t, effect := range w.rho {
		if effect > smallestPivot || effect < -smallestPivot {
			add(&p.rows, variable{p.binding[t], true}, p.held[t], sign*effect)
		}
	}
	w.breaks = breaks
	return breaks
}

// sweepTies moves to taken the breakpoints that come first, to within the dual tolerance.
func sweepTies(pending, taken []breakpoint, tolerance float64) (rest, grown []breakpoint) {
	limit := math.Inf(1)
	for i := range pending {
		if b := &pending[i]; b.ratio < limit {
			limit = min(limit, max(b.ratio, 0)+tolerance/b.size)
		}
	}
	for i := 0; i < len(pending); {
		if pending[i].ratio > limit {
			i++
			continue
		}
		last := len(pending) - 1
		taken = append(taken, pending[i])
		pending[i], pending = pending[last], pending[:last]
	}
	return pending, taken
}

// popTies is sweepTies for a heap, which pays once many breakpoints are passed.
func popTies(heap, taken []breakpoint, tolerance float64) (rest, grown []breakpoint) {
	for limit := math.Inf(1); len(heap) > 0 && !(heap[0].ratio > limit); {
		limit = min(limit, max(heap[0].ratio, 0)+tolerance/heap[0].size)
		last := len(heap) - 1
		taken = append(taken, heap[0])
		heap[0], heap = heap[last], heap[:last]
		siftDown(heap, 0)
	}
	return heap, taken
}

func heapify(heap []breakpoint) {
	for i := len(heap)/2 - 1; i >= 0; i-- {
		siftDown(heap, i)
	}
}

func siftDown(heap []breakpoint, i int) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[i].ratio <= heap[child].ratio {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
