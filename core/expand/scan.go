package expand

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/parallel"
)

// screenToleranceMW lies between the LPs' tolerance and that of the independent check.
const screenToleranceMW = 1e-5

// fewStates is how many states the first scans return for a condition. The worst often cure the rest.
const fewStates = 6

// suspect is an outage that the dispatch is not known to survive as it is.
type suspect struct {
	State
	excessMW float64
	// worstBranch is the most overloaded branch, or unknownBranch if no flows were computed.
	worstBranch int
}

const unknownBranch = -1

// scan is one scan of the standard criterion.
type scan struct {
	*Outages
	at       *Point
	limitsMW []float64
	// By condition.
	flowsMW  [][]float64
	suspects [][]suspect
	// critical names the outages that have failed, each with a condition in which it did or with manyConditions.
	critical map[string]int
}

const manyConditions = -1

func (o *Outages) newScan(at *Point) *scan {
	s := &scan{Outages: o, at: at, limitsMW: make([]float64, len(at.Planned.Branches)), suspects: make([][]suspect, len(o.c.Conditions)), critical: map[string]int{}}
	for l := range s.limitsMW {
		if b := &at.Planned.Branches[l]; b.Monitored {
			s.limitsMW[l] = b.EmergencyMW + at.Dispatch[0].OverloadMW[b.ID] + screenToleranceMW
		} else {
			s.limitsMW[l] = math.Inf(1)
		}
	}
	for condition := range o.c.Conditions {
		s.flowsMW = append(s.flowsMW, at.FlowsMW(condition))
	}
	return s
}

// Scan screens the branch outages by outage factors, and solves an LP only where the dispatch would have to move.
func (o *Outages) Scan(ctx context.Context, at *Point) (Finding, error) {
	s := o.newScan(at)
	if err := s.findSuspects(ctx); err != nil {
		return Finding{}, err
	}
	var finding Finding
	for _, state := range at.run.states {
		s.noteCritical(state)
	}
	for _, suspects := range s.suspects {
		failed, err := s.likeliestFailures(ctx, suspects)
		if err != nil {
			return Finding{}, err
		}
		finding.States = append(finding.States, failed...)
	}
	finding.Complete = len(finding.States) == 0
	return finding, nil
}

func (s *scan) suspect(state State, excessMW float64, worstBranch int) {
	s.suspects[state.Condition] = append(s.suspects[state.Condition], suspect{state, excessMW, worstBranch})
}

func (s *scan) findSuspects(ctx context.Context) error {
	planned, network := s.at.Planned, s.at.Network
	// singles are the outages of one branch, and stateOf makes their states.
	var singles []int
	var stateOf []func(condition int) State
	for _, l := range s.failingBranches(planned) {
		singles = append(singles, l)
		stateOf = append(stateOf, func(condition int) State { return s.branchState(&planned.Branches[l], condition) })
	}
	var several []listing
	for _, l := range s.listings(planned) {
		if l.others || len(l.branches) > 1 {
			several = append(several, l)
			continue
		}
		singles = append(singles, l.branches[0])
		stateOf = append(stateOf, func(condition int) State { return s.listedState(l, condition) })
	}
	worst, err := s.screen(ctx, singles)
	if err != nil {
		return err
	}
	for condition, flowsMW := range s.flowsMW {
		for i, l := range singles {
			if network.IsBridge(l) {
				if state := stateOf[i](condition); state.IfSplit != Skip {
					s.suspect(state, math.Abs(flowsMW[l]), unknownBranch)
				}
			} else if w, overloads := worst[[2]int{l, condition}]; overloads {
				s.suspect(stateOf[i](condition), w.excessMW, w.worstBranch)
			}
		}
		for _, state := range s.sourceStates(planned, condition) {
			s.suspect(state, math.Abs(s.at.Dispatch[condition].OutputMW[state.Name]), unknownBranch)
		}
		for _, l := range several {
			s.suspect(s.listedState(l, condition), 0, unknownBranch)
		}
	}
	return nil
}

// screen gives the worst overload after each outage that has one, by outage and condition.
func (s *scan) screen(ctx context.Context, outages []int) (map[[2]int]suspect, error) {
	overloads, err := s.at.Network.Screen(ctx, slices.Compact(slices.Sorted(slices.Values(outages))), s.flowsMW, s.limitsMW, s.at.Threads)
	worst := map[[2]int]suspect{}
	for _, over := range overloads {
		key := [2]int{over.Outage, over.Point}
		if excessMW := math.Abs(over.FlowMW) - s.limitsMW[over.Branch]; excessMW > worst[key].excessMW {
			worst[key] = suspect{excessMW: excessMW, worstBranch: over.Branch}
		}
	}
	return worst, err
}

// rigid reports whether nothing can move after an outage.
func (s *scan) rigid() bool {
	return !slices.ContainsFunc(s.at.Planned.Units, func(u grid.Unit) bool { return s.rules.MoveMW(u.RedispatchMW) > 0 }) &&
		!slices.ContainsFunc(s.at.Planned.Links, func(l grid.Link) bool { return s.rules.MoveMW(l.RedispatchMW) > 0 })
}

func (s *scan) noteCritical(state State) {
	if condition, known := s.critical[state.Name]; known && condition != state.Condition {
		state.Condition = manyConditions
	}
	s.critical[state.Name] = state.Condition
}

// likeliestFailures tries first the outages that have failed in other conditions,
// and spends no LPs on the rest until the dispatch survives those.
func (s *scan) likeliestFailures(ctx context.Context, suspects []suspect) (failed []State, err error) {
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.excessMW, a.excessMW) })
	var first, rest []suspect
	for _, next := range suspects {
		if condition, known := s.critical[next.Name]; known && condition != next.Condition {
			first = append(first, next)
		} else {
			rest = append(rest, next)
		}
	}
	if s.rigid() { // no LP is needed either way
		first, rest = append(first, rest...), nil
	}
	if failed, err = s.failures(ctx, first); err == nil && len(failed) == 0 {
		failed, err = s.failures(ctx, rest)
	}
	for _, state := range failed {
		s.noteCritical(state)
	}
	return failed, err
}

// failures gives the first suspects that the dispatch cannot survive, and none only if it survives them all.
// Of those that overload the same branch most, it gives one.
func (s *scan) failures(ctx context.Context, suspects []suspect) (failed []State, err error) {
	const batch = 16 // fixed, so that the answer does not depend on the threads
	rigid, blamed := s.rigid(), map[int]bool{}
	most := fewStates + len(s.at.run.states)/len(s.suspects)/2
	for round := range slices.Chunk(suspects, batch) {
		survives := make([]bool, len(round))
		threads := s.at.Threads
		if len(s.c.Buses) < 50 {
			threads = 1
		}
		err := parallel.Each(ctx, len(round), threads, func(i int) (err error) {
			switch next := round[i]; {
			case blamed[next.worstBranch]:
			case rigid && next.worstBranch != unknownBranch && next.MaxShedMW == 0:
				survives[i] = s.at.Holds(next.State)
			default:
				survives[i], err = s.at.Survives(ctx, next.State)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for i, next := range round {
			if survives[i] || blamed[next.worstBranch] {
				continue
			}
			blamed[next.worstBranch] = next.worstBranch != unknownBranch
			if failed = append(failed, next.State); len(failed) == most {
				return failed, nil
			}
		}
	}
	return failed, nil
}
