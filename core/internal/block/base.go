package block

import (
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// Base is the factor form on one network in each year: the existing branches and the
// circuits of one plan. Any base gives the same model, but plans near it need the fewest rows.
// It is safe for concurrent use.
type Base struct {
	system *System
	years  map[*stage]*yearBase
}

// yearBase is the base in one year.
type yearBase struct {
	// planned has the branches that no plan removes, and then the corridors' circuits.
	planned *grid.Case
	// count and first are each corridor's circuits, and the index of the first among planned's branches.
	count, first []int
	networks     cache[*flow.Network]
}

// NewBase makes the base of a plan.
func (s *System) NewBase(plan grid.Plan) *Base {
	b, point := &Base{system: s, years: map[*stage]*yearBase{}}, s.Point(plan)
	for _, st := range s.Stages {
		year := &yearBase{planned: new(*st.own.Case)}
		branches := slices.Clip(year.planned.Branches)
		for _, c := range st.own.corridors {
			first := len(branches)
			for n, v := range c.built {
				if point[v] == 1 {
					branches = append(branches, c.Branch)
					branches[len(branches)-1].ID = c.ids[n]
				}
			}
			year.count, year.first = append(year.count, len(branches)-first), append(year.first, first)
		}
		year.planned.Branches, b.years[st.own] = branches, year
	}
	return b
}

// Factorises reports whether the flows are determined in every year.
func (b *Base) Factorises() bool {
	for _, year := range b.years {
		if _, err := year.network(nil, true); err != nil {
			return false
		}
	}
	return true
}

// Intact is the network of planned, which must be a stage's case with the base's plan built.
func (b *Base) Intact(st Stage, planned *grid.Case) (*flow.Network, error) {
	if len(st.Keeps)+len(st.Case.Interfaces) > 0 { // the base's branches are then in another order
		return flow.New(planned)
	}
	return b.years[st.own].network(nil, true)
}

// network is the base less a state's losses. keep is false for one that will not be asked for again.
func (b *yearBase) network(state *State, keep bool) (*flow.Network, error) {
	var lost []int
	if state != nil {
		lost = append(lost, state.branches...)
		for _, e := range state.circuits {
			if e.circuit <= b.count[e.index] {
				lost = append(lost, b.first[e.index]+e.circuit-1)
			}
		}
	}
	factorise := func() (*flow.Network, error) { return flow.New(b.planned, lost...) }
	if !keep && len(lost) > 0 {
		return factorise()
	}
	return b.networks.get(keyOf(lost), factorise)
}
