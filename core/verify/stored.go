package verify

import (
	"math"
	"slices"
)

// pool is what the surviving units of one island can do together under a stored dispatch.
type pool struct {
	storedMW, shareMW float64
	total             span
	// demandMW is what they must give before any deliberate move: the load served, less what links bring.
	demandMW float64
	// grossLoadMW counts negative loads as positive. heaviest, the bus with the most of it, names the island.
	grossLoadMW     float64
	heaviest, buses int
}

// givenMW is what the units give before any deliberate move, whatever their limits.
func (p pool) givenMW() float64 {
	if p.shareMW == 0 {
		return p.storedMW
	}
	return p.demandMW
}

// shortMW is by how much the island misses (9) if nothing moves. A surplus is negative.
func (p pool) shortMW() float64 { return p.demandMW - p.total.nearest(p.givenMW()) }

func (c *condition) isStored() bool { return c.sys.stored }

// determined reports whether the rules leave no choice in the normal state.
func (c *condition) determined() bool { return c.isStored() && len(c.sheddable) == 0 }

// shareMW is a unit's weight w in (8).
func (c *condition) shareMW(unit int) float64 {
	if c.sys.assets[unit].isStore {
		return 0
	}
	return max(c.ranges[unit].highMW, 0)
}

// storedMoves is (10): the range of an asset's deliberate move.
func (c *condition) storedMoves(g int, mayFall bool) span {
	storedMW, whole, moveMW := c.storedMW[g], c.ranges[g], c.sys.assets[g].moveMW
	if !c.sys.assets[g].isUnit() {
		whole = whole.reaching(storedMW).reaching(-storedMW)
	}
	moves := span{-min(moveMW, max(storedMW-whole.lowMW, 0)), min(moveMW, max(whole.highMW-storedMW, 0))}
	if mayFall {
		moves.lowMW = -max(storedMW, storedMW-whole.lowMW, 0)
	}
	return moves
}

func (c *condition) pools(s *state, t *topology, shedMW []float64) []pool {
	pools := make([]pool, t.islands)
	for bus, island := range t.islandOfBus {
		p, grossMW := &pools[island], math.Abs(c.loadMW[bus])
		if p.buses == 0 || grossMW > math.Abs(c.loadMW[p.heaviest]) {
			p.heaviest = bus
		}
		p.buses++
		p.grossLoadMW += grossMW
		p.demandMW += c.loadMW[bus] - shedMW[bus]
	}
	for g, a := range c.sys.assets {
		switch p, storedMW := &pools[t.islandOfBus[a.to]], c.storedMW[g]; {
		case s.loses(g) || a.isStore:
		case a.isUnit():
			p.storedMW += storedMW
			p.shareMW += c.shareMW(g)
			p.total.lowMW += min(0, c.ranges[g].lowMW, storedMW)
			p.total.highMW += max(c.ranges[g].highMW, storedMW)
		case t.islandOfBus[a.from] != t.islandOfBus[a.to]:
			p.demandMW -= storedMW
			pools[t.islandOfBus[a.from]].demandMW += storedMW
		}
	}
	return pools
}

// shared is (8): the point of a state in which nothing has moved on purpose.
// It balances every island, so that it has flows even where (9) fails.
func (c *condition) shared(s *state, t *topology, shedMW []float64) *point {
	p := &point{c: c, outputMW: slices.Clone(c.storedMW), shedMW: shedMW, pools: c.pools(s, t, shedMW)}
	for g, u := range c.sys.Units {
		if own := p.pools[t.islandOfBus[u.Bus]]; own.shareMW > 0 {
			p.outputMW[g] += (own.demandMW - own.storedMW) * c.shareMW(g) / own.shareMW
		}
	}
	for _, g := range s.assets {
		p.outputMW[g] = 0
	}
	if slices.ContainsFunc(p.pools, func(own pool) bool { return own.demandMW != own.givenMW() }) {
		p.madeUpMW = make([]float64, len(shedMW))
		for bus, island := range t.islandOfBus {
			own := p.pools[island]
			p.madeUpMW[bus] = (own.demandMW - own.givenMW()) * c.loadShare(own, bus)
		}
	}
	return p.solve()
}

