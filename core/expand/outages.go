package expand

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/parallel"
)

// Outages is the standard criterion: the single outages that the rules ask for, and the case's secure contingencies.
type Outages struct {
	c     *grid.Case
	rules grid.Rules
}

// NewOutages makes the standard criterion of a case.
func NewOutages(c *grid.Case, rules grid.Rules) *Outages { return &Outages{c, rules} }

// screenToleranceMW lies between the LPs' tolerance and that of the independent check.
const screenToleranceMW = 1e-5

// mostNewStates is how many states a scan returns for a condition. The worst often cure the rest.
const mostNewStates = 6

// States lists every outage of every plan, in every condition.
func (o *Outages) States() []State {
	all := o.c.With(o.c.Everything())
	var states []State
	for condition := range o.c.Conditions {
		for _, l := range o.failingBranches(all) {
			states = append(states, o.branchState(&all.Branches[l], condition))
		}
		states = append(states, o.otherStates(all, condition)...)
	}
	return states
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
		if b := &planned.Branches[l]; b.Secured && (!b.Built || first[b.ID]) {
			failing = append(failing, l)
		}
	}
	return failing
}

func (o *Outages) branchState(b *grid.Branch, condition int) State {
	return State{Name: b.ID, Condition: condition, Lost: []string{b.ID}, SkipIfSplit: o.skipsIfSplit(b)}
}

func (o *Outages) skipsIfSplit(b *grid.Branch) bool {
	return !b.Built && o.rules.Radial == grid.RadialSkip
}

// otherStates are the outages of a planned network that outage factors do not cover.
func (o *Outages) otherStates(planned *grid.Case, condition int) (states []State) {
	single := func(id string) { states = append(states, State{Name: id, Condition: condition, Lost: []string{id}}) }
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
	if len(planned.Contingencies) == 0 {
		return states
	}
	unbuilt := o.unbuilt(planned)
	for _, listed := range planned.Contingencies {
		if !listed.Cascade && slices.ContainsFunc(listed.Elements, func(id string) bool { return !unbuilt[id] }) {
			states = append(states, State{Name: listed.ID, Condition: condition, Lost: listed.Elements, MaxShedMW: listed.MaxShedMW})
		}
	}
	return states
}

func (o *Outages) unbuilt(planned *grid.Case) map[string]bool {
	unbuilt := map[string]bool{}
	for _, k := range o.c.Candidates {
		for n := range k.MaxCount {
			unbuilt[grid.CircuitID(k.ID, n+1)] = true
		}
	}
	for _, b := range planned.Branches[len(o.c.Branches):] {
		delete(unbuilt, b.ID)
	}
	for _, u := range planned.Units[len(o.c.Units):] {
		delete(unbuilt, u.ID)
	}
	return unbuilt
}

// suspect is an outage that the dispatch is not known to survive as it is.
type suspect struct {
	State
	excessMW float64
	// worstBranch is the most overloaded branch, or -1 if that is not known.
	worstBranch int
}

// Scan screens the branch outages by outage factors, and solves an LP only where the dispatch would have to move.
func (o *Outages) Scan(ctx context.Context, at *Point) (Finding, error) {
	suspects, err := o.suspects(ctx, at)
	if err != nil {
		return Finding{}, err
	}
	rigid := o.rigid(at.Planned)
	var finding Finding
	for _, ofCondition := range suspects {
		slices.SortStableFunc(ofCondition, func(a, b suspect) int { return cmp.Compare(b.excessMW, a.excessMW) })
		failed, err := o.failures(ctx, at, ofCondition, rigid)
		if err != nil {
			return Finding{}, err
		}
		finding.States = append(finding.States, failed...)
	}
	finding.Complete = len(finding.States) == 0
	return finding, nil
}

// rigid reports whether nothing can move after an outage.
func (o *Outages) rigid(planned *grid.Case) bool {
	return !slices.ContainsFunc(planned.Units, func(u grid.Unit) bool { return o.rules.MoveMW(u.RedispatchMW) > 0 }) &&
		!slices.ContainsFunc(planned.Links, func(l grid.Link) bool { return o.rules.MoveMW(l.RedispatchMW) > 0 })
}

// suspects lists them by condition.
func (o *Outages) suspects(ctx context.Context, at *Point) ([][]suspect, error) {
	branches := at.Planned.Branches
	limitsMW := make([]float64, len(branches))
	for l := range branches {
		if limitsMW[l] = branches[l].EmergencyMW + screenToleranceMW; !branches[l].Monitored {
			limitsMW[l] = math.Inf(1)
		}
	}
	failing := o.failingBranches(at.Planned)
	suspects, flowsMW := make([][]suspect, len(o.c.Conditions)), make([][]float64, len(o.c.Conditions))
	for condition := range flowsMW {
		flowsMW[condition] = at.FlowsMW(condition)
		for _, l := range failing {
			if at.Network.IsBridge(l) && !o.skipsIfSplit(&branches[l]) {
				suspects[condition] = append(suspects[condition], suspect{o.branchState(&branches[l], condition), math.Abs(flowsMW[condition][l]), -1})
			}
		}
		for _, state := range o.otherStates(at.Planned, condition) {
			suspects[condition] = append(suspects[condition], suspect{state, math.Abs(at.Dispatch[condition].OutputMW[state.Lost[0]]), -1})
		}
	}
	overloads, err := at.Network.Screen(ctx, failing, flowsMW, limitsMW, at.Threads)
	for i, over := range overloads {
		list := &suspects[over.Point]
		if i == 0 || overloads[i-1].Outage != over.Outage || overloads[i-1].Point != over.Point {
			*list = append(*list, suspect{State: o.branchState(&branches[over.Outage], over.Point)})
		}
		if last, excessMW := &(*list)[len(*list)-1], math.Abs(over.FlowMW)-limitsMW[over.Branch]; excessMW > last.excessMW {
			last.excessMW, last.worstBranch = excessMW, over.Branch
		}
	}
	return suspects, err
}

// failures gives the first few suspects that the dispatch cannot survive, and none only if it survives them all.
// Of those that overload the same branch most, it gives one.
func (o *Outages) failures(ctx context.Context, at *Point, suspects []suspect, rigid bool) (failed []State, err error) {
	const batch = 16 // fixed, so that the answer does not depend on the threads
	blamed := map[int]bool{}
	for round := range slices.Chunk(suspects, batch) {
		survives := make([]bool, len(round))
		threads := at.Threads
		if rigid || len(o.c.Buses) < 50 {
			threads = 1
		}
		err := parallel.Each(ctx, len(round), threads, func(i int) (err error) {
			switch s := round[i]; {
			case blamed[s.worstBranch]:
			case rigid && s.worstBranch >= 0:
				survives[i] = at.Holds(s.State)
			default:
				survives[i], err = at.Survives(ctx, s.State)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for i, s := range round {
			if survives[i] || blamed[s.worstBranch] {
				continue
			}
			blamed[s.worstBranch] = s.worstBranch >= 0
			if failed = append(failed, s.State); len(failed) == mostNewStates {
				return failed, nil
			}
		}
	}
	return failed, nil
}
