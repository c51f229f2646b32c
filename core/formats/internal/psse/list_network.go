package psse

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// device is a line or a transformer as a list names it: one branch, or the windings or sections that make it up.
type device struct {
	name, circuit string
	buses         []string
	branches      []row
}

// network indexes a case's tables by what lists name.
type network struct {
	buses, branches, units, links *sheet

	busByID   map[string]row
	busByName map[string][]string
	// devices holds each branch once. Multi-section lines are only in between.
	devices []*device
	between map[string][]*device
	unitsAt map[string][]row
	// attached lists the ids of all that a bus takes with it, the circuits of candidates included.
	attached map[string][]string
}

func newNetwork(data *grid.Data) *network {
	n := &network{
		buses: findSheet(data, schema.Buses), branches: findSheet(data, schema.Branches),
		units: findSheet(data, schema.Generators), links: findSheet(data, schema.Links),
		busByName: map[string][]string{}, between: map[string][]*device{}, unitsAt: map[string][]row{}, attached: map[string][]string{},
	}
	n.busByID = n.buses.byID()
	for bus := range n.buses.all {
		if name := bus.text("name"); name != "" && !isStar(bus.text("id")) {
			key := busNameKey(name, bus.number("kv", 0))
			n.busByName[key] = append(n.busByName[key], bus.text("id"))
		}
	}
	for unit := range n.units.all {
		n.unitsAt[unit.text("bus")] = append(n.unitsAt[unit.text("bus")], unit)
	}
	n.indexDevices()
	n.indexMultiSections()
	for _, kind := range []string{schema.Branches, schema.Links, schema.Generators, schema.Storage} {
		n.attach(findSheet(data, kind), false)
		n.attach(findSheet(data, "candidate_"+kind), true)
	}
	return n
}

func isStar(bus string) bool { return strings.HasPrefix(bus, starPrefix) }

func busNameKey(name string, kv float64) string {
	return strings.ToUpper(strings.Join(strings.Fields(name), " ")) + " " + rawfile.Format(kv)
}

// corridor names a set of buses, in any order.
func corridor(buses []string) string {
	return strings.Join(slices.Sorted(slices.Values(buses)), "\x00")
}

func (n *network) indexDevices() {
	byStar := map[string]*device{}
	for branch := range n.branches.all {
		from, to := branch.text("from"), branch.text("to")
		if !isStar(to) {
			n.devices = append(n.devices, &device{branch.text("id"), circuitOf(branch), []string{from, to}, []row{branch}})
			continue
		}
		d := byStar[to]
		if d == nil {
			d = &device{name: strings.TrimPrefix(to, starPrefix)}
			n.devices, byStar[to] = append(n.devices, d), d
		}
		d.buses, d.branches = append(d.buses, from), append(d.branches, branch)
		if len(d.buses) == 3 {
			d.circuit = lastPart(d.name, strings.Join(d.buses, "-")+"-")
		}
	}
	for _, d := range n.devices {
		n.between[corridor(d.buses)] = append(n.between[corridor(d.buses)], d)
	}
}

func (n *network) indexMultiSections() {
	byName := map[string]*device{}
	for branch := range n.branches.all {
		name := branch.text(multiSectionColumn)
		parts := strings.SplitN(name, "-", 3)
		if len(parts) < 3 {
			continue
		}
		if byName[name] == nil {
			byName[name] = &device{name: name, circuit: parts[2], buses: parts[:2]}
			n.between[corridor(parts[:2])] = append(n.between[corridor(parts[:2])], byName[name])
		}
		byName[name].branches = append(byName[name].branches, branch)
	}
}

// mostCircuits is the highest max_count that a case may give.
const mostCircuits = 1000

func (n *network) attach(s *sheet, candidates bool) {
	for r := range s.all {
		ids := []string{r.text("id")}
		if candidates {
			ids = nil
			for i := range int(min(r.number("max_count", 1), mostCircuits)) {
				ids = append(ids, grid.CircuitID(r.text("id"), i+1))
			}
		}
		for _, column := range []string{"from", "to", "bus"} {
			if bus := r.text(column); bus != "" {
				n.attached[bus] = append(n.attached[bus], ids...)
			}
		}
	}
}

// isLive reports whether an element and its buses are in service.
func (n *network) isLive(element row, busColumns ...string) bool {
	return element.inService() && !slices.ContainsFunc(busColumns, func(c string) bool { return !n.busByID[element.text(c)].inService() })
}

func idsOf(rows []row) []string {
	ids := make([]string, len(rows))
	for i, r := range rows {
		ids[i] = r.text("id")
	}
	return ids
}

// bus reads a bus by its id, or by its name and base voltage in quotes.
func (l *lists) bus(s *statement) string {
	s.accept("BUS")
	word := s.word()
	if l.net.busByID[word].exists() {
		return word
	}
	if number, err := strconv.Atoi(word); err == nil && l.net.busByID[strconv.Itoa(number)].exists() {
		return strconv.Itoa(number)
	}
	switch named := l.net.named(word); {
	case word == "":
		l.fault(s, s.text, "lacks a bus", "give its number")
	case len(named) == 1:
		return named[0]
	case len(named) > 1:
		l.fault(s, word, "is ambiguous: it names buses "+named[0]+" and "+named[1], "give the bus's number")
	default:
		l.fault(s, word, "is not a known bus", "give its number, or its name and kV in quotes")
	}
	return word
}

// nameWidth is the width of a bus's name, which its kV may follow without a blank.
const nameWidth = 12

func (n *network) named(text string) []string {
	for _, at := range []int{strings.LastIndex(text, " ") + 1, min(nameWidth, len(text))} {
		if kv, ok := rawfile.Number(strings.TrimSpace(text[at:])); ok && n.busByName[busNameKey(text[:at], kv)] != nil {
			return n.busByName[busNameKey(text[:at], kv)]
		}
	}
	return nil
}

const deviceForm = "FROM BUS i TO BUS j [TO BUS k] [CIRCUIT c]"

// device reads a line or transformer, in deviceForm or as bare numbers. It also gives the bus named first.
func (l *lists) device(s *statement) (d *device, first string) {
	s.accept("FROM", "AT")
	buses := []string{l.bus(s)}
	s.accept("TO")
	buses = append(buses, l.bus(s))
	if s.accept("TO") || len(s.words) == 2 && !s.startsWith("CIRCUIT", "CKT") {
		buses = append(buses, l.bus(s))
	}
	circuit := "1"
	if s.accept("CIRCUIT", "CKT") || len(s.words) > 0 {
		circuit = s.word()
	}
	if !l.finish(s, "the branch as "+deviceForm) {
		return nil, ""
	}
	return l.pickCircuit(s, buses, circuit), buses[0]
}

func (l *lists) pickCircuit(s *statement, buses []string, circuit string) *device {
	var found []*device
	var circuits []string
	for _, d := range l.net.between[corridor(buses)] {
		if circuits = append(circuits, d.circuit); strings.EqualFold(d.circuit, circuit) {
			found = append(found, d)
		}
	}
	id := strings.Join(buses, "-") + "-" + circuit
	switch {
	case len(found) == 1:
		return found[0]
	case len(found) > 1:
		l.fault(s, id, "is ambiguous: it names "+found[0].name+" and "+found[1].name, "give the branches different circuit ids")
	case len(circuits) > 0:
		l.fault(s, id, "is not a known branch", "name one of the circuits between these buses: "+strings.Join(circuits, ", "))
	default:
		l.fault(s, id, "is not a known branch", "name buses that a branch joins")
	}
	return nil
}
