package ocs

import (
	"math"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// oracle is the attacker's problem for one condition of a plan: choose the losses d that
// make the operator's least shedding greatest. The operator's LP is replaced by its dual,
//
//	max  Σ_i D_i·α_i − Σ_i D_i·max(α_i − 1, 0) − Σ_l b_l·shift_l·β_l − Σ_{e not lost} worth_e(price_e)
//	(1)  Σ_l b_l·β_l = 0 at each bus, signed by direction
//	(2)  β_l = 0 where l is lost
//	(3)  Σ d = size
//
// α is the price of power at a bus and β that of a branch's voltage law. An element's price is α at
// a unit's bus, the difference of α along a link, and that plus β along a branch. Its worth is the most
// that it can earn at that price within its limits. Power may be spilt at the price of shedding, so α ≥ −1.
//
// Products of d and prices are linear only under a bound on the prices. One that is too
// small hides losses, so finding none here proves nothing.
type oracle struct {
	lp.Model
	planned   *grid.Case
	dualBound float64
	alpha     []lp.Column
	// ids are what can be lost, and lost their columns, which the attack makes whole.
	ids  []string
	lost []lp.Term
}

var inf = math.Inf(1)

// The model minimises, so every cost below is the negative of the formula's.
func newOracle(at *expand.Point, rules grid.Rules, condition, size int, mayDrop bool, dualBound float64) *oracle {
	o := &oracle{planned: at.Planned.During(at.Planned.Conditions[condition]), dualBound: dualBound}
	o.loads(at.ServedMW(condition))
	for _, u := range o.planned.Units {
		minMW, maxMW := o.planned.Conditions[condition].RangeMW(u)
		if mayDrop {
			minMW = min(minMW, 0)
		}
		o.worth(o.failure(u.ID, u.Secured && rules.UnitsFail()), minMW, maxMW, term(o.alpha[u.Bus], 1))
	}
	for _, link := range o.planned.Links {
		o.worth(o.failure(link.ID, link.Secured && rules.BranchesFail()), -link.RatingMW, link.RatingMW, o.along(link.From, link.To)...)
	}
	o.branches(rules)
	o.AddRow("size", float64(size), float64(size), o.lost...) // (3)
	return o
}

func term(column lp.Column, factor float64) lp.Term { return lp.Term{Column: column, Factor: factor} }

func (o *oracle) along(from, to int) []lp.Term {
	return []lp.Term{term(o.alpha[to], 1), term(o.alpha[from], -1)}
}

func (o *oracle) loads(servedMW []float64) {
	for _, mw := range servedMW {
		alpha := o.AddColumn("alpha", -1, o.dualBound, -mw)
		if o.alpha = append(o.alpha, alpha); mw > 0 {
			o.AddRow("shed_limit", -inf, 1, term(alpha, 1), term(o.AddColumn("above_shedding", 0, inf, mw), -1))
		}
	}
}

// failure is an element's binary, held at 0 if it cannot fail.
func (o *oracle) failure(id string, canFail bool) lp.Column {
	if !canFail {
		return o.AddColumn("never_lost", 0, 0, 0)
	}
	d := o.AddColumn("lost", 0, 1, 0)
	o.ids, o.lost = append(o.ids, id), append(o.lost, term(d, 1))
	return d
}

// worth splits a price into what is earned at the upper limit, what at the lower, and what a loss forfeits.
func (o *oracle) worth(lost lp.Column, minMW, maxMW float64, price ...lp.Term) {
	if !math.IsInf(maxMW, 1) {
		price = append(price, term(o.AddColumn("at_upper", 0, inf, maxMW), -1))
	}
	if !math.IsInf(minMW, -1) {
		price = append(price, term(o.AddColumn("at_lower", 0, inf, -minMW), 1))
	}
	forfeit := o.AddColumn("forfeit", -inf, inf, 0)
	o.AddRow("price", 0, 0, append(price, term(forfeit, -1))...)
	for _, sign := range []float64{1, -1} {
		o.AddRow("forfeit_if_lost", -inf, 0, term(forfeit, sign), term(lost, -o.dualBound-1))
	}
}

func (o *oracle) branches(rules grid.Rules) {
	loops := make([][]lp.Term, len(o.planned.Buses))
	for _, b := range o.planned.Branches {
		if b.Sum != nil { // interfaces are left to the exact scan
			continue
		}
		lost, price := o.failure(b.ID, b.Secured && rules.BranchesFail()), o.along(b.From, b.To)
		// With no reactance the law is that the angles are equal, and the flow is not in it.
		susceptancePU, shiftMW := 1000.0, 0.0
		if b.ReactancePU != 0 {
			susceptancePU = 1 / (b.ReactancePU * b.Tap)
			shiftMW = o.planned.BaseMVA * susceptancePU * b.ShiftDeg * math.Pi / 180
		}
		beta := o.AddColumn("beta", -inf, inf, shiftMW)
		if b.ReactancePU != 0 {
			price = append(price, term(beta, 1))
		}
		loops[b.From], loops[b.To] = append(loops[b.From], term(beta, -susceptancePU)), append(loops[b.To], term(beta, susceptancePU))
		for _, sign := range []float64{1, -1} {
			o.AddRow("no_law_if_lost", -inf, o.dualBound, term(beta, sign), term(lost, o.dualBound)) // (2)
		}
		limitMW := b.EmergencyMW
		if !b.Monitored {
			limitMW = inf
		}
		o.worth(lost, -limitMW, limitMW, price...)
	}
	for _, terms := range loops {
		o.AddRow("angle", 0, 0, terms...) // (1)
	}
}
