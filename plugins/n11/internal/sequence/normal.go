package sequence

import (
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

func (m *master) investment(fixed *grid.Plan) {
	var annual linear.Affine
	for _, k := range m.offered.Candidates {
		previous := one
		for n := 1; n <= k.MaxCount; n++ {
			built := m.binary("built")
			m.atMost("circuit_order", built, previous)
			m.built[grid.CircuitID(k.ID, n)], m.circuits, previous = built, append(m.circuits, k.ID), built
			annual = annual.Plus(built.Times(m.rules.AnnualCost(k)))
		}
	}
	m.builds, m.unit = len(m.circuits), m.column("one", 1, 1).Terms[0].Var
	if fixed != nil {
		annual.Constant = m.rules.Investment(m.original, *fixed)
	}
	if m.charge(annual); m.rules.Budget != nil && fixed == nil {
		scale := 1e3 / max(*m.rules.Budget, 1)
		m.atMost("budget", annual.Times(scale), linear.Constant(*m.rules.Budget*scale))
	}
}

// alwaysOn reports whether a source has nothing to gain by stopping, so that it needs no commitment.
func (m *master) alwaysOn(g int) bool {
	u := m.sources[g].unit
	return u == nil || u.MinMW <= 0 && u.MaxMW >= 0 && u.Cost.PerHour(0) <= 0 && u.StartupCost == 0 && u.ShutdownCost == 0 && u.InitialH >= 0
}

func (m *master) commitment(t, g int) {
	sl, u, h := &m.slots[t][g], m.sources[g].unit, &m.hours[t]
	built := m.standing(m.sources[g].id)
	if m.alwaysOn(g) {
		sl.on = built
		m.limit(m.schedule, t, g)
		return
	}
	sl.on = m.binary("on")
	if _, known := m.wasOn(m.schedule, t, g); known {
		m.isWhole[len(m.lower)] = true
		sl.start = m.column("start", 0, 1)
	}
	m.limit(m.schedule, t, g)
	m.atMost("stop", zero, sl.stop)
	if m.keepsRunning {
		const rewardPerMWh = 1e4
		m.charge(sl.highMW.Times(-rewardPerMWh * m.moneyUnit))
	}
	// recent sums the switches that still bind: those of the day, and the one before it.
	recent := func(minimumH, initialH float64, of func(*slot) linear.Affine) linear.Affine {
		sum := of(sl)
		for back := 1; back < h.number && float64(back) < minimumH; back++ {
			sum = sum.Plus(of(&m.slots[t-back][g]))
		}
		if initialH > 0 && initialH+float64(h.number-1) < minimumH {
			sum = sum.Plus(built)
		}
		return sum
	}
	m.atMost("min_up", recent(u.MinUpH, u.InitialH, func(sl *slot) linear.Affine { return sl.start }), sl.on)
	m.atMost("min_down", recent(u.MinDownH, -u.InitialH, func(sl *slot) linear.Affine { return sl.stop }), minus(built, sl.on))
}

func (m *master) output(t, g int) {
	sl := &m.slots[t][g]
	sl.outputMW = m.bounded("output", sl.lowMW, sl.highMW)
	m.atMost("ramp_up", minus(sl.outputMW, sl.beforeMW), sl.upMW)
	m.atMost("ramp_down", minus(sl.beforeMW, sl.outputMW), sl.downMW)
	if m.sources[g].unit != nil {
		m.runningCost(t, g)
	}
}

func (m *master) normalInjections(t int) []linear.Affine {
	h, outputMW := &m.hours[t], make([]linear.Affine, len(m.sources))
	for i, bus := range m.c.Buses {
		if perMWh, allowed := m.rules.ShedPrice(bus); allowed && h.loadMW[i] > 0 {
			m.isShed[len(m.lower)] = true
			m.shedMW[t][i] = m.column("shed", 0, h.loadMW[i])
			m.charge(m.shedMW[t][i].Times(perMWh * h.WeightHours()))
		}
	}
	for g := range outputMW {
		outputMW[g] = m.slots[t][g].outputMW
	}
	return m.injections(t, outputMW)
}

// injections are those of some outputs, where each bus is served what it is in the normal state.
func (m *master) injections(t int, outputMW []linear.Affine) []linear.Affine {
	injectionMW := make([]linear.Affine, len(m.c.Buses))
	for i, loadMW := range m.hours[t].loadMW {
		injectionMW[i] = m.shedMW[t][i].Shifted(-loadMW)
	}
	for g, src := range m.sources {
		if injectionMW[src.in] = injectionMW[src.in].Plus(outputMW[g]); src.out != nowhere {
			injectionMW[src.out] = minus(injectionMW[src.out], outputMW[g])
		}
	}
	return injectionMW
}
