package verify

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// condition is the system with the loads and the ranges of one operating condition.
type condition struct {
	grid.Condition
	index    int
	sys      *system
	loadMW   []float64 // by bus
	ranges   []span    // by asset
	storedMW []float64 // by asset
	// sheddable are the buses that may shed load in the normal state.
	sheddable []int
	movers    int
}

// span is a range of output.
type span struct{ lowMW, highMW float64 }

func (s span) holds(mw, withinMW float64) bool {
	return mw >= s.lowMW-withinMW && mw <= s.highMW+withinMW
}

// reaching is the least span that holds both s and mw.
func (s span) reaching(mw float64) span { return span{min(s.lowMW, mw), max(s.highMW, mw)} }

func (s span) nearest(mw float64) float64 { return min(max(mw, s.lowMW), s.highMW) }

func (sys *system) newCondition(index int) *condition {
	of := sys.Conditions[index]
	sys = sys.during(of)
	c := &condition{Condition: of, index: index, sys: sys, loadMW: make([]float64, len(sys.Buses))}
	for i, b := range sys.Buses {
		c.loadMW[i] = of.LoadMW(b)
		if _, allowed := sys.rules.ShedPrice(b); allowed && c.loadMW[i] > 0 {
			c.sheddable = append(c.sheddable, i)
		}
	}
	for _, u := range sys.Units {
		minMW, maxMW := of.RangeMW(u)
		c.ranges = append(c.ranges, span{minMW, maxMW})
		c.storedMW = append(c.storedMW, of.StoredMW(u))
	}
	for _, h := range sys.Links {
		c.ranges = append(c.ranges, span{-h.RatingMW, h.RatingMW})
		c.storedMW = append(c.storedMW, h.StoredMW)
	}
	c.countMovers()
	return c
}

func (c *condition) countMovers() {
	c.movers = 0
	for g := range c.ranges {
		if c.canMove(g) {
			c.movers++
		}
	}
}

func (c *condition) canMove(g int) bool {
	if c.isStored() {
		// Deliberate moves cancel, so units that can only fall leave everything where it is.
		moves := c.storedMoves(g, false)
		return moves.highMW > 0 || moves.lowMW < 0 && !c.sys.assets[g].isUnit()
	}
	return c.sys.assets[g].moveMW > 0 && c.ranges[g].lowMW < c.ranges[g].highMW
}

// rigid reports whether the normal dispatch alone decides a state.
func (c *condition) rigid(s *state) bool {
	movers := c.movers
	for _, g := range s.assets {
		if c.canMove(g) {
			movers--
		}
	}
	return s.isNormal() || movers == 0 && !s.unbound && s.maxShedMW == 0 && (c.isStored() || !s.frees())
}

// reach is (6) or (10): where an asset may go that an outage leaves at outputMW.
func (c *condition) reach(s *state, g int, outputMW float64) span {
	if s.loses(g) {
		return span{}
	}
	if c.isStored() {
		moves := c.storedMoves(g, c.mayFall(s, g))
		return span{outputMW + moves.lowMW, outputMW + moves.highMW}
	}
	a, whole := c.sys.assets[g], c.ranges[g]
	reach := span{max(whole.lowMW, outputMW-a.moveMW), min(whole.highMW, outputMW+a.moveMW)}
	if s.unbound {
		reach = whole
	}
	if c.mayFall(s, g) {
		reach.lowMW = min(0, whole.lowMW)
	}
	return reach.reaching(outputMW) // a witness may be outside its range by the tolerance
}

func (c *condition) mayFall(s *state, g int) bool {
	return s.frees() && c.sys.assets[g].isUnit() && !c.sys.assets[g].isStore
}

// eased is the condition with the imbalance of a relief taken out of its loads and ranges.
func (c *condition) eased(r *relieved) *condition {
	eased := *c
	eased.loadMW, eased.ranges = slices.Clone(c.loadMW), slices.Clone(c.ranges)
	for _, u := range r.imbalances {
		if u.asset == none {
			eased.loadMW[u.bus] -= u.mw
		} else {
			eased.ranges[u.asset] = c.ranges[u.asset].reaching(r.point.outputMW[u.asset])
		}
	}
	eased.countMovers()
	return &eased
}
