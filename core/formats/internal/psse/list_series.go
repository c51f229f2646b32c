package psse

import (
	"fmt"
	"slices"
)

// How a series groups its members into contingencies.
const (
	single    = "SINGLE"
	double    = "DOUBLE"    // every pair
	busDouble = "BUSDOUBLE" // pairs that share a bus
	parallel  = "PARALLEL"  // pairs between the same buses
)

// mostPairs keeps one line from asking for more contingencies than any study could run.
const mostPairs = 200_000

const seriesForm = "SINGLE or DOUBLE, then BRANCH IN, TIE FROM, MACHINE IN or BUS IN, then SUBSYSTEM and a name"

// series is a statement that stands for many contingencies.
type series struct {
	statement *statement
	grouping  string
	members   []member
}

// member is one thing that a series takes out.
type member struct {
	name     string
	elements []string
	device   *device // nil for a unit or a bus
}

func (l *lists) readSeries(s *statement) {
	series := series{statement: s, grouping: s.keyword(single, double, busDouble, parallel)}
	switch {
	case s.accept("BRANCH", "BRANCHES", "LINE", "LINES"):
		series.members = l.net.liveDevices(l.inside(s))
	case s.accept("TIE", "TIES"):
		series.members = l.net.liveDevices(l.ties(s))
	case series.grouping != single && series.grouping != double:
		l.misread(s, series.grouping+" BRANCH IN SUBSYSTEM and a name")
	case s.accept("MACHINE", "MACHINES", "UNIT", "UNITS", "GENERATOR"):
		s.accept("IN")
		series.members = l.net.liveUnits(l.scope(s))
	case s.accept("BUS"):
		s.accept("IN")
		series.members = l.net.liveBuses(l.scope(s))
	default:
		l.misread(s, seriesForm)
	}
	if l.finish(s, seriesForm) {
		l.series = append(l.series, series)
	}
}

func (n *network) liveDevices(devices []*device) []member {
	var members []member
	for _, d := range devices {
		if slices.ContainsFunc(d.branches, func(b row) bool { return n.isLive(b, "from", "to") }) {
			members = append(members, member{d.name, idsOf(d.branches), d})
		}
	}
	return members
}

func (n *network) liveUnits(set busSet) []member {
	var members []member
	for unit := range n.units.all {
		if id := unit.text("id"); set[unit.text("bus")] && n.isLive(unit, "bus") {
			members = append(members, member{name: id, elements: []string{id}})
		}
	}
	return members
}

func (n *network) liveBuses(set busSet) []member {
	var members []member
	for bus := range n.buses.all {
		if id := bus.text("id"); set[id] && bus.inService() && !isStar(id) && len(n.attached[id]) > 0 {
			members = append(members, member{name: "bus " + id, elements: n.attached[id]})
		}
	}
	return members
}

// expandSeries comes last, as a SKIP holds wherever it stands. What two series share is listed once.
func (l *lists) expandSeries() {
	listed := map[string]bool{}
	for _, series := range l.series {
		members := slices.DeleteFunc(series.members, func(m member) bool { return m.device != nil && l.skipped[m.device.branches[0].index] })
		if series.grouping != single {
			members = l.pairs(series, members)
		}
		if len(members) == 0 {
			l.warn(series.statement, "stands for no outage")
		}
		for _, m := range members {
			if !listed[m.name] {
				listed[m.name] = true
				l.outages = append(l.outages, outage{l.names.unique(m.name), series.statement.source, m.elements})
			}
		}
	}
}

// pairs joins each member with the earlier ones that share a key with it.
func (l *lists) pairs(s series, members []member) []member {
	var pairs []member
	earlier := map[string][]member{}
	for _, m := range members {
		for _, key := range pairKeys(s.grouping, m) {
			for _, other := range earlier[key] {
				pairs = append(pairs, member{name: other.name + " + " + m.name, elements: slices.Concat(other.elements, m.elements)})
			}
			earlier[key] = append(earlier[key], m)
		}
		if len(pairs) > mostPairs {
			l.fault(s.statement, s.statement.text, fmt.Sprintf("stands for over %d contingencies", mostPairs), "name a smaller subsystem")
			return nil
		}
	}
	return pairs
}

func pairKeys(grouping string, m member) []string {
	switch grouping {
	case busDouble:
		return m.device.buses
	case parallel:
		return []string{corridor(m.device.buses)}
	}
	return []string{""}
}
