package pypsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const (
	// closedMW stands for a limit of 0, which in a case would mean no limit.
	closedMW = 1e-3
	// mostParallel bounds num_parallel, since each circuit becomes a row.
	mostParallel = 100
	// countNoise is how far from a whole number a count may be by rounding.
	countNoise = 1e-3
)

// corridor is a line or transformer, with the values of all its circuits together.
type corridor struct {
	*component
	from, to      *bus
	inService     bool
	circuits      float64 // may be a fraction
	rPU, xPU, bPU float64
	tap, shiftDeg float64
	// nominalMW is s_nom, and usable is the share of it that may flow.
	nominalMW, usable float64
}

// newCorridor reads what lines and transformers have in common.
func newCorridor(c *component) (k corridor, ok bool) {
	k = corridor{component: c, inService: c.active(), circuits: c.amount("num_parallel", 1), tap: 1, nominalMW: c.limit("s_nom", 0)}
	k.from, k.to, ok = c.ends()
	if k.circuits > mostParallel {
		c.fault("num_parallel", "is too many circuits", fmt.Sprintf("give at most %d", mostParallel))
	}
	if k.circuits == 0 {
		// PyPSA divides a type's impedance by the count, and otherwise does not look at it.
		k.circuits, k.inService = 1, k.inService && c.text("type") == ""
	}
	usable := c.overTime("s_max_pu", c.limit("s_max_pu", 1))
	if k.usable = usable.lowest(); usable.varies() {
		c.notice("s_max_pu varies in time, which is not modelled: its lowest value is used")
	}
	if c.number("g", 0) != 0 {
		c.notice("shunt conductance g is not modelled")
	}
	return k, ok && k.circuits <= mostParallel
}

func (r *reader) readLines(s *sheet) {
	s.require("bus0", "bus1")
	types := r.lineTypes()
	for _, c := range s.rows {
		k, ok := newCorridor(c)
		rOhm, xOhm, bS := c.number("r", 0), c.number("x", 0), c.number("b", 0)
		if t, typed := typeOf(c, types, lineTypeKind); typed {
			lengthKM := c.positive("length", 0)
			rOhm, xOhm = t.rOhmPerKM*lengthKM/k.circuits, t.xOhmPerKM*lengthKM/k.circuits
			bS = 2 * math.Pi * t.frequencyHz * t.cNFPerKM * 1e-9 * lengthKM * k.circuits
		}
		if !ok {
			continue
		}
		if k.from.isDC != k.to.isDC {
			c.fault("bus1", "and bus0 are an AC and a DC bus", "join them by a link")
		}
		if k.from.isDC {
			rOhm, xOhm, bS = 0, rOhm, 0
		}
		baseOhm := k.from.kV * k.from.kV / baseMVA
		k.rPU, k.xPU, k.bPU = rOhm/baseOhm, xOhm/baseOhm, bS*baseOhm
		k.add()
	}
	s.warnOfMisspellings("s_nom", "s_max_pu", "num_parallel", "type")
}

func (r *reader) readTransformers(s *sheet) {
	s.require("bus0", "bus1")
	types := r.transformerTypes()
	for _, c := range s.rows {
		k, ok := newCorridor(c)
		w := windings{
			rPU: c.number("r", 0), xPU: c.number("x", 0), bPU: c.number("b", 0), ratio: c.positive("tap_ratio", 1),
			tapSide: c.number("tap_side", 0), shiftDeg: c.number("phase_shift", 0),
		}
		position := c.number("tap_position", 0)
		if t, typed := typeOf(c, types, transformerTypeKind); typed {
			w, k.nominalMW = t.windings(position), t.nominalMVA*k.circuits
			if w.ratio <= 0 {
				c.fault("tap_position", "leaves no positive ratio", "give a position nearer to the type's tap_neutral")
			}
		}
		ownBaseMVA := cmp.Or(k.nominalMW, c.extension("s_nom", 0, 0).stepMW)
		if ownBaseMVA == 0 || math.IsInf(ownBaseMVA, 1) {
			c.fault("s_nom", "cannot be the base of the transformer's x", "give its rated power in MVA")
		}
		if ok {
			k.setWindings(w, ownBaseMVA)
			k.add()
		}
	}
	s.warnOfMisspellings("s_max_pu", "num_parallel", "tap_ratio", "phase_shift")
}

