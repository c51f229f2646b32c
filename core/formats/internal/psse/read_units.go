package psse

import (
	"math"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const unitColumns = "id bus pmax_mw pmin_mw p_mw in_service q_mvar qmin_mvar qmax_mvar voltage_pu regulated_bus base_mva"

var unitPairings = []pairing{
	{"pmax_mw", "PT"}, {"pmin_mw", "PB"}, {"p_mw", "PG"}, {"q_mvar", "QG"}, {"qmin_mvar", "QB"}, {"qmax_mvar", "QT"},
	{"voltage_pu", "VS"}, {"base_mva", "MBASE"},
}

// Values of WMOD under which a power factor sets a machine's reactive limits.
const (
	withinPowerFactor = 2
	atPowerFactor     = 3
)

func (r *reader) readUnits() {
	r.units = r.newSheet(schema.Generators, unitColumns, rawfile.Generator)
	for _, rec := range r.raw.Records(rawfile.Generator) {
		n := r.bus(rec, "I")
		id := "G" + n.id + "-" + rec.Text("ID")
		if r.ids[id] > 0 {
			r.warn(rec, "a machine repeats the id of another at its bus; both are kept")
		}
		unit := r.addElement(r.units, id, origin{record: rec})
		unit.set("bus", n.id)
		r.copyFields(unit, rec, unitPairings)
		r.readVoltageControl(unit, rec, n)
		isOn := r.isOn(rec)
		if isOn && n.kind == typeLoad {
			isOn = false
			r.warn(rec, "a machine on a bus of type 1 is taken as out of service; make the bus type 2 to run it")
		}
		unit.setFlag("in_service", isOn)
		if isOn && r.pair(rec, "RT", "XT") != 0 {
			r.warn(rec, "a step-up transformer inside a machine's record is not modelled")
		}
	}
}

func (r *reader) readVoltageControl(unit row, rec record, at *node) {
	switch id := rawfile.Format(r.number(rec, "IREG")); {
	case id == "0" || id == at.id:
	case r.nodes[id] == nil:
		r.warn(rec, "a machine's IREG is not a known bus, so it regulates its own")
	default:
		unit.set("regulated_bus", id)
	}
	switch mode := r.number(rec, "WMOD"); mode {
	case withinPowerFactor:
		limitMvar := math.Abs(reactiveMvar(r.number(rec, "PG"), r.number(rec, "WPF")))
		unit.setNumber("qmin_mvar", -limitMvar)
		unit.setNumber("qmax_mvar", limitMvar)
	case atPowerFactor:
		for _, column := range []string{"q_mvar", "qmin_mvar", "qmax_mvar"} {
			unit.setNumber(column, reactiveMvar(r.number(rec, "PG"), r.number(rec, "WPF")))
		}
	}
}

// reactiveMvar is P·tan φ. A negative power factor gives the opposite sign to that of P.
func reactiveMvar(powerMW, powerFactor float64) float64 {
	if powerFactor == 0 || math.Abs(powerFactor) >= 1 {
		return 0
	}
	return powerMW * math.Sqrt(1-powerFactor*powerFactor) / powerFactor
}
