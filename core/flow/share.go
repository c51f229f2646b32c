package flow

import (
	"math"
	"slices"
)

// pool is what the units of a part can do together under dispatch = stored.
type pool struct {
	storedMW, shareMW, leastMW, mostMW float64
	// demandMW is what they must give: the load, less what links bring.
	demandMW float64
	// grossLoadMW counts negative loads as positive. heaviest is the bus with the most of it.
	grossLoadMW float64
	heaviest    int
	buses       int
}

// shortMW is what the units cannot give or, if negative, what they cannot hold back.
func (p pool) shortMW() float64 {
	if p.shareMW == 0 {
		return p.demandMW - p.storedMW
	}
	return p.demandMW - min(max(p.demandMW, p.leastMW), p.mostMW)
}

// outputMW is the output of one of its units.
func (p pool) outputMW(u unit) float64 {
	if u.maxMW <= 0 {
		return u.storedMW
	}
	return u.storedMW + (p.demandMW-p.storedMW)*u.maxMW/p.shareMW
}

// share lays each part's mismatch on its units, in proportion to their maximum
// outputs and whatever their limits. With no such unit, its loads give way in proportion.
func (a *analysis) share(s *state, lost loss) {
	a.inject(s, lost)
	a.fillPools(s, lost)
	for g, u := range a.units {
		if p := &s.parts[s.partOf[u.bus]]; !p.dead && !slices.Contains(lost.units, g) {
			s.injectionMW[u.bus] += p.pool.outputMW(u) - u.storedMW
		}
	}
	for bus, i := range s.partOf {
		switch p := &s.parts[i]; {
		case p.dead || p.pool.shareMW > 0:
		case p.pool.grossLoadMW > 0:
			s.injectionMW[bus] += p.MismatchMW * math.Abs(a.loadMW[bus]) / p.pool.grossLoadMW
		case bus == p.pool.heaviest:
			s.injectionMW[bus] += p.MismatchMW
		}
	}
	for i := range s.parts {
		s.parts[i].UnservedMW = max(0, s.parts[i].pool.shortMW())
	}
}

func (a *analysis) fillPools(s *state, lost loss) {
	for bus, i := range s.partOf {
		p, grossMW := &s.parts[i].pool, math.Abs(a.loadMW[bus])
		if p.buses == 0 || grossMW > math.Abs(a.loadMW[p.heaviest]) {
			p.heaviest = bus
		}
		p.buses++
		p.grossLoadMW += grossMW
	}
	for g, u := range a.units {
		if p := &s.parts[s.partOf[u.bus]].pool; !slices.Contains(lost.units, g) {
			p.storedMW += u.storedMW
			p.shareMW += max(u.maxMW, 0)
			p.leastMW += min(0, u.minMW, u.storedMW)
			p.mostMW += max(u.maxMW, u.storedMW)
		}
	}
	for i := range s.parts {
		p := &s.parts[i]
		p.pool.demandMW = p.pool.storedMW + p.MismatchMW
	}
}

// addImbalances reports the parts that are short or in surplus, except an island that was so by as much before the outage.
func (a *analysis) addImbalances(contingency string, s *state) {
	for _, p := range s.parts {
		before := a.intact.parts[a.intact.partOf[p.Reference]].pool
		unchanged := s != &a.intact && p.pool.buses == before.buses && math.Abs(p.pool.shortMW()-before.shortMW()) <= toleranceMW
		if mw := p.pool.shortMW(); math.Abs(mw) > toleranceMW && !p.dead && !unchanged {
			a.report.Violations = append(a.report.Violations, Violation{
				Contingency: contingency, Element: a.c.Buses[p.pool.heaviest].ID, FlowMW: mw, ExcessMW: math.Abs(mw),
			})
		}
	}
}
