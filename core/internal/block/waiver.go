package block

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// waiver tells in which plans a state does not apply: a spur that nothing backs
// up, or the loss of circuits that are not built. There the normal state's flows must be allowed.
type waiver struct {
	// spur is the lost branch, if the existing network has no way around it; else -1.
	spur int
	// unlessBuilt are the variables of the lost elements, if all of them are candidates'.
	unlessBuilt []int
	// never is set for a spur that no plan can back up.
	never bool
	// spurMW bounds the spur's normal flow. moreMW, where not nil, is what the waiver adds to each branch's limit.
	spurMW float64
	moreMW []float64
}

var noWaiver = waiver{spur: -1}

func (w waiver) possible() bool { return w.spur >= 0 || len(w.unlessBuilt) > 0 }

func (s *System) waiver(state *State, e *envelope) (w waiver, err error) {
	if w = noWaiver; state == nil {
		return w, nil
	}
	if state.SkipIfSplit {
		if b := &s.Case.Branches[state.branches[0]]; e.island[b.From] != e.island[b.To] {
			w.spur = state.branches[0]
			if _, found := s.backup(w.spur, e, make([]float64, s.builds)); !found {
				return waiver{never: true}, nil
			}
			if w.spurMW, err = s.spurMW(w.spur); err != nil {
				return w, err
			}
		}
	}
	// Unless an emergency limit is the lower one, the normal flows need no more than the spur.
	if !s.lowEmergency {
		return w, nil
	}
	if w.unlessBuilt = s.candidatesLost(state); w.possible() {
		w.moreMW, err = s.waivedMW()
	}
	return w, err
}

// candidatesLost gives the variables of a state's losses, or nil if any of those exists already.
func (s *System) candidatesLost(state *State) (variables []int) {
	if len(state.branches) > 0 {
		return nil
	}
	for _, i := range state.sources {
		if s.sources[i].built.IsConstant() {
			return nil
		}
		variables = append(variables, s.sources[i].built.Terms[0].Var)
	}
	for _, lost := range state.circuits {
		variables = append(variables, s.corridors[lost.index].built[lost.circuit-1])
	}
	return variables
}

// trigger is a set of master variables such that the state applies whenever all
// are 1. Of all such sets it is the one that the point comes nearest to building.
func (s *System) trigger(w waiver, e *envelope, point []float64) []int {
	if w.spur >= 0 {
		variables, _ := s.backup(w.spur, e, point)
		return variables
	}
	return []int{slices.MaxFunc(w.unlessBuilt, func(u, v int) int { return cmp.Compare(point[u], point[v]) })}
}

// backup is the chain of corridors around a spur with the least left unbuilt, by Bellman-Ford over islands.
func (s *System) backup(spur int, e *envelope, point []float64) (variables []int, found bool) {
	start, goal := e.island[s.Case.Branches[spur].From], e.island[s.Case.Branches[spur].To]
	unbuilt, via := slices.Repeat([]float64{math.Inf(1)}, e.islands), make([]int, e.islands)
	unbuilt[start] = 0
	for improved := true; improved; {
		improved = false
		for k := range s.corridors {
			c := &s.corridors[k]
			near, far := e.island[c.From], e.island[c.To]
			if unbuilt[far] < unbuilt[near] {
				near, far = far, near
			}
			if length := unbuilt[near] + max(1-point[c.built[0]], 0); length < unbuilt[far] {
				unbuilt[far], via[far], improved = length, k, true
			}
		}
	}
	if math.IsInf(unbuilt[goal], 1) {
		return nil, false
	}
	for at := goal; at != start; {
		c := &s.corridors[via[at]]
		variables = append(variables, c.built[0])
		at = e.island[c.From] + e.island[c.To] - at
	}
	return variables, true
}

// unbuiltCount is 0 where all the variables are 1, and at least 1 in every other plan.
func unbuiltCount(variables []int) linear.Affine {
	count := linear.Constant(float64(len(variables)))
	for _, v := range variables {
		count.Terms = append(count.Terms, linear.Term{Var: v, Factor: -1})
	}
	return count
}

// spurMW bounds what a skipped spur carries in the normal state. All power that
// crosses a bridge is injected on one side of it.
func (s *System) spurMW(spur int) (float64, error) {
	mostMW := min(s.normalMW[spur], s.mostTransferMW)
	if math.IsInf(mostMW, 1) {
		return 0, unboundedFault(s.Case.Branches[spur].ID)
	}
	return mostMW, nil
}

// waivedMW is how much more than its emergency limit each branch may carry in the normal state.
func (s *System) waivedMW() ([]float64, error) {
	normal, err := s.envelope(nil)
	if err != nil {
		return nil, err
	}
	moreMW := make([]float64, len(s.Case.Branches))
	for l := range moreMW {
		if s.emergencyMW[l] < s.normalMW[l] {
			b := &s.Case.Branches[l]
			moreMW[l] = max(s.mostFlowMW(normal, b, s.existingLimitMW(normal, l, nil))-s.emergencyMW[l], 0)
			if math.IsInf(moreMW[l], 1) {
				return nil, unboundedFault(b.ID)
			}
		}
	}
	return moreMW, nil
}
