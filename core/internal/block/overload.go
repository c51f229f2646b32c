package block

import (
	"maps"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// allowances are the overloads that a block pays for: one for each branch, shared by all its states.
type allowances struct {
	existing map[int]quantity
	// circuit is each corridor's allowance for one circuit, and paid that for all that are built.
	circuit, paid []quantity
}

// PricesOverloads reports whether limits are soft. All conditions must then be in one block,
// which weighs them by their probabilities.
func (s *System) PricesOverloads() bool { return s.Rules.OverloadCost != nil }

// boundOverloads finds an overload that no flow can reach over positive reactances.
func (s *System) boundOverloads() error {
	if !s.PricesOverloads() {
		return nil
	}
	s.mostOverloadMW = s.mostTransferMW
	for _, b := range s.Case.With(s.Case.Everything()).Branches {
		if s.negative = s.negative || b.ReactancePU < 0; b.ShiftDeg != 0 {
			s.mostOverloadMW += 2 * math.Abs(s.mwPerRad(&b)*radians(b.ShiftDeg))
		}
	}
	if math.IsInf(s.mostOverloadMW, 1) {
		return grid.Faults{{Problem: "overloads cannot be priced beside a link with no limit", Remedy: "give each link a rating_mw"}}
	}
	if s.negative {
		// The bound is then a choice. It should cost more than any sensible plan, yet keep M within reach of the arithmetic.
		const largestMW = 1e5
		s.mostOverloadMW += min(s.dearestCost() / *s.Rules.OverloadCost, largestMW)
	}
	return nil
}

// dearestCost is a generous guess at the range of the plans' costs, overloads aside. It is positive.
func (s *System) dearestCost() float64 {
	total := 1 + s.Rules.Investment(s.Case, s.Case.Everything())
	for condition := range s.Case.Conditions {
		fixedPerH, offers := s.offers(condition)
		total += s.hours(condition) * math.Abs(fixedPerH)
		for _, o := range offers {
			total += s.hours(condition) * math.Abs(o.perMWh) * (o.maxMW - o.minMW)
		}
	}
	return total
}

// BeyondModel is the least that a plan pays for an overload larger than the model
// allows. Only a negative reactance can cause one; otherwise it is +Inf.
func (s *System) BeyondModel() float64 {
	if !s.PricesOverloads() || !s.negative {
		return math.Inf(1)
	}
	return *s.Rules.OverloadCost * s.mostOverloadMW
}

func (m *Model) paidColumn(mostMW float64) quantity {
	return quantity{column: m.sink.column("overload", zero, linear.Constant(mostMW), *m.system.Rules.OverloadCost/m.hours, 0), factor: 1}
}

// allowance is an existing branch's. Its column is added when a row first needs it.
func (m *Model) allowance(branch int) quantity {
	if _, found := m.overloads.existing[branch]; !found && m.system.PricesOverloads() && !m.probing {
		m.overloads.existing[branch] = m.paidColumn(m.system.mostOverloadMW)
	}
	return m.overloads.existing[branch]
}

// corridorAllowances makes every built circuit pay for its corridor's allowance.
func (m *Model) corridorAllowances() {
	if !m.system.PricesOverloads() {
		return
	}
	mostMW := m.system.mostOverloadMW
	for k, c := range m.system.corridors {
		if math.IsInf(min(normalLimitMW(&c.Branch), emergencyLimitMW(&c.Branch)), 1) {
			continue
		}
		circuit, paid := m.variable("overload", zero, linear.Constant(mostMW)), m.paidColumn(float64(len(c.built))*mostMW)
		for n, v := range c.built {
			circuits := float64(n + 1)
			m.constrain("overload_paid", linear.Variable(v).Shifted(-1).Times(circuits*mostMW), noUpperBound, paid, circuit.times(-circuits))
		}
		m.overloads.circuit[k], m.overloads.paid[k] = circuit, paid
	}
}

func newAllowances(s *System) allowances {
	return allowances{existing: map[int]quantity{}, circuit: make([]quantity, len(s.corridors)), paid: make([]quantity, len(s.corridors))}
}

// Overloads gives the allowances of the last solution, by the ids of the planned network, and what they cost.
func (p *Priced) Overloads() (byID map[string]float64, cost float64) {
	if !p.system.PricesOverloads() {
		return nil, 0
	}
	byID, values := map[string]float64{}, p.lp.Values()
	pay := func(id string, q quantity) {
		if mw := q.at(values); mw > noiseMW {
			byID[id], cost = mw, cost+mw**p.system.Rules.OverloadCost
		}
	}
	for _, l := range slices.Sorted(maps.Keys(p.overloads.existing)) {
		pay(p.system.Case.Branches[l].ID, p.overloads.existing[l])
	}
	for k, c := range p.system.corridors {
		for n, v := range c.built {
			if p.point[v] > 0.5 {
				pay(grid.CircuitID(p.system.Case.Candidates[c.candidate].ID, n+1), p.overloads.circuit[k])
			}
		}
	}
	return byID, cost
}

// settledOverloads is the allowances with their columns replaced by their last values.
func (p *Priced) settledOverloads() allowances {
	settled := newAllowances(p.system)
	for l, q := range p.overloads.existing {
		settled.existing[l] = constant(q.at(p.lp.Values()))
	}
	for k, q := range p.overloads.circuit {
		settled.circuit[k] = constant(q.at(p.lp.Values()))
	}
	return settled
}
