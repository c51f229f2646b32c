package numerics

import (
	"context"
	"math"
)

// reduction is a choice of points that stand for all.
type reduction struct {
	points        [][]float64
	probabilities []float64
	kept          []int     // in the order chosen
	standIn       []int     // by point, the nearest that is kept
	distance      []float64 // by point, to its stand-in
}

// reduce keeps count points by forward selection (Heitsch and Römisch, 2003): each step
// adds the point that most lowers Σ probability × distance to the nearest kept point.
//
// What a point would gain only falls as others are kept, so its last known gain is a bound
// and few are computed again in a step. No matrix of distances is stored.
func reduce(ctx context.Context, points [][]float64, probabilities []float64, count int) (*reduction, error) {
	r := &reduction{points: points, probabilities: probabilities, standIn: make([]int, len(points)), distance: make([]float64, len(points))}
	r.keep(r.median(ctx))
	bounds, stepOf := make([]float64, len(points)), make([]int, len(points))
	for i := range bounds {
		bounds[i] = math.Inf(1)
	}
	bounds[r.kept[0]] = math.Inf(-1)
	for len(r.kept) < count && ctx.Err() == nil {
		if i := firstLargest(bounds); stepOf[i] == len(r.kept) {
			r.keep(i)
			bounds[i] = math.Inf(-1)
		} else {
			bounds[i], stepOf[i] = r.gain(i), len(r.kept)
		}
	}
	return r, ctx.Err()
}

// median is the best point to keep alone.
func (r *reduction) median(ctx context.Context) int {
	merits := make([]float64, len(r.points))
	for i := 0; i < len(merits) && ctx.Err() == nil; i++ {
		for j, probability := range r.probabilities {
			merits[i] -= probability * r.between(i, j)
		}
	}
	return firstLargest(merits)
}

func (r *reduction) gain(i int) float64 {
	gain := 0.0
	for j, probability := range r.probabilities {
		gain += probability * max(0, r.distance[j]-r.between(i, j))
	}
	return gain
}

func (r *reduction) keep(i int) {
	for j := range r.points {
		if d := r.between(i, j); len(r.kept) == 0 || d < r.distance[j] || j == i {
			r.standIn[j], r.distance[j] = i, d
		}
	}
	r.kept = append(r.kept, i)
}

// transportCost is the Kantorovich distance between the whole distribution and the reduced one.
func (r *reduction) transportCost() float64 {
	sum := 0.0
	for j, probability := range r.probabilities {
		sum += probability * r.distance[j]
	}
	return sum
}

func (r *reduction) between(i, j int) float64 {
	square, other := 0.0, r.points[j]
	for d, x := range r.points[i] {
		square += (x - other[d]) * (x - other[d])
	}
	return math.Sqrt(square)
}

func firstLargest(values []float64) int {
	best := 0
	for i, v := range values {
		if v > values[best] {
			best = i
		}
	}
	return best
}
