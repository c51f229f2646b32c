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

// chart is a chart as JSON holds it, with null for a raster's missing values.
type chart struct {
	method.Chart
	Raster *raster `json:"raster,omitempty"`
}

type raster struct {
	method.Raster
	Values []*float32 `json:"values"`
}

func (r *Result) charts() []chart {
	charts := make([]chart, len(r.Charts))
	for i, c := range r.Charts {
		charts[i].Chart = c
		if c.Raster == nil {
			continue
		}
		charts[i].Raster = &raster{*c.Raster, make([]*float32, len(c.Raster.Values))}
		for j, value := range c.Raster.Values {
			if short := float32(value); finite(float64(short)) != nil {
				charts[i].Raster.Values[j] = &short
			}
		}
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
