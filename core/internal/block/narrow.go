package block

import (
	"math"
	"slices"
)

// narrow tightens the corridors' ranges in the islands whose injections no plan or dispatch can
// change, as under a stored dispatch. There δ depends on the plan alone, through
//
//	δ_k = δ⁰_k − Σ_j C_kj·beyond_j,   beyond_j = (n_j − inBase_j)·δ_j
//
// where δ⁰ is δ in the base network. Each pass over the ranges is valid by itself, and they
// close in on little more than a point wherever the candidates are far apart.
// That all but removes the big M, which priced overloads would otherwise make useless.
func (f *factorState) narrow() {
	settled, injectionMW := f.settledIslands()
	var hulls []*hull
	for i := range f.hulls {
		if h := &f.hulls[i]; settled[f.network.Island(h.From)] {
			hulls = append(hulls, h)
		}
	}
	if len(hulls) == 0 {
		return
	}
	work := &f.model.work
	f.network.Solve(injectionMW, work.angleRad, nil)
	baseMW, coupling := make([]float64, len(hulls)), make([][]float64, len(hulls))
	for k, h := range hulls {
		baseMW[k] = h.mwPerRad * (work.angleRad[h.From] - work.angleRad[h.To] - h.shiftRad)
		f.angleFactors(h, h.mwPerRad)
		for _, other := range hulls {
			coupling[k] = append(coupling[k], work.perBus[other.From]-work.perBus[other.To])
		}
	}
	beyond := make([]interval, len(hulls))
	for k, h := range hulls {
		beyond[k] = h.beyondRange()
	}
	const mostPasses = 200
	for pass, shrinking := 0, true; pass < mostPasses && shrinking; pass++ {
		shrinking = false
		for k, h := range hulls {
			drive := interval{baseMW[k], baseMW[k]}
			for j, c := range coupling[k] {
				if effect := beyond[j].times(-c); j != k {
					drive.low, drive.high = drive.low+effect.low, drive.high+effect.high
				}
			}
			h.narrowTo(drive, coupling[k][k])
			was := beyond[k]
			beyond[k] = h.beyondRange()
			shrinking = shrinking || beyond[k].high-beyond[k].low < 0.999*(was.high-was.low)
		}
	}
}

// settledIslands marks the base's islands that have no choice of injections, and gives those.
func (f *factorState) settledIslands() (settled []bool, injectionMW []float64) {
	settled = slices.Repeat([]bool{true}, f.network.Islands())
	unsettle := func(bus int) { settled[f.network.Island(bus)] = false }
	for _, i := range slices.Concat(f.supply.moving, f.standIns) {
		if unsettle(int(i.in)); i.out != nowhere {
			unsettle(int(i.out))
		}
	}
	for _, h := range f.hulls {
		if f.parts.of[h.From] != f.parts.of[h.To] {
			unsettle(h.From)
			unsettle(h.To)
		}
	}
	if !slices.Contains(settled, true) {
		return settled, nil
	}
	// A settled island is one part, so its imbalance is all that its spread shares out.
	injectionMW = slices.Clone(f.supply.fixedMW)
	imbalanceMW := make([]float64, len(settled))
	for bus, mw := range injectionMW {
		imbalanceMW[f.network.Island(bus)] += mw
	}
	for _, sp := range f.supply.spreads {
		total := 0.0
		for _, share := range sp.shares {
			total += share
		}
		for n, bus := range sp.buses {
			injectionMW[bus] -= imbalanceMW[f.network.Island(int(bus))] * sp.shares[n] / total
		}
	}
	return settled, injectionMW
}

// beyondRange is the range of beyond over all plans.
func (h *hull) beyondRange() interval {
	all := h.roomIf(h.inBase, 0)
	for built := range h.standing {
		room := h.roomIf(h.inBase, built)
		all = interval{min(all.low, room.low), max(all.high, room.high)}
	}
	return all
}

// narrowTo takes in that δ·(1 + own·(n − inBase)) lies in drive. A count whose range would be
// left empty is infeasible; it keeps its range, and the LP's rows reject it.
func (h *hull) narrowTo(drive interval, own float64) {
	for built, standing := range h.standing {
		divisor := 1 + own*float64(standing-h.inBase)
		if math.Abs(divisor) < 1e-3 {
			continue
		}
		found, was := drive.times(1/divisor), h.circuitMW[built]
		roundingMW := 1e-5 + 1e-8*found.largest()
		if both := (interval{max(was.low, found.low-roundingMW), min(was.high, found.high+roundingMW)}); both.low <= both.high {
			h.circuitMW[built] = both
		}
	}
}
