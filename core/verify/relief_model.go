package verify

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp"
)

const (
	// imbalancePrice is W. No overload is worth an imbalance, and a deficit is laid to the loads before the units.
	imbalancePrice = 1e3
	forcePrice     = 2 * imbalancePrice
	// leastFactor is the size below which a shift factor is rounding error.
	leastFactor = 1e-9
	// negligibleMW is the solver's own rounding.
	negligibleMW = 1e-8
)

// reliefModel is the LP of a relief. Its first columns are the levers.
type reliefModel struct {
	lp.Model
	relief
	sys          *system
	mayUnbalance bool
	// rough is set until sharpen is called.
	rough       bool
	levers      []lever
	startFlowMW []float64
	balanceRows []lp.Row   // by island
	totalRows   []totalRow // by island
	shedRow     lp.Row     // or none
	limits      []limitRow
	limited     map[int]bool
}

// lever is a change from the start, in one direction: of an asset's output, or of the injection at a bus.
type lever struct {
	bus, asset int // asset is none for a bus
	sign       float64
	// unbalanced marks a change that the rules do not allow.
	unbalanced bool
}

// totalRow is (9), with the columns by which it may be missed, or none.
type totalRow struct {
	row            lp.Row
	short, surplus lp.Column
}

type limitRow struct {
	row    lp.Row
	branch int
	perBus []float64
}

func newReliefModel(r relief, mayUnbalance bool) *reliefModel {
	sys := r.start.c.sys
	m := &reliefModel{
		relief: r, sys: sys, mayUnbalance: mayUnbalance, rough: true,
		startFlowMW: make([]float64, len(sys.Branches)), shedRow: none, limited: map[int]bool{},
	}
	r.topology.flows(r.start, m.startFlowMW)
	m.redispatch()          // (6)
	shed := m.furtherShed() // (7)
	if mayUnbalance && !sys.stored {
		m.unservedLoad(shed)
		m.forcedOutput()
	}
	m.islandBalance() // (4), and (11)
	m.islandTotals()  // (9)
	return m
}

// addLever returns none for a lever with no room.
func (m *reliefModel) addLever(name string, v lever, roomMW, price float64) lp.Column {
	if !(roomMW > 0) { // an unlimited range less an unlimited reach is NaN
		return none
	}
	if v.unbalanced && m.hard {
		price = 1
	}
	m.levers = append(m.levers, v)
	return m.AddColumn(name, 0, roomMW, price)
}

func (m *reliefModel) redispatch() {
	for g, reach := range m.reach {
		bus, startMW := m.sys.assets[g].to, m.start.outputMW[g]
		m.addLever("raise", lever{bus: bus, asset: g, sign: 1}, reach.highMW-startMW, roughMovePrice)
		m.addLever("lower", lever{bus: bus, asset: g, sign: -1}, startMW-reach.lowMW, roughMovePrice)
	}
}

func (m *reliefModel) furtherShed() (byBus map[int]lp.Column) {
	byBus = map[int]lp.Column{}
	var all []lp.Term
	for _, i := range m.sheddable {
		if shed := m.addLever("shed", lever{bus: i, asset: none, sign: 1}, m.start.servedMW(i), 2*roughMovePrice); shed != none {
			byBus[i], all = shed, append(all, lp.Term{Column: shed, Factor: 1})
		}
	}
	if m.maxShedMW > 0 {
		m.shedRow = m.AddRow("max_shed", -inf, m.maxShedMW, all...)
	}
	return byBus
}

// unservedLoad lets each bus's load, positive or negative, go toward 0.
func (m *reliefModel) unservedLoad(shed map[int]lp.Column) {
	for i := range m.sys.Buses {
		servedMW, price := m.start.servedMW(i), imbalancePrice
		if servedMW < 0 {
			price = forcePrice + imbalancePrice // a surplus is laid to the units first
		}
		unserved := m.addLever("unserved", lever{i, none, math.Copysign(1, servedMW), true}, math.Abs(servedMW), price)
		if allowed, ok := shed[i]; ok {
			m.AddRow("served", -inf, servedMW, lp.Term{Column: unserved, Factor: 1}, lp.Term{Column: allowed, Factor: 1})
		}
	}
}

