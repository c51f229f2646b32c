package testcase

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/gridwright/gridwright/core/grid"
)

// Random is a small seeded case with rules to solve it under. Its plans are few
// enough to try them all. Across seeds it has islands, spurs, taps, shifts,
// unrated and unmonitored branches, zero and negative reactances, links,
// minimum outputs, cost curves, candidate units and listed contingencies.
func Random(seed int) (*grid.Case, grid.Rules) {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0x9e3779b9))}
	c := &grid.Case{Name: fmt.Sprintf("random-%d", seed), BaseMVA: 100, HasCosts: true}
	d.buses(c)
	d.branches(c)
	d.units(c)
	d.candidates(c)
	d.conditions(c)
	d.contingencies(c, 0.25)
	return c, d.rules()
}

// RandomStudy is [Random] with what a utility's study adds: a stored dispatch, an area,
// priced overloads and more listed contingencies, each for some seeds.
func RandomStudy(seed int) (*grid.Case, grid.Rules) {
	c, rules := Random(seed + 1_000_000)
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0x85ebca6b))}
	d.contingencies(c, 0.6)
	if d.chance(0.6) {
		rules.Dispatch, c.HasStoredDispatch = grid.DispatchStored, true
		rules.RedispatchMW = pick(d, nil, nil, new(25.0), new(math.Inf(1)))
		for i := range c.Units {
			c.Units[i].StoredMW = d.between(0, 80, 10)
		}
		for i := range c.Links {
			c.Links[i].StoredMW = d.between(-20, 20, 10)
		}
		for _, k := range c.Candidates {
			if k.Unit != nil {
				k.Unit.StoredMW = d.between(0, 30, 15)
			}
		}
	}
	if d.chance(0.3) {
		rules.Area = []string{"home"}
		for i := range c.Buses {
			c.Buses[i].Region = pick(d, "home", "away")
		}
		c.Buses[0].Region = "home"
	}
	rules.OverloadCost = d.maybe(0.5, pick(d, 2e4, 1e5, 1e6))
	return c, rules
}

type dice struct{ *rand.Rand }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// between has few digits, so that ties and exactly tight limits occur.
func (d dice) between(low, high, step float64) float64 {
	return low + step*float64(d.IntN(int(math.Round((high-low)/step))+1))
}

func (d dice) maybe(p, value float64) *float64 {
	if d.chance(p) {
		return &value
	}
	return nil
}

