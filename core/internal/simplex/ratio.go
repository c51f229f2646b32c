package simplex

import "math"

// smallestPivot is the least sensitivity that counts as moving the leaving variable.
const smallestPivot = 1e-10

// breakpoint is a nonbasic variable that can help the leaving one, and whose dual changes sign at ratio.
type breakpoint struct {
	variable
	ratio float64
	// effect is how much the leaving variable gains for each unit that this one rises.
	effect float64
}

func (b breakpoint) size() float64 { return math.Abs(b.effect) }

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
			from, to := p.travel(b)
			remaining -= b.effect * (to - from)
			if b.size() > largest.size() {
				largest = b
			}
		}
		// A shorter step on a sound pivot is better than a longer one on a tiny pivot.
		if largest.size() > 1e-4*steadiest.size() {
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
	if need := len(w.alpha) + len(w.rho); cap(w.breaks) < need {
		w.breaks = make([]breakpoint, 0, 2*need)
	}
	breaks := w.breaks[:0]
	count := len(w.alpha)
	lower, upper, value, dual := p.columns.lower[:count], p.columns.upper[:count], p.columns.value[:count], p.columns.dual[:count]
	for j, effect := range w.alpha {
		if effect *= sign; effect > smallestPivot && value[j] < upper[j] || effect < -smallestPivot && value[j] > lower[j] {
			breaks = append(breaks, breakpoint{variable{int32(j), false}, dual[j] / effect, effect})
		}
	}
	for t, effect := range w.rho {
		i := p.binding[t]
		if effect *= sign; effect > smallestPivot && p.held[t] < p.rows.upper[i] || effect < -smallestPivot && p.held[t] > p.rows.lower[i] {
			breaks = append(breaks, breakpoint{variable{i, true}, p.rows.dual[i] / effect, effect})
		}
	}
	return breaks
}

// travel is where a breakpoint's variable stands, and the bound to which it would go.
func (p *LP) travel(b breakpoint) (from, to float64) {
	v := p.family(b.variable)
	if from = v.value[b.index]; b.isRow {
		from = p.held[v.slot[b.index]]
	}
	if b.effect > 0 {
		return from, v.upper[b.index]
	}
	return from, v.lower[b.index]
}

// sweepTies moves to taken the breakpoints that come first, to within the dual tolerance.
func sweepTies(pending, taken []breakpoint, tolerance float64) (rest, grown []breakpoint) {
	limit := math.Inf(1)
	for i := range pending {
		if b := &pending[i]; b.ratio < limit {
			limit = min(limit, max(b.ratio, 0)+tolerance/b.size())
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
		limit = min(limit, max(heap[0].ratio, 0)+tolerance/heap[0].size())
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
