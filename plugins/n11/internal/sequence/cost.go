package sequence

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// curve holds a unit's cost in one hour from below, by tangents that count only while it runs.
type curve struct {
	grid.Cost
	*slot
	// perH is the tangent at the minimum, plus the variable excess.
	perH, excess linear.Affine
	touchedMW    []float64
}

func (m *master) runningCost(t, g int) {
	u, sl, h := m.sources[g].unit, &m.slots[t][g], &m.hours[t]
	weight := m.rules.OperatingWeight * h.WeightHours()
	if weight == 0 {
		return
	}
	c := &curve{Cost: u.Cost, slot: sl}
	minMW, maxMW := m.rangeMW(t, g)
	if c.perH = c.tangent(minMW); !u.Cost.Linear() {
		c.excess = m.column("curve_cost", 0, math.Inf(1))
		c.perH = c.perH.Plus(c.excess)
		for i := 1; i < len(c.Points); i++ {
			m.touch(c, (c.Points[i-1].MW+c.Points[i].MW)/2)
		}
		if len(c.Points) == 0 {
			m.touch(c, maxMW)
		}
		m.curves = append(m.curves, c)
	}
	m.charge(c.perH.Plus(m.otherCost(m.schedule, t, g)).Times(weight))
}

// otherCost is that of a unit's starts, stops and curtailment in an hour.
func (s *system) otherCost(sc *schedule, t, g int) linear.Affine {
	u, sl := s.sources[g].unit, &sc.slots[t][g]
	cost := sl.start.Times(u.StartupCost).Plus(sl.stop.Times(u.ShutdownCost))
	if u.Profile == "" {
		return cost
	}
	_, availableMW := s.rangeMW(t, g)
	return cost.Plus(minus(sc.standing(u.ID).Times(availableMW), sl.outputMW).Times(s.rules.CurtailmentCost))
}

func (c *curve) tangent(outputMW float64) linear.Affine {
	perMWh, fixedPerH := c.Tangent(outputMW)
	return c.outputMW.Times(perMWh).Plus(c.on.Times(fixedPerH))
}

func (m *master) touch(c *curve, outputMW float64) {
	c.touchedMW = append(c.touchedMW, outputMW)
	m.atMost("cost_tangent", c.tangent(outputMW), c.perH)
}

// refine adds tangents where a point's cost falls short by more than a share of it, and reports whether there were any.
func (m *master) refine(point []float64, share float64) (added bool) {
	for _, c := range m.curves {
		on := c.on.At(point)
		if on < wholeTolerance {
			continue
		}
		outputMW := c.outputMW.At(point) / on
		perH := on * c.PerHour(outputMW)
		if perH-c.perH.At(point) > share*math.Abs(perH)+roundingMW && !slices.Contains(c.touchedMW, outputMW) {
			m.touch(c, outputMW)
			added = true
		}
	}
	return added
}

// costs prices a plan and its dispatch on the true curves.
func (st *Study) costs(plan grid.Plan, dispatch []grid.Dispatch) grid.Costs {
	s := st.newSystem(st.original.With(plan))
	sc, costs := s.scheduleOf(dispatch), grid.Costs{Investment: st.rules.Investment(st.original, plan)}
	for t, h := range s.hours {
		for g, u := range s.c.Units {
			sl := &sc.slots[t][g]
			perH := sl.on.Constant*u.Cost.PerHour(sl.outputMW.Constant) + s.otherCost(sc, t, g).Constant
			costs.Operation += st.rules.OperatingWeight * h.WeightHours() * perH
		}
		for i, bus := range s.c.Buses {
			perMWh, _ := st.rules.ShedPrice(bus)
			costs.Shedding += h.WeightHours() * perMWh * sc.shedMW[t][i].Constant
		}
	}
	return costs
}
