package grid

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// changeable lists the columns that can differ between conditions, by kind.
var changeable = map[kind][]string{
	kindBus:       {"load_mw"},
	kindBranch:    {"rating_mw", "emergency_mw", "in_service"},
	kindInterface: {"rating_mw", "emergency_mw"},
	kindUnit:      {"pmax_mw", "pmin_mw", "p_mw", "cost_per_mwh", "cost_per_mw2h", "fixed_cost_per_h", "co2_t_per_mwh", "in_service"},
	kindStore:     {"power_mw", "in_service"},
	kindLink:      {"rating_mw", "p_mw", "in_service"},
}

// target is what a change is about.
type target struct {
	kind kind
	id   string
}

// layer holds the rows of changes for one condition, scenario or year, by target and column.
type layer map[target]map[string]record

// when names a layer. The zero when is none.
type when struct{ sort, name string }

// collectWakers notes the rows that put an element into service, which must then be read although its own row has it out.
func (p *parser) collectWakers() {
	p.wakers = map[string]record{}
	for r := range p.records(schema.Changes) {
		if on, _ := schema.Flag(r.text("value")); on && schema.Normal(r.text("column")) == "in_service" {
			p.wakers[r.text("id")] = r
		}
	}
}

// woken is an existing element's row, in service if some change puts it so.
func (p *parser) woken(r record) record {
	if waker, found := p.wakers[r.text("id")]; found && !r.flag("in_service", true) {
		r.changed, p.sleepers = map[string]record{"in_service": waker}, append(p.sleepers, r.text("id"))
	}
	return r
}

// changes gives each condition what its year, its scenario and its own rows say, the last winning.
func (p *parser) changes() {
	if p.rowCount(schema.Changes) == 0 || p.idsUnknown(elementTables...) || p.idsUnknown(schema.Buses, schema.Conditions) {
		return
	}
	layers, times := map[when]layer{}, p.times()
	for r := range p.records(schema.Changes) {
		r.enter(layers, times)
	}
	p.switchBranches(layers)
	shared, before := map[[3]when]*Changes{}, len(p.faults)
	for i, c := range p.c.Conditions {
		key := [3]when{{"year", strconv.Itoa(c.Year)}, {"scenario", c.Scenario}, {"condition", c.ID}}
		for n := range key {
			if layers[key[n]] == nil {
				key[n] = when{}
			}
		}
		if _, done := shared[key]; !done {
			shared[key] = p.readChanged(p.merged(layers[key[0]], layers[key[1]], layers[key[2]]))
		}
		p.c.Conditions[i].Changes = shared[key]
	}
	// A bad row is met in every set of changes that it is part of, and in no fixed order.
	slices.SortFunc(p.faults[before:], func(a, b Fault) int { return strings.Compare(a.Error(), b.Error()) })
	p.faults = slices.Compact(p.faults)
}

// times gives, for each name, the layer that it stands for and the conditions of that. A name with two meanings has none.
func (p *parser) times() map[string]*when {
	members := map[when][]int{}
	for i, c := range p.c.Conditions {
		for _, w := range []when{{"year", strconv.Itoa(c.Year)}, {"scenario", c.Scenario}, {"condition", c.ID}} {
			if w.name != "" && w != (when{"year", "0"}) {
				members[w] = append(members[w], i)
			}
		}
	}
	times := map[string]*when{}
	for w := range members {
		var meant *when
		for _, sort := range []string{"year", "scenario", "condition"} {
			if other := (when{sort, w.name}); members[other] == nil {
				continue
			} else if meant == nil {
				meant = &other
			} else if !slices.Equal(members[other], members[*meant]) {
				meant = nil
				break
			}
		}
		times[w.name] = meant
	}
	return times
}

