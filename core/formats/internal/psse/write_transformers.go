package psse

import "strconv"

func impedanceOf(branch row) complex128 {
	return complex(branch.number("r_pu", 0), branch.number("x_pu", 0))
}

func (w *writer) putTwoWindings(c change, rec record) {
	second := w.old.ratio(rec, 2)
	if w.impedanceChanges(c, rec, 1) {
		w.dropCorrections(c, rec, 1)
		w.putImpedance(rec, windingPairs[0], scaled(impedanceOf(c.now), 1/(second*second)))
	}
	w.putWinding(c, rec, 1, second)
}

// putThreeWindings writes the transformer whose first winding is given, and takes its rows from those pending.
func (w *writer) putThreeWindings(first row, rec record, pending map[string]row) {
	var windings [3]change
	rewrite := false
	for i := range windings {
		was := row{first.sheet, first.index + i}
		c := change{pending[was.text("id")], was}
		if windings[i] = c; !c.keepsEnds() {
			windings[i].now = row{}
			w.note(was, "is no longer in the case, and is switched off")
			continue
		}
		delete(pending, was.text("id"))
		rewrite = rewrite || w.impedanceChanges(c, rec, i+1)
		c.putName(rec)
		w.putWinding(c, rec, i+1, 1)
	}
	if rewrite {
		for i, pair := range windingPairs {
			w.dropCorrections(windings[i], rec, i+1)
			w.putImpedance(rec, pair, impedanceOf(windings[i].latest())+impedanceOf(windings[(i+1)%3].latest()))
		}
	}
	update(rec, "STAT", float64(statusOf(windings, w.stars[first.text("to")].inService())))
}

func (c change) latest() row {
	if c.now.exists() {
		return c.now
	}
	return c.was
}

// statusOf is a three-winding transformer's STAT. With two windings off, it carries nothing.
func statusOf(windings [3]change, starInService bool) int {
	status := 1
	for i, c := range windings {
		switch {
		case starInService && c.now.inService():
		case status == 1:
			status = statusWithout[i]
		default:
			return 0
		}
	}
	return status
}

// impedanceChanges also holds where a correction table would move the impedance along with the ratio or angle.
func (w *writer) impedanceChanges(c change, rec record, winding int) bool {
	return c.differs("r_pu", "x_pu") || w.old.number(rec, "TAB"+strconv.Itoa(winding)) != 0 && c.differs("tap", "shift_deg")
}

func (w *writer) dropCorrections(c change, rec record, winding int) {
	if field := "TAB" + strconv.Itoa(winding); w.old.number(rec, field) != 0 {
		update(rec, field, 0)
		w.note(c.was, "has changed, and is written with its impedance in place of its correction table")
	}
}

// putImpedance keeps the record's base.
func (w *writer) putImpedance(rec record, pair string, impedancePU complex128) {
	if w.old.number(rec, "CZ") > onSystemBase {
		update(rec, "CZ", impedanceOnOwnBase)
		impedancePU = scaled(impedancePU, w.old.windingBaseMVA(rec, pair)/w.old.baseMVA)
	}
	update(rec, "R"+pair, real(impedancePU))
	update(rec, "X"+pair, imag(impedancePU))
}

// putWinding writes all but the impedance. The far ratio is that of the winding at the branch's other end.
func (w *writer) putWinding(c change, rec record, winding int, farRatio float64) {
	n, tap := strconv.Itoa(winding), tapOf(c.now)
	w.putRatings(c, rec, winding)
	update(rec, "ANG"+n, c.now.number("shift_deg", 0))
	if ratio := tap * farRatio; !same(ratio, w.old.ratio(rec, winding)) {
		update(rec, "WINDV"+n, ratio/w.old.ratioUnit(rec, winding))
	}
	halfChargingMvar := c.now.number("b_pu", 0) / 2 * w.old.baseMVA
	fromMVA := complex(c.now.number("from_shunt_mw", 0), c.now.number("from_shunt_mvar", 0)+halfChargingMvar/(tap*tap))
	toMVA := complex(c.now.number("to_shunt_mw", 0), c.now.number("to_shunt_mvar", 0)+halfChargingMvar)
	if winding > 1 {
		w.putAtBus(c.now, "from", fromMVA)
	} else if c.differs("b_pu", "from_shunt_mw", "from_shunt_mvar") {
		update(rec, "CM", onSystemBase)
		update(rec, "MAG1", real(fromMVA)/w.old.baseMVA)
		update(rec, "MAG2", imag(fromMVA)/w.old.baseMVA)
	}
	w.putAtBus(c.now, "to", toMVA)
}

// putAtBus moves to the bus a shunt that a transformer's record has no field for.
func (w *writer) putAtBus(branch row, end string, shuntMVA complex128) {
	if shuntMVA == 0 {
		return
	}
	w.note(branch, "is a transformer with charging or a second shunt: that becomes a bus's fixed shunt while it is in service")
	if branch.inService() {
		w.siteOf(branch, end).extraMVA += shuntMVA
	}
}
