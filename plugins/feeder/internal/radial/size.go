package radial

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// sizer raises conductors until ratings and voltages hold. It has a power flow of its own,
// a sweep, which is quick and gives a direction even for a network that collapses.
type sizer struct {
	*Model
	n       Network
	burdens []Burden
	free    []bool // by bus: its conductor may be chosen
	// excessPU is each bus's worst distance outside the voltage limits, and amps its span's highest current.
	excessPU, amps []float64
	// worstIn is the scenario of that excess.
	worstIn []int
	flows   []Flow
}

// Size gives a conductor to each span that has none: the cheapest, or a larger one where ratings or
// voltages need it. It reports whether a voltage did. The network may still break a limit.
func (m *Model) Size(ctx context.Context, n Network) (forVoltage bool) {
	s, tariff := &sizer{Model: m, n: n, flows: m.Flows(n), free: make([]bool, len(n))}, m.Tariff(Pressure{})
	for i, b := range n {
		s.burdens = append(s.burdens, m.Burden(s.flows[i]))
		if s.free[i] = i >= m.Substations && b.Conductor == site.None; s.free[i] {
			_, n[i].Conductor = tariff.Price(&m.Edges[b.Edge], &s.burdens[i])
		}
	}
	for ctx.Err() == nil {
		if s.sweep(); !s.relieveOverloads() {
			if !s.relieveVoltages() {
				break
			}
			forVoltage = true
		}
	}
	if forVoltage && s.holds() {
		s.trim(ctx)
	}
	return forVoltage
}

// holds reports whether the last sweep kept every voltage and rating.
func (s *sizer) holds() bool {
	for i := s.Substations; i < len(s.n); i++ {
		if s.excessPU[i] > 0 || s.amps[i] > s.Rates[s.n[i].Conductor].RatingA {
			return false
		}
	}
	return true
}

// trim takes back the upgrades that later ones made needless, the dearest first.
func (s *sizer) trim(ctx context.Context) {
	const mostTries = 60
	type cut struct {
		bus, conductor int
		saving         float64
	}
	var cuts []cut
	for i, b := range s.n {
		for c, r := range s.Rates {
			if s.free[i] && s.carries(i, r) && s.cost(i, c) < s.cost(i, b.Conductor) {
				cuts = append(cuts, cut{i, c, s.cost(i, b.Conductor) - s.cost(i, c)})
			}
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(b.saving, a.saving) })
	for _, c := range cuts[:min(len(cuts), mostTries)] {
		if bus, old := &s.n[c.bus], s.n[c.bus].Conductor; ctx.Err() == nil && s.cost(c.bus, c.conductor) < s.cost(c.bus, old) {
			bus.Conductor = c.conductor
			if s.sweep(); !s.holds() {
				bus.Conductor = old
			}
		}
	}
}

// impedancePU is that of a bus's span, on a base of 1 MVA.
func (m *Model) impedancePU(b Bus) complex128 {
	scale := m.Edges[b.Edge].KM / (m.Site.KV * m.Site.KV)
	return complex(m.Rates[b.Conductor].ROhmPerKM*scale, m.Rates[b.Conductor].XOhmPerKM*scale)
}

// ampsOf converts a current from per unit on 1 MVA.
func (m *Model) ampsOf(pu float64) float64 { return pu * 1000 / (math.Sqrt(3) * m.Site.KV) }