func (r record) enter(layers map[when]layer, times map[string]*when) {
	name, column := r.name("when"), schema.Normal(r.name("column"))
	t, found := r.target(column)
	switch w, known := times[name]; {
	case r.name("value") == "" || name == "" || !found:
	case !known:
		r.fault("when", "is no condition, scenario or year", "correct it"+hint(r.p.faults, name, times))
	case w == nil:
		r.fault("when", "names more than one of a condition, a scenario and a year", "rename one of them")
	case t.kind == kindBranch && column == "in_service" && (w.sort != "year" || r.p.elements[t.id].candidate):
		r.fault("column", "can change only by year, and only for an existing branch", "name a year, or make the loss of "+strconv.Quote(t.id)+" a contingency")
	default:
		r.warnIfUnoffered(t, column)
		if layers[*w] == nil {
			layers[*w] = layer{}
		}
		if layers[*w][t] == nil {
			layers[*w][t] = map[string]record{}
		}
		if first, twice := layers[*w][t][column]; twice {
			r.fault("column", "is already changed at "+first.row.Source.String(), "keep one of the two rows")
		}
		layers[*w][t][column] = r
	}
}

func (r record) warnIfUnoffered(t target, column string) {
	if on, _ := schema.Flag(r.text("value")); on && column == "in_service" && r.p.elements[t.id].candidate && !r.p.elements[t.id].inService {
		r.p.notice(r.at("id", "is a candidate that is not offered, and no change puts it in service", "offer it in its own row, with an earliest_year if need be"))
	}
}

// target tells buses from elements, whose ids may be the same, by the column.
func (r record) target(column string) (t target, found bool) {
	t.id = r.name("id")
	e, isElement := r.p.elements[t.id]
	switch _, isBus := r.p.busByID[t.id]; {
	case t.id == "" || column == "":
		return t, false
	case isBus && (column == "load_mw" || !isElement && r.p.gathered[t.id] == nil):
		t.kind = kindBus
	case isElement:
		t.kind = e.kind
	case r.p.gathered[t.id] != nil:
		t.kind = kindInterface
	default:
		r.fault("id", "is no known bus, element or interface", "correct it"+hint(r.p.faults, t.id, r.p.elements))
		return t, false
	}
	if found = slices.Contains(changeable[t.kind], column); !found {
		r.fault("column", "cannot change for "+strconv.Quote(t.id), "choose from "+strings.Join(changeable[t.kind], ", "))
	}
	return t, found
}

// switchBranches leaves out of each year the branches that are out of service then.
func (p *parser) switchBranches(layers map[when]layer) {
	for _, y := range p.c.Years {
		for t, cells := range p.merged(layers[when{"year", strconv.Itoa(y.Year)}]) {
			if r := p.elements[t.id].with(cells); t.kind == kindBranch && !r.flag("in_service", true) {
				y.Absent[t.id] = true
			}
		}
	}
}

// merged has every sleeper among its targets, so that one which nothing wakes is read as out of service.
func (p *parser) merged(layers ...layer) layer {
	all := layer{}
	for _, id := range p.sleepers {
		all[target{p.elements[id].kind, id}] = map[string]record{}
	}
	for _, l := range layers {
		for t, cells := range l {
			if all[t] == nil {
				all[t] = map[string]record{}
			}
			maps.Copy(all[t], cells)
		}
	}
	return all
}

func (r record) with(cells map[string]record) record {
	r.changed = cells
	return r
}

// readChanged reads each target's row again with its changed cells, and so validates it as any other.
func (p *parser) readChanged(all layer) *Changes {
	if len(all) == 0 {
		return nil
	}
	c := &Changes{LoadMW: map[string]float64{}, Limits: map[string]Limits{}, Units: map[string]Unit{}, Links: map[string]Link{}}
	notices := slices.Clone(p.notices) // the rows have drawn theirs already
	for t, cells := range all {
		r := p.elements[t.id].with(cells)
		bare := record{p: p, sheet: &sheet{}, changed: cells}
		switch t.kind {
		case kindBus:
			c.LoadMW[t.id] = bare.number("load_mw", 0)
		case kindInterface:
			c.Limits[t.id] = p.gathered[t.id].limits(bare)
		case kindBranch:
			b, _ := r.branch()
			c.Limits[t.id] = Limits{b.RatingMW, b.EmergencyMW}
		case kindLink:
			c.Links[t.id] = ifRunning(r.link())
			r.checkLinkRating(p.elements[t.id].candidate || p.replacedBy[t.id] != nil)
		case kindStore:
			c.Units[t.id] = ifRunning(r.store())
		default:
			c.Units[t.id] = ifRunning(r.unit())
		}
	}
	p.notices = notices
	return c
}

func ifRunning[T any](element T, inService bool) (_ T) {
	if inService {
		return element
	}
	return
}
