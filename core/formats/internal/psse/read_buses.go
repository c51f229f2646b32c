package psse

import (
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Types of bus.
const (
	typeUnset = iota
	typeLoad
	typeGenerator
	typeSwing
	typeIsolated
)

const busColumns = `id name load_mw load_mvar shunt_mw shunt_mvar region zone kv in_service reference holds_voltage
	voltage_pu angle_deg vmin_pu vmax_pu raw.owner`

var busPairings = []pairing{
	{"kv", "BASKV"}, {"voltage_pu", "VM"}, {"angle_deg", "VA"}, {"vmin_pu", "NVLO"}, {"vmax_pu", "NVHI"}, {"raw.owner", "OWNER"},
}

// node is a bus of the file, with what is in service at it.
type node struct {
	id        string
	record    record
	row       row
	kind      int
	kv        float64
	voltagePU float64
	// loadMVA is drawn from the bus. Of shuntMVA the real part is drawn and the imaginary part supplied, at 1 p.u.
	loadMVA, shuntMVA complex128
	loads, shunts     []record
}

func (r *reader) readBuses() {
	r.buses = r.newSheet(schema.Buses, busColumns, rawfile.Bus)
	var nodes []*node
	for _, rec := range r.raw.Records(rawfile.Bus) {
		nodes = append(nodes, r.readBus(rec))
	}
	r.readLoads()
	r.readShunts()
	for _, n := range nodes {
		n.row.setNumber("load_mw", real(n.loadMVA))
		n.row.setNumber("load_mvar", imag(n.loadMVA))
		n.row.setUnlessZero("shunt_mw", real(n.shuntMVA))
		n.row.setUnlessZero("shunt_mvar", imag(n.shuntMVA))
	}
}

func (r *reader) readBus(rec record) *node {
	n := &node{
		id: r.busID(rec, "I"), record: rec, row: r.buses.add(r.at(rec)), kind: r.code(rec, "IDE", typeIsolated),
		kv: r.number(rec, "BASKV"), voltagePU: r.voltagePU(rec), shuntMVA: r.pair(rec, "GL", "BL"),
	}
	if first := r.nodes[n.id]; first != nil {
		r.fault(rec, "I", fmt.Sprintf("repeats the number of line %d", r.at(first.record).Line), "give each bus a number of its own")
	}
	if n.kind == typeUnset {
		r.warn(rec, "a bus of type 0 is taken as an ordinary bus")
	}
	r.nodes[n.id] = n
	n.row.set("id", n.id)
	n.row.set("name", rec.Text("NAME"))
	r.copyFields(n.row, rec, busPairings)
	n.row.setNumber("region", r.number(rec, "AREA"))
	n.row.setNumber("zone", r.number(rec, "ZONE"))
	n.row.setFlag("in_service", n.kind != typeIsolated)
	n.row.setFlag("reference", n.kind == typeSwing)
	n.row.setFlag("holds_voltage", n.kind == typeGenerator || n.kind == typeSwing)
	return n
}

// voltagePU is the voltage at which a bus's load is taken. Unsolved cases may store 0.
func (r *reader) voltagePU(bus record) float64 {
	if stored := r.number(bus, "VM"); stored > 0 {
		return stored
	}
	return 1
}

// busID reads a bus number. A minus sign only marks a metered end.
func (r *reader) busID(rec record, field string) string {
	number := math.Abs(r.number(rec, field))
	if number != math.Trunc(number) || number == 0 || number >= 1e9 {
		r.fault(rec, field, "is not a bus number", "give a whole number from 1 up")
	}
	return rawfile.Format(number)
}

// bus reads a reference to a bus. An unknown one is a fault, and gives a stand-in.
func (r *reader) bus(rec record, field string) *node {
	id := r.busID(rec, field)
	if n := r.nodes[id]; n != nil {
		return n
	}
	r.fault(rec, field, "is not a known bus", "correct the number or add the bus")
	return &node{id: id, kv: 1, voltagePU: 1}
}

// pair reads two fields as a complex number.
func (r *reader) pair(rec record, re, im string) complex128 {
	return complex(r.number(rec, re), r.number(rec, im))
}

func scaled(z complex128, factor float64) complex128 { return complex(real(z)*factor, imag(z)*factor) }

func (r *reader) readLoads() {
	for _, rec := range r.raw.Records(rawfile.Load) {
		n := r.bus(rec, "I")
		loadMVA := r.loadMVA(rec, n.voltagePU)
		if !r.isOn(rec) {
			continue
		}
		n.loadMVA, n.loads = n.loadMVA+loadMVA, append(n.loads, rec)
		if r.pair(rec, "IP", "IQ") != 0 || r.pair(rec, "YP", "YQ") != 0 {
			r.warn(rec, "constant-current or constant-admittance load counts as constant power, at its bus's stored voltage")
		}
		if r.embeddedMVA(rec) != 0 {
			r.warn(rec, "distributed generation is taken off its load")
		}
	}
}

// loadMVA is PL + IP·V + YP·V², and QL + IQ·V − YQ·V², less the generation behind the load.
func (r *reader) loadMVA(load record, voltagePU float64) complex128 {
	admittance := complex(r.number(load, "YP"), -r.number(load, "YQ"))
	return r.pair(load, "PL", "QL") + scaled(r.pair(load, "IP", "IQ"), voltagePU) + scaled(admittance, voltagePU*voltagePU) - r.embeddedMVA(load)
}

func (r *reader) embeddedMVA(load record) complex128 {
	if r.number(load, "DGENF") == 0 {
		return 0
	}
	return r.pair(load, "DGENP", "DGENQ")
}

func (r *reader) readShunts() {
	for _, rec := range r.raw.Records(rawfile.FixedShunt) {
		if n, shuntMVA := r.bus(rec, "I"), r.pair(rec, "GL", "BL"); r.isOn(rec) {
			n.shuntMVA, n.shunts = n.shuntMVA+shuntMVA, append(n.shunts, rec)
		}
	}
	for _, rec := range r.raw.Records(rawfile.SwitchedShunt) {
		if n, shuntMvar := r.bus(rec, "I"), r.number(rec, "BINIT"); r.isOn(rec) {
			n.shuntMVA += complex(0, shuntMvar)
			if r.number(rec, "MODSW") != 0 {
				r.warn(rec, "a switched shunt's control is not modelled: it stays at BINIT")
			}
		}
	}
}
