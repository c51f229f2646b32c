package block

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// hull is a corridor in one state.
type hull struct {
	*corridor
	index, inBase int
	// beyond is F − inBase·δ: what it carries beyond the base network's circuits.
	beyond quantity
	// standing is the number of circuits in service for each number built. It is nil in a probe.
	standing []int
	// unbuiltMW and boundMW are U_0 and U_j of (6).
	unbuiltMW float64
	circuitLimits
}

func (h *hull) most() int { return h.standing[len(h.built)] }

// roomIf is the right side of (6) for τ = level, if so many circuits are built.
func (h *hull) roomIf(level, built int) float64 {
	standing := h.standing[built]
	if standing == 0 {
		return float64(level) * h.unbuiltMW
	}
	return math.Abs(float64(standing-level)) * h.boundMW
}

func (h *hull) room(level int) linear.Affine {
	return h.byCount(func(built int) float64 { return h.roomIf(level, built) })
}

// byCount is the affine expression that takes a given value for each number of circuits built.
func (c *corridor) byCount(value func(built int) float64) linear.Affine {
	a := linear.Affine{Constant: value(0), Terms: make([]linear.Term, 0, len(c.built))}
	for n, v := range c.built {
		if step := value(n+1) - value(n); step != 0 {
			a.Terms = append(a.Terms, linear.Term{Var: v, Factor: step})
		}
	}
	return a
}

// mostViolated is the τ whose row of (6) is broken by the most MW, or -1.
func (h *hull) mostViolated(beyondMW, circuitMW float64, point []float64) int {
	worst, worstMW := -1, toleranceMW
	for level := range h.most() + 1 {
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
