package region

import (
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// layout is a region's network under a plan, or with every build left open.
type layout struct {
	*Region
	plan grid.Plan
	all  *grid.Case
	// open holds each circuit's binary. It is nil where the plan is fixed.
	open    map[string]sum
	outages []outage
	// bases holds, by lost branch, the networks without the open circuits.
	bases map[int]*flow.Network
	// scanned is the network of the last solution.
	scanned *planned
}

// outage is the loss of one element, or of none.
type outage struct {
	element string
	// branch is −1 if the element is no branch of the region's own.
	branch int
}

// normal is the place of the intact network among the outages.
const normal = 0

func newLayout(r *Region, plan grid.Plan, open map[string]sum) *layout {
	l := &layout{Region: r, plan: plan, all: r.Own.With(plan), open: open, bases: map[int]*flow.Network{}, outages: []outage{{branch: -1}}}
	lose := func(applies bool, id string, branch int) {
		if applies {
			l.outages = append(l.outages, outage{id, branch})
		}
	}
	// The circuits of one candidate carry the same, so the first stands for all.
	first := map[string]bool{}
	for _, k := range r.Own.Candidates {
		first[grid.CircuitID(k.ID, 1)] = true
	}
	for i, b := range l.all.Branches {
		lose(r.Rules.BranchesFail() && b.Secured && (!b.Built || first[b.ID]), b.ID, i)
	}
	for _, h := range l.all.Links {
		lose(r.Rules.BranchesFail() && h.Secured, h.ID, -1)
	}
	for _, u := range l.all.Units {
		lose(r.Rules.UnitsFail() && u.Secured, u.ID, -1)
	}
	for _, t := range r.Ties {
		if circuits := l.circuits(t); len(circuits) > 0 {
			lose(r.Rules.BranchesFail() && t.Secured, circuits[0], -1)
		}
	}
	return l
}

// built is 1 if an element is in service.
func (l *layout) built(id string) sum {
	if binary, isOpen := l.open[id]; isOpen {
		return binary
	}
	return one
}

func (l *layout) isOpen(branch int) bool { return l.open != nil && l.all.Branches[branch].Built }

func (l *layout) circuits(t Tie) (ids []string) {
	if t.MaxCount == 0 {
		return []string{t.ID}
	}
	for n := range l.plan.Count(t.ID) {
		ids = append(ids, grid.CircuitID(t.ID, n+1))
	}
	return ids
}

// base is the network that is certain to be there after the loss of a branch, or of none.
func (l *layout) base(lost int) (network *flow.Network, err error) {
	if lost >= 0 && l.isOpen(lost) {
		lost = -1
	}
	if l.bases[lost] == nil {
		l.bases[lost], err = flow.New(l.all, l.branchesWhere(func(i int) bool { return i == lost || l.isOpen(i) })...)
	}
	return l.bases[lost], err
}

func (l *layout) branchesWhere(is func(branch int) bool) (branches []int) {
	for i := range l.all.Branches {
		if is(i) {
			branches = append(branches, i)
		}
	}
	return branches
}

// planned is the network that one solution builds.
type planned struct {
	*flow.Network
	unbuilt []int
	after   map[int]*flow.Outage
}

func (l *layout) plannedAt(values []float64) (*planned, error) {
	unbuilt := l.branchesWhere(func(i int) bool { return l.isOpen(i) && l.built(l.all.Branches[i].ID).at(values) < 0.5 })
	if l.scanned == nil || !slices.Equal(unbuilt, l.scanned.unbuilt) {
		network, err := flow.New(l.all, unbuilt...)
		if err != nil {
			return nil, err
		}
		l.scanned = &planned{network, unbuilt, map[int]*flow.Outage{}}
	}
	return l.scanned, nil
}

func (p *planned) without(branch int) (after *flow.Outage, err error) {
	if p.after[branch] == nil {
		p.after[branch], err = p.Without(branch)
	}
	return p.after[branch], err
}

// maySkip reports whether an outage is one that does not apply if it parts the branch's ends.
func (l *layout) maySkip(o outage) bool {
	return o.branch >= 0 && !l.all.Branches[o.branch].Built && l.Rules.Radial == grid.RadialSkip
}
