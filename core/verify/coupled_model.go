package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/prose"
)

type missKind int

const (
	storeLacks missKind = iota
	storeOverflows
	overPolicy
)

// miss is a column by which a coupling may be missed. Times scale it is in MWh, or tonnes.
type miss struct {
	column  lp.Column
	part    *dispatchModel
	element string
	kind    missKind
	scale   float64
}

// missed is by how much a coupling is missed, in MWh or tonnes.
type missed struct {
	element string
	kind    missKind
	amount  float64
}

// couple adds (12) and (13) for the program's conditions. Each row may be missed by mostMW, at a price.
func (p *program) couple(mostMW, price float64) {
	sys, partOf := p.parts[0].c.sys, map[int]*dispatchModel{}
	for _, m := range p.parts {
		partOf[m.c.index] = m
	}
	allow := func(m miss, factor float64) []lp.Term {
		if mostMW == 0 {
			return nil
		}
		m.column = p.AddColumn("miss", 0, mostMW, price)
		p.misses = append(p.misses, m)
		return []lp.Term{{Column: m.column, Factor: factor}}
	}
	partsOf := func(conditions []int) (parts []*dispatchModel) {
		for _, i := range conditions {
			parts = append(parts, partOf[i])
		}
		return parts
	}
	for _, period := range sys.periods {
		for g, u := range sys.Units {
			if u.Store != nil && partOf[period[0]] != nil {
				p.storeLevels(partsOf(period), g, allow)
			}
		}
	}
	for _, scenario := range sys.scenarios {
		for _, limit := range sys.policies {
			if partOf[scenario[0]] != nil {
				p.policyLimit(partsOf(scenario), limit, allow)
			}
		}
	}
}

func (p *program) storeLevels(period []*dispatchModel, g int, allow func(miss, float64) []lp.Term) {
	u := period[0].c.sys.Units[g]
	first := p.AddColumn("level", 0, u.Store.EnergyMWh, 0)
	for t, before := 0, first; t < len(period); t++ {
		m, after := period[t], first
		if t+1 < len(period) {
			after = p.AddColumn("level", 0, u.Store.EnergyMWh, 0)
		}
		powerMW := m.c.ranges[g].highMW
		in, out := p.AddColumn("charge", 0, powerMW, 0), p.AddColumn("discharge", 0, powerMW, 0)
		p.AddRow("store", 0, 0, lp.Term{Column: m.column(g), Factor: 1}, lp.Term{Column: in, Factor: 1}, lp.Term{Column: out, Factor: -1})
		terms := []lp.Term{{Column: in, Factor: u.Store.Efficiency}, {Column: out, Factor: -1}}
		if after != before {
			terms = append(terms, lp.Term{Column: before, Factor: 1}, lp.Term{Column: after, Factor: -1})
		}
		p.AddRow("level", 0, 0, slices.Concat(terms,
			allow(miss{part: m, element: u.ID, kind: storeLacks, scale: 1}, 1), allow(miss{part: m, element: u.ID, kind: storeOverflows, scale: 1}, -1))...)
		before = after
	}
}

// policyLimit is written as a mean over the hours.
func (p *program) policyLimit(scenario []*dispatchModel, limit grid.PolicyLimit, allow func(miss, float64) []lp.Term) {
	hours := 0.0
	for _, m := range scenario {
		hours += m.c.Hours
	}
	hours = max(hours, 1)
	terms := allow(miss{part: scenario[0], element: limit.Option, kind: overPolicy, scale: hours}, -1)
	for _, m := range scenario {
		for g, u := range m.c.sys.Units {
			if factor := m.c.Hours / hours * limit.PerMWh(u); factor != 0 {
				terms = append(terms, lp.Term{Column: m.column(g), Factor: factor})
			}
		}
	}
	p.AddRow(limit.Option, -inf, limit.Most/hours, terms...)
}

// keepsCouplings tests (12) and (13) on the points of all conditions, with no LP.
func (sys *system) keepsCouplings(verdicts []verdict) bool {
	for _, period := range sys.periods {
		for g, u := range sys.Units {
			if u.Store != nil && !canCycle(verdicts, period, g) {
				return false
			}
		}
	}
	for _, scenario := range sys.scenarios {
		for _, limit := range sys.policies {
			total, hours := 0.0, 0.0
			for _, i := range scenario {
				p := verdicts[i].point
				for g, u := range p.c.sys.Units {
					total += p.c.Hours * limit.PerMWh(u) * p.outputMW[g]
				}
				hours += p.c.Hours
			}
			if !(total <= limit.Most+toleranceMW*max(hours, 1)) {
				return false
			}
		}
	}
	return true
}

// canCycle reports whether some levels fit a store's outputs. An hour changes the level by any amount in a
// range, as the store can charge and discharge at once. Such steps fit round a cycle if they can sum
// to 0, and no run of them must rise or fall by more than the store holds.
func canCycle(verdicts []verdict, period []int, g int) bool {
	store := verdicts[period[0]].point.c.sys.Units[g].Store
	var leastMWh, mostMWh, riseMWh, fallMWh float64
	for t := range 2 * len(period) {
		p := verdicts[period[t%len(period)]].point
		outputMW, powerMW := p.outputMW[g], p.c.ranges[g].highMW
		leastCharge, mostCharge := max(-outputMW, 0), min(powerMW, powerMW-outputMW)
		least, most := -outputMW-(1-store.Efficiency)*mostCharge-toleranceMW, -outputMW-(1-store.Efficiency)*leastCharge+toleranceMW
		leastMWh, mostMWh = leastMWh+least, mostMWh+most
		if riseMWh, fallMWh = max(riseMWh+least, 0), max(fallMWh-most, 0); max(riseMWh, fallMWh) > store.EnergyMWh {
			return false
		}
	}
	return leastMWh <= 0 && mostMWh >= 0
}

// describeMisses gives a sentence for each store and policy that is missed, with its total over the conditions.
func describeMisses(verdicts []verdict) (findings []string) {
	type total struct {
		missed
		first *condition
	}
	var totals []total
	for _, v := range verdicts {
		for _, m := range v.missed {
			i := slices.IndexFunc(totals, func(t total) bool {
				return t.element == m.element && t.kind == m.kind && t.first.Scenario == v.condition.Scenario &&
					(m.kind == overPolicy || t.first.Period == v.condition.Period && t.first.Period != "")
			})
			if i < 0 {
				totals = append(totals, total{m, v.condition})
			} else {
				totals[i].amount += m.amount
			}
		}
	}
	for _, t := range totals[:min(len(totals), mostExplained)] {
		findings = append(findings, t.describe(t.first))
	}
	return findings
}

func (m missed) describe(c *condition) string {
	amount, where := prose.Decimals(math.Max(m.amount, 0.01), 2), ""
	if c.Scenario != "" {
		where = " in scenario " + c.Scenario
	}
	period := "condition " + c.ID
	if c.Period != "" {
		period = "period " + c.Period
	}
	switch {
	case m.kind == storeLacks:
		return fmt.Sprintf("To keep %s secure%s, store %s would need %s MWh more than it can hold or recharge.", period, where, m.element, amount)
	case m.kind == storeOverflows:
		return fmt.Sprintf("To keep %s secure%s, store %s would have to take %s MWh more than it can hold or give back.", period, where, m.element, amount)
	case m.element == "carbon_cap_t":
		return fmt.Sprintf("The cleanest secure dispatch%s emits %s t a year more than carbon_cap_t.", where, amount)
	}
	return fmt.Sprintf("The most renewable secure dispatch%s is %s MWh a year short of %s.", where, amount, m.element)
}
