package block

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// runningCost is a source's cost per hour under the rules. A link's is the zero value.
type runningCost struct {
	curve  grid.Cost
	weight float64
	// unusedPerMWh is the price of what the unit leaves of availableMW.
	unusedPerMWh, availableMW float64
}

func (s *stage) runningCost(condition, source int) runningCost {
	unit := s.sources[source].unit
	if unit == nil || s.Rules.OperatingWeight == 0 {
		return runningCost{}
	}
	cost := runningCost{curve: s.Rules.RunningCost(s.Case.Conditions[condition].Unit(*unit)), weight: s.Rules.OperatingWeight}
	if unit.Profile != "" && s.Rules.CurtailmentCost != 0 {
		cost.unusedPerMWh = s.Rules.CurtailmentCost
		_, cost.availableMW = s.Case.Conditions[condition].RangeMW(*unit)
	}
	return cost
}

func (c runningCost) free() bool {
	perMWh, fixedPerH := c.tangent(0)
	return perMWh == 0 && fixedPerH == 0 && !c.curved()
}

func (c runningCost) curved() bool { return !c.curve.Linear() }

func (c runningCost) tangent(outputMW float64) (perMWh, fixedPerH float64) {
	if c.weight == 0 {
		return 0, 0
	}
	perMWh, fixedPerH = c.curve.Tangent(outputMW)
	return c.weight * (perMWh - c.unusedPerMWh), c.weight * (fixedPerH + c.unusedPerMWh*c.availableMW)
}

func (c runningCost) perHour(outputMW float64) float64 {
	perMWh, fixedPerH := c.tangent(outputMW)
	return fixedPerH + perMWh*outputMW
}

// curve holds a convex cost from below by tangents. The output's column pays the
// tangent at minMW, and the column excess pays the rest.
type curve struct {
	model          *Model
	cost           runningCost
	output, excess int
	on             linear.Affine
	minMW, maxMW   float64
	touchedMW      []float64
	// rowScale multiplies the rows, so that the LP's tolerance is small beside this unit's costs.
	rowScale float64
}

// curveTolerance is the share of a unit's cost by which its tangents may fall short.
const curveTolerance = 1e-8

func (m *Model) addCurve(c *curve, share float64) {
	c.model = m
	perMWh, fixedPerH := c.above(c.maxMW)
	c.rowScale = 100 / min(max(fixedPerH+perMWh*c.maxMW, 1e-6), 1)
	c.excess = m.sink.column("curve_cost", zero, linear.Constant(max(fixedPerH+perMWh*c.maxMW, 0)+1), share, 0)
	points := c.cost.curve.Points
	for i := 1; i < len(points); i++ {
		if points[i-1].MW >= c.minMW && points[i-1].MW < c.maxMW {
			c.touch((points[i-1].MW + points[i].MW) / 2)
		}
	}
	if len(points) == 0 {
		count := 2
		if _, whole := m.form.(angleForm); whole {
			count = 32 // each further round would be a whole MILP
		}
		for i := 1; i <= count; i++ {
			c.touch(c.minMW + (c.maxMW-c.minMW)*float64(i)/float64(count))
		}
	}
	m.curves = append(m.curves, c)
}

// above is the tangent at outputMW, less the tangent at minMW.
func (c *curve) above(outputMW float64) (perMWh, fixedPerH float64) {
	perMWh, fixedPerH = c.cost.tangent(outputMW)
	basePerMWh, baseFixedPerH := c.cost.tangent(c.minMW)
	return perMWh - basePerMWh, fixedPerH - baseFixedPerH
}

func (c *curve) touch(outputMW float64) {
	c.touchedMW = append(c.touchedMW, outputMW)
	if perMWh, fixedPerH := c.above(outputMW); perMWh != 0 {
		c.model.sink.row("curve_tangent", c.on.Times(c.rowScale*fixedPerH), noUpperBound,
			[]int32{int32(c.excess), int32(c.output)}, []float64{c.rowScale, -c.rowScale * perMWh})
	}
}

func (c *curve) separate(values, point []float64) int {
	on := c.on.At(point)
	if on < 1e-6 {
		return 0
	}
	outputMW := min(max(values[c.output]/on, c.minMW), c.maxMW)
	perMWh, fixedPerH := c.above(outputMW)
	missingPerH := on*(fixedPerH+perMWh*outputMW) - values[c.excess]
	if missingPerH <= 2e-7/c.rowScale+curveTolerance*math.Abs(c.cost.perHour(outputMW)) || slices.Contains(c.touchedMW, outputMW) {
		return 0
	}
	c.touch(outputMW)
	return 1
}
