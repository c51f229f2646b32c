package pypsa

import (
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/internal/schema"
)

func (r *reader) readLinks(s *sheet) {
	s.require("bus0", "bus1")
	for _, c := range s.rows {
		c.ends()
		out := r.newRow(schema.Links, c.source)
		out.set("id", c.id)
		out.set("from", c.text("bus0"))
		out.set("to", c.text("bus1"))
		perNominal, more := c.linkLimits(out)
		c.linkLosses(out)
		if storedMW, ok := c.storedMW("p0"); ok {
			out.setNumber("p_mw", storedMW)
		}
		if !c.active() {
			out.set("in_service", "false")
		}
		c.checkFurtherPorts()
		c.keepRest(out)
		if !c.active() || !more.extendable || !(perNominal > 0) {
			continue
		}
		if candidate, id, ok := c.newCandidate(schema.CandidateLinks, more); ok {
			candidate.set("id", id)
			candidate.set("from", c.text("bus0"))
			candidate.set("to", c.text("bus1"))
			candidate.setNumber("rating_mw", perNominal*more.stepMW)
		}
	}
	s.warnOfUnmodelled()
	s.warnOfMisspellings("p_nom", "p_set", "p_min_pu", "p_max_pu")
}

// checkFurtherPorts looks at bus2, bus3 and so on, which take no part here.
func (c *component) checkFurtherPorts() {
	for n := 2; c.has("bus" + strconv.Itoa(n)); n++ {
		if column := "bus" + strconv.Itoa(n); c.text(column) != "" && c.bus(column) != nil {
			c.notice(column + " is not modelled: the link joins only bus0 and bus1")
		}
	}
}

// linkLimits gives the rating for each MW of p_nom, and how the link may grow.
func (c *component) linkLimits(out row) (perNominal float64, more extension) {
	nominalMW := c.limit("p_nom", 0)
	low, high := c.overTime("p_min_pu", c.number("p_min_pu", 0)), c.overTime("p_max_pu", c.number("p_max_pu", 1))
	if low.varies() || high.varies() {
		c.notice("its limits vary in time, which is not modelled: the widest are used")
	}
	minMW, maxMW := low.times(nominalMW).lowest(), high.times(nominalMW).highest()
	limitMW := max(math.Abs(minMW), math.Abs(maxMW))
	out.setNumber("rating_mw", rating(limitMW))
	if limitMW == 0 {
		c.notice("its limit is 0, so it is rated " + formatNumber(closedMW) + " MW; give p_nom, or inf for no limit")
	}
	if minMW != -maxMW {
		c.notice("one-way and unequal limits are not modelled: the larger holds in both directions")
		out.setNumber("flow_min_mw", minMW)
		out.setNumber("flow_max_mw", maxMW)
	}
	return max(math.Abs(low.lowest()), math.Abs(high.highest())), c.extension("p_nom", nominalMW, nominalMW)
}

func (c *component) linkLosses(out row) {
	efficiency := c.overTime("efficiency", c.number("efficiency", 1))
	if efficiency.varies() || efficiency[0] != 1 {
		c.notice("efficiency is not modelled: the link is lossless")
		out.setUnless("loss_per_mw", 1-efficiency[0], 0)
	}
}
