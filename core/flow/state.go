package flow

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// loss is what an outage removes, as indices into the case.
type loss struct{ branches, links, units []int }

// state is the network at its stored dispatch, intact or after a loss.
type state struct {
	partOf              []int32 // by bus
	parts               []part
	injectionMW, flowMW []float64
}

// part is an island of a state.
type part struct {
	Island
	hasReference bool
	slackUnit    int
	linked       bool // a link brings or takes power
	dead         bool // nothing supplies it, or it is cut off
	cutOff       bool // by a listed contingency, so that nothing in it is a violation
	pool         pool // zero unless the mismatch is shared
}

// adopt takes islands for the parts.
func (s *state) adopt(island []int32, islands int) {
	s.partOf, s.parts = append(s.partOf[:0], island...), zeroed(s.parts, islands)
}

// carries reports whether both ends of a link are supplied.
func (s *state) carries(link grid.Link) bool {
	return !s.parts[s.partOf[link.From]].dead && !s.parts[s.partOf[link.To]].dead
}

// balance describes the parts, and sets injections that sum to 0 in each.
func (a *analysis) balance(s *state, lost loss) {
	a.chooseSlacks(s, lost)
	if a.shares() {
		a.share(s, lost)
		return
	}
	// A part that dies stops its links, which may unbalance another that only links supply.
	for settled := false; !settled; {
		a.inject(s, lost)
		settled = true
		for i := range s.parts {
			p := &s.parts[i]
			if supplied := p.hasReference || p.slackUnit != none || p.linked && math.Abs(p.MismatchMW) <= toleranceMW; !supplied && !p.dead {
				p.dead, settled = true, false
			}
		}
	}
	for _, p := range s.parts {
		s.injectionMW[p.Reference] += p.MismatchMW
	}
}

func (a *analysis) chooseSlacks(s *state, lost loss) {
	for bus, i := range s.partOf {
		p := &s.parts[i]
		if p.Buses == 0 {
			p.Reference, p.slackUnit = bus, none
		}
		if a.c.Buses[bus].Reference && !p.hasReference {
			p.Reference, p.hasReference = bus, true
		}
		if bus < a.buses {
			p.Buses++
		}
		p.LoadMW += a.loadMW[bus]
	}
	for u := range a.c.Units {
		bus := a.c.Units[u].Bus
		if p := &s.parts[s.partOf[bus]]; !p.hasReference && !slices.Contains(lost.units, u) && a.isBetterSlack(u, p.slackUnit) {
			p.Reference, p.slackUnit = bus, u
		}
	}
}

// isBetterSlack prefers a unit that has a stored output to one that only could run, and then the larger.
func (a *analysis) isBetterSlack(u, than int) bool {
	runs := a.units[u].storedMW > 0
	switch {
	case than == none:
		return runs || a.units[u].maxMW > 0
	case runs != (a.units[than].storedMW > 0):
		return runs
	}
	return a.units[u].maxMW > a.units[than].maxMW
}

// inject sets the stored injections of the parts that are not dead, and each part's mismatch or unserved load.
func (a *analysis) inject(s *state, lost loss) {
	s.injectionMW = append(s.injectionMW[:0], a.storedMW...)
	for _, u := range lost.units {
		s.injectionMW[a.c.Units[u].Bus] -= a.units[u].storedMW
	}
	for i := range s.parts {
		p := &s.parts[i]
		p.MismatchMW, p.UnservedMW, p.linked = 0, 0, false
	}
	for i, link := range a.c.Links {
		if link.StoredMW != 0 && s.carries(link) && !slices.Contains(lost.links, i) {
			s.injectionMW[link.From] -= link.StoredMW
			s.injectionMW[link.To] += link.StoredMW
			s.parts[s.partOf[link.From]].linked, s.parts[s.partOf[link.To]].linked = true, true
		}
	}
	for bus, i := range s.partOf {
		if p := &s.parts[i]; p.dead {
			s.injectionMW[bus] = 0
			p.UnservedMW += max(a.loadMW[bus], 0)
		} else {
			s.injectionMW[bus] -= a.loadMW[bus]
			p.MismatchMW -= s.injectionMW[bus]
		}
	}
}

// solve sets a balanced state's flows. The outage is nil for the intact network.
func (a *analysis) solve(s *state, o *Outage, angleRad []float64) {
	s.flowMW = zeroed(s.flowMW, len(a.c.Branches))
	a.network.Solve(s.injectionMW, angleRad, s.flowMW)
	if o != nil {
		o.Flows(s.flowMW)
	}
	if !slices.ContainsFunc(s.parts, func(p part) bool { return p.dead }) {
		return
	}
	// A phase shifter would still drive flow round a loop.
	for l := range a.c.Branches {
		if s.parts[s.partOf[a.c.Branches[l].From]].dead {
			s.flowMW[l] = 0
		}
	}
	a.network.Gauge(s.flowMW)
}

func (a *analysis) isUnserved(s *state, bus int) bool {
	p := &s.parts[s.partOf[bus]]
	return a.loadMW[bus] > 0 && p.dead && !p.cutOff
}
