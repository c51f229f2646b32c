package testcase

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// RandomHorizon is [Random] or [RandomStudy] with the rest of the model, each part for some seeds: storage,
// candidate links, project rules, replacements, interfaces, years, retirements, changes, policy limits and losses.
func RandomHorizon(seed int) (*grid.Case, grid.Rules) {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0xc2b2ae35))}
	c, rules := pick(d, Random, Random, RandomStudy)(seed + 2_000_000)
	hasYears := d.chance(0.4)
	d.fewerCandidates(c, hasYears)
	for _, add := range []func(*grid.Case){d.storage, d.candidateLink, d.projectRules, d.replacements, d.interfaces} {
		if d.chance(0.45) {
			add(c)
		}
	}
	if hasYears {
		d.years(c, &rules)
	}
	if d.chance(0.4) {
		d.changes(c)
	}
	if d.chance(0.3) {
		d.policy(c, &rules)
	}
	if d.chance(0.25) {
		d.resistances(c)
		rules.LossCost = new(pick(d, 30.0, 300))
	}
	return c, rules
}

// fewerCandidates leaves room for those to come, and for a choice of year.
func (d dice) fewerCandidates(c *grid.Case, hasYears bool) {
	most, circuits := 3, 2
	if hasYears {
		most = 2
	}
	gone := c.Candidates[min(len(c.Candidates), most):]
	c.Candidates = c.Candidates[:min(len(c.Candidates), most)]
	for i := range c.Candidates {
		c.Candidates[i].MaxCount, circuits = min(c.Candidates[i].MaxCount, circuits), 1
	}
	if len(gone) > 0 || len(c.Contingencies) > 0 {
		c.Contingencies = nil
		d.contingencies(c, 0.45)
	}
}

func (d dice) cheapCandidate(id string) grid.Candidate {
	return grid.Candidate{ID: id, MaxCount: 1, AnnualCost: d.between(1e5, 1e6, 1e5)}
}

func (d dice) storage(c *grid.Case) {
	store := func(id string) grid.Unit {
		powerMW := d.between(10, 50, 10)
		return grid.Unit{
			ID: id, Bus: d.IntN(len(c.Buses)), MinMW: -powerMW, MaxMW: powerMW, Secured: d.chance(0.8), RedispatchMW: d.maybe(0.4, 30),
			Store: &grid.Store{EnergyMWh: d.between(5, 45, 10), Efficiency: pick(d, 1, 0.8, 0.8)},
		}
	}
	if d.chance(0.5) {
		c.Units = append(c.Units, store("S1"))
	}
	k := d.cheapCandidate("battery")
	k.Unit = new(store(k.ID))
	c.Candidates = append(c.Candidates, k)
	for _, first := range slices.Clone(c.Conditions) {
		night := first
		night.ID, night.LoadScale, night.Hours = first.ID+"-night", d.between(0.2, 0.6, 0.2), pick(d, first.Hours, first.Hours/2)
		c.Conditions = append(c.Conditions, night)
	}
	for i := range c.Conditions {
		c.Conditions[i].Period = pick(d, "day", "day", "day", "day", "day", "")
	}
}

func (d dice) candidateLink(c *grid.Case) {
	k := d.cheapCandidate("hvdc")
	from, to := d.ends(c)
	k.Link = &grid.Link{ID: k.ID, From: from, To: to, RatingMW: d.between(20, 60, 20), StoredMW: d.between(-20, 20, 10), RedispatchMW: d.maybe(0.3, 15), Secured: d.chance(0.7)}
	c.Candidates = append(c.Candidates, k)
}

func (d dice) projectRules(c *grid.Case) {
	order := d.Perm(len(c.Candidates))
	if len(order) < 2 {
		return
	}
	a, b := &c.Candidates[order[0]], &c.Candidates[order[1]]
	switch d.IntN(3) {
	case 0:
		a.Project, b.Project = "scheme", "scheme"
	case 1:
		a.Requires = []string{b.ID}
	default:
		a.Groups, b.Groups = []string{"either"}, []string{"either"}
	}
	if d.chance(0.25) {
		a.MinCount = 1
	}
}

func (d dice) replacements(c *grid.Case) {
	for range 1 + d.IntN(2) {
		k := &c.Candidates[d.IntN(len(c.Candidates))]
		old := c.Branches[d.IntN(len(c.Branches))]
		id := old.ID
		switch {
		case d.chance(0.2):
			id = c.Units[d.IntN(len(c.Units))].ID
		case len(c.Links) > 0 && d.chance(0.5):
			id = c.Links[0].ID
		case old.ReactancePU == 0:
			continue
		case k.Branch != nil && d.chance(0.6):
			k.Branch.From, k.Branch.To = old.From, old.To
		}
		if !slices.Contains(k.Replaces, id) {
			k.Replaces, k.AnnualCost = append(k.Replaces, id), k.AnnualCost/4
		}
		for i, lost := range c.Contingencies {
			if first := grid.CircuitID(k.ID, 1); slices.Contains(lost.Elements, id) && !slices.Contains(lost.Elements, first) {
				c.Contingencies[i].Elements = append(c.Contingencies[i].Elements, first)
			}
		}
	}
}

