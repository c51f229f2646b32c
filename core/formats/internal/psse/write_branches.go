package psse

import (
	"cmp"
	"math"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

func (w *writer) writeBranches() {
	pending := w.branches.byID()
	for was := range w.old.branches.all {
		id := was.text("id")
		c, from := change{pending[id], was}, w.old.origins[id]
		switch {
		case from.winding == 1:
			w.putThreeWindings(was, from.record, pending)
		case from.winding > 1:
		case !c.keepsEnds() || !fits(c.now, from.record.Kind):
			w.retire(c, from.record, "STAT")
		default:
			delete(pending, id)
			w.putBranch(c, from.record)
		}
	}
	addRest(w.branches, pending, w.addBranch)
}

func tapOf(branch row) float64 { return cmp.Or(branch.number("tap", 1), 1) }

// fits reports whether a kind of record has a field for all that a branch is.
func fits(branch row, kind rawfile.Kind) bool {
	if kind == rawfile.Switch && (change{now: branch}).differs("r_pu", "b_pu", "from_shunt_mw", "from_shunt_mvar", "to_shunt_mw", "to_shunt_mvar") {
		return false
	}
	return kind == rawfile.Transformer || tapOf(branch) == 1 && branch.number("shift_deg", 0) == 0
}

func (w *writer) addBranch(branch row) {
	from, to := w.siteOf(branch, "from"), w.siteOf(branch, "to")
	fromKV, toKV := from.now.number("kv", 0), to.now.number("kv", 0)
	stepsVoltage := fromKV != toKV && fromKV*toKV > 0 && !(change{now: branch}).differs("b_pu", "to_shunt_mw", "to_shunt_mvar")
	var rec record
	if fits(branch, rawfile.Branch) && !stepsVoltage {
		rec = w.raw.Add(rawfile.Branch)
	} else {
		rec = w.raw.Add(rawfile.Transformer)
		rec.Set("X1-2", 0)
		rec.Set("SBASE1-2", w.old.baseMVA)
		rec.Set("WINDV1", 1)
	}
	circuit := w.freeID(branch, rawfile.Branch, from.name(), to.name(), ownPart(branch, circuitOf(branch)))
	rec.Set("I", from.number)
	rec.Set("J", to.number)
	rec.SetText("CKT", circuit)
	if id := from.name() + "-" + to.name() + "-" + circuit; id != branch.text("id") {
		w.noteNewID(branch, id)
		rec.SetText("NAME", branch.text("id"))
	}
	if branch.number("x_pu", 0) == 0 {
		w.note(branch, "has no reactance, which some programs refuse")
	}
	w.putBranch(change{now: branch}, rec)
}

// putBranch writes a line, a switching device or a two-winding transformer.
func (w *writer) putBranch(c change, rec record) {
	if c.putName(rec); !rec.Has("NAME") && c.now.text("name") != "" {
		w.note(c.now, "has a name, which a line in version 33 cannot")
	}
	if !c.was.exists() || c.now.inService() != c.was.inService() {
		updateFlag(rec, "STAT", c.now.inService())
	}
	if rec.Kind == rawfile.Transformer {
		w.putTwoWindings(c, rec)
		return
	}
	w.putRatings(c, rec, 0)
	for _, p := range linePairings {
		update(rec, p.field, c.now.number(p.column, 0))
	}
	for _, p := range endShuntPairings {
		update(rec, p.field, c.now.number(p.column, 0)/w.old.baseMVA)
	}
}

// ratingOf is 0 for no limit.
func ratingOf(element row, column string) float64 {
	if ratingMW := element.number(column, 0); !math.IsInf(ratingMW, 0) {
		return ratingMW
	}
	return 0
}

// putRatings lets the two ratings in force prevail over the sets that they were picked from.
func (w *writer) putRatings(c change, rec record, winding int) {
	pairings := w.old.ratings[winding]
	sets, emergency, normal := pairings[:3], pairings[3], pairings[4]
	for _, p := range sets {
		if p.field != emergency.field && p.field != normal.field && c.now.text(p.column) != "" {
			update(rec, p.field, ratingOf(c.now, p.column))
		}
	}
	normalMW, emergencyMW := ratingOf(c.now, normal.column), c.now.number(emergency.column, 0)
	switch {
	case math.IsInf(emergencyMW, 1) && normalMW != 0:
		emergencyMW = 10 * noLimit // 0 would read back as the normal rating
	case math.IsInf(emergencyMW, 1), c.now.text(emergency.column) == "":
		emergencyMW = normalMW
	}
	if emergency.field != normal.field {
		update(rec, emergency.field, emergencyMW)
	} else if emergencyMW != 0 && emergencyMW != normalMW {
		w.note(c.now, "has an emergency rating of its own, but one rating set was picked for both")
	}
	update(rec, normal.field, normalMW)
}
