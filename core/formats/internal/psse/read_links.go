package psse

import (
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const linkColumns = `id name from to rating_mw p_mw in_service from_mvar to_mvar from_voltage_pu to_voltage_pu
	from_qmin_mvar from_qmax_mvar to_qmin_mvar to_qmax_mvar`

// Values of a two-terminal line's MDC.
const (
	blocked = iota
	holdsPower
	holdsCurrent
)

// Values of a voltage source converter's TYPE.
const (
	converterOff = iota
	setsDCVoltage
	setsPower
)

// Values of its MODE.
const (
	setsACVoltage    = 1
	holdsPowerFactor = 2
)

// linkEnds are the prefixes of a link's columns, in the order of its converters.
var linkEnds = [2]string{"from", "to"}

func (r *reader) readLinks() {
	r.links = r.newSheet(schema.Links, linkColumns, rawfile.TwoTerminalDC, rawfile.VSC)
	circuits := map[circuitKey]int{}
	add := func(rec record, fromField, toField string) row {
		from, to := r.bus(rec, fromField).id, r.bus(rec, toField).id
		key := keyOf(from, to, "")
		circuits[key]++
		link := r.addElement(r.links, "dc-"+from+"-"+to+"-"+strconv.Itoa(circuits[key]), origin{record: rec})
		link.set("name", rec.Text("NAME"))
		link.set("from", from)
		link.set("to", to)
		return link
	}
	for _, rec := range r.raw.Records(rawfile.TwoTerminalDC) {
		r.readTwoTerminal(add(rec, "IPR", "IPI"), rec)
	}
	for _, rec := range r.raw.Records(rawfile.VSC) {
		r.readVSC(add(rec, "IBUS1", "IBUS2"), rec)
	}
}

func (r *reader) readTwoTerminal(link row, rec record) {
	mode := r.code(rec, "MDC", holdsCurrent)
	powerMW := math.Abs(r.number(rec, "SETVL")) // the sign only says at which end it is held
	if mode == holdsCurrent {
		powerMW *= math.Abs(r.number(rec, "VSCHD")) / 1000
	}
	link.setNumber("p_mw", powerMW)
	link.setNumber("rating_mw", powerMW)
	// Left in service, a line rated 0 would have no limit.
	link.setFlag("in_service", mode != blocked && powerMW != 0)
	for i, end := range [2]string{"R", "I"} {
		setFixedMvar(link, linkEnds[i], -reactiveMvar(powerMW, r.bridgePowerFactor(rec, end)))
	}
	switch {
	case mode == blocked:
	case powerMW == 0:
		r.warn(rec, "a two-terminal DC line scheduled at 0 MW is taken as out of service")
	default:
		r.warn(rec, "a two-terminal DC line is a lossless link rated at its schedule; its controls are not modelled")
	}
}

// bridgePowerFactor estimates cos φ as the DC voltage over that of the ideal bridges at no load.
// It is 1 where the record gives nothing plausible.
func (r *reader) bridgePowerFactor(rec record, end string) float64 {
	valveKV := r.numberOr(rec, "EBAS"+end, 0) * r.bus(rec, "IP"+end).voltagePU * r.number(rec, "TR"+end) / r.number(rec, "TAP"+end)
	factor := r.numberOr(rec, "VSCHD", 0) / (3 * math.Sqrt2 / math.Pi * r.numberOr(rec, "NB"+end, 0) * valveKV)
	if factor > 0.5 && factor < 1 {
		return factor
	}
	return 1
}

func setFixedMvar(link row, end string, suppliedMvar float64) {
	for _, column := range []string{"_mvar", "_qmin_mvar", "_qmax_mvar"} {
		link.setNumber(end+column, suppliedMvar)
	}
}

// converterPairings hold for a converter that sets its AC voltage.
func converterPairings(i int) []pairing {
	end, n := linkEnds[i], strconv.Itoa(i+1)
	return []pairing{{end + "_voltage_pu", "ACSET" + n}, {end + "_qmin_mvar", "MINQ" + n}, {end + "_qmax_mvar", "MAXQ" + n}}
}

func (r *reader) readVSC(link row, rec record) {
	first, second := r.code(rec, "TYPE1", setsPower), r.code(rec, "TYPE2", setsPower)
	isOn := r.code(rec, "MDC", 1) == 1
	powerMW := 0.0 // DCSET is what a converter feeds into its AC bus
	switch {
	case first == converterOff || second == converterOff:
		if isOn {
			r.warn(rec, "a VSC DC line with a converter off is taken as out of service")
		}
		isOn = false
	case first == second && isOn:
		r.fault(rec, "TYPE2", "equals TYPE1", "let one converter set the DC voltage (1) and the other the power (2)")
	case first == setsPower:
		powerMW = -r.number(rec, "DCSET1")
	default:
		powerMW = r.number(rec, "DCSET2")
	}
	link.setNumber("p_mw", powerMW)
	link.setFlag("in_service", isOn)
	link.setNumber("rating_mw", leastRating(r.number(rec, "SMAX1"), r.number(rec, "SMAX2")))
	for i, fedMW := range [2]float64{-powerMW, powerMW} {
		if n := strconv.Itoa(i + 1); r.number(rec, "MODE"+n) == setsACVoltage {
			r.copyFields(link, rec, converterPairings(i))
		} else {
			setFixedMvar(link, linkEnds[i], reactiveMvar(fedMW, r.number(rec, "ACSET"+n)))
		}
	}
	if isOn && (r.number(rec, "RDC") != 0 || r.pair(rec, "ALOSS1", "BLOSS1") != 0 || r.pair(rec, "ALOSS2", "BLOSS2") != 0) {
		r.warn(rec, "a VSC DC line's losses are not modelled")
	}
}

// leastRating is the lower of two ratings, where 0 is no limit.
func leastRating(a, b float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}
