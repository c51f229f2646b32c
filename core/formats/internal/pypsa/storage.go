package pypsa

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// wholeRun is the period of a folder's snapshots, over which PyPSA runs its storage.
const wholeRun = "all"

// readStorage counts a store's level in the MWh that it can give back, which
// moves the loss on dispatch to charging and leaves every schedule as it is.
func (r *reader) readStorage(s *sheet) {
	s.require("bus")
	for _, c := range s.rows {
		at, nominalMW, share := c.bus("bus"), c.amount("p_nom", 0), c.storePower()
		giving := c.efficiency("efficiency_dispatch")
		efficiency, steps := c.efficiency("efficiency_store")*giving, c.amount("max_hours", 1)*giving/r.snapshots.stepHours(c)
		more := c.extension("p_nom", nominalMW, nominalMW)
		c.noteStoreDifferences()
		fill := func(out row, id string, nominalMW float64) {
			out.set("id", id)
			out.set("bus", at.name)
			out.setNumber("power_mw", share*nominalMW)
			out.setNumber("energy_mwh", steps*nominalMW)
			out.setUnless("efficiency", efficiency, 1)
			c.keepRest(out)
		}
		if at == nil {
			continue
		}
		out, active := r.newRow(schema.Storage, c.source), c.active()
		if fill(out, c.id, nominalMW); !active {
			out.set("in_service", "false")
		} else if more.extendable {
			if candidate, id, ok := c.newCandidate(schema.CandidateStorage, more); ok {
				fill(candidate, id, more.stepMW)
			}
		}
	}
	if len(s.rows) > 0 {
		for _, condition := range r.snapshots.conditions {
			condition.set("period", wholeRun)
		}
	}
	s.warnOfUnmodelled()
	s.warnOfMisspellings("p_nom", "max_hours", "efficiency_store", "efficiency_dispatch")
}

func (c *component) efficiency(column string) float64 {
	value := c.positive(column, 1)
	return c.unless(value > 1, value, column, "is above 1", "give a share, such as 0.9")
}

// storePower is the share of p_nom that holds in both directions.
func (c *component) storePower() float64 {
	in, out := -c.number("p_min_pu", -1), c.number("p_max_pu", 1)
	if in != out && !math.IsNaN(in+out) {
		c.notice("unequal limits on charging and dispatch are not modelled: the smaller holds for both")
	}
	return max(min(in, out), 0)
}

func (c *component) noteStoreDifferences() {
	if !c.flag("cyclic_state_of_charge", false) {
		c.notice("it ends at whatever level it began, as if cyclic_state_of_charge were set")
	}
}

// stepHours is the length of a snapshot, by which a store's energy is counted in steps of one hour.
func (s snapshots) stepHours(store *component) float64 {
	if len(s.storeHours) == 0 {
		return 1
	}
	if s.storeHours.varies() || !(s.storeHours.highest() > 0) {
		store.notice("snapshots of unequal or no length are not modelled: each counts as the longest, and at least an hour")
		return max(s.storeHours.highest(), 1)
	}
	return s.storeHours[0]
}
