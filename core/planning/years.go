package planning

import "github.com/gridwright/gridwright/core/grid"

// MoneyUnit is the unit of a table's column that holds an objective or a part of one. With years those are present values.
func MoneyUnit(c *grid.Case) string {
	if len(c.Years) > 0 {
		return "money"
	}
	return "money/year"
}

// MeanYearHours gives each condition's hours in a mean year of its scenario. A listed year counts for all that it stands for.
func MeanYearHours(c *grid.Case, rules grid.Rules) []float64 {
	stages, hours, years := c.Stages(rules), make([]float64, len(c.Conditions)), 0
	for _, stage := range stages {
		years += stage.Span
	}
	for _, stage := range stages {
		for _, i := range stage.Conditions {
			hours[i] = c.Conditions[i].Hours * float64(stage.Span) / float64(years)
		}
	}
	return hours
}
