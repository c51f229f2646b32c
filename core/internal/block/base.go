package block

import (
	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// Base is the factor form on one network: the existing branches and the circuits
// of one plan. Any base gives the same model, but plans near it need the fewest rows.
// It is safe for concurrent use.
type Base struct {
	system *System
	// Planned is the case with the base's plan built.
	Planned *grid.Case
	// count and first are each corridor's circuits, and the index of the first among Planned's branches.
	count, first []int
	networks     cache[*flow.Network]
}

// NewBase makes the base of a plan.
func (s *System) NewBase(plan grid.Plan) *Base {
	b := &Base{system: s, Planned: s.Case.With(plan)}
	next := len(s.Case.Branches)
	for _, c := range s.corridors {
		count := plan.Count(s.Case.Candidates[c.candidate].ID)
		b.count, b.first = append(b.count, count), append(b.first, next)
		next += count
	}
	return b
}

// Intact is the base's network with nothing lost.
func (b *Base) Intact() (*flow.Network, error) { return b.network(nil, true) }

// network is the base less a state's losses. keep is false for one that will not be asked for again.
func (b *Base) network(state *State, keep bool) (*flow.Network, error) {
	var lost []int
	if state != nil {
		lost = append(lost, state.branches...)
		for _, e := range state.circuits {
			if e.circuit <= b.count[e.index] {
				lost = append(lost, b.first[e.index]+e.circuit-1)
			}
		}
	}
	factorise := func() (*flow.Network, error) { return flow.New(b.Planned, lost...) }
	if !keep && len(lost) > 0 {
		return factorise()
	}
	return b.networks.get(keyOf(lost), factorise)
}