func pick[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

func (d dice) ends(c *grid.Case) (from, to int) {
	from = d.IntN(len(c.Buses))
	return from, (from + 1 + d.IntN(len(c.Buses)-1)) % len(c.Buses)
}

func (d dice) buses(c *grid.Case) {
	for i := range 3 + d.IntN(5) {
		bus := grid.Bus{ID: fmt.Sprintf("b%d", i), VollPerMWh: d.maybe(0.08, d.between(200, 2000, 100))}
		if d.chance(0.7) {
			bus.LoadMW = d.between(10, 70, 5)
		} else if d.chance(0.15) {
			bus.LoadMW = -10
		}
		if d.chance(0.1) {
			bus.ShuntMW = 3
		}
		if d.chance(0.15) {
			bus.Profile = "town"
		}
		c.Buses = append(c.Buses, bus)
	}
}

func (d dice) branch(id string, from, to int) grid.Branch {
	b := grid.Branch{
		ID: id, From: from, To: to, ReactancePU: d.between(0.05, 0.4, 0.01), Tap: 1,
		RatingMW: d.between(30, 130, 10), Monitored: d.chance(0.94), Secured: d.chance(0.93),
	}
	if d.chance(0.12) {
		b.RatingMW = math.Inf(1)
	}
	b.EmergencyMW = b.RatingMW * pick(d, 1, 1, 1, 1.2, 1.2, 1.5, 0.9)
	if d.chance(0.15) {
		b.Tap = d.between(0.9, 1.1, 0.025)
	}
	if d.chance(0.1) {
		b.ShiftDeg = d.between(-4, 4, 1)
	}
	return b
}

func (d dice) branches(c *grid.Case) {
	add := func(from, to int) {
		c.Branches = append(c.Branches, d.branch(fmt.Sprintf("L%d", len(c.Branches)+1), from, to))
	}
	for i := 1; i < len(c.Buses); i++ {
		if d.chance(0.9) {
			add(d.IntN(i), i)
		}
	}
	for range 1 + d.IntN(len(c.Buses)) {
		add(d.ends(c))
	}
	switch odd, draw := &c.Branches[d.IntN(len(c.Branches))], d.Float64(); {
	case draw < 0.1:
		odd.ReactancePU, odd.ShiftDeg = 0, 0
	case draw < 0.2:
		// Too small to cancel any other path, so no plan or outage is singular.
		odd.ReactancePU, odd.Monitored = -0.0031, true
		odd.RatingMW, odd.EmergencyMW = 120, 140
	}
	if d.chance(0.2) {
		from, to := d.ends(c)
		c.Links = append(c.Links, grid.Link{
			ID: "H1", From: from, To: to, RatingMW: d.between(20, 60, 10),
			RedispatchMW: d.maybe(0.3, 15), Secured: d.chance(0.8),
		})
	}
}

func (d dice) unit(c *grid.Case, id string, maxMW float64) grid.Unit {
	u := grid.Unit{
		ID: id, Bus: d.IntN(len(c.Buses)), MaxMW: maxMW, Secured: d.chance(0.9),
		Cost: grid.Cost{PerMWh: d.between(5, 60, 1)}, RedispatchMW: d.maybe(0.12, d.between(0, 60, 20)),
	}
	if d.chance(0.15) {
		u.MinMW = pick(d, 5.0, 10, 15, -10)
	}
	switch draw := d.Float64(); {
	case draw < 0.15:
		u.Cost.FixedPerH, u.Cost.PerMW2H = d.between(0, 200, 50), d.between(0.02, 0.2, 0.02)
	case draw < 0.3:
		u.Cost = grid.Cost{Points: []grid.CostPoint{{MW: 0, PerH: 40}, {MW: 30, PerH: 400}, {MW: 60, PerH: 1100}, {MW: 200, PerH: 8000}}}
	case draw < 0.45:
		u.Cost, u.Profile = grid.Cost{}, "wind"
	}
	return u
}

func (d dice) units(c *grid.Case) {
	for i := range 2 + d.IntN(3) {
		c.Units = append(c.Units, d.unit(c, fmt.Sprintf("G%d", i+1), d.between(80, 280, 20)))
	}
}

func (d dice) candidates(c *grid.Case) {
	const mostPlans = 64
	for plans := 1; ; {
		k := grid.Candidate{
			ID: fmt.Sprintf("new%d", len(c.Candidates)+1), MaxCount: pick(d, 1, 1, 2, 2, 3),
			AnnualCost: d.between(2e5, 4e6, 2e5),
		}
		if plans *= k.MaxCount + 1; plans > mostPlans {
			return
		}
		if d.chance(0.2) {
			unit := d.unit(c, k.ID, d.between(30, 90, 10))
			k.Unit = &unit
		} else {
			from, to := d.ends(c)
			circuit := d.branch(k.ID, from, to)
			k.Branch = &circuit
		}
		c.Candidates = append(c.Candidates, k)
	}
}

func (d dice) conditions(c *grid.Case) {
	count := pick(d, 1, 1, 2, 3)
	scenarios := count > 1 && d.chance(0.4)
	for i := range count {
		condition := grid.Condition{
			ID: fmt.Sprintf("c%d", i+1), Hours: 8760 / float64(count), Probability: 1, LoadScale: d.between(0.6, 1.2, 0.1),
			Profiles: map[string]float64{"wind": d.between(0, 1, 0.25), "town": d.between(0.5, 1.5, 0.25)},
		}
		if scenarios {
			condition.Scenario, condition.Hours = condition.ID, 8760
			condition.Probability = []float64{0.7, 0.3, 0}[i]
		}
		c.Conditions = append(c.Conditions, condition)
	}
}

func (d dice) contingencies(c *grid.Case, another float64) {
	var ids []string
	for _, b := range c.Branches {
		ids = append(ids, b.ID)
	}
	for _, u := range c.Units {
		ids = append(ids, u.ID)
	}
	for _, k := range c.Candidates {
		ids = append(ids, grid.CircuitID(k.ID, 1+d.IntN(k.MaxCount)))
	}
	for d.chance(another) {
		order := d.Perm(len(ids))
		lost := grid.Contingency{ID: fmt.Sprintf("event%d", len(c.Contingencies)+1), MaxShedMW: pick(d, 0.0, 0, 20, 80)}
		for _, i := range order[:1+d.IntN(2)] {
			lost.Elements = append(lost.Elements, ids[i])
		}
		c.Contingencies = append(c.Contingencies, lost)
	}
}

func (d dice) rules() grid.Rules {
	r := grid.DefaultRules()
	r.Outages = pick(d, grid.OutagesNone, grid.OutagesBranches, grid.OutagesBranches, grid.OutagesBranches, grid.OutagesAll, grid.OutagesGenerators)
	r.RedispatchMW = new(pick(d, 0, 25, math.Inf(1)))
	r.Radial = pick(d, grid.RadialSkip, grid.RadialSkip, grid.RadialInclude)
	r.VollPerMWh = d.maybe(0.6, pick(d, 100.0, 1000, 9000))
	r.CurtailmentCost = pick(d, 0.0, 0, 15)
	r.OperatingWeight = pick(d, 1, 1, 1, 0.5, 0)
	r.Budget = d.maybe(0.15, d.between(1e6, 6e6, 1e6))
	return r
}
