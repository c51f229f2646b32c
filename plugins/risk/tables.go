package risk

import (
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

func (s *study) risksTable(ranked []int, before, after []harm) method.Table {
	const energy = "MWh/year"
	money := planning.MoneyUnit(s.c)
	table := method.NewTable("risks", method.Integer("rank"), method.Text("contingency"), method.Text("elements"),
		method.Number("outages_per_year", "1/year"), method.Number("probability", ""), method.Number("severity", ""), method.Number("weight", ""),
		method.Number("shed_before_mw", "MW"), method.Number("shed_after_mw", "MW"),
		method.Number("eens_before_mwh", energy), method.Number("eens_after_mwh", energy),
		method.Number("cost_before", money), method.Number("cost_after", money), method.Boolean("sheds"))
	for n, k := range ranked {
		o, was, is := s.outages[k], before[k], after[k]
		severity := math.NaN()
		if o.indices != nil {
			severity = s.overTheYear(func(condition int) float64 { return o.indices[condition].mw + o.indices[condition].vq })
		}
		table.Add(n+1, o.Name, strings.Join(o.Lost, ";"),
			o.perYear, s.probability(o), severity, s.overTheYear(func(condition int) float64 { return o.Weights[condition] }),
			was.worstMW, is.worstMW, was.eensMWh, is.eensMWh, was.cost, is.cost, was.worstMW > 0 || is.worstMW > 0)
	}
	return table
}

// overTheYear is a mean by the conditions' expected hours.
func (s *study) overTheYear(value func(condition int) float64) float64 {
	first, beyond, hours := value(0), 0.0, 0.0 // so that a constant keeps its digits
	for condition, own := range s.hours {
		beyond, hours = beyond+own*(value(condition)-first), hours+own
	}
	return first + beyond/hours
}

func (s *study) indicesTable() method.Table {
	table := method.NewTable("indices", method.Text("contingency"), method.Text("condition"), method.Number("probability", ""),
		method.Number("mw_index", ""), method.Number("vq_index", ""), method.Number("weight", ""), method.Text("ac"))
	for _, o := range s.outages {
		for condition, index := range o.indices {
			if index.taken {
				table.Add(o.Name, s.c.Conditions[condition].ID, o.chance(), index.mw, index.vq, o.Weights[condition], string(index.basis))
			}
		}
	}
	return table
}

func sheddingCharts() []method.Chart {
	shedding := map[string]string{"sheds": "true"}
	return []method.Chart{{
		Kind: method.ChartScatter, Title: "Risk matrix", Table: "risks", Where: shedding,
		Caption: "Each outage that sheds load, before and after the plan. Those to the upper right are both likely and severe.",
		X:       "probability", Y: []string{"shed_before_mw", "shed_after_mw"}, Label: "contingency", LogX: true, YTitle: "Most load shed (MW)",
	}, {
		Kind: method.ChartBars, Title: "Cost of each outage", Table: "risks", Where: shedding,
		Caption: "What the load shed after each outage costs, before and after the plan.",
		X:       "contingency", Y: []string{"cost_before", "cost_after"}, YTitle: "Cost",
	}}
}

func indexCharts() []method.Chart {
	return []method.Chart{{
		Kind: method.ChartScatter, Title: "Probability and severity", Table: "risks",
		Caption: "Each outage's chance in a year, and its indices over the year. Their product is its weight.",
		X:       "probability", Y: []string{"severity"}, Value: "weight", Label: "contingency", LogX: true, LogY: true,
	}, {
		Kind: method.ChartScatter, Title: "Severity indices", Table: "indices", Pick: []string{"condition"},
		Caption: "An outage's weight is its chance in a year times the sum of these two. Larger points weigh more.",
		X:       "mw_index", Y: []string{"vq_index"}, Series: "ac", Value: "weight", Label: "contingency", LogY: true,
	}}
}
