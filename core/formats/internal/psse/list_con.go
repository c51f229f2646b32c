package psse

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// outage is one contingency.
type outage struct {
	name     string
	source   grid.Source
	elements []string
}

const actionForm = "OPEN BRANCH " + deviceForm + ", REMOVE MACHINE m FROM BUS i, DISCONNECT BUS i or BLOCK DC name"

func (l *lists) contingencyStatement(s *statement) {
	switch {
	case s.accept("CONTINGENCY"):
		l.readContingency(s)
	case s.startsWith(single, double, busDouble, parallel):
		l.readSeries(s)
	case s.accept("SKIP"):
		if len(s.words) > 0 {
			l.skip(s)
		} else {
			l.block(s, l.skip)
		}
	case s.startsWith("DEFAULT"):
		l.passOver(s)
	default:
		l.misread(s, "CONTINGENCY and a name, its outages and END, or SINGLE BRANCH IN SUBSYSTEM name")
	}
}

func (l *lists) skip(s *statement) {
	s.accept("BRANCH", "LINE")
	if d, _ := l.device(s); d != nil {
		for _, branch := range d.branches {
			l.skipped[branch.index] = true
		}
	}
}

func (l *lists) readContingency(s *statement) {
	name := s.rest()
	if name == "" {
		l.fault(s, s.text, "has no name", "give it one")
	}
	if l.names[name] > 0 {
		l.warn(s, "repeats a name; both are kept, and the later is numbered")
	}
	o := outage{name: l.names.unique(name), source: s.source}
	l.block(s, func(action *statement) {
		l.within = name
		o.elements = append(o.elements, l.action(action)...)
		l.within = ""
	})
	if len(o.elements) == 0 {
		l.warn(s, "loses no branch, link or unit, and is left out")
		return
	}
	l.outages = append(l.outages, o)
}

// action lists the elements that a statement takes out.
func (l *lists) action(s *statement) []string {
	switch {
	case s.accept("OPEN", "DISCONNECT", "TRIP", "REMOVE", "BLOCK"):
		return l.lost(s)
	case s.startsWith("CLOSE", "CONNECT", "ADD", "SET", "CHANGE", "ALTER", "MODIFY", "INCREASE", "RAISE", "DECREASE", "REDUCE", "MOVE", "DEFAULT"):
		l.passOver(s)
	default:
		l.misread(s, actionForm)
	}
	return nil
}

// passOver counts an action that has no place in the model, and passes the block of buses that DISPATCH opens.
func (l *lists) passOver(s *statement) {
	l.warn(s, "is left out: a contingency only loses branches, links and units")
	if s.startsWith("DEFAULT") || slices.ContainsFunc(s.words, isDispatch) {
		l.block(s, func(*statement) {})
	}
}

func isDispatch(word string) bool { return strings.EqualFold(word, "DISPATCH") }

func (l *lists) lost(s *statement) []string {
	if last := len(s.words) - 1; last > 0 && isDispatch(s.words[last]) {
		s.words = s.words[:last]
		l.warn(s, "applies without its DISPATCH: the study's options say which units make up the loss")
		l.block(s, func(*statement) {})
	}
	switch {
	case s.accept("BRANCH", "LINE", "TRANSFORMER", "BREAKER", "SWITCH") || s.startsWith("FROM"):
		if d, _ := l.device(s); d != nil {
			return idsOf(d.branches)
		}
	case s.accept("THREEWINDING"):
		return l.lostWinding(s)
	case s.accept("MACHINE", "UNIT", "GENERATOR"):
		return l.lostUnit(s)
	case s.startsWith("BUS"):
		if bus := l.bus(s); l.finish(s, actionForm) {
			return l.net.attached[bus]
		}
	case s.accept("DC", "DCLINE", "TWOTERMDC", "VSCDC"):
		return l.lostLink(s)
	case s.startsWith("LOAD", "SHUNT", "SWSHUNT", "FACTS", "MULTITERMDC", "INDUCTIONMACHINE"):
		l.passOver(s)
	default:
		l.misread(s, actionForm)
	}
	return nil
}

// lostWinding is the winding AT the first bus, or the whole transformer FROM it.
func (l *lists) lostWinding(s *statement) []string {
	whole := s.startsWith("FROM")
	d, first := l.device(s)
	switch {
	case d == nil:
		return nil
	case len(d.buses) != 3:
		l.misread(s, "THREEWINDING AT BUS i TO BUS j TO BUS k [CIRCUIT c]")
		return nil
	case whole:
		return idsOf(d.branches)
	}
	return []string{d.branches[slices.Index(d.buses, first)].text("id")}
}

func (l *lists) lostUnit(s *statement) []string {
	machine := s.word()
	s.accept("FROM", "AT")
	bus := l.bus(s)
	if !l.finish(s, actionForm) {
		return nil
	}
	found := slices.DeleteFunc(slices.Clone(l.net.unitsAt[bus]), func(unit row) bool { return !strings.EqualFold(machineOf(unit), machine) })
	return l.only(s, "G"+bus+"-"+machine, "unit", found)
}

func (l *lists) lostLink(s *statement) []string {
	s.accept("LINE")
	name := s.rest()
	var found []row
	for link := range l.net.links.all {
		if name != "" && (strings.EqualFold(link.text("name"), name) || link.text("id") == name) {
			found = append(found, link)
		}
	}
	return l.only(s, name, "DC line", found)
}

// only checks that a name fits exactly one element.
func (l *lists) only(s *statement, name, kind string, found []row) []string {
	ids := idsOf(found)
	switch {
	case len(ids) == 0:
		l.fault(s, name, "is not a known "+kind, "correct it, or remove the statement")
	case len(ids) > 1:
		l.fault(s, name, "is ambiguous: it names "+ids[0]+" and "+ids[1], "give each "+kind+" an id of its own")
	}
	return ids
}
