package region

import (
	"math"
	"slices"
)

// corner is a dispatch that some prices make the cheapest, and its place among the tie quantities.
type corner struct {
	Point
	at []float64
}

// hull finds the mix of its corners that minimises cost + penalty/2 × |place − target|², by
// Wolfe's method for the nearest point of a polytope, with a linear term added.
type hull struct {
	corners []corner
	// support indexes the corners in the mix, whose weights are positive and add up to 1.
	support []int
	weights []float64
}

// add takes a corner if, at the prices, it is cheaper than all others.
func (h *hull) add(c corner, prices []float64) bool {
	if len(h.corners) == 0 {
		h.support, h.weights = []int{0}, []float64{1}
	} else if !c.undercuts(h.corners[h.cheapest(prices)], prices) {
		return false
	}
	h.corners = append(h.corners, c)
	return true
}

func (c corner) value(prices []float64) float64 { return c.Cost() + dot(prices, c.at) }

func (c corner) undercuts(other corner, prices []float64) bool {
	const rounding = 1e-11
	size := 1 + math.Abs(c.Cost()) + math.Sqrt(dot(prices, prices)*dot(c.at, c.at))
	return c.value(prices) < other.value(prices)-rounding*size
}

func (h *hull) cheapest(prices []float64) (best int) {
	least := inf
	for i, c := range h.corners {
		if value := c.value(prices); value < least {
			best, least = i, value
		}
	}
	return best
}

// approach moves to the best mix, and gives the slope of the penalty there.
func (h *hull) approach(target []float64, penalty float64) (prices []float64) {
	prices = make([]float64, len(target))
	for range 10 * len(h.corners) { // rounding could otherwise make two corners take turns
		for arrived := false; !arrived; {
			arrived = h.descend(target, penalty)
		}
		clear(prices)
		addScaled(prices, -penalty, target)
		for k, i := range h.support {
			addScaled(prices, penalty*h.weights[k], h.corners[i].at)
		}
		next := h.cheapest(prices)
		if slices.Contains(h.support, next) || !h.corners[next].undercuts(h.corners[h.support[0]], prices) {
			break
		}
		h.support, h.weights = append(h.support, next), append(h.weights, 0)
	}
	return prices
}

// descend heads for the best affine mix of the support. If a weight reaches 0 on the way,
// it stops, drops that corner and reports false.
func (h *hull) descend(target []float64, penalty float64) (arrived bool) {
	direction, length := h.direction(target, penalty)
	blocking := -1
	for k, change := range direction {
		if change < 0 && h.weights[k] < -change*length {
			blocking, length = k, h.weights[k]/-change
		}
	}
	addScaled(h.weights, length, direction)
	if blocking >= 0 {
		h.support, h.weights = slices.Delete(h.support, blocking, blocking+1), slices.Delete(h.weights, blocking, blocking+1)
	}
	return blocking < 0
}

// direction is a change of the weights, and how far it pays to follow it. With the edges
// from the first corner as Q·R, the best weights w of the others solve R·w = Qᵀ(target − first) − R⁻ᵀ·costs/penalty.
func (h *hull) direction(target []float64, penalty float64) (change []float64, length float64) {
	const flat = 1e-9
	first := h.corners[h.support[0]]
	offset := slices.Clone(target)
	addScaled(offset, -1, first.at)
	var q, r [][]float64 // by column
	var slopes, right []float64
	for k, i := range h.support[1:] {
		edge := slices.Clone(h.corners[i].at)
		addScaled(edge, -1, first.at)
		size := 1 + math.Sqrt(dot(edge, edge))
		column := orthogonalise(edge, q)
		height, extraCost := math.Sqrt(dot(edge, edge)), h.corners[i].Cost()-first.Cost()-dot(column, slopes)
		if height <= flat*size {
			// The corner's place is a mix of the earlier ones, so only the cost tells which to keep.
			sign := math.Copysign(1, extraCost)
			change = make([]float64, len(h.support))
			addScaled(change[1:], sign, backSubstitute(r, column))
			change[k+1] = -sign
			return balance(change), inf
		}
		for j := range edge {
			edge[j] /= height
		}
		q, r, slopes = append(q, edge), append(r, append(column, height)), append(slopes, extraCost/height)
		right = append(right, dot(edge, offset)-slopes[k]/penalty)
	}
	change = append([]float64{0}, backSubstitute(r, right)...)
	addScaled(change[1:], -1, h.weights[1:])
	return balance(change), 1
}

// balance makes the first change cancel the others.
func balance(change []float64) []float64 {
	for _, other := range change[1:] {
		change[0] -= other
	}
	return change
}

// orthogonalise removes from a vector its parts along q, twice for accuracy, and gives their sizes.
func orthogonalise(vector []float64, q [][]float64) []float64 {
	parts := make([]float64, len(q), len(q)+1)
	for range 2 {
		for j, unit := range q {
			part := dot(unit, vector)
			parts[j] += part
			addScaled(vector, -part, unit)
		}
	}
	return parts
}

func backSubstitute(columns [][]float64, right []float64) []float64 {
	x := slices.Clone(right)
	for j, column := range slices.Backward(columns) {
		x[j] /= column[j]
		addScaled(x, -x[j], column[:j])
	}
	return x
}

func (h *hull) mix() Point {
	p := Point{Quantities: make([]float64, len(h.corners[0].Quantities))}
	for k, i := range h.support {
		c, weight := h.corners[i], h.weights[k]
		addScaled(p.Quantities, weight, c.Quantities)
		p.Operation, p.Shedding, p.ShedMW = p.Operation+weight*c.Operation, p.Shedding+weight*c.Shedding, p.ShedMW+weight*c.ShedMW
	}
	return p
}

func dot(a, b []float64) (total float64) {
	for i := range a {
		total += a[i] * b[i]
	}
	return total
}

func addScaled(to []float64, factor float64, vector []float64) {
	for i, value := range vector {
		to[i] += factor * value
	}
}
