package expand

import (
	"iter"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/block"
)

// Outages is the standard criterion: the single outages that the rules ask for, and the case's secure contingencies.
type Outages struct {
	c      *grid.Case
	rules  grid.Rules
	stages []block.Stage

	// The rest serves [Priced]. listedAlone holds the elements that have no single outage.
	eachCircuit bool
	listedAlone map[string]bool
	amend       func(State) State
}

// Outages is the standard criterion of the model's case and rules.
func (m *Model) Outages() *Outages {
	return &Outages{c: m.system.Case, rules: m.system.Rules, stages: m.system.Stages, amend: func(s State) State { return s }}
}

// States lists every outage of every plan, in every condition.
func (o *Outages) States() iter.Seq[State] {
	return func(yield func(State) bool) {
		for _, st := range o.stages {
			for state := range o.statesIn(st.Case.Whole(), st.Conditions) {
				if !yield(state) {
					return
				}
			}
		}
	}
}

// statesIn lists the outages of a planned network in some conditions.
func (o *Outages) statesIn(planned *grid.Case, conditions []int) iter.Seq[State] {
	failing, listings := o.failingBranches(planned), o.listings(planned)
	return func(yield func(State) bool) {
		for _, condition := range conditions {
			var states []State
			for _, l := range failing {
				states = append(states, o.branchState(&planned.Branches[l], condition))
			}
			states = append(states, o.sourceStates(planned, condition)...)
			for _, l := range listings {
				states = append(states, o.listedState(l, condition))
			}
			if slices.ContainsFunc(states, func(s State) bool { return !yield(s) }) {
				return
			}
		}
	}
}

// failingBranches gives indices of a planned network's branches. A candidate's circuits are alike, so the first stands for all.
func (o *Outages) failingBranches(planned *grid.Case) (failing []int) {
	if !o.rules.BranchesFail() {
		return nil
	}
	first := map[string]bool{}
	for _, k := range o.c.Candidates {
		first[grid.CircuitID(k.ID, 1)] = true
	}
	for l := range planned.Branches {
		if b := &planned.Branches[l]; b.Secured && !o.listedAlone[b.ID] && (!b.Built || first[b.ID] || o.eachCircuit) {
			failing = append(failing, l)
		}
	}
	return failing
}

func (o *Outages) branchState(b *grid.Branch, condition int) State {
	state := State{Name: b.ID, Condition: condition, Lost: []string{b.ID}}
	if !b.Built && o.rules.Radial == grid.RadialSkip {
		state.IfSplit = Skip
	}
	return o.amend(state)
}

// sourceStates are the single outages of a planned network's links and units.
func (o *Outages) sourceStates(planned *grid.Case, condition int) (states []State) {
	single := func(id string) {
		if !o.listedAlone[id] {
			states = append(states, o.amend(State{Name: id, Condition: condition, Lost: []string{id}}))
		}
	}
	for _, link := range planned.Links {
		if link.Secured && o.rules.BranchesFail() {
			single(link.ID)
		}
	}
	for i := range planned.Units {
		if unit := &planned.Units[i]; unit.Secured && o.rules.UnitsFail() {
			single(unit.ID)
		}
	}
	return states
}

// listing is a secure contingency in a planned network.
type listing struct {
	*grid.Contingency
	// branches are the planned network's that it loses; others says that it loses a unit or a link too.
	branches []int
	others   bool
}

// listings leaves out the contingencies of which the planned network has nothing.
func (o *Outages) listings(planned *grid.Case) (all []listing) {
	if len(planned.Contingencies) == 0 {
		return nil
	}
	const notABranch = -1
	index := make(map[string]int, len(planned.Branches)+len(planned.Units))
	for l := range planned.Branches {
		index[planned.Branches[l].ID] = l
	}
	for i := range planned.Units {
		index[planned.Units[i].ID] = notABranch
	}
	for _, link := range planned.Links {
		index[link.ID] = notABranch
	}
	for i := range planned.Contingencies {
		l := listing{Contingency: &planned.Contingencies[i]}
		for _, id := range l.Elements {
			if branch, built := index[id]; built && branch == notABranch {
				l.others = true
			} else if built {
				l.branches = append(l.branches, branch)
			}
		}
		if !l.Cascade && (l.others || len(l.branches) > 0) {
			all = append(all, l)
		}
	}
	return all
}

func (o *Outages) listedState(l listing, condition int) State {
	state := State{Name: l.ID, Condition: condition, Lost: l.Elements, MaxShedMW: l.MaxShedMW}
	if o.rules.Radial == grid.RadialSkip {
		state.IfSplit = CutOff
	}
	return o.amend(state)
}
