package block

import (
	"context"

	"github.com/gridwright/gridwright/core/internal/simplex"
	"github.com/gridwright/gridwright/core/lp"
)

// Probe reports whether the block's last solution can meet a state as it is, at no
// cost. planned must be the base of the plan that was priced. Probes change
// nothing, so several may run at once.
func (p *Priced) Probe(ctx context.Context, planned *Base, state *State, open func() (lp.Solver, error)) (survives bool, solves int, err error) {
	probe := p.newProbe(planned, open)
	defer probe.Close()
	normal := p.normal[state.Condition]
	before := normal
	if state.Parent != nil && !p.system.independent(state) {
		// One dispatch of the parent has to serve all its children, so only the block can choose it.
		if before = p.supplies[state.Parent]; before == nil {
			return false, 0, nil
		}
	}
	probe.normal[state.Condition] = p.settled(normal)
	if before == normal {
		before = probe.normal[state.Condition]
	} else {
		before = p.settled(before)
	}
	free := *state
	if free.ShedWeight > 0 && free.MaxShedMW > 0 {
		free.MaxShedMW = toleranceMW / 10 // sheds nothing, but still lets units drop
	}
	if err := probe.writeState(&free, before); err != nil {
		return false, 0, err
	}
	price, err := probe.Price(ctx, p.point)
	return price.Feasible, price.Solves, err
}

func (p *Priced) newProbe(planned *Base, open func() (lp.Solver, error)) *Priced {
	probe := &Priced{lp: simplex.New(open)}
	probe.Model = newModel(p.system, probe, planned.years[p.system])
	probe.fixed, probe.probing, probe.overloads = p.point, true, p.settledOverloads()
	return probe
}

// Shed is the cheapest further shedding from the block's last solution, and its cost for the year,
// in a priced state of the block that follows the normal state. It changes nothing, like [Priced.Probe].
func (p *Priced) Shed(ctx context.Context, planned *Base, state *State, open func() (lp.Solver, error)) (shedMW, cost float64, err error) {
	if s := p.satellite(state); s != nil {
		return s.shedMW, s.cost(), nil
	}
	probe := p.newProbe(planned, open)
	defer probe.Close()
	before, unweighted := p.settled(p.normal[state.Condition]), *state
	probe.normal[state.Condition], probe.hours, unweighted.ShedWeight = before, p.system.hours(state.Condition), 1
	if err := probe.writeState(&unweighted, before); err != nil {
		return 0, 0, err
	}
	price, err := probe.Price(ctx, p.point)
	if err != nil {
		return 0, 0, err
	}
	from, written := probe, &unweighted
	if !price.Feasible { // by rounding, at a cap on the shedding
		from, written = p, state
	}
	values := from.lp.Values()
	for _, shed := range from.supplies[written].shed[len(from.normal[state.Condition].shed):] {
		perMWh, _ := p.system.Rules.ShedPrice(p.system.Case.Buses[shed.in])
		shedMW, cost = shedMW+values[shed.column], cost+perMWh*values[shed.column]
	}
	return shedMW, cost * state.ShedWeight * p.system.hours(state.Condition), nil
}
