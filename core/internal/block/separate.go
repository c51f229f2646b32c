package block

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// fewLimitRows is how many of a state's overloaded branches get a row at first. The worst often cure the rest.
const fewLimitRows = 6

type rowKind int8

const (
	branchLimitRow rowKind = iota
	hullRow
	circuitLimitRow
	paidLimitRow
)

// rowKey names a row that is written once. forward tells the two sides of a limit apart.
type rowKey struct {
	kind         rowKind
	index, level int
	forward      bool
}

type overload struct {
	branch   int
	excessMW float64
}

func (f *factorState) separate(values, point []float64) int {
	f.solveFlows(values)
	before := len(f.written)
	for i := range f.hulls {
		h := &f.hulls[i]
		// With nothing built or in the base, its rows only repeat the bound M.
		if h.inBase == 0 && point[h.built[0]] == 0 {
			continue
		}
		circuitMW := f.circuitMW(h, values)
		f.corridorFlow(h, circuitMW, values, point)
		if h.limitMW < h.boundMW && !f.paidLimit(h, circuitMW, values, point) {
			f.circuitLimit(h, circuitMW, values, point)
		}
	}
	f.branchLimits(values)
	return len(f.written) - before
}

// limit adds |e| ≤ roomMW + Σ more. If more has a column, it adds only the side that key names.
func (f *factorState) limit(name string, key rowKey, e expression, roomMW linear.Affine, more ...quantity) {
	f.written[key] = true
	flowColumns := len(e.index)
	for _, q := range more {
		if roomMW.Constant += q.fixed; key.forward {
			q.factor = -q.factor
		}
		if !q.isConstant() {
			e.index, e.value = append(e.index, int32(q.column)), append(e.value, q.factor)
		}
	}
	lower, upper := roomMW.Times(-1).Shifted(-e.constantMW), roomMW.Shifted(-e.constantMW)
	if oneSided := len(e.index) > flowColumns; oneSided && key.forward {
		lower = noLowerBound
	} else if oneSided {
		upper = noUpperBound
	}
	f.model.sink.row(name, lower, upper, e.index, e.value)
}

// breaks reports whether a flow is over a limit that has no row yet, and completes that row's key.
func (f *factorState) breaks(key *rowKey, flowMW, roomMW float64, values []float64, more ...quantity) (excessMW float64, broken bool) {
	key.forward, excessMW = flowMW > 0, math.Abs(flowMW)-roomMW
	for _, q := range more {
		excessMW -= q.at(values)
	}
	return excessMW, excessMW > toleranceMW && !f.written[*key]
}

// branchLimits adds (5).
func (f *factorState) branchLimits(values []float64) {
	m, work := f.model, &f.model.work
	overloads := work.overloads[:0]
	for l, flowMW := range work.flowMW[:len(f.limitsMW)] {
		if math.Abs(flowMW) <= f.limitsMW[l] {
			continue
		}
		key, waived := rowKey{kind: branchLimitRow, index: l}, f.waivedRoom(l, &m.system.Case.Branches[l])
		if excessMW, broken := f.breaks(&key, flowMW, f.limitsMW[l], values, waived, m.overloads.existing[l]); broken {
			overloads = append(overloads, overload{l, excessMW})
		}
	}
	work.overloads = overloads
	slices.SortStableFunc(overloads, func(a, b overload) int { return cmp.Compare(b.excessMW, a.excessMW) })
	for _, o := range overloads[:min(len(overloads), fewLimitRows+len(f.written)/4)] {
		l := o.branch
		f.network.ShiftFactors(l, work.perBus)
		f.limit("branch_limit", rowKey{kind: branchLimitRow, index: l, forward: work.flowMW[l] > 0},
			f.express(work.perBus, work.flowMW[l], constant(0), values),
			linear.Constant(f.limitsMW[l]), f.waivedRoom(l, &m.system.Case.Branches[l]), m.allowance(l))
	}
}

