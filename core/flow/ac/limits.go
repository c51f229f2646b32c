package ac

import (
	"cmp"
	"slices"
)

const (
	// roughPU is the mismatch at which reactive outputs are known well enough to compare with their limits.
	roughPU = 1e-3
	// A regulator may pass a limit by reactiveSlackPU, and its set point by voltageSlackPU, before it switches.
	reactiveSlackPU, voltageSlackPU = 1e-6, 1e-7
	// mostReleases ends an attempt in which a regulator would go back and forth for ever.
	mostReleases = 8
)

// limit tells whether a node's regulator is at a limit.
type limit struct {
	// side is 1 at the maximum, -1 at the minimum, and otherwise 0.
	side     int8
	releases uint8
}

// tactic is how a solution is sought.
type tactic struct {
	tolerancePU float64
	limited     bool
	// careful factorises at every step, and switches few regulators at a time, all in one direction.
	careful bool
}

// solve reports whether it found a solution of (2) to (5).
func (s *solver) solve(t tactic) bool {
	if !t.limited {
		return s.iterate(t.tolerancePU, t.careful)
	}
	// Each round switches a regulator, and each of those switches only so often.
	for exact := false; ; {
		tolerancePU := roughPU
		if exact || t.careful {
			tolerancePU = t.tolerancePU
		}
		if !s.iterate(tolerancePU, t.careful) {
			return false
		}
		breaches := s.breaches() // before any release, which leaves a regulator right at its limit
		if cycles := s.release(); cycles {
			return false
		}
		if !t.careful {
			s.restrain(breaches, func(breach, breach) bool { return true })
		} else if !s.switched {
			s.restrain(breaches, func(b, first breach) bool { return b.side == first.side && b.sizePU >= first.sizePU/2 })
		}
		if exact && !s.switched {
			return true
		}
		exact = !s.switched
	}
}

// reactivePU is what a regulator supplies.
func (s *solver) reactivePU(r *regulator) float64 {
	return imag(s.calculated[r.node]) - imag(s.injection[r.node])
}

// excessPU is how far a regulator is above its maximum or, if negative, below its minimum.
func (s *solver) excessPU(r *regulator) float64 {
	switch q := s.reactivePU(r); {
	case q > r.maxPU+reactiveSlackPU:
		return q - r.maxPU
	case q < r.minPU-reactiveSlackPU:
		return q - r.minPU
	}
	return 0
}

// release lets each regulator hold its voltage again that is at a limit which it does not need.
// It reports whether one has been released too often.
func (s *solver) release() (cycles bool) {
	for k := range s.regulators {
		r := &s.regulators[k]
		l := &s.limit[r.node]
		if float64(l.side)*(s.magnitude[r.node]-r.setPU) <= voltageSlackPU {
			continue
		}
		if r.minPU == r.maxPU { // its two limits are one
			l.side = -l.side
			continue
		}
		if l.releases == mostReleases {
			return true
		}
		l.releases++
		s.setSide(r, 0)
	}
	return false
}

// breach is a regulator that holds its voltage beyond a limit.
type breach struct {
	r      *regulator
	sizePU float64
	side   int8
}

// breaches lists those of a maximum first, since a unit fixed at its minimum too early can bring on a collapse. The worst lead.
func (s *solver) breaches() (found []breach) {
	for k := range s.regulators {
		if r := &s.regulators[k]; s.limit[r.node].side == 0 && !r.swings {
			if excess := s.excessPU(r); excess != 0 {
				found = append(found, breach{r, max(excess, -excess), int8(cmp.Compare(excess, 0))})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b breach) int { return cmp.Or(cmp.Compare(b.side, a.side), cmp.Compare(b.sizePU, a.sizePU)) })
	return found
}

// restrain puts a first regulator at the limit that it passes, and those that may join it. One in each part keeps its voltage.
func (s *solver) restrain(breaches []breach, joins func(b, first breach) bool) {
	holders := make([]int, len(s.parts))
	for _, r := range s.regulators {
		if s.limit[r.node].side == 0 {
			holders[s.partOf[r.node]]++
		}
	}
	var first *breach
	for k, b := range breaches {
		if left := &holders[s.partOf[b.r.node]]; *left > 1 && (first == nil || joins(b, *first)) {
			first = cmp.Or(first, &breaches[k])
			*left--
			s.setSide(b.r, b.side)
		}
	}
}

// setSide turns (5) into (4), or back.
func (s *solver) setSide(r *regulator, side int8) {
	s.limit[r.node].side = side
	s.role[r.node], s.target[r.node] = s.equation(r, side)
	s.factors.Touch(r.node)
	s.switched = true
}

func (s *solver) equation(r *regulator, side int8) (role, complex128) {
	switch side {
	case 1:
		return s.roles[r.node] &^ fixedVoltage, s.injection[r.node] + complex(0, r.maxPU)
	case -1:
		return s.roles[r.node] &^ fixedVoltage, s.injection[r.node] + complex(0, r.minPU)
	}
	return s.roles[r.node], s.injection[r.node]
}