// windings are a transformer's values, per unit of its own rated power.
type windings struct{ rPU, xPU, bPU, ratio, tapSide, shiftDeg float64 }

func (k *corridor) setWindings(w windings, ownBaseMVA float64) {
	scale := baseMVA / ownBaseMVA
	k.tap, k.shiftDeg = w.ratio, w.shiftDeg
	// A case has its taps at the from end. Moving one there leaves x·tap as it is.
	if w.tapSide == 1 {
		k.tap, scale = 1/w.ratio, scale*w.ratio*w.ratio
	}
	k.rPU, k.xPU, k.bPU = w.rPU*scale, w.xPU*scale, w.bPU/scale
}

// add gives the case the corridor's circuits, and what may be built beside them.
func (k corridor) add() {
	shares := circuitShares(k.circuits)
	more := k.extension("s_nom", k.nominalMW, k.nominalMW*shares[0])
	if k.inService && more.extendable {
		k.offer(more)
		k.inService = k.nominalMW > 0
	}
	if k.inService {
		k.r.islands.join(k.from.position, k.to.position)
		k.warnOfZeros()
	}
	for i, share := range shares {
		out := k.r.newRow(schema.Branches, k.source)
		id := k.id
		if len(shares) > 1 {
			id = k.r.ids.claim(grid.CircuitID(id, i+1))
		}
		k.fill(out, id, share, k.nominalMW*share)
	}
	if len(shares) > 1 {
		k.notice("num_parallel is above 1, so its circuits are the branches name#1, name#2 and so on")
	}
}

// circuitShares splits a count into whole circuits and what is left over, each as a share of the total.
func circuitShares(count float64) (shares []float64) {
	if whole := math.Round(count); whole > 0 && math.Abs(count-whole) < countNoise {
		count = whole
	}
	for left := count; left > 0; left-- {
		shares = append(shares, min(left, 1)/count)
	}
	return shares
}

func (k corridor) warnOfZeros() {
	if k.nominalMW == 0 || k.usable <= 0 {
		k.notice("its limit s_nom × s_max_pu is 0, so it is rated " + formatNumber(closedMW) + " MW; give s_nom, or inf for no limit")
	}
	if k.xPU == 0 {
		k.notice("it has no x (between DC buses, no r), so it holds its ends at one angle")
	}
}

func (k corridor) offer(more extension) {
	if k.xPU == 0 {
		more.count = 0
	}
	if out, id, ok := k.newCandidate(schema.CandidateBranches, more); ok {
		share := 1.0
		if k.nominalMW > 0 {
			share = more.stepMW / k.nominalMW
		}
		k.fill(out, id, share, more.stepMW)
	}
}

// fill describes a circuit that has the given share of the corridor's admittance.
func (k corridor) fill(out row, id string, share, nominalMW float64) {
	out.set("id", id)
	out.set("from", k.from.name)
	out.set("to", k.to.name)
	out.setNumber("x_pu", k.xPU/share)
	out.setUnless("r_pu", k.rPU/share, 0)
	out.setUnless("b_pu", k.bPU*share, 0)
	out.setUnless("rating_mw", rating(product(nominalMW, k.usable)), math.Inf(1))
	out.setUnless("tap", k.tap, 1)
	out.setUnless("shift_deg", k.shiftDeg, 0)
	if !k.inService {
		out.set("in_service", "false")
	}
	if k.kind == transformerKind {
		out.set(theirPrefix+"component", k.noun)
	}
	out.set(theirPrefix+"length", k.text("length"))
	k.keepRest(out)
}

// rating is a limit as a case spells it.
func rating(limitMW float64) float64 {
	if limitMW <= 0 {
		return closedMW
	}
	return limitMW
}