func (s *sizer) sweep() {
	const rounds, collapsedPU = 30, 0.4
	size := len(s.n)
	s.excessPU, s.amps, s.worstIn = make([]float64, size), make([]float64, size), make([]int, size)
	draws, impedances, voltages, currents := make([]Flow, size), make([]complex128, size), make([]complex128, size), make([]complex128, size)
	for i, b := range s.n {
		if draws[i] = s.Draws[b.Node]; i < s.Substations {
			voltages[i] = complex(s.Site.Substations[i].VoltagePU, 0)
		} else {
			impedances[i], voltages[i] = s.impedancePU(b), voltages[b.Up]
		}
	}
	square := func(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
	for scenario := range s.Scenarios {
		for round, change := 0, 1.0; round < rounds && change > 1e-16; round++ {
			clear(currents)
			for i := size - 1; i >= s.Substations; i-- {
				if draws[i] != nil {
					currents[i] += cmplx.Conj(draws[i].MVA(scenario)) * voltages[i] * complex(1/max(square(voltages[i]), collapsedPU*collapsedPU), 0)
				}
				currents[s.n[i].Up] += currents[i]
			}
			change = 0
			for i := s.Substations; i < size; i++ {
				next := voltages[s.n[i].Up] - impedances[i]*currents[i]
				change, voltages[i] = max(change, square(next-voltages[i])), next
			}
		}
		for i := s.Substations; i < size; i++ {
			pu := math.Sqrt(square(voltages[i]))
			if excess := max(s.VMinPU-pu, pu-s.VMaxPU); excess > s.excessPU[i] {
				s.excessPU[i], s.worstIn[i] = excess, scenario
			}
			s.amps[i] = max(s.amps[i], s.ampsOf(math.Sqrt(square(currents[i]))))
		}
	}
}

func (s *sizer) cost(i, conductor int) float64 {
	return s.Costs(&s.Edges[s.n[i].Edge], conductor, s.burdens[i]).Total()
}

// carries reports whether a conductor is rated for a span's current, and for its flow at the nominal voltage.
func (s *sizer) carries(i int, r Rate) bool {
	return r.Buildable && r.RatingA >= s.amps[i] && r.RatingMVA*r.RatingMVA >= s.burdens[i].PeakSquare
}

func (s *sizer) relieveOverloads() (changed bool) {
	for i, b := range s.n {
		if !s.free[i] || s.amps[i] <= s.Rates[b.Conductor].RatingA {
			continue
		}
		best := site.None
		for c, r := range s.Rates {
			if s.carries(i, r) && (best == site.None || s.cost(i, c) < s.cost(i, best)) {
				best = c
			}
		}
		if best != site.None {
			s.n[i].Conductor, changed = best, true
		}
	}
	return changed
}

// upgrade is another conductor for a span, and how much voltage it saves for its money.
type upgrade struct {
	bus, conductor int
	gainPU, merit  float64
}

// relieveVoltages takes the best upgrades on the way to each feeder's worst bus, until a third of its excess is gone.
func (s *sizer) relieveVoltages() (changed bool) {
	heads, worst, beyond := s.Heads(s.n), make([]int, len(s.n)), make([]float64, len(s.n))
	for i := len(s.n) - 1; i >= s.Substations; i-- {
		if s.excessPU[i] > s.excessPU[worst[heads[i]]] {
			worst[heads[i]] = i
		}
		if s.excessPU[i] > 0 && beyond[i] == 0 { // it counts the branches that need relief
			beyond[i] = 1
		}
		beyond[s.n[i].Up] += beyond[i]
	}
	for _, target := range worst {
		var upgrades []upgrade
		for i := target; i >= s.Substations; i = s.n[i].Up {
			if u := s.bestUpgrade(i, target); u.gainPU > 0 {
				u.merit *= math.Sqrt(beyond[i])
				upgrades = append(upgrades, u)
			}
		}
		slices.SortStableFunc(upgrades, func(a, b upgrade) int { return cmp.Compare(b.merit, a.merit) })
		for k, leftPU := 0, s.excessPU[target]/3; k < len(upgrades) && leftPU > 0; k++ {
			s.n[upgrades[k].bus].Conductor, leftPU, changed = upgrades[k].conductor, leftPU-upgrades[k].gainPU, true
		}
	}
	return changed
}

// bestUpgrade only ever lowers the impedance and keeps the rating, so that sizing ends.
func (s *sizer) bestUpgrade(i, target int) (best upgrade) {
	now, flow := s.n[i], s.flows[i].MVA(s.worstIn[target])
	dropPU := func(conductor int) float64 {
		return math.Abs(real(s.impedancePU(Bus{Edge: now.Edge, Conductor: conductor}) * cmplx.Conj(flow)))
	}
	for c, r := range s.Rates {
		if old := s.Rates[now.Conductor]; s.free[i] && r.Buildable && r.DropOhm < old.DropOhm && r.RatingA >= old.RatingA {
			gainPU := dropPU(now.Conductor) - dropPU(c)
			if merit := min(gainPU, s.excessPU[target]) / max(s.cost(i, c)-s.cost(i, now.Conductor), 1e-9); merit > best.merit {
				best = upgrade{i, c, gainPU, merit}
			}
		}
	}
	return best
}
