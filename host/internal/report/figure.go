package report

import (
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/result"
)

// mostChartCells keeps a page small and quick.
const mostChartCells = 300_000

// picture is a chart with the cells that it draws.
type picture struct {
	result.ChartJSON
	Columns map[string]pictureColumn `json:"columns"`
	Rows    [][]any                  `json:"rows"`
	// Index is its place among the page's, and Note tells of rows that are left out.
	Index int    `json:"-"`
	Note  string `json:"-"`
}

type pictureColumn struct {
	Index int         `json:"index"`
	Label string      `json:"label"`
	Unit  string      `json:"unit"`
	Type  method.Type `json:"type"`
}

// draw adds the charts that have rows, and whatever else they need, to the page's data.
func (p *page) draw(charts ...method.Chart) (drawn []*picture) {
	for _, c := range charts {
		table := p.Table(c.Table)
		if c.Validate(table) != nil || isOnMap(c) && p.Network == nil {
			continue
		}
		if pic := newPicture(c, table); len(pic.Rows) > 0 {
			pic.Index = len(p.Data.Pictures)
			p.Data.Pictures, drawn = append(p.Data.Pictures, pic), append(drawn, pic)
			p.NeedsECharts = p.NeedsECharts || !isOnMap(c) && c.Kind != method.ChartRoute
		}
	}
	return drawn
}

// dropOutliers keeps a search's first, dear plans from flattening the rest of its convergence.
func (pic *picture) dropOutliers(objective float64) {
	const mostTimes = 3
	for _, row := range pic.Rows {
		for _, name := range pic.Y {
			if cost, ok := row[pic.Columns[name].Index].(float64); ok && objective > 0 && cost > mostTimes*objective {
				row[pic.Columns[name].Index], pic.Note = nil, "Plans that cost over three times as much as the last are left out."
			}
		}
	}
}

func isOnMap(c method.Chart) bool {
	return c.Kind == method.ChartNetwork || c.Kind == method.ChartRegions
}

func newPicture(c method.Chart, table method.Table) *picture {
	pic := &picture{ChartJSON: result.NewChartJSON(c), Columns: map[string]pictureColumn{}}
	used := slices.Concat(c.Y, c.Pick, []string{c.X, c.Series, c.Value, c.Label, c.Path, c.Elements, c.Buses, c.Frame})
	var kept []int
	for j, column := range table.Columns {
		if slices.Contains(used, column.Name) {
			pic.Columns[column.Name] = pictureColumn{len(kept), label(column.Name, column.Unit), unitText(column.Unit), column.Type}
			kept = append(kept, j)
		}
	}
	rows := slices.DeleteFunc(rowsOf(table), func(r row) bool {
		for name, want := range c.Where {
			if r.text(name) != want {
				return true
			}
		}
		return false
	})
	if most := mostChartCells / len(kept); len(rows) > most {
		pic.Note = fmt.Sprintf("Only the first %s of %s rows are drawn.", prose.Grouped(float64(most), 0), prose.Grouped(float64(len(rows)), 0))
		rows = rows[:most]
	}
	for _, r := range rows {
		cells := make([]any, len(kept))
		for i, j := range kept {
			cells[i] = jsonCell(r.cells[j])
		}
		pic.Rows = append(pic.Rows, cells)
	}
	return pic
}

// standardCharts are those that any result may have. Each is drawn only if its table has its columns.
func standardCharts(r *result.Result) (own, convergence []method.Chart) {
	own = []method.Chart{{
		Kind: method.ChartTimeline, Title: "When to build", Caption: "Each bar runs from the year in which it is first in service.",
		Table: "builds", X: "year", Y: []string{"id"}, Series: "kind", Label: "count",
	}, {
		Kind: method.ChartStackedBars, Title: "Cost by year", Caption: "What one such year costs, before discounting.",
		Table: "years", X: "year", Y: []string{"investment", "operation", "shedding", "overload"}, YTitle: "Cost per year",
	}, {
		Kind: method.ChartBars, Title: "How storage runs", Caption: "A store charges below zero, and discharges above it.",
		Table: "storage", X: "condition", Y: []string{"output_mw"}, Series: "id", Pick: []string{"period"},
	}, {
		Kind: method.ChartNetwork, Title: "Where the shortfall is", Caption: "The load that the plan of least shortfall cannot serve securely.",
		Table: "least_shortfall", Buses: "bus", Value: "short_mw", Pick: []string{"condition"},
	}}
	if years := rowsOf(r.Table("years")); len(years) > 0 {
		first, _ := years[0].cell("year").(int)
		own[0].XMarks = []method.Mark{{Value: float64(first)}}
	}
	if r.Method == flowCommand {
		own = append(own, method.Chart{
			Kind: method.ChartNetwork, Title: "Violations", Caption: "The branches that are over their limits in each state.",
			Table: "violations", Elements: "element", Value: "excess_mw", Pick: []string{"contingency"},
		})
	}
	isDrawn := slices.ContainsFunc(r.Charts, func(c method.Chart) bool { return c.Table == "iterations" })
	if isDrawn || r.Objective == nil || len(r.Table("iterations").Rows) < 3 {
		return own, nil
	}
	return own, []method.Chart{{
		Kind: method.ChartSteps, Title: "Convergence", Caption: "The objective is the cost of the best plan so far. No plan costs less than the bound.",
		Table: "iterations", X: "seconds", Y: []string{"objective", "bound"}, XTitle: "Seconds", YTitle: "Cost",
	}}
}
