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

// lineLimits are the limits of each line's circuits in some conditions.
type lineLimits struct{ normalMW, emergencyMW []float64 }

func (l *lineLimits) in(state *State) []float64 {
	if state == nil {
		return l.normalMW
	}
	return l.emergencyMW
}

// listLimits also raises the lines' own ratings to the highest in any condition, for the bounds that hold in all.
func (s *stage) listLimits() {
	s.limits = map[*grid.Changes]*lineLimits{}
	lines := len(s.Case.Branches) + len(s.corridors)
	for _, i := range s.conditions {
		condition := &s.Case.Conditions[i]
		if s.limits[condition.Changes] != nil {
			continue
		}
		l := &lineLimits{make([]float64, lines), make([]float64, lines)}
		for line := range lines {
			b := s.line(line)
			if condition.Changes != nil {
				b = new(condition.Branch(*b))
			}
			l.normalMW[line], l.emergencyMW[line] = normalLimitMW(b), emergencyLimitMW(b)
			s.lowEmergency = s.lowEmergency || l.emergencyMW[line] < l.normalMW[line]
		}
		for _, b := range s.boundaries {
			now := condition.Interface(b.Interface)
			s.lowEmergency = s.lowEmergency || now.EmergencyMW < now.RatingMW
		}
		s.limits[condition.Changes] = l
	}
	for line := range lines {
		b := s.line(line)
		b.RatingMW, b.EmergencyMW = 0, 0
		for _, l := range s.limits {
			b.RatingMW, b.EmergencyMW = max(b.RatingMW, l.normalMW[line]), max(b.EmergencyMW, l.emergencyMW[line])
		}
	}
}

// limited reports whether a line has a limit in any state of any condition.
func (s *stage) limited(line int) bool {
	for _, l := range s.limits {
		if !math.IsInf(min(l.normalMW[line], l.emergencyMW[line]), 1) {
			return true
		}
	}
	return false
}

func stateLimitMW(b *grid.Branch, state *State) float64 {
	if state == nil {
		return normalLimitMW(b)
	}
	return emergencyLimitMW(b)
}

// loosestLimitMW allows for priced overloads, and for a state that is waived and so has the normal state's flows.
func (s *stage) loosestLimitMW(b *grid.Branch, state *State) float64 {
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
	l := circuitLimits{limitMW: sc.limits.in(sc.state)[len(s.Case.Branches)+k], boundMW: math.Inf(1)}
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
