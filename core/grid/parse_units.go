package grid

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/schema"
)

func (p *parser) units() {
	p.c.Units = make([]Unit, 0, p.rowCount(schema.Generators))
	for r := range p.records(schema.Generators) {
		u, inService := p.woken(r).unit()
		p.register(r, element{kind: kindUnit, inService: inService})
		p.c.HasStoredDispatch = p.c.HasStoredDispatch || r.text("p_mw") != ""
		switch {
		case inService:
			p.c.Units = append(p.c.Units, u)
		case u.Bus == busOff && r.flag("in_service", true):
			p.off.unitsMW += u.MaxMW
		}
	}
}

func (r record) unit() (u Unit, inService bool) {
	u.ID, u.Bus = r.name("id"), r.bus("bus")
	r.name("pmax_mw")
	u.MaxMW, u.MinMW = r.unbounded("pmax_mw", math.NaN()), r.number("pmin_mw", 0)
	u.StoredMW, u.Profile = r.number("p_mw", 0), r.text("profile")
	u.RedispatchMW, u.Secured = r.optional("redispatch_mw", record.limit), r.flag("secured", true)
	u.Cost = Cost{
		FixedPerH: r.number("fixed_cost_per_h", 0), PerMWh: r.number("cost_per_mwh", 0), PerMW2H: r.number("cost_per_mw2h", 0),
	}
	u.CO2TPerMWh, u.Renewable = r.number("co2_t_per_mwh", 0), r.flag("renewable", false)
	r.p.c.HasCosts = r.p.c.HasCosts || r.hasCost()
	if !r.flag("in_service", true) || u.Bus == busOff {
		return u, false
	}
	r.checkRange(u)
	r.warnOfTotal("counts as a unit")
	if u.Profile != "" && math.IsInf(u.MaxMW, 1) {
		r.fault("pmax_mw", "cannot go with a profile, which gives a share of it", "give the unit's capacity, or clear its profile")
	}
	r.p.useProfile(r)
	u.Cost, u.Commitment = r.convexCost(u), r.commitment()
	return u, true
}

func (r record) hasCost() bool {
	for _, column := range schema.PolynomialCost {
		if r.text(column) != "" {
			return true
		}
	}
	return len(r.p.curves[r.text("id")]) > 0
}

func (r record) checkRange(u Unit) {
	switch {
	case !(u.MinMW > u.MaxMW):
	case r.text("pmin_mw") == "":
		r.fault("pmax_mw", "is negative", "give 0 or more, or a pmin_mw below it")
	default:
		r.fault("pmin_mw", "is above pmax_mw, which is "+r.text("pmax_mw"), "lower the minimum or raise the maximum")
	}
}
