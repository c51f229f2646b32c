package flow

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// CutOff marks the islands that a listed contingency of these elements cuts off under radial = skip. It is nil if there are none.
//
// The surviving existing branches join the buses into parts, and the lost
// existing branches join those into groups. In a group of two or more, the part
// with the most buses, or the first among equals, is an anchor and the others are
// fragments. An island is cut off if it holds a fragment and no anchor. So a plan
// can save a fragment, and the loss of a built circuit alone excuses nothing.
// A branch that the plan has replaced still counts as existing here.
func (o *Outage) CutOff(elements []string) []bool {
	if o.islands == o.n.Islands() && len(o.n.c.Replaced) == 0 {
		return nil
	}
	parts, lost := o.existingParts(elements)
	isAnchor := roles(parts, lost)
	cutOff, anchored := make([]bool, o.islands), make([]bool, o.islands)
	for bus, island := range o.island {
		if anchor, hasRole := isAnchor[parts.first(int32(bus))]; hasRole {
			anchored[island] = anchored[island] || anchor
			cutOff[island] = !anchored[island]
		}
	}
	if !slices.Contains(cutOff, true) {
		return nil
	}
	return cutOff
}

func (o *Outage) existingParts(elements []string) (parts disjointSets, lost []*grid.Branch) {
	parts = o.joined(false)
	for _, k := range o.lost {
		if b := &o.n.c.Branches[k]; !b.Built {
			lost = append(lost, b)
		}
	}
	for i, b := range o.n.c.Replaced {
		if slices.Contains(elements, b.ID) {
			lost = append(lost, &o.n.c.Replaced[i])
		} else {
			parts.join(int32(b.From), int32(b.To))
		}
	}
	return parts, lost
}

// roles holds each anchor and fragment by its first bus.
func roles(parts disjointSets, lost []*grid.Branch) (isAnchor map[int32]bool) {
	size := make([]int32, len(parts))
	for bus := range parts {
		size[parts.first(int32(bus))]++
	}
	groups := slices.Clone(parts)
	var grouped []int32
	for _, b := range lost {
		if from, to := parts.first(int32(b.From)), parts.first(int32(b.To)); from != to {
			groups.join(from, to)
			grouped = append(grouped, from, to)
		}
	}
	slices.Sort(grouped)
	largest := map[int32]int32{} // by group
	for _, part := range grouped {
		if best, ok := largest[groups.first(part)]; !ok || size[part] > size[best] {
			largest[groups.first(part)] = part
		}
	}
	isAnchor = map[int32]bool{}
	for _, part := range grouped {
		isAnchor[part] = largest[groups.first(part)] == part
	}
	return isAnchor
}
