package block

import (
	"math"

	"github.com/gridwright/gridwright/core/grid"
)

func normalLimitMW(b *grid.Branch) float64 {
	if !b.Monitored {
		return math.Inf(1)
	}
	return b.RatingMW
}

func emergencyLimitMW(b *grid.Branch) float64 {
	if !b.Monitored {
		return math.Inf(1)
	}
	return b.EmergencyMW
}

func stateLimitMW(b *grid.Branch, state *State) float64 {
	if state == nil {
		return normalLimitMW(b)
	}
	return emergencyLimitMW(b)
}

// loosestLimitMW allows for priced overloads, and for a state that is waived and so has the normal state's flows.
func (s *System) loosestLimitMW(b *grid.Branch, state *State) float64 {
	return max(normalLimitMW(b), stateLimitMW(b, state)) + s.mostOverloadMW
}

// waivedRoom is what a waiver adds to an existing branch's limit.
func (sc *scene) waivedRoom(branch int, b *grid.Branch) quantity {
	switch excuse := sc.excuse(b.From); {
	case excuse == constant(1):
		return constant(math.Inf(1))
	case sc.moreMW != nil:
		return excuse.times(sc.moreMW[branch])
	}
	return constant(0)
}

// circuitLimits are those of a corridor's circuits in a state: a standing
// circuit carries at most limitMW + Σ more, and in any case at most boundMW.
type circuitLimits struct {
	limitMW, boundMW float64
	more             []quantity
}

func (m *Model) circuitLimits(sc *scene, k int) circuitLimits {
	s := m.system
	b := &s.corridors[k].Branch
	l := circuitLimits{limitMW: stateLimitMW(b, sc.state), boundMW: math.Inf(1)}
	excuse := sc.excuse(b.From)
	if sc.envelope != nil {
		if l.boundMW = l.limitMW + s.mostOverloadMW; excuse != constant(0) {
			l.boundMW = s.loosestLimitMW(b, sc.state)
		}
		l.boundMW = min(s.mostFlowMW(sc.envelope, b, l.boundMW), sc.envelope.unbuiltMW[k])
	}
	if excuse == constant(1) {
		l.limitMW = math.Inf(1)
	}
	if moreMW := min(normalLimitMW(b), l.boundMW) - l.limitMW; moreMW > 0 && !excuse.isConstant() {
		l.more = append(l.more, excuse.times(moreMW))
	}
	if allowance := m.overloads.circuit[k]; allowance != constant(0) {
		l.more = append(l.more, allowance)
	}
	return l
}
