package grid

import (
	"math"
	"slices"
)

// A branch's losses are r·f²/base, taken from below by the tangents at 0 and at ±lossStep^k MW for
// k = 0, 1, …. That is within 1.3% from 1 MW up, needs no rating, and leaves the model linear.
const lossStep = 1.25

// LossTangent is the line perMW·f + fixedMW that gives a branch's losses at a flow, and is nowhere above them.
func (b *Branch) LossTangent(flowMW, baseMVA float64) (perMW, fixedMW float64) {
	if !b.Lossy() || math.Abs(flowMW) <= 0.5 {
		return 0, 0
	}
	// Two tangents of a parabola cross midway between their points.
	k := max(math.Ceil(math.Log(math.Abs(flowMW)/((1+lossStep)/2))/math.Log(lossStep)), 0)
	atMW := math.Copysign(math.Pow(lossStep, k), flowMW)
	return 2 * b.ResistancePU * atMW / baseMVA, -b.ResistancePU * atMW * atMW / baseMVA
}

// LossMW is what a branch loses at a flow.
func (b *Branch) LossMW(flowMW, baseMVA float64) float64 {
	perMW, fixedMW := b.LossTangent(flowMW, baseMVA)
	return perMW*flowMW + fixedMW
}

// Lossy reports whether a branch has losses. A negative resistance, as star equivalents can have, counts as none.
func (b *Branch) Lossy() bool { return b.ResistancePU > 0 }

func (r Rules) resistanceFaults(c *Case) Faults {
	if !isPositive(r.LossCost) {
		return nil
	}
	branches := c.Whole().Branches
	if l := slices.IndexFunc(branches, func(b Branch) bool { return math.IsNaN(b.ResistancePU) }); l >= 0 {
		return Faults{{Problem: "the r_pu of branch " + branches[l].ID + " is not a number", Remedy: "correct it, or leave loss_cost out"}}
	}
	if !slices.ContainsFunc(branches, func(b Branch) bool { return b.Lossy() }) {
		return Faults{{Problem: "option loss_cost is set, but no branch has a resistance", Remedy: "add column r_pu to branches.csv"}}
	}
	return nil
}
