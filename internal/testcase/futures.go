package testcase

import (
	"fmt"
	"math/rand/v2"

	"github.com/gridwright/gridwright/core/grid"
)

// RandomFutures is [Random] with so many scenarios, of one or two conditions
// and of unequal probabilities, some of them 0. For most seeds load may be shed.
func RandomFutures(seed, scenarios int) (*grid.Case, grid.Rules) {
	c, rules := Random(seed + 2_000_000)
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0xc2b2ae35))}
	if d.chance(0.6) {
		rules.VollPerMWh = new(pick(d, 200.0, 9000))
	}
	c.Conditions = nil
	rows, total := pick(d, 1, 1, 2), 0.0
	for s := range scenarios {
		weight := d.between(0, 4, 1)
		if s == 0 {
			weight++
		}
		total += weight
		for row := range rows {
			c.Conditions = append(c.Conditions, grid.Condition{
				ID: fmt.Sprintf("s%d-%d", s, row), Scenario: fmt.Sprint("s", s), Probability: weight, Hours: 8760 / float64(rows),
				LoadScale: d.between(0.6, 1.2, 0.05), Profiles: map[string]float64{"wind": d.between(0, 1, 0.1), "town": d.between(0.5, 1.5, 0.25)},
			})
		}
	}
	for i := range c.Conditions {
		c.Conditions[i].Probability /= total
	}
	return c, rules
}

// RandomHorizonFutures is [RandomHorizon] with so many scenarios, whose rows lie between each other's.
// They differ in load, wind and changes. Overloads have no price.
func RandomHorizonFutures(seed, scenarios int) (*grid.Case, grid.Rules) {
	c, rules := RandomHorizon(seed + 1_000_000)
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0x27d4eb2f))}
	if rules.OverloadCost = nil; d.chance(0.7) {
		rules.VollPerMWh = new(pick(d, 200.0, 9000))
	}
	weights, total := make([]float64, scenarios), 1.0
	weights[0] = 1
	for s := range weights {
		more := d.between(0, 3, 1)
		weights[s], total = weights[s]+more, total+more
	}
	rows := c.Conditions
	c.Conditions = nil
	for _, row := range rows {
		for s, weight := range weights {
			own := row
			own.ID, own.Scenario, own.Probability, own.Hours = fmt.Sprint(row.ID, "-s", s), fmt.Sprint("s", s), weight/total, row.WeightHours()
			own.LoadScale, own.Changes = row.LoadScale*d.between(0.7, 1.2, 0.05), pick(d, row.Changes, row.Changes, nil)
			own.Profiles = map[string]float64{"wind": d.between(0, 1, 0.1), "town": row.Profiles["town"]}
			c.Conditions = append(c.Conditions, own)
		}
	}
	return c, rules
}

// ThreeFutures has one hour of 100, 130 or 150 MW of load, with probabilities 0.6, 0.3 and 0.1, behind two 60 MW
// lines from a unit that costs 10. A third such line, the candidate new, costs 10,000. With no outages
// and a voll of 1,000 the scenarios cost 1,000, 11,200 and 31,200 without it, and 1,000, 1,300 and 1,500 with it.
func ThreeFutures() *grid.Case {
	line := func(id string) grid.Branch {
		return grid.Branch{ID: id, To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: 60, EmergencyMW: 60, Monitored: true, Secured: true}
	}
	future := func(id string, probability, scale float64) grid.Condition {
		return grid.Condition{ID: id, Scenario: id, Hours: 1, Probability: probability, LoadScale: scale, Profiles: map[string]float64{"wind": 0.4}}
	}
	return &grid.Case{
		BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 100}}, Branches: []grid.Branch{line("A"), line("B")},
		Units:      []grid.Unit{{ID: "G", MaxMW: 500, Cost: grid.Cost{PerMWh: 10}}},
		Candidates: []grid.Candidate{{ID: "new", Branch: new(line("new")), MaxCount: 1, AnnualCost: 10_000}},
		Conditions: []grid.Condition{future("low", 0.6, 1), future("middle", 0.3, 1.3), future("high", 0.1, 1.5)},
	}
}
