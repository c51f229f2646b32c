package psse

import (
	"maps"
	"math"
	"strings"
)

// busSet holds ids of buses.
type busSet map[string]bool

// count is how many of the buses are in the set.
func (set busSet) count(buses []string) int {
	n := 0
	for _, bus := range buses {
		if set[bus] {
			n++
		}
	}
	return n
}

// selectors gives the column that each keyword tests, and whether it takes a range.
var selectors = map[string]struct {
	column  string
	isRange bool
}{
	"BUS": {"id", false}, "BUSES": {"id", true}, "AREA": {"region", false}, "AREAS": {"region", true},
	"ZONE": {"zone", false}, "ZONES": {"zone", true}, "OWNER": {"raw.owner", false}, "OWNERS": {"raw.owner", true},
	"KV": {"kv", false}, "KVRANGE": {"kv", true},
}

const selectorForm = "BUS, AREA, ZONE, OWNER or KV and a number, or BUSES, AREAS, ZONES, OWNERS or KVRANGE and two"

// selector reads one choice of buses, and gives the column that it tests.
func (l *lists) selector(s *statement) (busSet, string) {
	keyword := strings.ToUpper(s.word())
	kind, ok := selectors[keyword]
	switch {
	case !ok:
		l.misread(s, selectorForm)
		return nil, ""
	case keyword == "BUS":
		return busSet{l.bus(s): true}, kind.column
	}
	name, low, high := "", math.NaN(), math.NaN()
	if kind.isRange || kind.column == "kv" {
		low = l.number(s)
		if high = low; kind.isRange {
			high = l.number(s)
		}
	} else {
		name = s.word()
	}
	set := busSet{}
	for bus := range l.net.buses.all {
		if name != "" && strings.EqualFold(bus.text(kind.column), name) {
			set[bus.text("id")] = true
		} else if value := bus.number(kind.column, math.NaN()); low <= value && value <= high {
			set[bus.text("id")] = true
		}
	}
	if len(set) == 0 {
		l.warn(s, "selects no bus")
	}
	return set, kind.column
}

// group is a choice of buses: selectors of one kind add up, and a bus must meet every kind.
type group map[string]busSet

func (g group) add(set busSet, column string) {
	if g[column] == nil {
		g[column] = busSet{}
	}
	maps.Copy(g[column], set)
}

func (g group) addTo(set busSet) {
	for _, chosen := range g {
		for bus := range chosen {
			met := true
			for _, other := range g {
				met = met && other[bus]
			}
			if met {
				set[bus] = true
			}
		}
	}
}

func (l *lists) subsystemStatement(s *statement) {
	if !s.accept("SUBSYSTEM", "SYSTEM") {
		l.misread(s, "SUBSYSTEM and a name, its buses, and END")
		return
	}
	name := s.word()
	if l.subsystems[strings.ToUpper(name)] != nil {
		l.fault(s, name, "is already a subsystem", "give each a name of its own")
	}
	set := busSet{}
	l.subsystems[strings.ToUpper(name)] = set
	parts, byKV := 0, 0
	l.selections(s, func(s *statement) {
		if parts++; s.startsWith("KV", "KVRANGE") {
			byKV++
		}
		l.subsystemPart(s, set)
	})
	if byKV > 0 && byKV < parts {
		l.warn(s, "takes in every bus at its kV; to narrow its other parts by kV, put them in one JOIN")
	}
}

// selections reads up to an END, which may stand on the same line as what comes before it.
func (l *lists) selections(opening *statement, read func(*statement)) {
	for s := opening; !s.accept("END"); {
		switch {
		case len(s.words) > 0 && !s.failed:
			read(s)
		case len(l.pending) == 0 || l.pending[0].startsWith("SUBSYSTEM", "SYSTEM"):
			l.fault(opening, opening.text, "has no END", "close it with a line that says END")
			return
		default:
			s = l.next()
		}
	}
}

// subsystemPart adds to a subsystem one selector, or the buses that meet all of a JOIN.
func (l *lists) subsystemPart(s *statement, set busSet) {
	g := group{}
	switch {
	case s.accept("JOIN"):
		if len(s.words) == 1 || len(s.words) > 1 && selectors[strings.ToUpper(s.words[0])].column == "" {
			s.word() // its name
		}
		l.selections(s, func(s *statement) { g.add(l.selector(s)) })
	case s.accept("PARTICIPATE"):
		l.warn(s, "is left out: participation factors are not used")
		l.block(s, func(*statement) {})
		s.rest()
	default:
		g.add(l.selector(s))
	}
	g.addTo(set)
}

// scope reads SUBSYSTEM and a name, or one selector.
func (l *lists) scope(s *statement) busSet {
	if !s.accept("SUBSYSTEM", "SYSTEM") {
		set, _ := l.selector(s)
		return set
	}
	name := s.word()
	set := l.subsystems[strings.ToUpper(name)]
	if set == nil {
		l.fault(s, name, "is not a known subsystem", "define it in a .sub file, and list that among the case's files")
	}
	return set
}

// inside reads a scope, and lists the devices that have all their buses in it.
func (l *lists) inside(s *statement) []*device {
	s.accept("IN")
	set := l.scope(s)
	lowSide := s.accept("3WLOWVOLTAGE")
	return l.net.where(func(d *device) bool {
		return set.count(d.buses) == len(d.buses) || lowSide && len(d.buses) == 3 && set[l.net.lowestBus(d)]
	})
}

// ties reads FROM a scope and perhaps TO another, and lists the devices that leave the first.
func (l *lists) ties(s *statement) []*device {
	s.accept("FROM", "IN")
	from := l.scope(s)
	var to busSet
	toAny := !s.accept("TO")
	if !toAny {
		to = l.scope(s)
	}
	s.accept("3WLOWVOLTAGE") // such a transformer is a tie already
	return l.net.where(func(d *device) bool {
		n := from.count(d.buses)
		return n > 0 && n < len(d.buses) && (toAny || d.reaches(to, from))
	})
}

// reaches reports whether the device has a bus in one set and outside another.
func (d *device) reaches(set, outside busSet) bool {
	for _, bus := range d.buses {
		if set[bus] && !outside[bus] {
			return true
		}
	}
	return false
}

func (n *network) where(chosen func(*device) bool) []*device {
	var devices []*device
	for _, d := range n.devices {
		if chosen(d) {
			devices = append(devices, d)
		}
	}
	return devices
}

func (n *network) lowestBus(d *device) string {
	lowest := d.buses[0]
	for _, bus := range d.buses {
		if n.busByID[bus].number("kv", 0) < n.busByID[lowest].number("kv", 0) {
			lowest = bus
		}
	}
	return lowest
}
