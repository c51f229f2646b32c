package grid

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// optionalName reads a name that may be blank. A bad one reads as blank, so that no other fault repeats it.
func (r record) optionalName(column string) string {
	if strings.ContainsFunc(r.text(column), unicode.IsControl) {
		r.fault(column, "has a control character in it", "remove it")
		return ""
	}
	return r.text(column)
}

// list reads names that semicolons separate.
func (r record) list(column string) (names []string) {
	for name := range strings.SplitSeq(r.optionalName(column), ";") {
		if name = strings.TrimSpace(name); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// projectRules resolves the names in the candidates' rules, and refuses rules that contradict each other.
func (p *parser) projectRules() {
	if p.idsUnknown(elementTables...) || !slices.ContainsFunc(p.c.Candidates, hasRules) {
		return
	}
	p.replacedBy = map[string][]string{}
	for i := range p.c.Candidates {
		p.resolveRequires(&p.c.Candidates[i])
		p.resolveReplaces(&p.c.Candidates[i])
	}
	p.dropStranded()
	needs := p.c.needs()
	var forced []int
	for i := range p.c.Candidates {
		k, r := &p.c.Candidates[i], p.elements[p.c.Candidates[i].ID].record
		with := reached(needs, i)
		for _, j := range with {
			k.EarliestYear = max(k.EarliestYear, p.c.Candidates[j].EarliestYear)
		}
		if a, b, group := p.c.clash(with); group != "" {
			r.fault("id", "can never be built: its project and requires need both "+both(a, b)+", and group "+strconv.Quote(group)+" allows one", "drop one of these rules")
		} else if k.MinCount > 0 {
			forced = append(forced, i)
		}
		if k.MinCount > 0 && len(p.c.Years) > 0 && p.c.firstYear(*k) == 0 {
			r.fault("min_count", "cannot be met: nothing can be built before "+strconv.Itoa(k.EarliestYear)+", which is after the last year", "clear it, or lower earliest_year")
		}
	}
	if a, b, group := p.c.clash(reached(needs, forced...)); group != "" {
		p.elements[b.ID].fault("group", "allows one of "+both(a, b)+", but min_count, with project and requires, asks for both", "drop one of these rules")
	}
}

func both(a, b Candidate) string { return strconv.Quote(a.ID) + " and " + strconv.Quote(b.ID) }

func hasRules(k Candidate) bool {
	return k.MinCount > 0 || k.Project != "" || len(k.Requires)+len(k.Groups)+len(k.Replaces) > 0
}

// resolveRequires puts a project's candidates in place of its name.
func (p *parser) resolveRequires(k *Candidate) {
	names := k.Requires
	k.Requires = nil
	for _, name := range names {
		switch e := p.elements[name]; {
		case e.candidate:
			k.Requires = append(k.Requires, name)
		case p.projects[name] != nil:
			k.Requires = append(k.Requires, p.projects[name]...)
		default:
			p.elements[k.ID].fault("requires", "names "+strconv.Quote(name)+", which is no candidate or project", "correct it, and separate several by ;"+hint(p.faults, name, p.elements))
		}
	}
}

// resolveReplaces leaves out what is out of service anyway.
func (p *parser) resolveReplaces(k *Candidate) {
	r := p.elements[k.ID].record
	k.Replaces = slices.DeleteFunc(k.Replaces, func(id string) bool {
		switch e, known := p.elements[id]; {
		case !known:
			r.fault("replaces", "names "+strconv.Quote(id)+", which is no existing branch, link, unit or store", "correct it, and separate several by ;"+hint(p.faults, id, p.elements))
		case e.candidate:
			r.fault("replaces", "names "+strconv.Quote(id)+", which is a candidate", "name an existing element; alternatives share a group")
		case !e.inService:
		case e.kind == kindBranch && e.number("x_pu", 0) == 0:
			r.fault("replaces", "names "+strconv.Quote(id)+", which has no reactance", "give it a reactance, however small")
		case e.kind == kindLink && e.rating("rating_mw", noLimit) == noLimit:
			r.fault("replaces", "names "+strconv.Quote(id)+", which has no rating", "give it a rating_mw")
		default:
			p.replacedBy[id] = append(p.replacedBy[id], k.ID)
			return false
		}
		return true
	})
}

// dropStranded switches off the candidates that need one which is switched off.
func (p *parser) dropStranded() {
	for dropped := true; dropped; {
		dropped = false
		p.c.Candidates = slices.DeleteFunc(p.c.Candidates, func(k Candidate) bool {
			needed := slices.Concat(k.Requires, p.projects[k.Project])
			off := slices.IndexFunc(needed, func(id string) bool { return !p.elements[id].inService })
			if off < 0 {
				return false
			}
			e := p.elements[k.ID]
			if problem := "cannot be built without " + strconv.Quote(needed[off]) + ", which is switched off"; k.MinCount > 0 {
				e.fault("id", problem+", yet it has a min_count", "clear min_count, or switch the other on")
			} else {
				p.notice(e.at("id", problem, ""))
			}
			e.inService, e.maxCount, dropped = false, 0, true
			p.elements[k.ID] = e
			return true
		})
	}
}

// successors are the first circuits of the candidates that can replace an element.
func (p *parser) successors(id string) (circuits []string) {
	for _, candidate := range p.replacedBy[id] {
		if p.elements[candidate].inService {
			circuits = append(circuits, CircuitID(candidate, 1))
		}
	}
	return circuits
}
