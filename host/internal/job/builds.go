package job

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

// buildsTable has a row for each candidate and year, and the columns year, project and replaces only where the case uses them.
func buildsTable(c *grid.Case, plan grid.Plan, rules grid.Rules) method.Table {
	table := method.NewTable("builds", method.Text("id"), method.Integer("count"),
		method.Number("annual_cost", perYear), method.Number("total_annual_cost", perYear),
		method.Text("kind"), method.Text("from"), method.Text("to"), method.Number("capacity_mw", "MW"))
	hasYears := len(c.Years) > 0
	hasProjects := slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool { return k.Project != "" || len(k.Replaces) > 0 })
	if hasYears {
		table.Columns = append(table.Columns, method.Integer("year"))
	}
	if hasProjects {
		table.Columns = append(table.Columns, method.Text("project"), method.Text("replaces"))
	}
	place := make(map[string]int, len(c.Candidates))
	for i, k := range c.Candidates {
		place[k.ID] = i
	}
	builds := slices.DeleteFunc(plan.Builds(), func(b grid.Build) bool { _, known := place[b.ID]; return !known })
	slices.SortFunc(builds, func(a, b grid.Build) int { return (a.Year-b.Year)*len(place) + place[a.ID] - place[b.ID] })
	for _, b := range builds {
		k := c.Candidates[place[b.ID]]
		kind, capacityMW := kindOf(k)
		each, buses := rules.AnnualCost(k), k.Buses()
		row := []any{k.ID, b.Count, each, each * float64(b.Count), kind, c.Buses[buses[0]].ID, nil, capacityMW}
		if len(buses) > 1 {
			row[6] = c.Buses[buses[1]].ID
		}
		if hasYears {
			row = append(row, b.Year)
		}
		if hasProjects {
			row = append(row, k.Project, strings.Join(k.Replaces, ";"))
		}
		table.Add(row...)
	}
	return table
}

func kindOf(k grid.Candidate) (kind string, capacityMW float64) {
	switch {
	case k.Branch != nil:
		return "branch", k.Branch.RatingMW
	case k.Link != nil:
		return "link", k.Link.RatingMW
	case k.Unit.Store != nil:
		return "storage", k.Unit.MaxMW
	}
	return "generator", k.Unit.MaxMW
}

// addEnergy gives the metrics that the case has data for, and a case with years its table.
func addEnergy(r *result.Result, req verify.Request, report *verify.Report) {
	columns := []method.Column{method.Number(result.MetricShedMWh, "MWh/year")}
	values := []func(verify.Energy) float64{func(e verify.Energy) float64 { return e.ShedMWh }}
	add := func(wanted bool, name, unit string, value func(verify.Energy) float64) {
		if wanted {
			columns, values = append(columns, method.Number(name, unit)), append(values, value)
		}
	}
	units := req.Case.Whole().Units
	add(slices.ContainsFunc(units, func(u grid.Unit) bool { return u.CO2TPerMWh != 0 }), "emissions_t", "t/year", func(e verify.Energy) float64 { return e.EmissionsT })
	add(slices.ContainsFunc(units, func(u grid.Unit) bool { return u.Renewable }), "renewable_share", "", func(e verify.Energy) float64 { return e.RenewableMWh / e.GenerationMWh })
	add(req.Rules.LossCost != nil, "losses_mwh", "MWh/year", func(e verify.Energy) float64 { return e.LossesMWh })
	for i := 0; i < len(columns) && report.Priced; i++ {
		r.Metrics[columns[i].Name] = values[i](report.Energy)
	}
	if len(report.Years) == 0 {
		return
	}
	table := method.NewTable("years", method.Integer("year"), method.Integer("span"), method.Number("weight", ""), method.Boolean("secure"),
		method.Number("investment", perYear), method.Number("operation", perYear), method.Number("shedding", perYear),
		method.Number("overload", perYear), method.Number("present_value", "money"))
	table.Columns = append(table.Columns, columns...)
	for _, y := range report.Years {
		row := []any{y.Year, y.Span, y.Weight, y.Secure, y.Costs.Investment}
		if y.Priced {
			row = append(row, y.Costs.Operation, y.Costs.Shedding, y.Costs.Overload, y.Weight*y.Costs.Total())
			for _, value := range values {
				row = append(row, value(y.Energy))
			}
		}
		table.Add(append(row, make([]any, len(table.Columns)-len(row))...)...)
	}
	r.Put(table)
}

// storageTable gives the schedule of each store, or false if the planned network has none.
func storageTable(req verify.Request, report *verify.Report) (method.Table, bool) {
	table := method.NewTable("storage", method.Text("id"), method.Text("condition"), method.Text("period"), method.Number("output_mw", "MW"))
	for _, u := range req.Case.With(req.Plan).Units {
		for i := 0; i < len(report.Dispatch) && u.Store != nil; i++ {
			if mw, stands := report.Dispatch[i].OutputMW[u.ID]; stands {
				table.Add(u.ID, req.Case.Conditions[i].ID, req.Case.Conditions[i].Period, mw)
			}
		}
	}
	return table, len(table.Rows) > 0
}
