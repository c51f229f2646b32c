package psse

import (
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

// The highest numbers that the format allows.
const (
	mostBus  = 999_997
	mostArea = 9999
)

// site is a bus of the case, and its record.
type site struct {
	change
	record record
	number float64
	kind   int
	// largest is its largest unit in service.
	largest row
	// extraMVA is the shunt that stands in for what a transformer's record cannot hold.
	extraMVA complex128
}

func (s *site) name() string { return rawfile.Format(s.number) }

// siteOf is the bus that a cell names. A fault gives a stand-in.
func (w *writer) siteOf(r row, column string) *site {
	if s := w.sites[r.text(column)]; s != nil {
		return s
	}
	w.fault(r, column, "is not a bus that a RAW file can name", "name a bus of the case, other than a transformer's star point")
	return &site{}
}

func (w *writer) writeBuses() {
	was, numbers := w.old.buses.byID(), newNumbering(1, mostBus)
	for _, s := range []*sheet{w.old.buses, w.buses} {
		for bus := range s.all {
			numbers.reserve(bus.text("id"))
		}
	}
	var sites []*site
	for bus := range w.buses.all {
		c := change{bus, was[bus.text("id")]}
		if c.was.exists() && isStar(bus.text("id")) {
			w.checkStar(bus)
			w.stars[bus.text("id")] = bus
			continue
		}
		s := w.placeBus(c, numbers)
		sites, w.sites[bus.text("id")] = append(sites, s), s
	}
	for bus := range w.old.buses.all {
		if n := w.old.nodes[bus.text("id")]; n != nil && w.sites[n.id] == nil {
			update(n.record, "IDE", typeIsolated)
			w.note(bus, "is no longer in the case, and is switched off")
		}
	}
	w.writeGroups(sites, rawfile.Area, pairing{"region", "AREA"})
	w.writeGroups(sites, rawfile.Zone, pairing{"zone", "ZONE"})
	w.writeTypes(sites)
}

func (w *writer) checkStar(bus row) {
	for _, column := range []string{"load_mw", "load_mvar", "shunt_mw", "shunt_mvar"} {
		if bus.number(column, 0) != 0 {
			w.fault(bus, column, "is at a transformer's star point, where a RAW file has no bus", "move it to a winding's bus")
		}
	}
}

func (w *writer) placeBus(c change, numbers *numbering) *site {
	s, id := &site{change: c}, c.now.text("id")
	if n := w.old.nodes[id]; n != nil {
		s.record, s.number = n.record, c.was.number("id", 0)
	} else {
		number, isNew := numbers.of(id)
		s.record, s.number = w.raw.Add(rawfile.Bus), float64(number)
		s.record.Set("I", s.number)
		if isNew {
			s.record.SetText("NAME", id)
			w.note(c.now, "is no RAW bus number: such a bus gets a free one, and its id as its name if it has none")
		}
	}
	c.putName(s.record)
	c.putFields(s.record, busPairings)
	return s
}

// writeGroups sets the areas or zones that are new, and adds the records that name them.
func (w *writer) writeGroups(sites []*site, kind rawfile.Kind, p pairing) {
	numbers, listed := newNumbering(0, mostArea), map[string]bool{}
	for _, rec := range w.raw.Records(kind) {
		numbers.reserve(rec.Text("I"))
		listed[rec.Text("I")] = true
	}
	for _, s := range sites {
		if numbers.reserve(s.now.text(p.column)); s.now.text(p.column) == "" {
			numbers.reserve(s.record.Text(p.field))
		}
	}
	for _, s := range sites {
		name := s.now.text(p.column)
		if name == "" || name == s.was.text(p.column) {
			continue
		}
		number, isNew := numbers.of(name)
		update(s.record, p.field, float64(number))
		if isNew {
			w.note(s.now, "has a "+p.column+" that is no number: each such "+p.column+" gets one, and keeps its name")
		}
		if key := strconv.Itoa(number); !listed[key] && number > 0 {
			listed[key] = true
			group := w.raw.Add(kind)
			group.Set("I", float64(number))
			group.SetText("NAME", name)
		}
	}
}

func typeOf(bus row) int {
	switch {
	case !bus.inService():
		return typeIsolated
	case bus.flag("reference", false):
		return typeSwing
	case bus.flag("holds_voltage", false):
		return typeGenerator
	}
	return typeLoad
}

func (w *writer) writeTypes(sites []*site) {
	for unit := range w.units.all {
		if s := w.siteOf(unit, "bus"); unit.inService() && isLarger(unit, s.largest) {
			s.largest = unit
		}
	}
	for _, s := range sites {
		if s.kind = typeOf(s.now); s.was.exists() && s.kind == typeOf(s.was) {
			s.kind = w.old.nodes[s.name()].kind
		}
		if s.kind == typeLoad && s.largest.exists() {
			s.kind = typeGenerator
		}
	}
	if len(w.old.nodes) == 0 {
		w.chooseSwingBuses(sites)
	}
	for _, s := range sites {
		update(s.record, "IDE", float64(s.kind))
	}
}

// isLarger ranks units as the power flow does when an island has no reference: by whether they run, by size, and then by order.
func isLarger(unit, than row) bool {
	if !than.exists() {
		return unit.exists()
	}
	if runs := unit.number("p_mw", 0) > 0; runs != (than.number("p_mw", 0) > 0) {
		return runs
	}
	a, b := unit.number("pmax_mw", 0), than.number("pmax_mw", 0)
	return unit.exists() && (a > b || a == b && unit.index < than.index)
}

// chooseSwingBuses gives each island that has units the swing bus that PSS/E needs.
func (w *writer) chooseSwingBuses(sites []*site) {
	neighbours := map[*site][]*site{}
	for branch := range w.branches.all {
		if from, to := w.sites[branch.text("from")], w.sites[branch.text("to")]; branch.inService() && from != nil && to != nil {
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	seen := map[*site]bool{}
	for _, start := range sites {
		best := &site{}
		for queue := []*site{start}; len(queue) > 0; queue = queue[1:] {
			if s := queue[0]; !seen[s] && s.kind != typeIsolated {
				seen[s], queue = true, append(queue, neighbours[s]...)
				if best.kind != typeSwing && (s.kind == typeSwing || isLarger(s.largest, best.largest)) {
					best = s
				}
			}
		}
		best.kind = typeSwing
	}
}
