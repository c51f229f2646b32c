package cascade

import (
	"slices"

	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// accord is where the rounds stand in one condition. Both ends of a tie hold the same numbers for it.
type accord struct {
	// agreed is z, and multipliers λ, in money per MWh.
	agreed, multipliers []float64
	penalty             float64
}

func (a accord) clone() accord {
	return accord{slices.Clone(a.agreed), slices.Clone(a.multipliers), a.penalty}
}

// signed gives multipliers as a region's own prices.
func signed(r *region.Region, multipliers []float64) []float64 {
	prices := slices.Clone(multipliers)
	for i, t := range r.Ties {
		prices[region.FlowOf(i)] *= t.Side()
		prices[region.AngleOf(i)] *= t.Side()
	}
	return prices
}

// target takes the multipliers into the square of (1).
func (a accord) target(r *region.Region) []float64 {
	target := signed(r, a.multipliers)
	for i, price := range target {
		target[i] = a.agreed[i] - price/a.penalty
	}
	return target
}

// step applies (2), and gives how far it moved: z's change, then λ's over the penalty, which is half the mismatch.
// An angle that does not bind only follows its two ends.
func (a accord) step(got meeting, binds func(tie int) bool) (next accord, move []float64) {
	n := len(a.agreed)
	next, move = accord{slices.Clone(got.Mean), make([]float64, n), a.penalty}, make([]float64, 2*n)
	for i := range n {
		if tie := i / 2; i == region.FlowOf(tie) || binds(tie) {
			next.multipliers[i] = a.multipliers[i] + a.penalty*got.Half[i]
			move[i], move[n+i] = got.Mean[i]-a.agreed[i], got.Half[i]
		}
	}
	return next, move
}

func mismatchMW(move []float64) (worst float64) {
	for _, half := range move[len(move)/2:] {
		worst = max(worst, 2*half, -2*half)
	}
	return worst
}

func dot(a, b []float64) (total float64) {
	for i := range a {
		total += a[i] * b[i]
	}
	return total
}
