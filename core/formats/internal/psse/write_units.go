package psse

import (
	"math"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

func (w *writer) writeUnits() {
	pending := w.units.byID()
	for was := range w.old.units.all {
		id := was.text("id")
		c, rec := change{pending[id], was}, w.old.origins[id].record
		if !c.keepsEnds() {
			w.retire(c, rec, "STAT")
			continue
		}
		delete(pending, id)
		w.putUnit(c, rec)
		// A machine that its bus's type holds back keeps its status, until that type changes.
		if c.now.inService() || was.inService() || w.siteOf(c.now, "bus").kind != typeLoad {
			updateFlag(rec, "STAT", c.now.inService())
		}
	}
	addRest(w.units, pending, w.addUnit)
}

func (w *writer) addUnit(unit row) {
	s := w.siteOf(unit, "bus")
	rec := w.addAt(s, rawfile.Generator, unit, ownPart(unit, machineOf(unit)))
	if id := "G" + s.name() + "-" + rec.Text("ID"); id != unit.text("id") {
		w.noteNewID(unit, id)
	}
	rec.Set("MBASE", w.old.baseMVA)
	rec.Set("VS", s.largest.number("voltage_pu", s.now.number("voltage_pu", 1)))
	w.putUnit(change{now: unit}, rec)
	updateFlag(rec, "STAT", unit.inService())
	if unit.inService() && s.kind == typeGenerator && !s.now.flag("holds_voltage", true) {
		update(rec, "QT", unit.number("q_mvar", 0))
		update(rec, "QB", unit.number("q_mvar", 0))
		w.note(unit, "is on a bus that holds no voltage: the bus becomes type 2, and the unit's Mvar are fixed by its limits")
	}
}

func (w *writer) putUnit(c change, rec record) {
	c.putFields(rec, unitPairings)
	update(rec, "PG", c.now.number("p_mw", 0))
	update(rec, "PB", c.now.number("pmin_mw", 0))
	if math.IsInf(c.now.number("pmax_mw", 0), 1) {
		w.note(c.now, "has no maximum, which is written as 9999 MW")
	}
	if mode := w.old.number(rec, "WMOD"); (mode == withinPowerFactor || mode == atPowerFactor) && c.differs("q_mvar", "qmin_mvar", "qmax_mvar") {
		update(rec, "WMOD", 1) // its limits are now its own
		change{now: c.now}.putFields(rec, unitPairings)
	}
	switch regulated := c.now.text("regulated_bus"); regulated {
	case c.was.text("regulated_bus"):
	case "":
		update(rec, "IREG", 0)
	default:
		update(rec, "IREG", w.siteOf(c.now, "regulated_bus").number)
	}
}
