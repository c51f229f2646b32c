package verify

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// point is a dispatch, with its flows in the intact network. It never changes.
type point struct {
	c           *condition
	outputMW    []float64 // by asset
	shedMW      []float64 // by bus
	injectionMW []float64
	flowMW      []float64
	// Under a stored dispatch, pools are the islands of the point's state. madeUpMW,
	// by bus or nil, is injection that balances those that have no unit to do it.
	pools    []pool
	madeUpMW []float64
}

// newPoint is a normal state. A stored dispatch takes its outputs from (8).
func (c *condition) newPoint(outputMW, shedMW []float64) *point {
	if c.isStored() {
		return c.shared(c.sys.normal, c.sys.intact, shedMW)
	}
	return (&point{c: c, outputMW: outputMW, shedMW: shedMW}).solve()
}

// movedTo is the point in the same state with other outputs and shed load.
func (p *point) movedTo(outputMW, shedMW []float64) *point {
	moved := *p
	moved.outputMW, moved.shedMW = outputMW, shedMW
	return moved.solve()
}

// solve completes a new point.
func (p *point) solve() *point {
	c := p.c
	p.injectionMW, p.flowMW = make([]float64, len(c.loadMW)), make([]float64, len(c.sys.Branches))
	for i, loadMW := range c.loadMW {
		p.injectionMW[i] = p.shedMW[i] - loadMW
	}
	addScaled(p.injectionMW, 1, p.madeUpMW)
	for g, a := range c.sys.assets {
		a.inject(p.injectionMW, p.outputMW[g])
	}
	c.sys.network.Solve(p.injectionMW, nil, p.flowMW)
	return p
}

// struck is the point right after an outage, before anything moves on purpose. Load that is cut off counts as shed.
func (p *point) struck(s *state, t *topology) *point {
	shedMW := p.shedMW
	if len(s.cutOffBuses) > 0 {
		shedMW = slices.Clone(shedMW)
		for _, bus := range s.cutOffBuses {
			shedMW[bus] = p.c.loadMW[bus]
		}
	}
	switch {
	case len(s.assets) == 0 && t.islands == p.c.sys.intact.islands:
		return p
	case p.c.isStored():
		return p.c.shared(s, t, shedMW)
	case len(s.cutOffBuses) == 0 && !slices.ContainsFunc(s.assets, func(g int) bool { return p.outputMW[g] != 0 }):
		return p
	}
	outputMW := slices.Clone(p.outputMW)
	for _, g := range s.assets {
		outputMW[g] = 0
	}
	return p.movedTo(outputMW, shedMW)
}

func (p *point) servedMW(bus int) float64 { return p.c.loadMW[bus] - p.shedMW[bus] }

// perHour is the true cost of the point.
func (p *point) perHour() (running, shedding float64) {
	for g := range p.c.sys.Units {
		running += p.c.runningPerHour(g, p.outputMW[g])
	}
	running += p.c.sys.rules.LossPrice() * p.lossMW()
	for _, i := range p.c.sheddable {
		shedding += p.c.shedPrice(i) * p.shedMW[i]
	}
	return running, shedding
}

// energy is that of one hour.
func (p *point) energy() Energy {
	e := Energy{LossesMWh: p.lossMW()}
	for _, mw := range p.shedMW {
		e.ShedMWh += mw
	}
	for g, u := range p.c.sys.Units {
		if mw := p.outputMW[g]; u.Store == nil {
			if e.GenerationMWh, e.EmissionsT = e.GenerationMWh+mw, e.EmissionsT+u.CO2TPerMWh*mw; u.Renewable {
				e.RenewableMWh += mw
			}
		}
	}
	return e
}

func (c *condition) runningPerHour(unit int, outputMW float64) float64 {
	perMWh, fixedPerH := c.tangent(unit, outputMW)
	return fixedPerH + perMWh*outputMW
}

// tangent is that of a unit's weighted running and curtailment cost. An unlimited unit has nothing to curtail.
func (c *condition) tangent(unit int, outputMW float64) (perMWh, fixedPerH float64) {
	u, rules := &c.sys.Units[unit], &c.sys.rules
	perMWh, fixedPerH = rules.RunningCost(*u).Tangent(outputMW)
	if maxMW := c.ranges[unit].highMW; u.Profile != "" && maxMW < inf {
		perMWh -= rules.CurtailmentCost
		fixedPerH += rules.CurtailmentCost * maxMW
	}
	return rules.OperatingWeight * perMWh, rules.OperatingWeight * fixedPerH
}

func (c *condition) shedPrice(bus int) float64 {
	perMWh, _ := c.sys.rules.ShedPrice(c.sys.Buses[bus])
	return perMWh
}

func (p *point) dispatch() grid.Dispatch {
	d := grid.Dispatch{Condition: p.c.ID, OutputMW: make(map[string]float64, len(p.outputMW)), ShedMW: map[string]float64{}}
	for g, a := range p.c.sys.assets {
		d.OutputMW[a.id] = p.outputMW[g]
	}
	for _, i := range p.c.sheddable {
		if p.shedMW[i] != 0 {
			d.ShedMW[p.c.sys.Buses[i].ID] = p.shedMW[i]
		}
	}
	return d
}
