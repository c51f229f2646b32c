package dtep

import (
	"math"
	"time"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/dtep/internal/cascade"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

const perYear = "money/year"

// history passes the rounds on to the host, and keeps them as a table.
type history struct {
	host  method.Progress
	start time.Time
	table method.Table
	// rounds counts them by phase.
	rounds map[string]int
}

func newHistory(host method.Progress) *history {
	return &history{host: host, start: time.Now(), rounds: map[string]int{}, table: method.NewTable("iterations",
		method.Integer("iteration"), method.Number("seconds", "s"), method.Text("phase"), method.Integer("trial"),
		method.Number("mismatch_mw", "MW"), method.Number("cost", perYear), method.Number("objective", perYear), method.Number("bound", perYear))}
}

func (h *history) add(r cascade.Round) {
	h.rounds[r.Phase]++
	number := len(h.table.Rows) + 1
	h.table.Add(number, time.Since(h.start).Seconds(), r.Phase, r.Trials, r.MismatchMW, r.Cost, r.Best, r.Bound)
	h.host.Report(method.Step{Phase: r.Phase, Counters: []method.Counter{{Name: "rounds", Count: number}, {Name: "plans tried", Count: r.Trials}}})
}

// regionsTable sets each region's cost together, with its imports paid for at the ties' prices, against its cost alone.
func regionsTable(operations []region.Operation, alone []float64) method.Table {
	table := method.NewTable("regions", method.Text("region"), method.Number("investment", perYear), method.Number("operation", perYear),
		method.Number("shedding", perYear), method.Number("shed_mwh", "MWh/year"), method.Number("cost", perYear), method.Number("tie_payments", perYear),
		method.Number("cost_together", perYear), method.Number("cost_alone", perYear), method.Number("saving", perYear), method.Boolean("needs_ties"))
	for i, o := range operations {
		costs, payments := o.Costs(), 0.0
		for c, point := range o.Points {
			for j, t := range o.Region.Ties {
				payments -= o.Region.Own.Conditions[c].WeightHours() * o.PricesPerMWh[c][j] * t.Side() * point.Quantities[region.FlowOf(j)]
			}
		}
		var needsTies any
		if !math.IsNaN(alone[i]) {
			needsTies = math.IsInf(alone[i], 1)
		}
		together := costs.Total() + payments
		table.Add(o.Region.Name, costs.Investment, costs.Operation, costs.Shedding, o.ShedMWh(), costs.Total(), payments, together, alone[i], alone[i]-together, needsTies)
	}
	return table
}

// tiesTable has the ties in service. Both ends give the same row.
func tiesTable(operations []region.Operation) method.Table {
	table := method.NewTable("ties", method.Text("condition"), method.Text("id"), method.Text("from"), method.Text("to"),
		method.Text("from_region"), method.Text("to_region"), method.Integer("circuits"), method.Number("flow_mw", "MW"),
		method.Number("mismatch_mw", "MW"), method.Number("rating_mw", "MW"), method.Number("price_per_mwh", "money/MWh"))
	for c, condition := range operations[0].Region.Own.Conditions {
		seen := map[string]bool{}
		for _, o := range operations {
			for j, t := range o.Region.Ties {
				if circuits := t.Circuits(o.Plan); circuits > 0 && !seen[t.ID] {
					seen[t.ID] = true
					aheadMW := o.MismatchMW[c][j]
					table.Add(condition.ID, t.ID, t.From, t.To, t.FromRegion, t.ToRegion, circuits,
						o.Points[c].Quantities[region.FlowOf(j)]-t.Side()*aheadMW/2, math.Abs(aheadMW), t.RatingMW*float64(circuits), o.PricesPerMWh[c][j])
				}
			}
		}
	}
	return table
}

func charts() []method.Chart {
	return []method.Chart{
		{
			Kind: method.ChartRegions, Title: "Regions and their ties", Table: "ties", Elements: "id", Value: "flow_mw", Pick: []string{"condition"},
			Caption: "A flow is positive from a tie's from end to its to end.",
		},
		{
			Kind: method.ChartBars, Title: "Each region's cost, alone and together", Table: "regions", X: "region", Y: []string{"cost_alone", "cost_together"},
			Caption: "Together, imports are paid for at the ties' prices. A region that cannot do without its ties has no cost alone.",
		},
		{
			Kind: method.ChartLines, Title: "Mismatch on the ties", Table: "iterations", X: "iteration", Y: []string{"mismatch_mw"}, Series: "phase", Path: "trial", LogY: true,
			Caption: "Each plan that is tried starts apart, and is brought to agreement unless a bound rules it out first.",
		},
		{
			Kind: method.ChartSteps, Title: "The best agreed plan, and the bound", Table: "iterations", X: "iteration", Y: []string{"objective", "bound"},
		},
	}
}
