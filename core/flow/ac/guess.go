package ac

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
)

// guess is a start for the iteration, by bus.
type guess struct{ magnitudePU, angleRad []float64 }

// guesses lists the starts, that of the least mismatch first. Even the
// last, with no load, follows the phase shifts, which a flat start would not survive.
func (a *analysis) guesses(s *solver, sched *schedule) []guess {
	flat, zeros := slices.Repeat([]float64{1}, len(a.node)), make([]float64, len(a.node))
	dcRad, tapped := a.dcAngles(sched), a.tappedMagnitudes()
	guesses := []guess{a.storedGuess(), {flat, dcRad}, {tapped, dcRad}}
	mismatchPU := func(g guess) float64 {
		s.startAt(sched, g)
		return s.mismatch()
	}
	slices.SortStableFunc(guesses, func(g, h guess) int { return cmp.Compare(mismatchPU(g), mismatchPU(h)) })
	return append(guesses, guess{flat, anglesOf(a.dc, zeros)})
}

func (a *analysis) storedGuess() guess {
	g := guess{make([]float64, len(a.buses)), make([]float64, len(a.buses))}
	for i, b := range a.buses {
		g.magnitudePU[i], g.angleRad[i] = b.storedPU, b.storedRad
	}
	return g
}

// dcAngles takes a modest surplus for the losses, and spreads that over the loads.
func (a *analysis) dcAngles(s *schedule) []float64 {
	const mostLosses = 0.05
	surplusMW, injectionMW := make([]float64, len(s.parts)), make([]float64, len(a.node))
	for bus, node := range a.node {
		injectionMW[bus] = real(s.injection[node])*a.c.BaseMVA - a.c.Buses[bus].ShuntMW
		surplusMW[s.partOf[node]] += injectionMW[bus]
	}
	for bus, node := range a.node {
		k, lossesMW := s.partOf[node], 0.0
		if loadMW := s.parts[k].LoadMW; loadMW > 0 {
			lossesMW = min(max(surplusMW[k], 0), mostLosses*loadMW)
			injectionMW[bus] -= lossesMW * a.demandMW(s.operation, bus) / loadMW
		}
		injectionMW[bus] -= s.share[node] * (surplusMW[k] - lossesMW)
	}
	return anglesOf(a.dc, injectionMW)
}

// tappedMagnitudes are near those with no load: a tap is to the logarithm of a magnitude what a shift is to an angle.
func (a *analysis) tappedMagnitudes() []float64 {
	c := *a.c
	c.Branches = slices.Clone(c.Branches)
	for l, b := range c.Branches {
		if b.ReactancePU != 0 {
			c.Branches[l].ShiftDeg = math.Log(b.Tap) * 180 / math.Pi
		}
	}
	magnitudes := make([]float64, len(c.Buses))
	if shifted, err := flow.New(&c); err == nil { // as it is, since the reactances are those of a.dc
		magnitudes = anglesOf(shifted, magnitudes)
	}
	for i, logarithm := range magnitudes {
		magnitudes[i] = math.Exp(logarithm)
	}
	return magnitudes
}

func anglesOf(dc *flow.Network, injectionMW []float64) []float64 {
	angleRad := make([]float64, len(injectionMW))
	dc.Solve(injectionMW, angleRad, nil)
	return angleRad
}
