package grid

import (
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// listed gathers the rows of one contingency.
type listed struct {
	first             record
	elements          []string
	kind              string
	maxShedMW, weight *float64
}

func (p *parser) contingencies() {
	var inOrder []*listed
	byID := map[string]*listed{}
	seen := map[[2]string]bool{}
	for r := range p.records(schema.Contingencies) {
		id := r.name("id")
		l := byID[id]
		if l == nil {
			l = &listed{first: r}
			inOrder, byID[id] = append(inOrder, l), l
		}
		l.mergeSettings(r)
		if lost, inService := r.lostElement(); inService {
			for _, lost := range append([]string{lost}, p.successors(lost)...) {
				if !seen[[2]string{id, lost}] {
					seen[[2]string{id, lost}], l.elements = true, append(l.elements, lost)
				}
			}
		}
	}
	for _, l := range inOrder {
		if len(l.elements) == 0 {
			p.notice(l.first.at("id", "loses nothing that is in service, and is left out", ""))
			continue
		}
		c := Contingency{ID: l.first.text("id"), Elements: l.elements, Cascade: l.kind == "cascade", Weight: l.weight}
		if l.maxShedMW != nil {
			c.MaxShedMW = *l.maxShedMW
		}
		p.c.Contingencies = append(p.c.Contingencies, c)
	}
}

// mergeSettings takes what a row says of its contingency as a whole.
func (l *listed) mergeSettings(r record) {
	disagree := func(column string) {
		r.fault(column, "differs from an earlier row of contingency "+r.text("id"), "give it once, or the same on each row")
	}
	switch kind := strings.ToLower(r.text("kind")); {
	case kind == "":
	case kind != "secure" && kind != "cascade":
		r.fault("kind", "is not a kind of contingency", "write secure or cascade")
	case l.kind != "" && l.kind != kind:
		disagree("kind")
	default:
		l.kind = kind
	}
	if !agree(&l.maxShedMW, r.optional("max_shed_mw", record.limit)) {
		disagree("max_shed_mw")
	}
	if !agree(&l.weight, r.optional("weight", record.amount)) {
		disagree("weight")
	}
}

// lostElement reads the element of a row, with a candidate as one of its circuits.
func (r record) lostElement() (id string, inService bool) {
	id = r.name("element")
	if e, ok := r.p.elements[id]; ok {
		if e.candidate {
			id = CircuitID(id, 1)
		}
		return id, e.inService
	}
	candidate, n, isCircuit := splitCircuitID(id)
	if e := r.p.elements[candidate]; isCircuit && e.candidate {
		if e.inService && n > e.maxCount {
			r.fault("element", "can never be built: the max_count of "+candidate+" is "+strconv.Itoa(e.maxCount), "name a lower circuit")
		}
		return id, e.inService
	}
	if id != "" && !r.p.idsUnknown(elementTables...) {
		r.fault("element", "in contingency "+r.text("id")+" is not a known branch, link, unit or candidate",
			"correct the id"+hint(r.p.faults, id, r.p.elements))
	}
	return id, false
}
