package block

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Split says what becomes of a state that splits the planned network.
type Split int

const (
	// Applies asks every island to balance.
	Applies Split = iota
	// Waives drops the whole state, which is the loss of one existing branch.
	Waives
	// CutsOff asks nothing of the islands that lose their main part.
	CutsOff
)

// State is the grid after some losses. The normal state has no State.
type State struct {
	Condition int
	// Parent is the state from whose dispatch the sources move; nil is the condition's normal state.
	Parent *State
	// MoveMW, where set, replaces every source's redispatch limit.
	MoveMW    *float64
	MaxShedMW float64
	// ShedWeight, where positive, prices further shedding at this multiple of the value of lost load. A bus with none cannot shed.
	ShedWeight float64
	Split      Split

	// What is out, the parent's losses included.
	branches []int
	sources  []int
	circuits []element
	// void marks a state whose year has nothing that it loses.
	void bool
}

func (s *stage) lose(state *State, ids []string) error {
	if parent := state.Parent; parent != nil {
		if parent.Split != Applies || state.Split != Applies || s.stored() {
			return errors.New("a state can follow another only under an economic dispatch, and if both apply to every island")
		}
		state.branches, state.sources, state.circuits = slices.Clone(parent.branches), slices.Clone(parent.sources), slices.Clone(parent.circuits)
	}
	for _, id := range ids {
		switch e, found := s.elements[id]; {
		case !found:
			return fmt.Errorf("%q is no branch, unit, link or circuit of a candidate", id)
		case e.kind == existingBranch:
			state.branches = append(state.branches, e.index)
		case e.kind == dispatched:
			state.sources = append(state.sources, e.index)
		case !slices.Contains(state.circuits, e):
			state.circuits = append(state.circuits, e)
		}
	}
	slices.Sort(state.branches)
	state.branches = slices.Compact(state.branches)
	losses := len(state.branches) + len(state.sources) + len(state.circuits)
	if losses == 0 {
		return errors.New("a state must lose something")
	}
	if state.Split == Waives && (losses != 1 || len(s.lostLines(state)) != 1) {
		return errors.New("only the loss of one existing branch can be skipped")
	}
	return nil
}

// lostLines are the existing branches that a state loses, those that a plan may replace included.
func (s *stage) lostLines(state *State) (lost []*grid.Branch) {
	for _, l := range state.branches {
		lost = append(lost, &s.Case.Branches[l])
	}
	for _, e := range state.circuits {
		if c := &s.corridors[e.index]; c.existing {
			lost = append(lost, &c.Branch)
		}
	}
	return lost
}

// standing is how many of a corridor's built circuits survive. The nil state loses none.
func (state *State) standing(corridor, built int) int {
	count := built
	if state != nil {
		for _, e := range state.circuits {
			if e.index == corridor && e.circuit <= built {
				count--
			}
		}
	}
	return count
}

func (state *State) lostBranches() []int {
	if state == nil {
		return nil
	}
	return state.branches
}

func (state *State) moveMW(src *source) float64 {
	if state.MoveMW != nil {
		return *state.MoveMW
	}
	return src.moveMW
}

func (s *stage) independent(state *State) bool {
	if state.MaxShedMW > 0 && state.ShedWeight > 0 || s.mayShed(state.Condition) || s.pricesOverloads() {
		return false
	}
	if s.stored() {
		return true
	}
	for parent := state.Parent; parent != nil; parent = parent.Parent {
		if parent.MaxShedMW > 0 || parent.Condition != state.Condition {
			return false
		}
	}
	for i := range s.sources {
		minMW, maxMW := s.outputRangeMW(state.Condition, i)
		if state.moveMW(&s.sources[i]) < maxMW-minMW && !slices.Contains(state.sources, i) {
			return false
		}
	}
	return true
}

// mayShed reports whether any load may be shed in a condition's normal state.
func (s *stage) mayShed(condition int) bool {
	for _, bus := range s.Case.Buses {
		if _, allowed := s.Rules.ShedPrice(bus); allowed && s.Case.Conditions[condition].LoadMW(bus) > 0 {
			return true
		}
	}
	return false
}