// circuitMW is δ in the present solution.
func (f *factorState) circuitMW(h *hull, values []float64) float64 {
	angleRad := f.model.work.angleRad
	acrossRad := angleRad[h.From] - angleRad[h.To] - h.shiftRad
	if len(f.turns) > 1 {
		acrossRad += f.turns[f.network.Island(h.From)].at(values) - f.turns[f.network.Island(h.To)].at(values)
	}
	return h.mwPerRad * acrossRad
}

// angleFactors puts into the workspace's perBus the shift factors of scale × the angle across a corridor.
func (f *factorState) angleFactors(h *hull, scale float64) {
	work := &f.model.work
	work.unitMW[h.From], work.unitMW[h.To] = scale, -scale
	f.network.Angles(work.unitMW, work.perBus)
	work.unitMW[h.From], work.unitMW[h.To] = 0, 0
}

// expressCircuits writes circuits·δ + own.
func (f *factorState) expressCircuits(h *hull, circuits int, own quantity, values []float64) expression {
	if circuits == 0 {
		return expression{index: []int32{int32(own.column)}, value: []float64{own.factor}}
	}
	mwPerRad := float64(circuits) * h.mwPerRad
	f.angleFactors(h, mwPerRad)
	e := f.express(f.model.work.perBus, float64(circuits)*f.circuitMW(h, values), own, values)
	if from, to := f.network.Island(h.From), f.network.Island(h.To); from != to {
		e.uncover(f.turns[from].column, mwPerRad*f.turns[from].factor, values)
		e.uncover(f.turns[to].column, -mwPerRad*f.turns[to].factor, values)
	}
	return e
}

// corridorFlow adds (6).
func (f *factorState) corridorFlow(h *hull, circuitMW float64, values, point []float64) {
	if h.standing == nil {
		return
	}
	level := h.mostViolated(h.beyond.at(values), circuitMW, point)
	if key := (rowKey{kind: hullRow, index: h.index, level: level}); level >= 0 && !f.written[key] {
		e := f.expressCircuits(h, h.inBase-level, h.beyond, values)
		lower, upper := h.room(level)
		f.written[key] = true
		f.model.sink.row("corridor_flow", lower.Shifted(-e.constantMW), upper.Shifted(-e.constantMW), e.index, e.value)
	}
}

// paidLimit charges a corridor for all that it carries above its ratings. With priced overloads
// U_j is huge, and without this row a sliver of a circuit would carry any flow for nothing.
func (f *factorState) paidLimit(h *hull, circuitMW float64, values, point []float64) (added bool) {
	paid := f.model.overloads.paid[h.index]
	limitMW := h.limitMW
	if f.waivable() {
		limitMW = max(limitMW, normalLimitMW(&h.Branch))
	}
	if paid.isConstant() || h.standing == nil || math.IsInf(limitMW, 1) {
		return false
	}
	key, roomMW := rowKey{kind: paidLimitRow, index: h.index}, h.byCount(func(built int) float64 { return float64(h.standing[built]) * limitMW })
	if _, added = f.breaks(&key, h.beyond.at(values)+float64(h.inBase)*circuitMW, roomMW.At(point), values, paid); added {
		f.limit("corridor_paid", key, f.expressCircuits(h, h.inBase, h.beyond, values), roomMW, paid)
	}
	return added
}

// circuitLimit holds a standing circuit to its limit where (6) does not.
func (f *factorState) circuitLimit(h *hull, circuitMW float64, values, point []float64) {
	roomMW := linear.Constant(h.limitMW)
	if h.standing != nil {
		roomMW = h.circuitRoom()
	}
	key := rowKey{kind: circuitLimitRow, index: h.index}
	if _, broken := f.breaks(&key, circuitMW, roomMW.At(point), values, h.more...); broken {
		f.limit("circuit_limit", key, f.expressCircuits(h, 1, constant(0), values), roomMW, h.more...)
	}
}