// forcedOutput lets each surviving asset leave its reach, at least as far as 0.
// To keep V convex it may go anywhere in its range, unless limits are hard.
func (m *reliefModel) forcedOutput() {
	for g, reach := range m.reach {
		if m.state.loses(g) {
			continue
		}
		bus, widest := m.sys.assets[g].to, m.start.c.ranges[g].reaching(0)
		if m.hard {
			widest = reach.reaching(0)
		}
		m.addLever("force_up", lever{bus, g, 1, true}, widest.highMW-reach.highMW, forcePrice)
		m.addLever("force_down", lever{bus, g, -1, true}, reach.lowMW-widest.lowMW, forcePrice)
	}
}

func (m *reliefModel) islandBalance() {
	terms := make([][]lp.Term, m.topology.islands)
	add := func(bus, j int, factor float64) {
		island := m.topology.islandOfBus[bus]
		terms[island] = append(terms[island], lp.Term{Column: lp.Column(j), Factor: factor})
	}
	for j, v := range m.levers {
		if add(v.bus, j, v.sign); v.asset != none && !m.sys.assets[v.asset].isUnit() {
			add(m.sys.assets[v.asset].from, j, -v.sign)
		}
	}
	for island, surplusMW := range m.topology.surpluses(m.start.injectionMW) {
		m.balanceRows = append(m.balanceRows, m.AddRow("balance", -surplusMW, -surplusMW, terms[island]...))
	}
}

func (m *reliefModel) islandTotals() {
	terms := make([][]lp.Term, len(m.totals))
	for j, v := range m.levers {
		if m.totals != nil && v.asset != none && m.sys.assets[v.asset].isUnit() && !m.sys.assets[v.asset].isStore {
			island := m.topology.islandOfBus[v.bus]
			terms[island] = append(terms[island], lp.Term{Column: lp.Column(j), Factor: v.sign})
		}
	}
	for island, total := range m.totals {
		r := totalRow{short: none, surplus: none}
		if m.mayUnbalance {
			r.short, r.surplus = m.AddColumn("short", 0, inf, imbalancePrice), m.AddColumn("surplus", 0, inf, imbalancePrice)
			terms[island] = append(terms[island], lp.Term{Column: r.short, Factor: -1}, lp.Term{Column: r.surplus, Factor: 1})
		}
		givenMW := m.start.pools[island].givenMW()
		r.row = m.AddRow("total", total.lowMW-givenMW, total.highMW-givenMW, terms[island]...)
		m.totalRows = append(m.totalRows, r)
	}
}

// branchLimit adds (5).
func (m *reliefModel) branchLimit(l int) {
	perBus := m.topology.shiftFactors(l)
	terms := make([]lp.Term, 0, len(m.levers)+2)
	for j, v := range m.levers {
		factor := perBus[v.bus]
		if v.asset != none {
			factor = m.sys.assets[v.asset].across(perBus)
		}
		if math.Abs(factor) > leastFactor {
			terms = append(terms, lp.Term{Column: lp.Column(j), Factor: v.sign * factor})
		}
	}
	overload := func(mostMW, price float64) {
		for _, sign := range []float64{-1, 1} {
			terms = append(terms, lp.Term{Column: m.AddColumn("overload", 0, mostMW, price), Factor: sign})
		}
	}
	if m.capsMW != nil {
		overload(m.capsMW[l], 1)
		overload(inf, imbalancePrice/2)
	} else if !m.hard {
		overload(inf, 1)
	}
	lowMW, highMW := m.flowBounds(l)
	m.limits, m.limited[l] = append(m.limits, limitRow{m.AddRow("limit", lowMW, highMW, terms...), l, perBus}), true
}

