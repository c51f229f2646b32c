package ac

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// outage is a single loss, or one of the case's contingencies.
type outage struct {
	id   string
	lost loss
	// elements are those of a listed contingency, and none for a single outage.
	elements []string
}

// outages lists those that the rules apply, in the order of the DC flow.
func (a *analysis) outages() (list []outage) {
	for l, b := range a.c.Branches {
		if a.Rules.BranchesFail() && b.Secured && (b.Built || a.Rules.Radial == grid.RadialInclude || !a.dc.IsBridge(l)) {
			list = append(list, outage{id: b.ID, lost: loss{branches: []int{l}}})
		}
	}
	for h, link := range a.c.Links {
		if a.Rules.BranchesFail() && link.Secured {
			list = append(list, outage{id: link.ID, lost: loss{links: []int{h}}})
		}
	}
	for g, u := range a.c.Units {
		if a.Rules.UnitsFail() && u.Secured {
			list = append(list, outage{id: u.ID, lost: loss{units: []int{g}}})
		}
	}
	if a.Contingencies || a.Rules.BranchesFail() || a.Rules.UnitsFail() {
		list = append(list, contingencies(a.c)...)
	}
	return list
}

// contingencies lists those of the case that must be secured and that lose something which is there.
func contingencies(c *grid.Case) (list []outage) {
	if len(c.Contingencies) == 0 {
		return nil
	}
	branches := finder(c.Branches, func(b grid.Branch) string { return b.ID })
	links := finder(c.Links, func(link grid.Link) string { return link.ID })
	units := finder(c.Units, func(u grid.Unit) string { return u.ID })
	for _, k := range c.Contingencies {
		lost := loss{branches(k.Elements), links(k.Elements), units(k.Elements)}
		if !k.Cascade && len(lost.branches)+len(lost.links)+len(lost.units) > 0 {
			list = append(list, outage{k.ID, lost, k.Elements})
		}
	}
	return list
}

// finder makes a function that gives the indices of those ids that are among the elements.
func finder[T any](elements []T, id func(T) string) func(ids []string) []int {
	index := make(map[string]int, len(elements))
	for i, e := range elements {
		index[id(e)] = i
	}
	return func(ids []string) (found []int) {
		for _, id := range ids {
			if i, ok := index[id]; ok && !slices.Contains(found, i) {
				found = append(found, i)
			}
		}
		return found
	}
}

// scheduleAfter gives the intact network's own schedule where the outage changes nothing but Y.
func (a *analysis) scheduleAfter(o outage) (*schedule, error) {
	var after islands = a.dc
	var cutOff []bool
	if lost := o.lost.branches; len(lost) > 1 || len(lost) == 1 && a.dc.IsBridge(lost[0]) {
		rest, err := a.dc.Without(lost...)
		if err != nil {
			return nil, err
		}
		if after = rest; o.elements != nil && a.Rules.Radial != grid.RadialInclude {
			cutOff = rest.CutOff(o.elements)
		}
	}
	op := a.intact.operation
	if changes, redispatched := a.Redispatch[o.id]; redispatched {
		op = a.operate(changes)
	} else if after.Islands() == a.dc.Islands() && len(o.lost.links)+len(o.lost.units) == 0 {
		return a.intact.schedule, nil
	}
	return a.newSchedule(op, o.lost, after, cutOff), nil
}