func (d dice) interfaces(c *grid.Case) {
	limit := grid.Interface{ID: "corridor", RatingMW: d.between(20, 100, 20)}
	limit.EmergencyMW = limit.RatingMW * pick(d, 1, 1.2, 1.5, 0.9)
	add := func(p float64, ids ...string) {
		if factor := pick(d, 1, 1, -1, 0.5); d.chance(p) {
			for _, id := range ids {
				limit.Members = append(limit.Members, grid.Member{ID: id, Factor: factor})
			}
		}
	}
	for _, b := range c.Branches {
		add(0.35, b.ID)
	}
	for _, link := range c.Links {
		add(0.7, link.ID)
	}
	for _, k := range c.Candidates {
		if k.Unit == nil {
			add(0.4, []string{grid.CircuitID(k.ID, 1), grid.CircuitID(k.ID, 2)}[:k.MaxCount]...)
		}
	}
	c.Interfaces = append(c.Interfaces, limit)
}

func (d dice) years(c *grid.Case, rules *grid.Rules) {
	c.Years = []grid.Year{{Year: 2030, Budget: d.maybe(0.2, 1e6)}, {Year: 2033, Absent: map[string]bool{}}}
	rules.FinalYears, rules.DiscountRate = 1+d.IntN(4), pick(d, 0.07, 0.2, 0)
	for i, later := range slices.Clone(c.Conditions) {
		c.Conditions[i].Year, c.Conditions[i].LoadScale = 2030, later.LoadScale*0.7
		later.ID, later.Year = later.ID+"-2033", 2033
		c.Conditions = append(c.Conditions, later)
	}
	if d.chance(0.5) {
		c.Years[1].Absent[pick(d, c.Branches[d.IntN(len(c.Branches))].ID, c.Units[d.IntN(len(c.Units))].ID)] = true
	}
	needed := slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool { return k.Project != "" || k.Requires != nil })
	if !needed && d.chance(0.4) {
		c.Candidates[d.IntN(len(c.Candidates))].EarliestYear = 2032
	}
}

func (d dice) changes(c *grid.Case) {
	whole := c.Whole()
	for i := range c.Conditions {
		if d.chance(0.3) {
			continue
		}
		b, u := whole.Branches[d.IntN(len(c.Branches))], c.Units[d.IntN(len(c.Units))]
		if k := c.Candidates[0]; k.Branch != nil && d.chance(0.3) {
			b = *k.Branch
		}
		ratingMW := pick(d, 40, 70, 200, math.Inf(1))
		if u.Store == nil {
			u.MaxMW, u.Cost = pick(d, u.MaxMW, u.MaxMW/2, u.MaxMW*2), grid.Cost{PerMWh: d.between(5, 80, 5)}
		}
		changes := &grid.Changes{
			LoadMW: map[string]float64{c.Buses[d.IntN(len(c.Buses))].ID: d.between(0, 60, 20)},
			Limits: map[string]grid.Limits{pick(d, b.ID, b.ID, b.ID, "corridor"): {RatingMW: ratingMW, EmergencyMW: ratingMW * pick(d, 1, 1.2, 0.9)}},
			Units:  map[string]grid.Unit{u.ID: pick(d, u, u, u, grid.Unit{})},
			Links:  map[string]grid.Link{pick(d, "H1", "hvdc"): pick(d, grid.Link{RatingMW: 15, StoredMW: 5}, grid.Link{})},
		}
		if b.ReactancePU > 0 { // with no rating, a negative reactance would leave the flows with no bound
			c.Conditions[i].Changes = changes
		}
	}
}

func (d dice) policy(c *grid.Case, rules *grid.Rules) {
	for i := range c.Units {
		if u := &c.Units[i]; u.Store == nil {
			if u.Renewable = i == 0 || i > 1 && d.chance(0.3); !u.Renewable {
				u.CO2TPerMWh = d.between(0.4, 1, 0.2)
			}
		}
	}
	rules.CarbonPrice, rules.MinRenewableShare = d.maybe(0.4, 40), d.maybe(0.4, d.between(0.2, 0.8, 0.2))
	rules.CarbonCapT = d.maybe(0.5, d.between(1e5, 7e5, 2e5))
}

func (d dice) resistances(c *grid.Case) {
	for l := range c.Branches {
		c.Branches[l].ResistancePU = d.between(0.01, 0.08, 0.01)
	}
	for _, k := range c.Candidates {
		if k.Branch != nil {
			k.Branch.ResistancePU = d.between(0, 0.04, 0.01)
		}
	}
}