func (m *reliefModel) flowBounds(l int) (lowMW, highMW float64) {
	limitMW := m.limitMW[l]
	if m.rough && !m.hard {
		limitMW *= roughLoading
	}
	return -limitMW - m.startFlowMW[l], limitMW - m.startFlowMW[l]
}

// sharpen restores the true limits, and makes what the rules allow free.
func (m *reliefModel) sharpen() {
	m.rough = false
	for _, limit := range m.limits {
		lowMW, highMW := m.flowBounds(limit.branch)
		m.SetRowBounds(limit.row, lowMW, highMW)
	}
	for j, v := range m.levers {
		if !v.unbalanced {
			m.SetCost(lp.Column(j), 0)
		}
	}
}

// read judges a solution by a power flow, not by the LP's own rows.
func (m *reliefModel) read(solution *lp.Solution, flowMW []float64) *relieved {
	outputMW, shedMW := slices.Clone(m.start.outputMW), slices.Clone(m.start.shedMW)
	best := &relieved{relief: &m.relief, flowMW: flowMW, objective: solution.Objective}
	for j, v := range m.levers {
		mw := v.sign * max(0, solution.Values[j])
		if v.asset == none {
			shedMW[v.bus] += mw
		} else {
			outputMW[v.asset] += mw
		}
		if v.unbalanced && mw != 0 {
			u := imbalance{v.bus, v.asset, mw}
			best.imbalances, best.breaches = append(best.imbalances, u), append(best.breaches, m.breachOf(u))
		}
	}
	for island, r := range m.totalRows {
		if m.mayUnbalance && solution.Values[r.short] != solution.Values[r.surplus] {
			shortMW := solution.Values[r.short] - solution.Values[r.surplus]
			best.breaches = append(best.breaches, m.start.c.islandBreach(m.state, m.start.pools[island], shortMW))
		}
	}
	best.point = m.start.movedTo(outputMW, shedMW)
	m.topology.flows(best.point, flowMW)
	for l, mw := range flowMW {
		if excessMW := math.Abs(mw) - m.limitMW[l]; excessMW > negligibleMW && m.sys.Branches[l].Monitored {
			best.breaches = append(best.breaches, breach{m.state, m.sys.Branches[l].ID, overLimit, excessMW})
		}
	}
	return best
}

func (m *reliefModel) breachOf(u imbalance) breach {
	switch {
	case u.asset != none:
		return breach{m.state, m.sys.assets[u.asset].id, stuckAsset, math.Abs(u.mw)}
	case u.mw < 0:
		return breach{m.state, m.sys.Buses[u.bus].ID, trappedInjection, -u.mw}
	}
	return breach{m.state, m.sys.Buses[u.bus].ID, unservedLoad, u.mw}
}

// readPrices uses that an injection lowers the bounds of its island's row by 1, and of a limit by its shift factor.
func (m *reliefModel) readPrices(solution *lp.Solution, best *relieved) {
	best.prices = make([]float64, len(m.sys.Buses))
	for i, island := range m.topology.islandOfBus {
		best.prices[i] = -solution.RowDuals[m.balanceRows[island]]
	}
	for _, limit := range m.limits {
		if perMW := -solution.RowDuals[limit.row]; perMW != 0 {
			addScaled(best.prices, perMW, limit.perBus)
			best.multipliers = append(best.multipliers, multiplier{limit.branch, perMW})
		}
	}
	best.totalPrices = make([]float64, len(m.totalRows))
	for island, r := range m.totalRows {
		if m.start.pools[island].shareMW > 0 {
			best.totalPrices[island] = solution.RowDuals[r.row]
		}
	}
	best.shedPrice, best.forcePrice = inf, inf
	if m.mayUnbalance && !m.sys.stored {
		best.shedPrice, best.forcePrice = imbalancePrice, forcePrice
	}
	if m.shedRow != none {
		best.shedPrice = min(best.shedPrice, -solution.RowDuals[m.shedRow])
	}
}
