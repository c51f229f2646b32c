package verify

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

// naiveIsland gathers the rows that a stored dispatch has for each island of a state.
type naiveIsland struct {
	alpha        lp.Column
	total, moves []lp.Term
	low, high    float64
}

// islands gives each bus its island.
func (n *naive) islands(lost []string) (byBus, all []*naiveIsland) {
	for bus := range n.c.Buses {
		first := testcase.Joined(n.c, bus, func(b grid.Branch) bool { return !slices.Contains(lost, b.ID) })[0]
		if first == bus {
			all = append(all, &naiveIsland{alpha: n.AddColumn("alpha", -inf, inf, 0)})
			byBus = append(byBus, all[len(all)-1])
		} else {
			byBus = append(byBus, byBus[first])
		}
	}
	return byBus, all
}

// run adds a unit to its island's total, and gives the term of its share.
func (n *naive) run(island *naiveIsland, u grid.Unit, output lp.Column) lp.Term {
	low, high := n.condition.RangeMW(u)
	stored := n.condition.StoredMW(u)
	island.total = append(island.total, term(output, 1))
	island.low, island.high = island.low+min(0, low, stored), island.high+max(high, stored)
	return term(island.alpha, -max(high, 0))
}

func (n *naive) closeIslands(all []*naiveIsland) {
	for _, island := range all {
		n.AddRow("total", island.low, island.high, island.total...)
		n.AddRow("cancel", 0, 0, island.moves...)
	}
}

func (n *naive) storedNormal() {
	byBus, all := n.islands(nil)
	for _, u := range n.c.Units {
		n.output[u.ID] = n.AddColumn(u.ID, -inf, inf, 0)
		stored := n.condition.StoredMW(u)
		n.AddRow("share", stored, stored, term(n.output[u.ID], 1), n.run(byBus[u.Bus], u, n.output[u.ID]))
	}
	for _, h := range n.c.Links {
		n.output[h.ID] = n.AddColumn(h.ID, h.StoredMW, h.StoredMW, 0)
	}
	n.closeIslands(all)
}

func (n *naive) storedAfter(lost []string, free bool, further []lp.Term) map[string]lp.Column {
	output := map[string]lp.Column{}
	byBus, all := n.islands(lost)
	for _, u := range n.c.Units {
		if slices.Contains(lost, u.ID) {
			continue
		}
		low, high := n.condition.RangeMW(u)
		stored, r, island := n.condition.StoredMW(u), n.rules.MoveMW(u.RedispatchMW), byBus[u.Bus]
		down := min(r, max(stored-low, 0))
		if free {
			down = max(stored, stored-low, 0)
		}
		delta := n.AddColumn("delta", -down, min(r, max(high-stored, 0)), 0)
		output[u.ID], island.moves = n.AddColumn(u.ID, -inf, inf, 0), append(island.moves, term(delta, 1))
		n.AddRow("share", 0, 0, term(output[u.ID], 1), term(n.output[u.ID], -1), term(delta, -1), n.run(island, u, output[u.ID]))
	}
	for _, h := range n.c.Links {
		if slices.Contains(lost, h.ID) {
			continue
		}
		most, r := max(h.RatingMW, math.Abs(h.StoredMW)), n.rules.MoveMW(h.RedispatchMW)
		delta := n.AddColumn("delta", -r, r, 0)
		output[h.ID] = n.AddColumn(h.ID, -most, most, 0)
		n.AddRow("move", h.StoredMW, h.StoredMW, term(output[h.ID], 1), term(delta, -1))
		byBus[h.From].moves = append(byBus[h.From].moves, term(delta, -1))
		byBus[h.To].moves = append(byBus[h.To].moves, term(delta, 1))
	}
	for bus, shed := range further {
		byBus[bus].moves = append(byBus[bus].moves, shed)
	}
	n.closeIslands(all)
	return output
}
