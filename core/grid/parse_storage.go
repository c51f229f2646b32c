package grid

import (
	"slices"

	"github.com/gridwright/gridwright/core/internal/schema"
)

func (p *parser) storage() {
	for r := range p.records(schema.Storage) {
		u, inService := p.woken(r).store()
		if p.register(r, element{kind: kindStore, inService: inService}); inService {
			p.c.Units = append(p.c.Units, u)
		}
	}
}

func (r record) store() (u Unit, inService bool) {
	u.ID, u.Bus = r.name("id"), r.bus("bus")
	u.MaxMW = r.notNegative("power_mw", r.required("power_mw"))
	u.MinMW, u.RedispatchMW, u.Secured = 0-u.MaxMW, r.optional("redispatch_mw", record.limit), r.flag("secured", true)
	u.Store = &Store{EnergyMWh: r.notNegative("energy_mwh", r.required("energy_mwh")), Efficiency: r.share("efficiency", 1)}
	if u.Store.Efficiency == 0 {
		r.fault("efficiency", "would lose all that is stored", "give the round trip's share, such as 0.85")
	}
	return u, r.flag("in_service", true) && u.Bus != busOff
}

func (p *parser) warnOfIdleStorage() {
	for _, table := range []string{schema.Storage, schema.CandidateStorage} {
		if p.rowCount(table) > 0 && slices.ContainsFunc(p.c.Conditions, func(c Condition) bool { return c.Period == "" }) {
			p.warn(Fault{
				Source: p.sheets[table].Source, Problem: "in a condition with no period, storage shifts no energy and serves only after outages",
				Remedy: "give the hours of each day one period in conditions.csv",
			})
			return
		}
	}
}
