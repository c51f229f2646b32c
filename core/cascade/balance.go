package cascade

import "slices"

// pool is the sums of one island.
type pool struct {
	// loadMW is its positive loads, givenMW its negative ones, and importMW what links bring.
	loadMW, givenMW, importMW float64
	// The units' output, and its range.
	mw, lowMW, highMW float64
}

// spareMW is how much more the island could give. It is negative if the island is short.
func (p pool) spareMW() float64 { return p.highMW + p.givenMW + p.importMW - p.loadMW }

// balance is (2). It leaves every island balanced, and returns the load that each has shed.
func (c *course) balance() (shedMW []float64) {
	pools := make([]pool, c.network.Islands())
	for bus, mw := range c.servedMW {
		p := &pools[c.network.Island(bus)]
		p.loadMW, p.givenMW = p.loadMW+max(mw, 0), p.givenMW+max(-mw, 0)
	}
	units := c.sources[:len(c.planned.Units)]
	for _, u := range units {
		p := &pools[c.network.Island(u.to)]
		p.mw, p.lowMW, p.highMW = p.mw+u.mw, p.lowMW+u.lowMW, p.highMW+u.highMW
	}
	c.exchange(pools)
	shedMW, unusedMW := make([]float64, len(pools)), make([]float64, len(pools))
	for island, p := range pools {
		shedMW[island] = min(max(-p.spareMW(), 0), p.loadMW)
		unusedMW[island] = min(max(p.lowMW+p.givenMW+p.importMW-p.loadMW, 0), p.givenMW)
	}
	for bus, mw := range c.servedMW {
		if island := c.network.Island(bus); mw > 0 {
			c.servedMW[bus] *= 1 - shedMW[island]/pools[island].loadMW
		} else if mw < 0 {
			c.servedMW[bus] *= 1 - unusedMW[island]/pools[island].givenMW
		}
	}
	// The units make up the rest by the room that each has. That is only where (3) starts.
	for g := range units {
		u, island := &units[g], c.network.Island(units[g].to)
		p := pools[island]
		switch moreMW := p.loadMW - shedMW[island] - p.givenMW + unusedMW[island] - p.importMW - p.mw; {
		case moreMW > 0 && p.highMW > p.mw:
			u.mw = min(u.mw+(u.highMW-u.mw)*moreMW/(p.highMW-p.mw), u.highMW)
		case moreMW < 0 && p.lowMW < p.mw:
			u.mw = max(u.mw+(u.mw-u.lowMW)*moreMW/(p.mw-p.lowMW), u.lowMW)
		}
	}
	return shedMW
}

// exchange sets the links between islands to cover as much of the shortages as can be: a maximum flow, by
// shortest augmenting paths. Where two islands compete for it, the one with the earlier bus is served first.
func (c *course) exchange(pools []pool) {
	var between []*source
	for g := len(c.planned.Units); g < len(c.sources); g++ {
		if link := &c.sources[g]; c.network.Island(link.from) != c.network.Island(link.to) {
			link.mw, between = 0, append(between, link)
		}
	}
	for island := 0; island < len(pools) && len(between) > 0; {
		if pools[island].spareMW() > -negligibleMW || !c.fetch(island, pools, between) {
			island++
		}
	}
}

// negligibleMW is far below any tolerance, and far above rounding.
const negligibleMW = 1e-8

// fetch brings power to an island from the nearest that can spare and send some, and reports whether there is one.
func (c *course) fetch(short int, pools []pool, links []*source) bool {
	// hop is how power leaves an island on its way: over which link and in which direction, and how much the rest of the way can take.
	type hop struct {
		island, next int
		link         *source
		sign, roomMW float64
	}
	hops := []hop{{island: short, roomMW: -pools[short].spareMW()}}
	for n := 0; n < len(hops); n++ {
		at := hops[n]
		if mw := min(pools[at.island].spareMW(), at.roomMW); mw > negligibleMW/2 {
			pools[at.island].importMW -= mw
			pools[short].importMW += mw
			for ; at.link != nil; at = hops[at.next] {
				at.link.mw = min(max(at.link.mw+at.sign*mw, at.link.lowMW), at.link.highMW)
			}
			return true
		}
		for _, link := range links {
			from, to := c.network.Island(link.from), c.network.Island(link.to)
			further := hop{from, n, link, 1, min(link.highMW-link.mw, at.roomMW)}
			if from == at.island {
				further = hop{to, n, link, -1, min(link.mw-link.lowMW, at.roomMW)}
			}
			isNew := !slices.ContainsFunc(hops, func(h hop) bool { return h.island == further.island })
			if (from == at.island || to == at.island) && further.roomMW > negligibleMW/2 && isNew {
				hops = append(hops, further)
			}
		}
	}
	return false
}
