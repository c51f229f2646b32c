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

func (s *stage) pricesOverloads() bool { return s.Rules.OverloadCost != nil }

// overloadPrice is the present value of a MW of overload in each of the years that the stage stands for.
func (s *stage) overloadPrice() float64 { return s.presentValue * *s.Rules.OverloadCost }

// boundOverloads finds an overload that no flow can reach over positive reactances.
func (s *stage) boundOverloads() error {
	if !s.pricesOverloads() {
		return nil
	}
	s.mostOverloadMW = s.mostTransferMW
	for line := range len(s.Case.Branches) + len(s.corridors) {
		b := s.line(line)
		if s.negative = s.negative || b.ReactancePU < 0; b.ShiftDeg != 0 {
			s.mostOverloadMW += 2 * s.circuits(line) * math.Abs(s.mwPerRad(b)*radians(b.ShiftDeg))
		}
	}
	if math.IsInf(s.mostOverloadMW, 1) {
		return grid.Faults{{Problem: "overloads cannot be priced beside a link with no limit", Remedy: "give each link a rating_mw"}}
	}
	if s.negative {
		// The bound is then a choice. It should cost more than any sensible plan, yet keep M within reach of the arithmetic.
		const largestMW = 1e5
		s.mostOverloadMW += min(s.dearestCost()/s.overloadPrice(), largestMW)
	}
	return nil
}

// dearestCost is a generous guess at the range of the plans' costs, overloads aside. It is positive.
func (s *stage) dearestCost() float64 {
	total := 1 + s.presentValue*s.Rules.Investment(s.Case, s.Case.Everything())
	for _, condition := range s.conditions {
		fixedPerH, offers := s.offers(condition)
		total += s.hours(condition) * math.Abs(fixedPerH)
		for _, o := range offers {
			total += s.hours(condition) * math.Abs(o.perMWh) * (o.maxMW - o.minMW)
		}
	}
	return total
}

func (m *Model) paidColumn(mostMW float64) quantity {
	return quantity{column: m.sink.column("overload", zero, linear.Constant(mostMW), m.system.overloadPrice()/m.hours, 0), factor: 1}
}

// allowance is an existing branch's or, numbered after those, an interface's. Its column is added when a row first needs it.
func (m *Model) allowance(branch int) quantity {
	if _, found := m.overloads.existing[branch]; !found && m.system.pricesOverloads() && !m.probing {
		m.overloads.existing[branch] = m.paidColumn(m.system.mostAllowanceMW(branch))
	}
	return m.overloads.existing[branch]
}

func (s *stage) mostAllowanceMW(branch int) (mostMW float64) {
	n := branch - len(s.Case.Branches)
	if n < 0 {
		return s.mostOverloadMW
	}
	for _, member := range s.boundaries[n].Members {
		mostMW += math.Abs(member.Factor) * s.mostOverloadMW
	}
	return mostMW
}

// corridorAllowances makes every built circuit pay for its corridor's allowance.
func (m *Model) corridorAllowances() {
	if !m.system.pricesOverloads() {
		return
	}
	mostMW := m.system.mostOverloadMW
	for k, c := range m.system.corridors {
		if !m.system.limited(len(m.system.Case.Branches) + k) {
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

func newAllowances(s *stage) allowances {
	return allowances{existing: map[int]quantity{}, circuit: make([]quantity, len(s.corridors)), paid: make([]quantity, len(s.corridors))}
}

// Overloads gives the allowances of the last solution, by the ids of the planned network, and what they cost.
func (p *Priced) Overloads() (byID map[string]float64, cost float64) {
	if !p.system.pricesOverloads() {
		return nil, 0
	}
	byID, values := map[string]float64{}, p.lp.Values()
	pay := func(id string, q quantity) {
		if mw := q.at(values); mw > noiseMW {
			byID[id], cost = mw, cost+mw*p.system.overloadPrice()
		}
	}
	for _, l := range slices.Sorted(maps.Keys(p.overloads.existing)) {
		if n := l - len(p.system.Case.Branches); n >= 0 {
			pay(p.system.boundaries[n].ID, p.overloads.existing[l])
		} else {
			pay(p.system.Case.Branches[l].ID, p.overloads.existing[l])
		}
	}
	for k, c := range p.system.corridors {
		for n, v := range c.built {
			if p.point[v] > 0.5 {
				pay(c.ids[n], p.overloads.circuit[k])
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
