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

// offer keeps a cut for rounding if it holds only whole variables and shedding.
func (s *search) offer(cut linear.Affine) {
	if !slices.ContainsFunc(cut.Terms, func(t linear.Term) bool { return !s.isWhole[t.Var] && !s.isShed[t.Var] }) {
		s.knapsacks = append(s.knapsacks, cut)
	}
}

// offerCapacities offers, for each hour, that the running units cover the load. The master implies that, but not its roundings.
func (s *search) offerCapacities() {
	for t, h := range s.hours {
		var lackMW linear.Affine
		for bus, loadMW := range h.loadMW {
			lackMW = minus(lackMW.Shifted(loadMW), s.shedMW[t][bus])
		}
		for g := range s.c.Units {
			lackMW = minus(lackMW, s.slots[t][g].highMW)
		}
		s.offer(lackMW)
	}
}

// round adds the deepest roundings of the cuts on offer, and reports whether there were any.
func (s *search) round(point []float64) bool {
	type rounding struct {
		linear.Affine
		depth float64
	}
	var found []rounding
	for _, cut := range s.knapsacks {
		best := rounding{depth: leastDepth}
		for _, t := range cut.Terms {
			if s.isFraction(t.Var, point) && -cut.At(point) < math.Abs(t.Factor) {
				if a, depth := s.roundedCut(cut, point, math.Abs(t.Factor)); depth > best.depth {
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
			if t.Var >= s.builds && s.isFraction(t.Var, point) {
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

func (s *search) isFraction(v int, point []float64) bool {
	return s.isWhole[v] && math.Abs(point[v]-math.Round(point[v])) > safeFraction
}

// roundedCut is the mixed-integer rounding of cut ≤ 0, after dividing it by divisor. Shedding counts from 0,
// and a whole variable from whichever of 0 and 1 it is nearer to at the point. The depth is the point's distance beyond it.
func (s *search) roundedCut(cut linear.Affine, point []float64, divisor float64) (a linear.Affine, depth float64) {
	room := -cut.Constant / divisor
	for _, t := range cut.Terms {
		if s.isWhole[t.Var] {
			room -= t.Factor * math.Round(point[t.Var]) / divisor
		}
	}
	fraction := room - math.Floor(room)
	if fraction < safeFraction || fraction > 1-safeFraction {
		return zero, 0
	}
	a.Constant = -math.Floor(room)
	norm := 0.0
	for _, t := range cut.Terms {
		if s.isShed[t.Var] {
			if t.Factor < 0 {
				a.Terms = append(a.Terms, linear.Term{Var: t.Var, Factor: min(t.Factor/divisor/(1-fraction), -smallestFactor)})
			}
			continue
		}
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
