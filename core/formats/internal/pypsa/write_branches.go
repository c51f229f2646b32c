package pypsa

import (
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// couplerPU stands for a reactance of 0, which PyPSA cannot solve.
const couplerPU = 1e-8

func (w *writer) writeBranches() {
	for _, b := range w.c.Branches {
		o, from, to := w.originals[schema.Branches][b.ID], w.buses[b.From], w.buses[b.To]
		if b.ReactancePU == 0 {
			b.ReactancePU = couplerPU
			w.notice("branch", b.ID, "PyPSA needs a reactance, so 0 is written as "+formatNumber(couplerPU)+" p.u.")
		}
		k, write := lineKind, w.writeLine
		if b.Tap != 1 || b.ShiftDeg != 0 || from.kV != to.kV || from.isDC != to.isDC || o.text(theirPrefix+"component") == transformerKind.noun {
			k, write = transformerKind, w.writeTransformer
		}
		out := w.newComponent(k, b.ID)
		out.set("bus0", w.c.Buses[b.From].ID)
		out.set("bus1", w.c.Buses[b.To].ID)
		write(out, b, o)
		w.carryRest(out, schema.Branches, b.ID)
	}
}

func (w *writer) writeLine(out row, b grid.Branch, o original) {
	from := w.buses[b.From]
	baseOhm := from.kV * from.kV / w.c.BaseMVA
	out.setNumber("s_nom", b.RatingMW)
	if from.isDC {
		out.setNumber("r", b.ReactancePU*baseOhm)
		return
	}
	out.setNumber("x", b.ReactancePU*baseOhm)
	out.setUnless("r", o.number("r_pu")*baseOhm, 0)
	out.setUnless("b", o.number("b_pu")/baseOhm, 0)
}

func (w *writer) writeTransformer(out row, b grid.Branch, o original) {
	// s_nom is also the base of the impedance, so it cannot say that there is no limit.
	ownBaseMVA := b.RatingMW
	if math.IsInf(b.RatingMW, 1) {
		ownBaseMVA = w.c.BaseMVA
		out.setNumber("s_max_pu", b.RatingMW)
	}
	scale := ownBaseMVA / w.c.BaseMVA
	out.set("model", "pi")
	out.setNumber("s_nom", ownBaseMVA)
	out.setNumber("x", b.ReactancePU*scale)
	out.setUnless("r", o.number("r_pu")*scale, 0)
	out.setUnless("b", o.number("b_pu")/scale, 0)
	out.setUnless("tap_ratio", b.Tap, 1)
	out.setUnless("phase_shift", b.ShiftDeg, 0)
}

func (w *writer) writeLinks() {
	for _, link := range w.c.Links {
		out := w.newComponent(linkKind, link.ID)
		out.set("bus0", w.c.Buses[link.From].ID)
		out.set("bus1", w.c.Buses[link.To].ID)
		out.setNumber("p_nom", link.RatingMW)
		out.setNumber("p_min_pu", -1)
		if w.originals[schema.Links][link.ID].text("p_mw") != "" {
			out.setNumber("p_set", link.StoredMW)
			w.notice("link", link.ID, setPointProblem)
		}
		w.carryRest(out, schema.Links, link.ID)
	}
}
