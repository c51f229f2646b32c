package grid

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/schema"
)

func (p *parser) branches() {
	p.c.Branches = make([]Branch, 0, p.rowCount(schema.Branches))
	joined := busGroups{}
	for r := range p.records(schema.Branches) {
		b, inService := p.woken(r).branch()
		p.register(r, element{kind: kindBranch, inService: inService})
		if !inService {
			continue
		}
		if b.ReactancePU == 0 {
			r.checkCoupler(b, joined)
		}
		r.addEndShunt(b.From, "from_shunt_mw")
		r.addEndShunt(b.To, "to_shunt_mw")
		p.c.Branches = append(p.c.Branches, b)
	}
}

// addEndShunt counts the conductance at one end of a branch as a shunt of the bus there.
func (r record) addEndShunt(bus int, column string) {
	if shuntMW := r.number(column, 0); bus >= 0 {
		r.p.c.Buses[bus].ShuntMW += shuntMW
	}
}

func (r record) branch() (b Branch, inService bool) {
	b.ID = r.name("id")
	b.From, b.To, inService = r.ends()
	b.ReactancePU = r.required("x_pu")
	b.RatingMW = r.rating("rating_mw", math.Inf(1))
	b.EmergencyMW = r.rating("emergency_mw", b.RatingMW)
	if b.Tap = r.amount("tap", 1); b.Tap == 0 {
		b.Tap = 1
	}
	b.ShiftDeg = r.number("shift_deg", 0)
	if text := r.text("r_pu"); text != "" { // a bad one stops only the studies that use it
		var isNumber bool
		if b.ResistancePU, isNumber = schema.Number(text); !isNumber || math.Abs(b.ResistancePU) >= schema.Huge {
			b.ResistancePU = math.NaN()
		}
	}
	b.Monitored, b.Secured = r.flag("monitored", true), r.flag("secured", true)
	if inService && b.EmergencyMW < b.RatingMW && !math.IsInf(b.RatingMW, 1) {
		r.p.notice(r.at("emergency_mw", "is below rating_mw, so the limit tightens after an outage", ""))
	}
	return b, inService
}

// checkCoupler refuses a branch of zero reactance whose flow DC power flow cannot determine.
func (r record) checkCoupler(b Branch, joined busGroups) {
	if math.Abs(b.ShiftDeg) > 0 {
		r.fault("x_pu", "cannot go with a phase shift", "give the shifter's reactance")
	}
	if b.From >= 0 && b.To >= 0 && b.From != b.To && !joined.join(b.From, b.To) {
		r.fault("x_pu", "closes a loop of branches without reactance, in which flow is undetermined",
			"give one of them a reactance, or take it out of service")
	}
}

// busGroups is a union-find forest: it maps a bus to its parent, and holds no roots.
type busGroups map[int]int

func (g busGroups) root(bus int) int {
	for {
		parent, ok := g[bus]
		if !ok {
			return bus
		}
		if grandparent, ok := g[parent]; ok {
			g[bus], parent = grandparent, grandparent
		}
		bus = parent
	}
}

// join merges the groups of two buses, and reports whether they were apart.
func (g busGroups) join(a, b int) bool {
	a, b = g.root(a), g.root(b)
	if a != b {
		g[a] = b
	}
	return a != b
}

func (p *parser) links() {
	for r := range p.records(schema.Links) {
		link, inService := p.woken(r).link()
		if p.register(r, element{kind: kindLink, inService: inService}); inService {
			p.c.Links = append(p.c.Links, link)
		}
	}
}

func (r record) link() (h Link, inService bool) {
	h.ID = r.name("id")
	h.From, h.To, inService = r.ends()
	h.RatingMW, h.StoredMW = r.rating("rating_mw", noLimit), r.number("p_mw", 0)
	h.RedispatchMW, h.Secured = r.optional("redispatch_mw", record.limit), r.flag("secured", true)
	return h, inService
}

// checkLinkRating asks for a rating where a plan decides whether the link is there.
func (r record) checkLinkRating(dependsOnPlan bool) {
	if dependsOnPlan && r.rating("rating_mw", noLimit) == noLimit {
		r.fault("rating_mw", "is no limit, which a link that a plan builds or replaces cannot have", "give its capacity")
	}
}
