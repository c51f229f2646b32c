package psse

import (
	"cmp"
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

func (w *writer) writeLinks() {
	pending, names := w.links.byID(), idSet{}
	for was := range w.old.links.all {
		id := was.text("id")
		c, rec := change{pending[id], was}, w.old.origins[id].record
		names.unique(rec.Text("NAME"))
		switch {
		case !c.keepsEnds() || !w.linkFits(c, rec):
			w.retire(c, rec, "MDC")
			continue
		case rec.Kind == rawfile.VSC:
			w.putVSC(c, rec)
		default:
			w.putTwoTerminal(c, rec)
		}
		c.putName(rec)
		delete(pending, id)
	}
	addRest(w.links, pending, func(link row) { w.addLink(link, names) })
}

// linkFits reports whether a record can carry a link's schedule. A two-terminal line runs one way.
func (w *writer) linkFits(c change, rec record) bool {
	if rec.Kind == rawfile.VSC {
		return !c.now.inService() || w.old.number(rec, "TYPE1")*w.old.number(rec, "TYPE2") == setsDCVoltage*setsPower
	}
	return !c.now.inService() || c.now.number("p_mw", 0) > 0
}

func (w *writer) putTwoTerminal(c change, rec record) {
	powerMW := c.now.number("p_mw", 0)
	if c.differs("p_mw") || c.now.inService() != c.was.inService() {
		updateFlag(rec, "MDC", c.now.inService())
		update(rec, "SETVL", math.Copysign(powerMW, w.old.number(rec, "SETVL")))
	}
	if !same(c.now.number("rating_mw", 0), powerMW) {
		w.note(c.now, "is a two-terminal DC line, which has no rating apart from its schedule")
	}
}

// usualDCKV is the DC voltage of a link whose bus has no kV. Without resistance it has no effect.
const usualDCKV = 500

// addLink writes a VSC line without losses, which has a rating and runs both ways.
func (w *writer) addLink(link row, names idSet) {
	rec := w.raw.Add(rawfile.VSC)
	rec.SetText("NAME", names.unique(cmp.Or(link.text("name"), link.text("id"))))
	rec.Set("TYPE1", setsPower)
	rec.Set("DCSET1", 0)
	rec.Set("TYPE2", setsDCVoltage)
	rec.Set("DCSET2", cmp.Or(w.siteOf(link, "to").now.number("kv", 0), usualDCKV))
	for i, end := range linkEnds {
		n := strconv.Itoa(i + 1)
		rec.Set("IBUS"+n, w.siteOf(link, end).number)
		if link.text(end+"_voltage_pu") == "" {
			rec.Set("MODE"+n, holdsPowerFactor)
			if link.number(end+"_mvar", 0) != 0 {
				w.note(link, "has fixed Mvar, which are left out")
			}
		}
	}
	w.note(link, "is written as a VSC DC line without losses")
	w.putVSC(change{now: link}, rec)
}

func (w *writer) putVSC(c change, rec record) {
	if !c.was.exists() || c.now.inService() != c.was.inService() {
		updateFlag(rec, "MDC", c.now.inService())
	}
	for i, fedMW := range [2]float64{-c.now.number("p_mw", 0), c.now.number("p_mw", 0)} {
		n := strconv.Itoa(i + 1)
		if c.differs("p_mw") && w.old.number(rec, "TYPE"+n) == setsPower {
			update(rec, "DCSET"+n, fedMW)
		}
		if c.differs("rating_mw") {
			update(rec, "SMAX"+n, ratingOf(c.now, "rating_mw"))
		}
		if w.old.number(rec, "MODE"+n) == setsACVoltage {
			c.putFields(rec, converterPairings(i))
		}
	}
}
