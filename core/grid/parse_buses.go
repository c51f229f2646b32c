package grid

import (
	"fmt"

	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/core/prose"
)

// Stand-ins for the index of a bus.
const (
	busOff     = -1
	busUnknown = -2
)

type busEntry struct {
	index int // into Case.Buses, or busOff
	row   *Row
}

// switchedOff sums what goes with the buses that are out of service.
type switchedOff struct {
	buses           int
	first           string
	loadMW, unitsMW float64
}

func (p *parser) buses() {
	size := p.rowCount(schema.Buses)
	p.busByID = make(map[string]busEntry, size)
	p.c.Buses = make([]Bus, 0, size)
	for r := range p.records(schema.Buses) {
		p.addBus(r)
	}
	switch s := p.sheets[schema.Buses]; {
	case s == nil:
		p.add(Fault{Problem: "the case has no buses", Remedy: "add buses.csv"})
	case s.Partial:
	case size == 0:
		p.add(Fault{Source: s.Source, Problem: "the case has no buses", Remedy: "add a row for each"})
	case p.off.buses == size:
		p.add(Fault{Source: s.Source, Problem: "every bus is out of service", Remedy: "switch at least one on"})
	}
}

func (p *parser) addBus(r record) {
	b := Bus{
		ID: r.name("id"), LoadMW: r.number("load_mw", 0), ShuntMW: r.number("shunt_mw", 0), Profile: r.text("profile"),
		VollPerMWh: r.optional("voll", record.amount), Region: r.text("region"), Reference: r.flag("reference", false),
	}
	if first, taken := p.busByID[b.ID]; taken && b.ID != "" {
		r.fault("id", "is already used at "+first.row.Source.String(), "give each bus an id of its own")
		return
	}
	r.warnOfTotal("counts as a bus")
	if r.flag("in_service", true) {
		p.busByID[b.ID] = busEntry{len(p.c.Buses), r.row}
		p.c.Buses = append(p.c.Buses, b)
		p.useProfile(r)
		return
	}
	p.busByID[b.ID] = busEntry{busOff, r.row}
	if p.off.buses++; p.off.buses == 1 {
		p.off.first = b.ID
	}
	p.off.loadMW += b.LoadMW + b.ShuntMW
}

// bus reads a reference to a bus, and gives its index, busOff or busUnknown.
func (r record) bus(column string) int {
	id := r.name(column)
	if id == "" {
		return busUnknown
	}
	entry, ok := r.p.busByID[id]
	if ok {
		return entry.index
	}
	if r.p.rowCount(schema.Buses) > 0 && !r.p.idsUnknown(schema.Buses) {
		r.fault(column, "is not a known bus", "correct the id or add it to buses.csv"+hint(r.p.faults, id, r.p.busByID))
	}
	return busUnknown
}

// ends reads the buses of a branch or link, and whether it is in service.
func (r record) ends() (from, to int, inService bool) {
	from, to = r.bus("from"), r.bus("to")
	inService = r.flag("in_service", true) && from != busOff && to != busOff
	if inService && from == to && from >= 0 {
		r.fault("to", "is also the from bus", "connect two different buses, or remove the row")
	}
	return from, to, inService
}

// warnOfLoads explains why the load served may differ from the sum of load_mw.
func (p *parser) warnOfLoads() {
	if off := p.off; off.buses > 0 {
		which := "bus " + off.first + " is"
		if off.buses > 1 {
			which = fmt.Sprintf("bus %s and %d more are", off.first, off.buses-1)
		}
		p.warn(Fault{Problem: fmt.Sprintf("%s out of service, which switches off %s MW of load and %s MW of units",
			which, rounded(off.loadMW), rounded(off.unitsMW))})
	}
	shunts, shuntMW := 0, 0.0
	for _, b := range p.c.Buses {
		if b.ShuntMW != 0 {
			shunts++
			shuntMW += b.ShuntMW
		}
	}
	if shunts > 0 {
		p.warn(Fault{Problem: fmt.Sprintf("shunt conductance at %s counts as %s MW of load", prose.Count(shunts, "bus", "buses"), rounded(shuntMW))})
	}
}
