package grid

import (
	"math"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// mostCircuits bounds max_count: each circuit is a variable of its own.
const mostCircuits = 1000

func (p *parser) candidates() {
	for r := range p.records(schema.CandidateBranches) {
		b, inService := r.branch()
		if inService && b.ReactancePU == 0 {
			r.fault("x_pu", "is not allowed for a candidate", "give its reactance, however small")
		}
		for _, column := range []string{"from_shunt_mw", "to_shunt_mw"} {
			if math.Abs(r.number(column, 0)) > 0 {
				p.notice(r.at(column, "is left out of the DC model, in which a candidate draws no load", ""))
			}
		}
		p.addCandidate(r, Candidate{ID: b.ID, Branch: &b}, kindBranch, inService)
	}
	for r := range p.records(schema.CandidateGenerators) {
		u, inService := r.unit()
		p.addCandidate(r, Candidate{ID: u.ID, Unit: &u}, kindUnit, inService)
	}
	for r := range p.records(schema.CandidateLinks) {
		h, inService := r.link()
		r.checkLinkRating(inService)
		p.addCandidate(r, Candidate{ID: h.ID, Link: &h}, kindLink, inService)
	}
	for r := range p.records(schema.CandidateStorage) {
		u, inService := r.store()
		p.addCandidate(r, Candidate{ID: u.ID, Unit: &u}, kindStore, inService)
	}
	for _, table := range candidateTables {
		if s := p.sheets[table]; p.rowCount(table) > 0 && !s.hasInvestment() {
			p.add(Fault{Source: s.Source, Column: "annual_cost", Problem: "is missing", Remedy: "add it, or capital_cost and life_years"})
		}
	}
}

func (s *sheet) hasInvestment() bool { return s.has("annual_cost") || s.has("capital_cost") }

func (p *parser) addCandidate(r record, k Candidate, of kind, inService bool) {
	if k.MaxCount = r.count("max_count", 1); k.MaxCount > mostCircuits {
		r.fault("max_count", "is too many circuits", "give at most "+strconv.Itoa(mostCircuits))
	}
	if k.MinCount = r.count("min_count", 0); k.MinCount > k.MaxCount {
		r.fault("min_count", "is above max_count, which is "+strconv.Itoa(k.MaxCount), "lower the minimum or raise the maximum")
	}
	k.EarliestYear, k.Project = r.year("earliest_year"), r.optionalName("project")
	k.Groups, k.Requires, k.Replaces = r.list("group"), r.list("requires"), r.list("replaces")
	if k.Project != "" {
		p.projects[k.Project] = append(p.projects[k.Project], k.ID)
	}
	r.investment(&k)
	if !inService {
		k.MaxCount = 0
	}
	p.register(r, element{kind: of, candidate: true, inService: k.MaxCount > 0, maxCount: k.MaxCount})
	if k.MaxCount > 0 {
		p.c.Candidates = append(p.c.Candidates, k)
	}
}

func (r record) investment(k *Candidate) {
	switch annual, capital := r.text("annual_cost"), r.text("capital_cost"); {
	case annual != "":
		k.AnnualCost = r.amount("annual_cost", 0)
		if capital != "" {
			r.p.notice(r.at("capital_cost", "is not used, since annual_cost is given too", ""))
		}
	case capital != "":
		k.CapitalCost = r.amount("capital_cost", 0)
		if k.LifeYears = r.amount("life_years", 0); k.LifeYears == 0 {
			r.fault("life_years", "must be positive where capital_cost is given", "give the years over which it is paid")
		}
	case r.sheet.hasInvestment():
		r.fault("annual_cost", "is blank", "fill it in, or give capital_cost and life_years")
	}
}

// splitCircuitID undoes [CircuitID].
func splitCircuitID(id string) (candidate string, n int, ok bool) {
	i := strings.LastIndexByte(id, '#')
	if i < 0 {
		return "", 0, false
	}
	n, err := strconv.Atoi(id[i+1:])
	return id[:i], n, err == nil && n >= 1 && CircuitID(id[:i], n) == id
}

func (p *parser) checkCircuitIDs() {
	for _, r := range p.hashed {
		if candidate, n, _ := splitCircuitID(r.text("id")); n <= p.elements[candidate].maxCount {
			r.fault("id", "is the id of a circuit of candidate "+candidate, "rename one of the two")
		}
	}
}