// loadShare is a bus's part of the imbalance of an island that has no unit to share it.
func (c *condition) loadShare(own pool, bus int) float64 {
	switch {
	case own.shareMW > 0:
		return 0
	case own.grossLoadMW > 0:
		return math.Abs(c.loadMW[bus]) / own.grossLoadMW
	case bus == own.heaviest:
		return 1
	}
	return 0
}

// sharedSlopes are those of Σ perBus × injection at a shared point, by column of the dispatch LP.
// Only shed load has any: what is not served at one bus is taken off all that share.
func (p *point) sharedSlopes(s *state, t *topology, perBus []float64) []float64 {
	c, mean := p.c, make([]float64, t.islands)
	for g, u := range c.sys.Units {
		if island := t.islandOfBus[u.Bus]; !s.loses(g) && c.shareMW(g) > 0 {
			mean[island] += perBus[u.Bus] * c.shareMW(g) / p.pools[island].shareMW
		}
	}
	for bus, island := range t.islandOfBus {
		mean[island] += perBus[bus] * c.loadShare(p.pools[island], bus)
	}
	return c.shedSlopes(s, func(bus int) float64 { return perBus[bus] - mean[t.islandOfBus[bus]] })
}

// shedSlopes are slopes by column of the dispatch LP, of which only those of shed load are not 0.
func (c *condition) shedSlopes(s *state, atBus func(int) float64) []float64 {
	slopes := make([]float64, len(c.ranges)+len(c.sheddable))
	for n, bus := range c.sheddable {
		if !s.cutsOff(bus) {
			slopes[len(c.ranges)+n] = atBus(bus)
		}
	}
	return slopes
}

// storedSlopes are those of a relief. Load that is shed beforehand changes the
// flows, lowers its island's total, and can no longer be shed afterwards.
func (r *relieved) storedSlopes() []float64 {
	c, s, t := r.start.c, r.state, r.topology
	slopes := r.start.sharedSlopes(s, t, r.prices)
	addScaled(slopes, 1, c.shedSlopes(s, func(bus int) float64 {
		return r.totalPrices[t.islandOfBus[bus]] + max(0, -r.prices[bus]-r.shedPrice)
	}))
	return slopes
}

// testPools records the islands of a shared point that miss (9) whatever moves, and returns the MW that a move might cure.
func (in *inspection) testPools(s *state, t *topology, p *point) (troubleMW float64) {
	for island, own := range p.pools {
		switch mw := math.Abs(own.shortMW()); {
		case mw <= in.withinMW || !s.isNormal() && in.point.has(own):
		case own.shareMW == 0 || p.c.rigid(s):
			in.failures = append(in.failures, p.unpooled(s, t, island))
		default:
			troubleMW = max(troubleMW, mw)
		}
	}
	return troubleMW
}

// has reports whether an island is one of the normal state's, and lacks what it did there. That is then told of the normal state alone.
func (p *point) has(own pool) bool {
	normal := p.pools[p.c.sys.intact.islandOfBus[own.heaviest]]
	return own.buses == normal.buses && math.Abs(own.shortMW()-normal.shortMW()) <= precisionMW
}

func (p *point) unpooled(s *state, t *topology, island int) *failure {
	own := p.pools[island]
	b := p.c.islandBreach(s, own, own.shortMW())
	return &failure{
		state: s, branch: none, island: island, excessMW: b.excessMW, weight: imbalancePrice, breaches: []breach{b},
		slopes: p.c.shedSlopes(s, func(bus int) float64 {
			if int(t.islandOfBus[bus]) != island {
				return 0
			}
			return math.Copysign(imbalancePrice, -own.shortMW())
		}),
	}
}

func (c *condition) islandBreach(s *state, own pool, shortMW float64) breach {
	if shortMW < 0 {
		return breach{s, c.sys.Buses[own.heaviest].ID, islandInSurplus, -shortMW}
	}
	return breach{s, c.sys.Buses[own.heaviest].ID, islandShort, shortMW}
}
