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
	probe := &Priced{lp: simplex.New(open)}
	defer probe.Close()
	probe.Model = newModel(p.system, probe, planned)
	probe.fixed, probe.probing, probe.overloads = p.point, true, p.settledOverloads()
	normal := p.normal[state.Condition]
	before := normal
	if state.Parent != nil && !p.system.Independent(state) {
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
