package risk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
)

// harm is what an outage does to one plan. What is not known is NaN.
type harm struct{ worstMW, eensMWh, cost float64 }

// report adds to the result what each outage does, before and after the plan.
func (s *study) report(_ context.Context, best *expand.Solution, result *method.Result) error {
	before, after := s.harms(s.today), s.harms(best)
	ranked := s.rank(best.Plan, before, after)
	result.Tables = append(result.Tables, s.risksTable(ranked, before, after))
	if table := s.indicesTable(); len(table.Rows) > 0 {
		result.Tables, result.Charts = append(result.Tables, table), append(result.Charts, indexCharts()...)
	}
	result.Charts = append(result.Charts, sheddingCharts()...)
	result.Metrics["priced_outages"] = float64(len(s.outages))
	eensMWh, sentence := s.energyNotServed(best, after)
	result.Metrics["eens_mwh"], result.Metrics["outage_cost"] = eensMWh, best.OutageCost
	result.Findings = append(result.Findings, "With the plan, "+sentence)
	if s.today != nil {
		eensMWh, sentence = s.energyNotServed(s.today, before)
		result.Metrics["eens_before_mwh"], result.Metrics["outage_cost_before"] = eensMWh, s.today.OutageCost
		if len(best.Plan.Builds()) > 0 {
			if s.heaviestTotal(grid.Plan{}) > 1 && s.normalShedMWh(s.today) > 0 {
				sentence += " At these weights it is cheaper to shed first, so the figures before the plan understate what each outage does."
			}
			result.Findings = append(result.Findings, "With nothing built, "+sentence)
		}
	} else {
		s.warnOnce("the model has no solution with nothing built, so table risks lacks the figures before the plan")
	}
	if total := s.heaviestTotal(best.Plan); total > 1 && s.normalShedMWh(best) > 0 {
		s.warnOnce(fmt.Sprintf("the outages' weights add up to %.3g, so the plan may shed load in the normal state only to avoid their price; "+
			"weights = probability prices them at their expected cost", total))
	}
	if len(ranked) > 0 && after[ranked[0]].cost > 0 {
		worst := after[ranked[0]]
		result.Findings = append(result.Findings, fmt.Sprintf("The costliest outage is %s, which sheds up to %s MW and makes %s of the outages' cost.",
			s.outages[ranked[0]].Name, prose.Quantity(worst.worstMW), prose.Percent(min(worst.cost/best.OutageCost, 1))))
	}
	return nil
}

// harms are by outage. The solution may be nil.
func (s *study) harms(solution *expand.Solution) []harm {
	unknown, harms := math.NaN(), make([]harm, len(s.outages))
	if solution == nil {
		return slices.Repeat([]harm{{unknown, unknown, unknown}}, len(harms))
	}
	for _, shed := range solution.Shed {
		if h, hours := &harms[shed.Outage], s.hours[shed.Condition]; hours > 0 {
			h.worstMW, h.cost = max(h.worstMW, shed.MW), h.cost+shed.Cost
			h.eensMWh += s.shareOfTime(s.outages[shed.Outage]) * hours * shed.MW
		}
	}
	for k, o := range s.outages {
		// The search does not ask how much an outage of no weight sheds.
		if slices.Max(o.Weights) == 0 && o.happensIn(solution.Plan) {
			harms[k].worstMW = unknown
			if s.shareOfTime(o) != 0 {
				harms[k].eensMWh = unknown
			}
		}
	}
	return harms
}

// happensIn reports whether a plan has anything that the outage loses.
func (o *outage) happensIn(plan grid.Plan) bool {
	return len(o.circuits) < len(o.Lost) || slices.ContainsFunc(o.circuits, func(b grid.Build) bool { return plan.Count(b.ID) >= b.Count })
}

// energyNotServed is the expected energy of a year, and the end of a sentence that tells it.
func (s *study) energyNotServed(solution *expand.Solution, harms []harm) (totalMWh float64, sentence string) {
	normalMWh, qualifier := s.normalShedMWh(solution), ""
	totalMWh = normalMWh
	for k, h := range harms {
		if !math.IsNaN(h.eensMWh) {
			totalMWh += h.eensMWh
		} else if qualifier = "at least "; h.worstMW > 0 || s.outages[k].perYear > 0 {
			s.warnOnce("the energy not served leaves out outages that lack outages_per_year, repair_hours or a weight; it is blank for them in table risks")
		}
	}
	sentence = fmt.Sprintf("the expected energy not served is %s%s MWh a year", qualifier, prose.Quantity(totalMWh))
	if normalMWh >= 0.05 {
		sentence += fmt.Sprintf(", of which %s are shed before any outage", prose.Quantity(normalMWh))
	}
	return totalMWh, sentence + "."
}

func (s *study) normalShedMWh(solution *expand.Solution) (totalMWh float64) {
	for condition, dispatch := range solution.Dispatch {
		for _, bus := range s.c.Buses {
			totalMWh += s.hours[condition] * dispatch.ShedMW[bus.ID]
		}
	}
	return totalMWh
}

// rank lists the plan's outages by their cost after it, then before it, then by weight.
func (s *study) rank(plan grid.Plan, before, after []harm) (ranked []int) {
	for k, o := range s.outages {
		if o.happensIn(plan) {
			ranked = append(ranked, k)
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int {
		return cmp.Or(cmp.Compare(after[b].cost, after[a].cost), cmp.Compare(before[b].cost, before[a].cost),
			cmp.Compare(slices.Max(s.outages[b].Weights), slices.Max(s.outages[a].Weights)))
	})
	return ranked
}
