package futures

import (
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// checkAlike refuses scenarios that cannot be averaged row by row.
func (s *study) checkAlike() error {
	first := s.conditions[0]
	refuse := func(format string, args ...any) error {
		return grid.Faults{{
			Problem: "mean_plan averages the scenarios row by row, but " + fmt.Sprintf(format, args...),
			Remedy:  "give all scenarios the same conditions in the same order, or leave out mean_plan",
		}}
	}
	periods := periodStarts(first)
	for _, other := range s.conditions {
		if len(other) != len(first) {
			return refuse("%q has %d conditions and %q has %d", first[0].Scenario, len(first), other[0].Scenario, len(other))
		}
		for row, start := range periodStarts(other) {
			if other[row].Year != first[row].Year || start != periods[row] {
				return refuse("conditions %q and %q differ in their year or their place in a period", first[row].ID, other[row].ID)
			}
		}
	}
	return nil
}

// periodStarts gives for each of a scenario's rows the first of its period, whatever that is called.
func periodStarts(conditions []grid.Condition) []int {
	starts := make([]int, len(conditions))
	for _, period := range (&grid.Case{Conditions: conditions}).Periods() {
		for _, row := range period {
			starts[row] = period[0]
		}
	}
	return starts
}

func (s *study) meanScenario() []grid.Condition {
	mean := make([]grid.Condition, len(s.conditions[0]))
	for row := range mean {
		var rows peers
		for _, conditions := range s.conditions {
			rows = append(rows, conditions[row])
		}
		mean[row] = rows.meanCondition(s.c)
	}
	return mean
}

// peers are the same row of several scenarios.
type peers []grid.Condition

// mean weighs them by their expected hours or, in a row that is there for security alone, by their probability.
func (p peers) mean(of func(grid.Condition) float64) float64 {
	if first := of(p[0]); !slices.ContainsFunc(p, func(c grid.Condition) bool { return of(c) != first }) {
		return first
	}
	weightOf := grid.Condition.WeightHours
	if p.hours() == 0 {
		weightOf = func(c grid.Condition) float64 { return c.Probability }
	}
	sum, total := 0.0, 0.0
	for _, c := range p {
		if weight := weightOf(c); weight > 0 {
			sum, total = sum+weight*of(c), total+weight
		}
	}
	if total == 0 {
		return of(p[0])
	}
	return sum / total
}

func (p peers) hours() (total float64) {
	for _, c := range p {
		total += c.WeightHours()
	}
	return total
}

func (p peers) meanCondition(c *grid.Case) grid.Condition {
	m := p[0]
	m.Scenario, m.Probability, m.Hours, m.Profiles = "", 1, p.hours(), map[string]float64{}
	m.LoadScale = p.mean(func(at grid.Condition) float64 { return at.LoadScale })
	for name := range p[0].Profiles {
		m.Profiles[name] = p.mean(func(at grid.Condition) float64 { return at.Profiles[name] })
	}
	if slices.ContainsFunc(p, func(at grid.Condition) bool { return at.Changes != m.Changes }) {
		m.Changes = p.meanChanges(c)
	}
	return m
}

func (p peers) meanChanges(c *grid.Case) *grid.Changes {
	m := &grid.Changes{LoadMW: map[string]float64{}, Limits: map[string]grid.Limits{}, Units: map[string]grid.Unit{}, Links: map[string]grid.Link{}}
	for _, b := range c.Buses {
		m.LoadMW[b.ID] = p.mean(func(at grid.Condition) float64 {
			unscaled := grid.Condition{LoadScale: 1, Changes: at.Changes}
			return unscaled.LoadMW(grid.Bus{ID: b.ID, LoadMW: b.LoadMW})
		})
	}
	for _, i := range c.Interfaces {
		m.Limits[i.ID] = p.meanLimits(grid.Branch{ID: i.ID, RatingMW: i.RatingMW, EmergencyMW: i.EmergencyMW})
	}
	for _, b := range c.Branches {
		m.Limits[b.ID] = p.meanLimits(b)
	}
	for _, u := range c.Units {
		m.Units[u.ID] = p.meanUnit(u)
	}
	for _, h := range c.Links {
		m.Links[h.ID] = p.meanLink(h)
	}
	for _, k := range c.Candidates {
		switch {
		case k.Branch != nil:
			m.Limits[k.ID] = p.meanLimits(*k.Branch)
		case k.Link != nil:
			m.Links[k.ID] = p.meanLink(*k.Link)
		default:
			m.Units[k.ID] = p.meanUnit(*k.Unit)
		}
	}
	return m
}

func (p peers) meanLimits(b grid.Branch) grid.Limits {
	return grid.Limits{
		RatingMW:    p.mean(func(at grid.Condition) float64 { return at.Branch(b).RatingMW }),
		EmergencyMW: p.mean(func(at grid.Condition) float64 { return at.Branch(b).EmergencyMW }),
	}
}

func (p peers) meanLink(h grid.Link) grid.Link {
	return grid.Link{
		RatingMW: p.mean(func(at grid.Condition) float64 { return at.Link(h).RatingMW }),
		StoredMW: p.mean(func(at grid.Condition) float64 { return at.Link(h).StoredMW }),
	}
}

// meanUnit counts a unit that is out of service as one of no size. Its prices are those of the rows in which it can run.
func (p peers) meanUnit(u grid.Unit) grid.Unit {
	over := func(rows peers, of func(grid.Unit) float64) float64 {
		return rows.mean(func(at grid.Condition) float64 { return of(at.Unit(u)) })
	}
	running := slices.DeleteFunc(slices.Clone(p), func(at grid.Condition) bool { now := at.Unit(u); return now.MinMW == 0 && now.MaxMW == 0 })
	if len(running) == 0 {
		running = p
	}
	return grid.Unit{
		MinMW:      over(p, func(u grid.Unit) float64 { return u.MinMW }),
		MaxMW:      over(p, func(u grid.Unit) float64 { return u.MaxMW }),
		StoredMW:   over(p, func(u grid.Unit) float64 { return u.StoredMW }),
		CO2TPerMWh: over(running, func(u grid.Unit) float64 { return u.CO2TPerMWh }),
		Cost: grid.Cost{
			FixedPerH: over(p, func(u grid.Unit) float64 { return u.Cost.FixedPerH }),
			PerMWh:    over(running, func(u grid.Unit) float64 { return u.Cost.PerMWh }),
			PerMW2H:   over(running, func(u grid.Unit) float64 { return u.Cost.PerMW2H }),
			Points:    running[0].Unit(u).Cost.Points,
		},
	}
}
