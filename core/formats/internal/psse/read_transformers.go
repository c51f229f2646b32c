package psse

import (
	"math"
	"math/cmplx"
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

// Values of the unit codes: CW for ratios, CZ for impedances and CM for the magnetising branch.
const (
	onSystemBase = 1 // of all three

	ratioInKV      = 2
	ratioOfNominal = 3

	impedanceOnOwnBase = 2
	impedanceAsLoss    = 3

	magnetisingAsLoss = 2
)

var (
	windingBusFields = [3]string{"I", "J", "K"}
	windingPairs     = [3]string{"1-2", "2-3", "3-1"}
	// statusWithout is the STAT of a three-winding transformer that has only that winding off.
	statusWithout = [3]int{4, 2, 3}
)

// leastShifterPU stands in for a star reactance of 0 behind a phase shift, which DC flow cannot take.
const leastShifterPU = 1e-6

func (r *reader) readTransformers() {
	r.readCorrections()
	for _, rec := range r.raw.Records(rawfile.Transformer) {
		if r.code(rec, "CW", 3) == 0 || r.code(rec, "CZ", 3) == 0 || r.code(rec, "CM", 2) == 0 {
			r.warn(rec, "a transformer's CW, CZ or CM of 0 is taken as 1")
		}
		if r.number(rec, "K") == 0 {
			r.readTwoWindings(rec)
		} else {
			r.readThreeWindings(rec)
		}
	}
}

// readTwoWindings moves the second ratio to the first side: tap = t1/t2, and z becomes z·t2².
func (r *reader) readTwoWindings(rec record) {
	branch := r.addBranch(rec)
	second := r.ratio(rec, 2)
	r.setWinding(branch, rec, 1, scaled(r.pairImpedance(rec, windingPairs[0]), second*second))
	branch.setNumber("tap", r.ratio(rec, 1)/second)
	status := r.number(rec, "STAT")
	if status != 0 && status != 1 {
		r.warn(rec, "a two-winding transformer whose STAT is neither 0 nor 1 is taken as out of service")
	}
	branch.setFlag("in_service", status == 1)
}

// readThreeWindings adds a star bus, and a branch to it from each winding's bus: z1 = (z12 + z31 − z23)/2, and so on.
func (r *reader) readThreeWindings(rec record) {
	var buses [3]*node
	var pairs [3]complex128
	name := ""
	for i := range 3 {
		buses[i], pairs[i] = r.bus(rec, windingBusFields[i]), r.pairImpedance(rec, windingPairs[i])
		name += buses[i].id + "-"
	}
	name += rec.Text("CKT")
	if r.ids[name] > 0 {
		r.warn(rec, "a branch repeats the circuit id of another between the same buses; both are kept")
	}
	name = r.ids.unique(name)
	status := r.code(rec, "STAT", 4)
	r.addStar(starPrefix+name, rec, buses[0], status != 0)
	if r.number(rec, "ZCOD") != 0 {
		r.warn(rec, "ZCOD is not modelled: correction tables scale the windings' own impedances")
	}
	for i := range 3 {
		branch := r.addElement(r.branches, windingID(name, i+1), origin{rec, i + 1})
		branch.set("name", rec.Text("NAME"))
		branch.set("from", buses[i].id)
		branch.set("to", starPrefix+name)
		r.setWinding(branch, rec, i+1, starImpedance(pairs, i))
		branch.setNumber("tap", r.ratio(rec, i+1))
		branch.setFlag("in_service", status != 0 && status != statusWithout[i])
		if branch.number("x_pu", 0) == 0 && branch.number("shift_deg", 0) != 0 {
			branch.setNumber("x_pu", leastShifterPU)
			r.warn(rec, "a winding with a phase shift and no reactance of its own is given 1e-6 p.u.")
		}
	}
}

func windingID(transformer string, winding int) string {
	return transformer + "-w" + strconv.Itoa(winding)
}

func starImpedance(pairs [3]complex128, winding int) complex128 {
	z := scaled(pairs[winding]+pairs[(winding+2)%3]-pairs[(winding+1)%3], 0.5)
	// What rounding leaves of an exact 0 would ruin the factorisation.
	if math.Abs(imag(z)) < 1e-12*cmplx.Abs(pairs[winding]) {
		return complex(real(z), 0)
	}
	return z
}

func (r *reader) addStar(id string, rec record, first *node, inService bool) {
	star := r.buses.add(r.at(rec))
	star.set("id", id)
	star.set("name", rec.Text("NAME"))
	for _, column := range []string{"region", "zone", "kv", "raw.owner"} {
		star.set(column, first.row.text(column))
	}
	star.setNumber("load_mw", 0)
	star.setNumber("load_mvar", 0)
	star.setFlag("in_service", inService)
	r.copyFields(star, rec, []pairing{{"voltage_pu", "VMSTAR"}, {"angle_deg", "ANSTAR"}})
}

func (r *reader) setWinding(branch row, rec record, winding int, impedancePU complex128) {
	n := strconv.Itoa(winding)
	impedancePU *= r.correction(rec, winding)
	branch.setNumber("r_pu", real(impedancePU))
	branch.setNumber("x_pu", imag(impedancePU))
	branch.setNumber("b_pu", 0)
	branch.setUnlessZero("shift_deg", r.number(rec, "ANG"+n))
	r.copyFields(branch, rec, r.ratings[winding])
	if winding == 1 {
		shuntMVA := r.magnetisingMVA(rec)
		branch.setUnlessZero("from_shunt_mw", real(shuntMVA))
		branch.setUnlessZero("from_shunt_mvar", imag(shuntMVA))
	}
	if r.number(rec, "COD"+n) > 0 && r.number(rec, "STAT") != 0 {
		r.warn(rec, "a winding's automatic control is not modelled: its ratio and angle stay as stored")
	}
}

// ratio is a winding's ratio in per unit of its bus's base voltage.
func (r *reader) ratio(rec record, winding int) float64 {
	n := strconv.Itoa(winding)
	if rec.Text("WINDV"+n) == "" && r.number(rec, "CW") == ratioInKV {
		return 1
	}
	return r.positive(rec, "WINDV"+n, 1) * r.ratioUnit(rec, winding)
}

// ratioUnit is what a WINDV of 1 stands for, in per unit of the bus's base voltage.
func (r *reader) ratioUnit(rec record, winding int) float64 {
	code, nominalKV := r.number(rec, "CW"), r.number(rec, "NOMV"+strconv.Itoa(winding))
	switch {
	case code == ratioInKV:
		return 1 / r.baseKV(rec, winding)
	case code == ratioOfNominal && nominalKV != 0:
		return nominalKV / r.baseKV(rec, winding)
	}
	return 1
}

func (r *reader) baseKV(rec record, winding int) float64 {
	field := windingBusFields[winding-1]
	if kv := r.bus(rec, field).kv; kv > 0 {
		return kv
	}
	r.fault(rec, field, "has no base voltage, to which to refer the kV", "give the bus its BASKV")
	return 1
}

// windingBaseMVA is the base of a pair of windings.
func (r *reader) windingBaseMVA(rec record, pair string) float64 {
	return r.positive(rec, "SBASE"+pair, r.baseMVA)
}

// pairImpedance is the impedance between two windings on the system's base. It lies between the
// ideal ratios, so the windings' voltages play no part.
func (r *reader) pairImpedance(rec record, pair string) complex128 {
	z, code := r.pair(rec, "R"+pair, "X"+pair), r.number(rec, "CZ")
	if code <= onSystemBase {
		return z
	}
	ownMVA := r.windingBaseMVA(rec, pair)
	if code == impedanceAsLoss { // the load loss in W, and |z|
		resistance := real(z) / 1e6 / ownMVA
		if math.Abs(imag(z)) < resistance {
			r.fault(rec, "X"+pair, "is below the resistance that the load loss implies", "under CZ 3, give the loss in W and the impedance's magnitude")
			return 0
		}
		z = complex(resistance, math.Copysign(math.Sqrt(imag(z)*imag(z)-resistance*resistance), imag(z)))
	}
	return scaled(z, r.baseMVA/ownMVA)
}

// magnetisingMVA is the magnetising branch as a shunt at the first winding's bus.
func (r *reader) magnetisingMVA(rec record) complex128 {
	given := r.pair(rec, "MAG1", "MAG2")
	if given == 0 || r.number(rec, "CM") != magnetisingAsLoss {
		return scaled(given, r.baseMVA)
	}
	// The no-load loss in W and the exciting current, both at the winding's nominal voltage.
	lossMW, excitingMVA := real(given)/1e6, imag(given)*r.windingBaseMVA(rec, windingPairs[0])
	if math.Abs(excitingMVA) < lossMW {
		r.warn(rec, "a transformer's exciting current is below what its no-load loss needs, so it draws no Mvar")
	}
	shuntMVA := complex(lossMW, -math.Sqrt(max(0, excitingMVA*excitingMVA-lossMW*lossMW)))
	if nominalKV := r.number(rec, "NOMV1"); nominalKV != 0 {
		return scaled(shuntMVA, math.Pow(r.baseKV(rec, 1)/nominalKV, 2))
	}
	return shuntMVA
}
