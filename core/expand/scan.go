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
	at *Point
	// By condition.
	flowsMW  [][]float64
	suspects [][]suspect
	// critical names the outages that have failed, each with a condition in which it did or with manyConditions.
	critical map[string]int
}

const manyConditions = -1

func (o *Outages) newScan(at *Point) *scan {
	s := &scan{Outages: o, at: at, flowsMW: make([][]float64, len(o.c.Conditions)), suspects: make([][]suspect, len(o.c.Conditions)), critical: map[string]int{}}
	for _, condition := range at.Conditions {
		s.flowsMW[condition] = at.FlowsMW(condition)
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
	for _, condition := range at.Conditions {
		failed, err := s.likeliestFailures(ctx, s.suspects[condition])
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
	for _, condition := range s.at.Conditions {
		flowsMW := s.flowsMW[condition]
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
	outages, worst := slices.Compact(slices.Sorted(slices.Values(outages))), map[[2]int]suspect{}
	for _, conditions := range s.byRatings() {
		limitsMW, flowsMW := s.limitsMW(conditions[0]), make([][]float64, len(conditions))
		for n, condition := range conditions {
			flowsMW[n] = s.flowsMW[condition]
		}
		overloads, err := s.at.Network.Screen(ctx, outages, flowsMW, limitsMW, s.at.Threads)
		if err != nil {
			return nil, err
		}
		for _, over := range overloads {
			key := [2]int{over.Outage, conditions[over.Point]}
			if excessMW := math.Abs(over.FlowMW) - limitsMW[over.Branch]; excessMW > worst[key].excessMW {
				worst[key] = suspect{excessMW: excessMW, worstBranch: over.Branch}
			}
		}
	}
	return worst, nil
}

// byRatings groups the conditions that have the same ratings, which one screening then serves.
func (s *scan) byRatings() (groups [][]int) {
	place := map[*grid.Changes]int{}
	for _, condition := range s.at.Conditions {
		changes := s.c.Conditions[condition].Changes
		if changes != nil && len(changes.Limits) == 0 {
			changes = nil
		}
		if _, seen := place[changes]; !seen {
			place[changes], groups = len(groups), append(groups, nil)
		}
		groups[place[changes]] = append(groups[place[changes]], condition)
	}
	return groups
}

func (s *scan) limitsMW(condition int) []float64 {
	branches := s.at.Planned.During(s.c.Conditions[condition]).Branches
	limitsMW := make([]float64, len(branches))
	for l := range branches {
		if b := &branches[l]; b.Monitored {
			limitsMW[l] = b.EmergencyMW + s.at.Dispatch[condition].OverloadMW[b.ID] + screenToleranceMW
		} else {
			limitsMW[l] = math.Inf(1)
		}
	}
	return limitsMW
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
