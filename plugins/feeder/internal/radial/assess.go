package radial

import (
	"context"
	"fmt"
	"math/cmplx"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/grid"
)

// Assessment is a network with its conductors, and all that is known of it.
type Assessment struct {
	Network
	Costs
	// Burdens and Parts are by bus.
	Burdens []Burden
	Parts   []Costs
	// States are the AC flows by scenario, or nil where none was found. Branch k feeds the bus k after the last substation.
	States  []*ac.Flow
	Feeders []Feeder
	// SAIFI and SAIDIHours are those of all customers.
	SAIFI, SAIDIHours float64
	// Violations has, of each limit, the scenario that misses it most.
	Violations []Violation
}

// Feeder is what one breaker protects. Any fault on it interrupts all its customers.
type Feeder struct {
	Head                             int
	KM, Customers, SAIFI, SAIDIHours float64
}

// Assess prices a network, and checks it by AC power flow in every scenario.
func (m *Model) Assess(ctx context.Context, n Network) (*Assessment, error) {
	a := &Assessment{Network: n, Parts: make([]Costs, len(n))}
	for i, f := range m.Flows(n) {
		if a.Burdens = append(a.Burdens, m.Burden(f)); i >= m.Substations {
			c := m.Costs(&m.Edges[n[i].Edge], n[i].Conductor, a.Burdens[i])
			a.Parts[i], a.Costs = c, Costs{a.Installation + c.Installation, a.Upkeep + c.Upkeep, a.Losses + c.Losses, a.Resilience + c.Resilience}
		}
	}
	m.addReliability(a)
	rules := grid.DefaultRules()
	rules.Outages = grid.OutagesNone
	for s := range m.Scenarios {
		c, err := grid.Parse(m.Case(n, s, 1))
		if err != nil {
			return nil, fmt.Errorf("the network is no valid case: %s", err.Error()) // and no fault of the user's
		}
		report, err := ac.Analyse(ctx, c, ac.Request{Rules: rules, NoReactiveLimits: true, Threads: 1})
		if err != nil {
			return nil, err
		}
		a.States = append(a.States, report.Intact)
	}
	m.addViolations(a)
	return a, nil
}

// addReliability counts, for a fault, the repair for the customers beyond it, and the switching for the rest of its feeder.
func (m *Model) addReliability(a *Assessment) {
	var customers float64
	for i, head := range m.Heads(a.Network) {
		if i < m.Substations {
			customers += a.Burdens[i].Customers
			continue
		}
		if i == head {
			a.Feeders = append(a.Feeders, Feeder{Head: i, Customers: a.Burdens[i].Customers})
		}
		f, e, beyond := &a.Feeders[len(a.Feeders)-1], &m.Edges[a.Network[i].Edge], a.Burdens[i].Customers
		hours := beyond*e.OutageHours + (f.Customers-beyond)*min(e.Faults*m.SwitchingHours, e.OutageHours)
		f.KM, f.SAIFI, f.SAIDIHours = f.KM+e.KM, f.SAIFI+e.Faults, f.SAIDIHours+hours/max(f.Customers, 1e-9)
	}
	for _, f := range a.Feeders {
		share := f.Customers / max(customers, 1e-9)
		a.SAIFI, a.SAIDIHours = a.SAIFI+share*f.SAIFI, a.SAIDIHours+share*f.SAIDIHours
	}
}

// Amps is the current in the span that feeds a bus.
func (m *Model) Amps(state *ac.Flow, bus int) float64 {
	return m.ampsOf(cmplx.Abs(state.ToMVA[bus-m.Substations]) / state.VoltagePU[bus])
}
