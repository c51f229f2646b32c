package block

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// hull is a corridor in one state. Its column is F − inBase·δ: what it carries beyond the base network's circuits.
type hull struct {
	*corridor
	index, column int
	inBase, most  int
	// standing is the number of circuits in service for each number built.
	standing []int
	// unbuiltMW and builtMW are U_0 and U_j of (6). limitMW may be lower than builtMW where the state can be waived.
	unbuiltMW, builtMW, limitMW float64
}

func (f *factorState) newHull(k, inBase int) hull {
	s := f.model.system
	c := &s.corridors[k]
	h := hull{corridor: c, index: k, inBase: f.state.standing(k, inBase), standing: make([]int, len(c.built)+1)}
	for built := range h.standing {
		h.standing[built] = f.state.standing(k, built)
	}
	h.most = h.standing[len(c.built)]
	h.unbuiltMW = f.envelope.unbuiltMW[k]
	h.limitMW, h.builtMW = s.corridorLimitsMW(k, f.state, f.envelope, f.waiver)
	return h
}

// corridorLimitsMW is a built circuit's limit where the state applies, and a finite bound that holds where it does not, too.
func (s *System) corridorLimitsMW(k int, state *State, e *envelope, w waiver) (limitMW, boundMW float64) {
	b := &s.corridors[k].Branch
	limitMW = stateLimitMW(b, state)
	boundMW = limitMW
	if w.possible() {
		boundMW = loosestLimitMW(b, state)
	}
	return limitMW, min(s.mostFlowMW(e, b, boundMW), e.unbuiltMW[k])
}

// fixedCorridors is openCorridors for a probe, whose plan is the base.
func (f *factorState) fixedCorridors(b *Base) {
	for k := range b.count {
		if count := f.state.standing(k, b.count[k]); count > 0 {
			c := &f.model.system.corridors[k]
			f.hulls = append(f.hulls, hull{corridor: c, index: k, column: noColumn, inBase: count, limitMW: stateLimitMW(&c.Branch, f.state), builtMW: math.Inf(1)})
		}
	}
}

// roomIf is the right side of (6) for τ = level, if so many circuits are built.
func (h *hull) roomIf(level, built int) float64 {
	standing := h.standing[built]
	if standing == 0 {
		return float64(level) * h.unbuiltMW
	}
	return math.Abs(float64(standing-level)) * h.builtMW
}

func (h *hull) room(level int) linear.Affine {
	return h.byCount(func(built int) float64 { return h.roomIf(level, built) })
}

// byCount is the affine expression that takes a given value for each number of circuits built.
func (h *hull) byCount(value func(built int) float64) linear.Affine {
	a := linear.Affine{Constant: value(0), Terms: make([]linear.Term, 0, len(h.built))}
	for n, v := range h.built {
		if step := value(n+1) - value(n); step != 0 {
			a.Terms = append(a.Terms, linear.Term{Var: v, Factor: step})
		}
	}
	return a
}

// mostViolated is the τ whose row of (6) is broken by the most MW a circuit, or -1.
func (h *hull) mostViolated(beyondMW, circuitMW float64, point []float64) int {
	worst, worstMW := -1, toleranceMW
	for level := 0; level <= h.most; level++ {
		if level == h.inBase {
			continue
		}
		last := h.roomIf(level, 0)
		roomMW := last
		for n, v := range h.built {
			next := h.roomIf(level, n+1)
			roomMW += (next - last) * point[v]
			last = next
		}
		if excessMW := math.Abs(beyondMW+float64(h.inBase-level)*circuitMW) - roomMW; excessMW > worstMW {
			worst, worstMW = level, excessMW
		}
	}
	return worst
}
