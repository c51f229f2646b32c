package block

import "slices"

// idlePrices is how many prices a cut may go unused.
const idlePrices = 3

// cutRow is a row that holds a convex cost from below, or a projected limit, and is found again if it is missed.
type cutRow struct{ index, lastBinding int }

// noteRow keeps track of the cuts that solutions call for. Those written beforehand stay.
func (p *Priced) noteRow(name string, index int) {
	if p.point != nil && (name == "outage_cost" || name == "curve_tangent" || name == "outage_limit") {
		p.cuts = append(p.cuts, cutRow{index, p.prices})
	}
}

// ageCuts starts a price. It drops the cuts that have long been slack, which would grow to thousands.
func (p *Priced) ageCuts() {
	p.prices, p.rounds = p.prices+1, 0
	var dropped []int
	for i := range p.cuts {
		if cut := &p.cuts[i]; p.lp.Binding(cut.index) {
			cut.lastBinding = p.prices
		} else if p.prices-cut.lastBinding > idlePrices {
			p.lp.RemoveRow(cut.index)
			dropped = append(dropped, cut.index)
		}
	}
	if len(dropped) == 0 {
		return
	}
	slices.Sort(dropped)
	isDropped := func(index int) bool {
		_, found := slices.BinarySearch(dropped, index)
		return found
	}
	p.cuts = slices.DeleteFunc(p.cuts, func(cut cutRow) bool { return isDropped(cut.index) })
	p.rows = slices.DeleteFunc(p.rows, func(row moving) bool { return isDropped(row.index) })
	for _, c := range p.curves {
		c.touchedMW = nil
	}
	for _, projection := range p.projections {
		clear(projection.written)
	}
	for _, s := range p.satellites {
		s.pending = true
	}
}
