package sequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// Most cuts ask for so many MW of running capacity in some area, which a relaxed master gives by running
// a fraction of a unit. Rounding them asks for whole units, and closes most of the gap to the MILP.

const (
	// leastDepth is how far a rounded cut must lie from the point, and mostRounded how many are added at once.
	leastDepth  = 0.01
	mostRounded = 48
	// safeFraction keeps a rounding away from where the cut's own error could tip it.
	safeFraction = 0.01
)

// round adds the deepest roundings of the cuts that hold only whole variables, and reports whether there were any.
func (s *search) round(point []float64) bool {
	type rounding struct {
		linear.Affine
		depth float64
	}
	var found []rounding
	for _, cut := range s.knapsacks {
		best := rounding{depth: leastDepth}
		for _, t := range cut.Terms {
			if value := point[t.Var]; math.Abs(value-math.Round(value)) > safeFraction && -cut.At(point) < math.Abs(t.Factor) {
				if a, depth := rounded(cut, point, math.Abs(t.Factor)); depth > best.depth {
					best = rounding{a, depth}
				}
			}
		}
		if best.Terms != nil {
			found = append(found, best)
		}
	}
	slices.SortStableFunc(found, func(a, b rounding) int { return cmp.Compare(b.depth, a.depth) })
	// Cuts that are broken by the same fractions mostly say the same, so each fraction gets one.
	added, served := 0, map[int]bool{}
	for _, r := range found {
		fresh := false
		for _, t := range r.Terms {
			if value := point[t.Var]; t.Var >= s.builds && math.Abs(value-math.Round(value)) > safeFraction {
				fresh, served[t.Var] = fresh || !served[t.Var], true
			}
		}
		if fresh && added < mostRounded {
			s.row("rounded", math.Inf(-1), 0, r.Affine)
			added++
		}
	}
	return added > 0
}

// rounded is the mixed-integer rounding of cut ≤ 0, over variables that are 0 or 1, after dividing it by divisor.
// Each variable counts from the value that it is nearer to at the point. The depth is the point's distance beyond it.
func rounded(cut linear.Affine, point []float64, divisor float64) (a linear.Affine, depth float64) {
	room := -cut.Constant / divisor
	for _, t := range cut.Terms {
		room -= t.Factor * math.Round(point[t.Var]) / divisor
	}
	fraction := room - math.Floor(room)
	if fraction < safeFraction || fraction > 1-safeFraction {
		return zero, 0
	}
	a.Constant = -math.Floor(room)
	norm := 0.0
	for _, t := range cut.Terms {
		from := math.Round(point[t.Var])
		away := 1 - 2*from
		factor := away * t.Factor / divisor
		whole := math.Floor(factor)
		if factor = whole + max(factor-whole-fraction, 0)/(1-fraction); math.Abs(factor) < smallestFactor {
			a.Constant += min(factor, 0)
			continue
		}
		a.Terms, a.Constant = append(a.Terms, linear.Term{Var: t.Var, Factor: away * factor}), a.Constant+from*factor
		norm += min(factor*factor, 1)
	}
	return a, a.At(point) / math.Sqrt(max(norm, 1))
}
