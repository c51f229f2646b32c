package flow

import "slices"

// CutOff marks the islands that a listed contingency cuts off under radial = skip. It is nil if there are none.
//
// The surviving existing branches join the buses into parts, and the lost
// existing branches join those into groups. In a group of two or more, the part
// with the most buses, or the first among equals, is an anchor and the others are
// fragments. An island is cut off if it holds a fragment and no anchor. So a plan
// can save a fragment, and the loss of a built circuit alone excuses nothing.
func (o *Outage) CutOff() []bool {
	if o.islands == o.n.Islands() {
		return nil
	}
	anchors, fragments := o.anchorsAndFragments()
	cutOff := make([]bool, o.islands)
	for _, bus := range fragments {
		cutOff[o.island[bus]] = true
	}
	for _, bus := range anchors {
		cutOff[o.island[bus]] = false
	}
	if !slices.Contains(cutOff, true) {
		return nil
	}
	return cutOff
}

// anchorsAndFragments gives each part by its first bus.
func (o *Outage) anchorsAndFragments() (anchors, fragments []int32) {
	parts := o.joined(false)
	size := make([]int32, len(parts))
	for bus := range parts {
		size[parts.first(int32(bus))]++
	}
	groups := slices.Clone(parts)
	var grouped []int32
	for _, k := range o.lost {
		b := &o.n.c.Branches[k]
		if from, to := parts.first(int32(b.From)), parts.first(int32(b.To)); !b.Built && from != to {
			groups.join(from, to)
			grouped = append(grouped, from, to)
		}
	}
	slices.Sort(grouped)
	grouped = slices.Compact(grouped)
	largest := map[int32]int32{} // by group
	for _, part := range grouped {
		if best, ok := largest[groups.first(part)]; !ok || size[part] > size[best] {
			largest[groups.first(part)] = part
		}
	}
	for _, part := range grouped {
		if largest[groups.first(part)] == part {
			anchors = append(anchors, part)
		} else {
			fragments = append(fragments, part)
		}
	}
	return anchors, fragments
}
