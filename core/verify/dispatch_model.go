package verify

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp"
)

// dispatchModel is the LP of a condition's normal state, (1) to (3). Its first columns are x, and then s.
type dispatchModel struct {
	lp.Model
	scrutiny
	c *condition
	// decisions is the number of columns of x and s.
	decisions int
	curves    []curve
	// allowanceMW is what each failure may keep, unless slack is set: then each has a column that is minimised.
	allowanceMW float64
	slack       map[slackKey]lp.Column
	// watched are the outages that have a tangent.
	watched       []*state
	rounds, terms int

	// values is the last solution, and in its inspection.
	values []float64
	in     *inspection
}

type slackKey struct {
	state  *state
	branch int
}

func newDispatchModel(c *condition, how scrutiny) *dispatchModel {
	m := &dispatchModel{c: c, scrutiny: how, decisions: len(c.ranges) + len(c.sheddable)}
	for g, whole := range c.ranges {
		m.AddColumn(c.sys.assets[g].id, whole.lowMW, whole.highMW, 0)
	}
	for _, i := range c.sheddable {
		m.AddColumn("shed", 0, max(0, c.loadMW[i]), 0)
	}
	m.islandBalance() // (1)
	return m
}

func (m *dispatchModel) shedColumn(n int) lp.Column { return lp.Column(len(m.c.ranges) + n) }

func (m *dispatchModel) islandBalance() {
	t := m.c.sys.intact
	terms := make([][]lp.Term, t.islands)
	add := func(bus int, column lp.Column, factor float64) {
		terms[t.islandOfBus[bus]] = append(terms[t.islandOfBus[bus]], lp.Term{Column: column, Factor: factor})
	}
	for g, a := range m.c.sys.assets {
		if add(a.to, lp.Column(g), 1); !a.isUnit() {
			add(a.from, lp.Column(g), -1)
		}
	}
	for n, i := range m.c.sheddable {
		add(i, m.shedColumn(n), 1)
	}
	for island, loadMW := range t.surpluses(m.c.loadMW) {
		m.AddRow("balance", loadMW, loadMW, terms[island]...)
	}
}

// priceOperation makes the objective the cost of an hour.
func (m *dispatchModel) priceOperation(allowanceMW float64) {
	m.allowanceMW = allowanceMW
	for g, u := range m.c.sys.Units {
		if u.Cost.Linear() || m.c.sys.rules.OperatingWeight == 0 {
			perMWh, _ := m.c.tangent(g, 0)
			m.SetCost(lp.Column(g), perMWh)
		} else {
			m.addCurve(g)
		}
	}
	for n, i := range m.c.sheddable {
		m.SetCost(m.shedColumn(n), m.c.shedPrice(i))
	}
}

// priceViolation makes the objective the total violation, plus at most lead for each MW of output or shed load.
func (m *dispatchModel) priceViolation(lead float64) {
	if m.slack == nil {
		m.slack = map[slackKey]lp.Column{}
	}
	perMWh, dearest := make([]float64, len(m.c.sys.Units)), 1.0
	for g, u := range m.c.sys.Units {
		perMWh[g], _ = u.Cost.Tangent(m.c.ranges[g].lowMW)
		dearest = max(dearest, math.Abs(perMWh[g]))
	}
	for g := range perMWh {
		m.SetCost(lp.Column(g), lead*perMWh[g]/(2*dearest))
	}
	for n := range m.c.sheddable {
		m.SetCost(m.shedColumn(n), lead)
	}
}

// accept takes a solution, and reports whether its dispatch is a new one.
func (m *dispatchModel) accept(values []float64) (moved bool) {
	m.rounds++
	moved = m.in == nil || !slices.EqualFunc(values[:m.decisions], m.values[:m.decisions], func(a, b float64) bool {
		return math.Abs(a-b) <= negligibleMW
	})
	if !moved {
		copy(values, m.values[:m.decisions]) // stay at the inspected point
	}
	m.values = values
	return moved
}

func (m *dispatchModel) point() *point {
	outputMW, shedMW := make([]float64, len(m.c.ranges)), make([]float64, len(m.c.loadMW))
	for g, whole := range m.c.ranges {
		outputMW[g] = whole.nearest(m.values[g])
	}
	for n, i := range m.c.sheddable {
		shedMW[i] = max(0, min(m.values[m.shedColumn(n)], m.c.loadMW[i]))
	}
	return m.c.newPoint(outputMW, shedMW)
}
