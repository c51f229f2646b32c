package ac

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

const (
	// A limit holds if it is missed by at most toleranceMVA, or by tolerancePU of voltage.
	toleranceMVA, tolerancePU = 1e-3, 1e-5
	// A violation of the intact network is repeated for an outage that adds worseShare of its limit to it.
	worseShare = 0.005
)

// watchedBuses are those in the area, unless all their branches are unmonitored.
func watchedBuses(c *grid.Case, area []string) []bool {
	watched := slices.Repeat([]bool{true}, len(c.Buses))
	for _, monitored := range []bool{false, true} {
		for _, b := range c.Branches {
			if b.Monitored == monitored {
				watched[b.From], watched[b.To] = monitored, monitored
			}
		}
	}
	for i, b := range c.Buses {
		watched[i] = watched[i] && (len(area) == 0 || slices.Contains(area, b.Region))
	}
	return watched
}

// judge lists the violations of a solved state.
func (a *analysis) judge(s *solver, o outage) []Violation {
	found := slices.Concat(a.overloads(s, o), a.busViolations(s), a.reactiveShortages(s))
	for i := range found {
		found[i].Contingency = o.id
	}
	return found
}

// isOld reports whether a value after an outage is much as the intact network had it, and beyond the limit there too.
func isOld(value, intact, limit float64) bool {
	return intact > limit && value < intact+worseShare*math.Abs(limit)
}

// squaredPU is the square of the apparent power at a branch's fuller end.
func (s *solver) squaredPU(l int) float64 {
	from, to := s.branchPower(l, s.voltage)
	return max(real(from)*real(from)+imag(from)*imag(from), real(to)*real(to)+imag(to)*imag(to))
}

func (a *analysis) overloads(s *solver, o outage) (found []Violation) {
	baseMVA := a.c.BaseMVA
	for l := range a.c.Branches {
		b := &a.c.Branches[l]
		limitMVA := b.EmergencyMW
		if s == a.intact {
			limitMVA = b.RatingMW
		}
		if !b.Monitored || limitMVA > huge {
			continue
		}
		squared, mostMVA := s.squaredPU(l)*baseMVA*baseMVA, limitMVA+toleranceMVA
		if squared <= mostMVA*mostMVA || slices.Contains(o.lost.branches, l) {
			continue
		}
		mva := math.Sqrt(squared)
		if s == a.intact || !isOld(mva, math.Sqrt(a.intact.squaredPU(l))*baseMVA, max(limitMVA, b.RatingMW)+toleranceMVA) {
			found = append(found, Violation{Element: b.ID, Kind: Overload, Value: mva, Limit: limitMVA})
		}
	}
	return found
}

func (a *analysis) busViolations(s *solver) (found []Violation) {
	for i, node := range a.node {
		b, pu := &a.buses[i], s.magnitude[node]
		add := func(kind Kind, value, limit float64) {
			found = append(found, Violation{Element: a.c.Buses[i].ID, Kind: kind, Value: value, Limit: limit})
		}
		// first tells that the intact network has not been judged at this bus.
		first, intactPU := s == a.intact || a.intact.role[node] == deadNode, a.intact.magnitude[node]
		switch {
		case s.role[node] == deadNode:
			if mw := a.demandMW(s.operation, i); mw > toleranceMVA && !a.partAt(s.schedule, i).excused && (s == a.intact || !first) {
				add(Unserved, mw, 0)
			}
		case !a.watched[i]:
		case pu < b.lowPU-tolerancePU && (first || !isOld(-pu, -intactPU, tolerancePU-b.lowPU)):
			add(LowVoltage, pu, b.lowPU)
		case pu > b.highPU+tolerancePU && (first || !isOld(pu, intactPU, b.highPU+tolerancePU)):
			add(HighVoltage, pu, b.highPU)
		}
	}
	return found
}

// reactiveShortages are violations where units share the imbalance. Elsewhere a slack has no limits, active or reactive.
func (a *analysis) reactiveShortages(s *solver) []Violation {
	if !a.shared {
		return nil
	}
	return a.beyondLimits(s)
}

// beyondLimits lists the regulators that hold their voltage with more reactive power than they have.
func (a *analysis) beyondLimits(s *solver) (found []Violation) {
	for k := range s.regulators {
		r := &s.regulators[k]
		if excessMvar := s.excessPU(r) * a.c.BaseMVA; math.Abs(excessMvar) > toleranceMVA && !a.NoReactiveLimits {
			mvar := s.reactivePU(r) * a.c.BaseMVA
			found = append(found, Violation{Element: a.c.Buses[r.bus].ID, Kind: Reactive, Value: mvar, Limit: mvar - excessMvar})
		}
	}
	return found
}
