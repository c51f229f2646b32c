package grid

// Cost is a unit's running cost per hour, convex in its output p:
// FixedPerH + PerMWh·p + PerMW2H·p², or the curve through Points where there are any.
type Cost struct {
	FixedPerH, PerMWh, PerMW2H float64
	// Points are none, or at least two with rising MW and slopes. The end segments extend outward.
	Points []CostPoint
}

// CostPoint is a corner of a piecewise-linear cost curve.
type CostPoint struct{ MW, PerH float64 }

// Linear reports whether one straight line gives the cost at every output.
func (c Cost) Linear() bool { return c.PerMW2H == 0 && len(c.Points) <= 2 }

// PerHour is the cost of running at outputMW.
func (c Cost) PerHour(outputMW float64) float64 {
	perMWh, fixedPerH := c.Tangent(outputMW)
	return fixedPerH + perMWh*outputMW
}

// Tangent is a line that touches the curve at outputMW and is nowhere above it.
func (c Cost) Tangent(outputMW float64) (perMWh, fixedPerH float64) {
	if len(c.Points) == 0 {
		return c.PerMWh + 2*c.PerMW2H*outputMW, c.FixedPerH - c.PerMW2H*outputMW*outputMW
	}
	i := 1
	for i < len(c.Points)-1 && c.Points[i].MW < outputMW {
		i++
	}
	a, b := c.Points[i-1], c.Points[i]
	perMWh = (b.PerH - a.PerH) / (b.MW - a.MW)
	return perMWh, a.PerH - perMWh*a.MW
}
