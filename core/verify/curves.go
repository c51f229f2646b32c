package verify

import (
	"math"

	"github.com/gridwright/gridwright/core/lp"
)

const (
	// costGap is how far the true cost may be above the LP's bound, as a share.
	costGap = 1e-7
	// negligibleCost is the least gap, per hour, that a unit's tangent can be relied on to close.
	negligibleCost = 1e-6
)

// curve is a column that tangents hold above a unit's convex cost.
type curve struct {
	unit   int
	column lp.Column
}

func (m *dispatchModel) addCurve(unit int) {
	k := curve{unit, m.AddColumn("cost", -inf, inf, m.weight)}
	m.curves = append(m.curves, k)
	points, whole := m.c.sys.Units[unit].Cost.Points, m.c.ranges[unit]
	for n := 1; n < len(points); n++ {
		m.costTangent(k, (points[n-1].MW+points[n].MW)/2)
	}
	if len(points) > 0 {
		return
	}
	if m.costTangent(k, whole.lowMW); whole.highMW > whole.lowMW && whole.highMW < inf {
		m.costTangent(k, whole.highMW)
	}
}

func (m *dispatchModel) costTangent(k curve, atMW float64) {
	perMWh, fixedPerH := m.c.tangent(k.unit, atMW)
	m.AddRow("cost", fixedPerH, inf, lp.Term{Column: k.column, Factor: 1}, lp.Term{Column: m.column(k.unit), Factor: -perMWh})
}

// refineCosts adds tangents at the solution if its true cost is too far above the bound, and counts them.
func (m *dispatchModel) refineCosts() (added int) {
	p := m.in.point
	gap := func(k curve) float64 { return m.c.runningPerHour(k.unit, p.outputMW[k.unit]) - m.values[k.column] }
	total := 0.0
	for _, k := range m.curves {
		total += gap(k)
	}
	running, shedding := p.perHour()
	allowed := costGap * math.Abs(running+shedding)
	if total <= allowed {
		return 0
	}
	for _, k := range m.curves {
		if gap(k) > max(negligibleCost, allowed/float64(len(m.curves))) {
			m.costTangent(k, p.outputMW[k.unit])
			added++
		}
	}
	return added
}
