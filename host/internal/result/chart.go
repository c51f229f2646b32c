package result

import (
	"github.com/gridwright/gridwright/core/method"
)

// Draw adds the charts that have rows to show. A faulty one draws a warning, since no picture is worth a run.
func (r *Result) Draw(charts ...method.Chart) {
	for _, c := range charts {
		table := r.Table(c.Table)
		if len(table.Rows) == 0 {
			continue
		}
		if err := c.Validate(table); err != nil {
			r.Warn("the report leaves out " + err.Error())
			continue
		}
		r.Charts = append(r.Charts, c)
	}
}

// ChartJSON is a chart as JSON holds it, with null for a raster's missing values.
type ChartJSON struct {
	method.Chart
	Raster *raster `json:"raster,omitempty"`
}

type raster struct {
	method.Raster
	Values []*float32 `json:"values"`
}

// NewChartJSON keeps a raster's values to the digits that a picture needs.
func NewChartJSON(c method.Chart) ChartJSON {
	if c.Raster == nil {
		return ChartJSON{Chart: c}
	}
	values := make([]*float32, len(c.Raster.Values))
	for i, value := range c.Raster.Values {
		if short := float32(value); finite(float64(short)) != nil {
			values[i] = &short
		}
	}
	return ChartJSON{c, &raster{*c.Raster, values}}
}

func (r *Result) charts() []ChartJSON {
	charts := make([]ChartJSON, len(r.Charts))
	for i, c := range r.Charts {
		charts[i] = NewChartJSON(c)
	}
	return charts
}

func (r *Result) fileNames() []string {
	names := make([]string, len(r.Files))
	for i, file := range r.Files {
		names[i] = file.Name
	}
	return names
}
