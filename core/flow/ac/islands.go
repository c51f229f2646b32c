package ac

import (
	"math"
	"slices"
)

// balanceMW is how nearly links must supply an island's load to keep it alive.
const balanceMW = 1e-3

// part is an island of a state.
type part struct {
	Island
	hasReference bool
	slackUnit    int
	// dead tells that nothing supplies the part, and excused that it is cut off by a contingency that does not apply to it.
	dead, excused bool
}

// hasSource reports whether the part can do without links.
func (p *part) hasSource() bool { return p.hasReference || p.slackUnit != none }

// islands is a [flow.Network] or a [flow.Outage].
type islands interface {
	Islands() int
	Island(bus int) int
}

// findParts chooses each island's slack by the rule of the DC flow.
func (a *analysis) findParts(s *schedule, of islands) {
	s.parts, s.partOf = make([]part, of.Islands()), make([]int32, len(a.node))
	for bus, node := range a.node {
		s.partOf[node] = int32(of.Island(bus))
		p := a.partAt(s, bus)
		if p.Buses == 0 {
			p.Slack, p.slackUnit = bus, none
		}
		if a.c.Buses[bus].Reference && !p.hasReference {
			p.Slack, p.hasReference = bus, true
		}
		p.Buses++
		p.LoadMW += a.demandMW(s.operation, bus)
	}
	for g := range a.c.Units {
		bus := a.c.Units[g].Bus
		if p := a.partAt(s, bus); !p.hasReference && !s.lost.hasUnit(g) && a.isBetterSlack(s, g, p.slackUnit) {
			p.Slack, p.slackUnit = bus, g
		}
	}
}

func (n *network) partAt(s *schedule, bus int) *part { return &s.parts[s.partOf[n.node[bus]]] }

// isBetterSlack prefers a unit that runs to one that only could, and then the larger.
func (a *analysis) isBetterSlack(s *schedule, g, than int) bool {
	runs := s.unitMW[g] > 0
	switch {
	case than == none:
		return runs || a.maxMW[g] > 0
	case runs != (s.unitMW[than] > 0):
		return runs
	}
	return a.maxMW[g] > a.maxMW[than]
}

// carries reports whether a link is in service and both its ends are supplied.
func (n *network) carries(s *schedule, h int) bool {
	link := &n.c.Links[h]
	return !slices.Contains(s.lost.links, h) && !n.partAt(s, link.From).dead && !n.partAt(s, link.To).dead
}

// markDead leaves a part with no source alive only if links supply just its load. The end of one of them is then its slack.
func (a *analysis) markDead(s *schedule) {
	// A part that dies stops its links, which may starve another.
	for settled := false; !settled; {
		settled = true
		importMW, converter := make([]float64, len(s.parts)), slices.Repeat([]int{none}, len(s.parts))
		for h, link := range a.c.Links {
			if mw := s.linkMW[h]; mw != 0 && a.carries(s, h) {
				from, to := s.partOf[a.node[link.From]], s.partOf[a.node[link.To]]
				importMW[from] -= mw
				importMW[to] += mw
				converter[from], converter[to] = link.From, link.To
			}
		}
		for i := range s.parts {
			switch p := &s.parts[i]; {
			case p.dead || p.hasSource():
			case converter[i] != none && math.Abs(importMW[i]-p.LoadMW) <= balanceMW:
				p.Slack = converter[i]
			default:
				p.dead, settled = true, false
			}
		}
	}
}
