package flow

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

func (a *analysis) outages(ctx context.Context) error {
	if a.Rules.BranchesFail() {
		if err := a.branchOutages(ctx); err != nil {
			return err
		}
	}
	for _, e := range append(a.injectionOutages(), a.contingencies()...) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := a.applyEvent(e); err != nil {
			return err
		}
	}
	return nil
}

// event is an outage that needs a power flow of its own.
type event struct {
	id   string
	lost loss
	// elements are those that a contingency lists.
	elements []string
}

func (a *analysis) branchOutages(ctx context.Context) error {
	var secured []int
	for k := range a.c.Branches {
		if a.c.Branches[k].Secured {
			secured = append(secured, k)
		}
	}
	overloads, err := a.network.Screen(ctx, secured, [][]float64{a.intact.flowMW}, a.emergencyMW, a.Threads)
	if err != nil {
		return err
	}
	a.report.Violations = slices.Grow(a.report.Violations, len(overloads))
	for _, k := range secured {
		if a.network.IsBridge(k) {
			if err := ctx.Err(); err != nil {
				return err
			}
			a.bridgeOutage(k)
			continue
		}
		a.report.Outages++
		for ; len(overloads) > 0 && overloads[0].Outage == k; overloads = overloads[1:] {
			o := overloads[0]
			a.addOverload(a.c.Branches[k].ID, o.Branch, o.FlowMW, a.c.Branches[o.Branch].EmergencyMW)
		}
	}
	return nil
}

// bridgeOutage needs no new factors: once each side balances, the bridge might as well be there.
func (a *analysis) bridgeOutage(k int) {
	b, search := &a.c.Branches[k], a.network.searched()
	beyond := search.subtree(search.beyond[k])
	skipped := a.Rules.Radial != grid.RadialInclude && !b.Built
	if skipped && 2*len(beyond) < a.intact.parts[a.intact.partOf[b.From]].Buses {
		a.addSplit(b.ID, slices.Sorted(slices.Values(beyond)), true)
		return
	}
	s, e := &a.after, event{id: b.ID, lost: loss{branches: []int{k}}}
	s.adopt(a.network.island, a.network.Islands())
	for _, bus := range beyond {
		s.partOf[bus] = int32(len(s.parts))
	}
	s.parts = append(s.parts, part{})
	a.balance(s, e.lost)
	a.addSplit(b.ID, a.busesOf(a.lesserParts()), skipped)
	if !skipped {
		a.judge(e, nil)
	}
}

// injectionOutages lists the single outages of links and units.
func (a *analysis) injectionOutages() (events []event) {
	for i, link := range a.c.Links {
		if link.Secured && a.Rules.BranchesFail() {
			events = append(events, event{id: link.ID, lost: loss{links: []int{i}}})
		}
	}
	for i, u := range a.c.Units {
		if u.Secured && a.Rules.UnitsFail() {
			events = append(events, event{id: u.ID, lost: loss{units: []int{i}}})
		}
	}
	return events
}

// contingencies lists those of the case that must be secured and that lose something which is there.
func (a *analysis) contingencies() (events []event) {
	if len(a.c.Contingencies) == 0 {
		return nil
	}
	branches := indexByID(a.c.Branches, func(b grid.Branch) string { return b.ID })
	links := indexByID(a.c.Links, func(link grid.Link) string { return link.ID })
	units := indexByID(a.c.Units, func(u grid.Unit) string { return u.ID })
	for _, k := range a.c.Contingencies {
		lost := loss{lookUp(branches, k.Elements), lookUp(links, k.Elements), lookUp(units, k.Elements)}
		if !k.Cascade && len(lost.branches)+len(lost.links)+len(lost.units) > 0 {
			events = append(events, event{k.ID, lost, k.Elements})
		}
	}
	return events
}

func indexByID[T any](elements []T, id func(T) string) map[string]int {
	index := make(map[string]int, len(elements))
	for i, e := range elements {
		index[id(e)] = i
	}
	return index
}

func lookUp(index map[string]int, ids []string) (found []int) {
	for _, id := range ids {
		if i, ok := index[id]; ok && !slices.Contains(found, i) {
			found = append(found, i)
		}
	}
	return found
}

func (a *analysis) applyEvent(e event) error {
	o, err := a.network.Without(e.lost.branches...)
	if err != nil {
		return err
	}
	s := &a.after
	s.adopt(o.island, o.islands)
	var cutOff []bool
	if a.Rules.Radial != grid.RadialInclude {
		cutOff = o.CutOff(e.elements)
	}
	for i, is := range cutOff {
		s.parts[i].cutOff, s.parts[i].dead = is, is
	}
	a.balance(s, e.lost)
	if cutOff != nil {
		a.addSplit(e.id, a.busesOf(cutOff), false)
	} else if o.islands > a.network.Islands() {
		a.addSplit(e.id, a.busesOf(a.lesserParts()), false)
	}
	a.judge(e, o)
	return nil
}

// judge solves the balanced state after an event, and reports its violations. A lost bridge needs no outage.
func (a *analysis) judge(e event, o *Outage) {
	s := &a.after
	a.report.Outages++
	a.solve(s, o, nil)
	for l, mw := range s.flowMW {
		if math.Abs(mw) > a.emergencyMW[l] {
			a.addOverload(e.id, l, mw, a.c.Branches[l].EmergencyMW)
		}
	}
	for bus := range s.partOf {
		if a.isUnserved(s, bus) && !a.isUnserved(&a.intact, bus) {
			a.addUnserved(e.id, bus)
		}
	}
	a.addImbalances(e.id, s)
}
