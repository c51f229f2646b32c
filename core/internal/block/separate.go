package block

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// mostLimitRows is how many of a state's overloaded branches get a row at once. The worst often cure the rest.
const mostLimitRows = 6

type overload struct {
	branch   int
	excessMW float64
}

// waiving is how far a state is waived at a point: count is 0 where it applies for certain.
type waiving struct {
	count linear.Affine
	at    float64
	key   string
}

func (f *factorState) separate(values, point []float64) int {
	f.solveFlows(values)
	var w waiving
	if f.waiver.possible() {
		variables := f.model.system.trigger(f.waiver, f.envelope, point)
		w.count, w.key = unbuiltCount(variables), keyOf(variables)
		w.at = w.count.At(point)
	}
	before := len(f.written)
	f.spurFlow(values, w)
	for i := range f.hulls {
		f.corridorFlow(&f.hulls[i], values, point)
		f.corridorLimit(&f.hulls[i], values, point, w)
	}
	f.branchLimits(values, w)
	return len(f.written) - before
}

func (f *factorState) solveFlows(values []float64) {
	work := &f.model.work
	copy(work.injectionMW, f.supply.fixedMW)
	for _, columns := range [][]injection{f.supply.moving, f.transfers} {
		for _, i := range columns {
			i.addTo(work.injectionMW, values[i.column])
		}
	}
	f.network.Solve(work.injectionMW, work.angleRad, work.flowMW)
}

// spurFlow lets a lost spur carry on only where its loss is waived.
func (f *factorState) spurFlow(values []float64, w waiving) {
	key := rowKey{kind: spurRow, trigger: w.key}
	if f.waiver.spur >= 0 && math.Abs(values[f.spurColumn]) > f.waiver.spurMW*w.at+toleranceMW && !f.written[key] {
		f.within("spur_flow", key, expression{index: []int32{int32(f.spurColumn)}, value: []float64{1}}, w.count.Times(f.waiver.spurMW))
	}
}

// branchLimits adds (5).
func (f *factorState) branchLimits(values []float64, w waiving) {
	work := &f.model.work
	overloads := work.overloads[:0]
	for l, flowMW := range work.flowMW[:len(f.limitsMW)] {
		if excessMW := math.Abs(flowMW) - f.limitsMW[l]; excessMW > toleranceMW {
			key, waivedMW := f.limitKey(l, w)
			if excessMW -= waivedMW * w.at; excessMW > toleranceMW && !f.written[key] {
				overloads = append(overloads, overload{l, excessMW})
			}
		}
	}
	work.overloads = overloads
	slices.SortStableFunc(overloads, func(a, b overload) int { return cmp.Compare(b.excessMW, a.excessMW) })
	for _, o := range overloads[:min(len(overloads), mostLimitRows)] {
		key, waivedMW := f.limitKey(o.branch, w)
		f.network.ShiftFactors(o.branch, work.perBus)
		flow := f.express(work.perBus, noColumn, work.flowMW[o.branch], values)
		f.within("branch_limit", key, flow, w.count.Times(waivedMW).Shifted(f.limitsMW[o.branch]))
	}
}

// limitKey also gives what a waiver adds to a branch's limit.
func (f *factorState) limitKey(branch int, w waiving) (key rowKey, waivedMW float64) {
	key = rowKey{kind: limitRow, index: branch}
	if f.waiver.moreMW != nil && f.waiver.moreMW[branch] > 0 {
		key.trigger, waivedMW = w.key, f.waiver.moreMW[branch]
	}
	return key, waivedMW
}

// circuitMW is δ in the present solution.
func (f *factorState) circuitMW(h *hull, values []float64) float64 {
	angleRad := f.model.work.angleRad
	acrossRad := angleRad[h.From] - angleRad[h.To] - h.shiftRad
	if len(f.turns) > 1 {
		if turn := f.turns[f.network.Island(h.From)]; turn != noColumn {
			acrossRad += values[turn] / turnScale
		}
		if turn := f.turns[f.network.Island(h.To)]; turn != noColumn {
			acrossRad -= values[turn] / turnScale
		}
	}
	return h.mwPerRad * acrossRad
}

// expressCircuits writes circuits·δ, plus the column own.
func (f *factorState) expressCircuits(h *hull, circuits float64, own int, values []float64) expression {
	work := &f.model.work
	mwPerRad := circuits * h.mwPerRad
	work.unitMW[h.From], work.unitMW[h.To] = mwPerRad, -mwPerRad
	f.network.Angles(work.unitMW, work.perBus)
	work.unitMW[h.From], work.unitMW[h.To] = 0, 0
	nowMW := circuits * f.circuitMW(h, values)
	if own != noColumn {
		nowMW += values[own]
	}
	e := f.express(work.perBus, own, nowMW, values)
	if from, to := f.network.Island(h.From), f.network.Island(h.To); from != to {
		if f.turns[from] != noColumn {
			e.add(f.turns[from], mwPerRad/turnScale, values)
		}
		if f.turns[to] != noColumn {
			e.add(f.turns[to], -mwPerRad/turnScale, values)
		}
	}
	return e
}

// corridorFlow adds (6).
func (f *factorState) corridorFlow(h *hull, values, point []float64) {
	// With nothing built or in the base, (6) only repeats the bound M.
	if h.column == noColumn || h.inBase == 0 && point[h.built[0]] == 0 {
		return
	}
	level := h.mostViolated(values[h.column], f.circuitMW(h, values), point)
	if key := (rowKey{kind: hullRow, index: h.index, level: level}); level >= 0 && !f.written[key] {
		f.within("corridor_flow", key, f.expressCircuits(h, float64(h.inBase-level), h.column, values), h.room(level))
	}
}

// corridorLimit holds a standing circuit to its limit where (6) does not.
func (f *factorState) corridorLimit(h *hull, values, point []float64, w waiving) {
	if h.limitMW >= h.builtMW {
		return
	}
	roomMW := linear.Constant(h.limitMW)
	if h.column != noColumn {
		roomMW = w.count.Times(h.builtMW - h.limitMW).Plus(h.byCount(func(built int) float64 {
			if h.standing[built] == 0 {
				return h.unbuiltMW
			}
			return h.limitMW
		}))
	}
	key := rowKey{kind: corridorLimitRow, index: h.index, trigger: w.key}
	if math.Abs(f.circuitMW(h, values)) > roomMW.At(point)+toleranceMW && !f.written[key] {
		f.within("corridor_limit", key, f.expressCircuits(h, 1, noColumn, values), roomMW)
	}
}
