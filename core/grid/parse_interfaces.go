package grid

import (
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// gathered holds the rows of one interface.
type gathered struct {
	first                 record
	members               []Member
	ratingMW, emergencyMW *float64
}

func (p *parser) interfaces() {
	var inOrder []*gathered
	p.gathered = map[string]*gathered{}
	for r := range p.records(schema.Interfaces) {
		id := r.name("id")
		g := p.gathered[id]
		if g == nil {
			g = &gathered{first: r}
			inOrder, p.gathered[id] = append(inOrder, g), g
			if e, taken := p.elements[id]; taken {
				r.fault("id", "is already used at "+e.row.Source.String(), "give the interface an id of its own")
			}
		}
		r.mergeLimit("rating_mw", &g.ratingMW)
		r.mergeLimit("emergency_mw", &g.emergencyMW)
		g.add(r)
	}
	for _, g := range inOrder {
		limits := g.limits(record{p: p, sheet: &sheet{}})
		i := Interface{ID: g.first.text("id"), Members: g.members, RatingMW: limits.RatingMW, EmergencyMW: limits.EmergencyMW}
		if i.EmergencyMW == noLimit && i.RatingMW == noLimit {
			p.notice(g.first.at("id", "has no rating, and so no limit", ""))
		}
		g.warnOfBypass(i)
		p.c.Interfaces = append(p.c.Interfaces, i)
	}
}

func (r record) mergeLimit(column string, shared **float64) {
	if !agree(shared, r.optional(column, record.limit)) {
		r.fault(column, "differs from an earlier row of interface "+strconv.Quote(r.text("id")), "give it once, or the same on each row")
	}
}

// limits are the interface's own, but for the cells that changes has.
func (g *gathered) limits(changes record) Limits {
	read := func(column string, own *float64, otherwiseMW float64) float64 {
		if changes.text(column) == "" && isPositive(own) {
			return *own
		}
		return changes.rating(column, otherwiseMW)
	}
	ratingMW := read("rating_mw", g.ratingMW, noLimit)
	return Limits{ratingMW, read("emergency_mw", g.emergencyMW, ratingMW)}
}

// add takes a candidate's id for all its circuits.
func (g *gathered) add(r record) {
	id, factor := r.name("element"), r.number("factor", 1)
	e, known := r.p.elements[id]
	ids := []string{id}
	if e.candidate {
		for ids = nil; len(ids) < e.maxCount; {
			ids = append(ids, CircuitID(id, len(ids)+1))
		}
	}
	switch {
	case !known && (id == "" || r.p.idsUnknown(elementTables...)):
	case !known:
		r.fault("element", "in interface "+strconv.Quote(r.text("id"))+" is not a known branch, link or candidate", "correct the id"+hint(r.p.faults, id, r.p.elements))
	case e.kind != kindBranch && e.kind != kindLink:
		r.fault("element", "in interface "+strconv.Quote(r.text("id"))+" has no flow", "name a branch or a link")
	case slices.ContainsFunc(ids, Interface{Members: g.members}.has):
		r.fault("element", "is already in interface "+strconv.Quote(r.text("id")), "list each element once")
	case e.inService:
		for _, id := range ids {
			g.members = append(g.members, Member{id, factor})
		}
	}
}

// warnOfBypass tells of a replacement whose flow would not count, although that of what it replaces does.
func (g *gathered) warnOfBypass(i Interface) {
	for _, m := range i.Members {
		if successors := g.first.p.successors(m.ID); len(successors) > 0 && !slices.ContainsFunc(successors, i.has) {
			g.first.p.notice(g.first.at("id", "counts "+strconv.Quote(m.ID)+", but nothing that replaces it", "add the replacement to the interface if its flow should count"))
		}
	}
}
