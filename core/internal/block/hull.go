package block

import (
	"github.com/gridwright/gridwright/core/internal/linear"
)

// hull is a corridor in one state.
type hull struct {
	*corridor
	index, inBase int
	// beyond is F − inBase·δ: what it carries beyond the base network's circuits.
	beyond quantity
	// For each number built: the circuits in service, and the range U of δ. Both are nil in a probe.
	standing  []int
	circuitMW []interval
	circuitLimits
}

type interval struct{ low, high float64 }

func (i interval) times(factor float64) interval {
	if factor < 0 {
		return interval{i.high * factor, i.low * factor}
	}
	return interval{i.low * factor, i.high * factor}
}

func (i interval) largest() float64 { return max(-i.low, i.high) }

func (h *hull) most() int { return h.standing[len(h.built)] }

// roomIf is the range of F − level·δ, if so many circuits are built.
func (h *hull) roomIf(level, built int) interval {
	return h.circuitMW[built].times(float64(h.standing[built] - level))
}

// room gives the sides of (6) for τ = level.
func (h *hull) room(level int) (lower, upper linear.Affine) {
	return h.byCount(func(built int) float64 { return h.roomIf(level, built).low }),
		h.byCount(func(built int) float64 { return h.roomIf(level, built).high })
}

// addRoom adds a multiple of the upper side for τ = inBase.
func (h *hull) addRoom(to *linear.Affine, factor float64) {
	lastMW := h.roomIf(h.inBase, 0).high
	to.Constant += factor * lastMW
	for n, v := range h.built {
		if nextMW := h.roomIf(h.inBase, n+1).high; nextMW != lastMW {
			to.Terms, lastMW = append(to.Terms, linear.Term{Var: v, Factor: factor * (nextMW - lastMW)}), nextMW
		}
	}
}

// roomAt is that range at a master point.
func (h *hull) roomAt(level int, point []float64) interval {
	last := h.roomIf(level, 0)
	room := last
	for n, v := range h.built {
		next := h.roomIf(level, n+1)
		room.low, room.high = room.low+(next.low-last.low)*point[v], room.high+(next.high-last.high)*point[v]
		last = next
	}
	return room
}

// circuitRoom bounds |δ|: by the limit where a circuit stands, and by M where none does.
func (h *hull) circuitRoom() linear.Affine {
	return h.byCount(func(built int) float64 {
		if h.standing[built] == 0 {
			return h.circuitMW[built].largest()
		}
		return h.limitMW
	})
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
		room := h.roomAt(level, point)
		rowMW := beyondMW + float64(h.inBase-level)*circuitMW
		if excessMW := max(rowMW-room.high, room.low-rowMW); excessMW > worstMW {
			worst, worstMW = level, excessMW
		}
	}
	return worst
}
