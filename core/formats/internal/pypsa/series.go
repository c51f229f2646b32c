package pypsa

import (
	"math"
	"slices"
)

// series has a value for each snapshot, or one for them all.
type series []float64

func (s series) at(t int) float64 { return s[min(t, len(s)-1)] }

func (s series) lowest() float64  { return slices.Min(s) }
func (s series) highest() float64 { return slices.Max(s) }
func (s series) varies() bool     { return s.lowest() < s.highest() }

func (s series) mapped(f func(float64) float64) series {
	values := make(series, len(s))
	for t, value := range s {
		values[t] = f(value)
	}
	return values
}

func (s series) times(factor float64) series {
	return s.mapped(func(value float64) float64 { return product(value, factor) })
}

// product takes zero times infinity for zero.
func product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (s series) plus(other series) series {
	sum := make(series, max(len(s), len(other)))
	for t := range sum {
		sum[t] = s.at(t) + other.at(t)
	}
	return sum
}

// timeSeries is the component's column in the file of an attribute, or nil. A blank cell is NaN.
func (c *component) timeSeries(attribute string) series {
	columns, ok := c.series[attribute]
	if !ok {
		columns = c.readSeries(attribute)
		c.series[attribute] = columns
	}
	return columns[c]
}

// overTime is an attribute's time series, with its static value where that has none.
func (c *component) overTime(attribute string, static float64) series {
	values := slices.Clone(c.timeSeries(attribute))
	if values == nil {
		return series{static}
	}
	if slices.ContainsFunc(values, math.IsNaN) {
		c.notice("its time series of " + attribute + " has blank cells, which take the static value")
	}
	for t, value := range values {
		if math.IsNaN(value) {
			values[t] = static
		}
	}
	return values
}

// averaged is an attribute that cannot vary here, as its plain mean over the snapshots, and whether it is given at all.
func (c *component) averaged(attribute string) (mean float64, given bool) {
	values := c.overTime(attribute, c.number(attribute, 0))
	if mean = values[0]; values.varies() {
		c.notice(attribute + " varies in time, which is not modelled: its mean over the snapshots is used")
		mean = 0
		for _, value := range values {
			mean += value / float64(len(values))
		}
	}
	return mean, c.given(attribute) || c.timeSeries(attribute) != nil
}

// storedMW is the first snapshot's set point or, without one, what a solved folder holds as the result.
func (c *component) storedMW(result string) (float64, bool) {
	staticMW := c.number("p_set", math.NaN())
	values := c.timeSeries("p_set")
	switch {
	case values != nil && !math.IsNaN(values[0]):
	case c.given("p_set"):
		values = series{staticMW}
	default:
		values = c.timeSeries(result)
	}
	if values == nil || math.IsNaN(values[0]) {
		return 0, false
	}
	if slices.ContainsFunc(values, func(value float64) bool { return value != values[0] }) {
		c.notice("its dispatch varies in time, and p_mw holds that of the first snapshot")
	}
	return values[0], true
}
