package expand_test

import (
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
)

func addBus(c *grid.Case, loadMW float64) int {
	c.Buses = append(c.Buses, grid.Bus{ID: string(rune('1' + len(c.Buses))), LoadMW: loadMW})
	return len(c.Buses) - 1
}

func line(id string, from, to int, reactancePU, ratingMW float64) *grid.Branch {
	return &grid.Branch{ID: id, From: from, To: to, ReactancePU: reactancePU, Tap: 1, RatingMW: ratingMW, EmergencyMW: ratingMW, Monitored: true, Secured: true}
}

func offer(c *grid.Case, b *grid.Branch, annualCost float64) {
	c.Candidates = append(c.Candidates, grid.Candidate{ID: b.ID, Branch: b, MaxCount: 1, AnnualCost: annualCost})
}

func rate(b *grid.Branch, ratingMW float64) { b.RatingMW, b.EmergencyMW = ratingMW, ratingMW }

// Each case starts as two unrated lines that carry 100 MW at 10 per MWh for an hour, with no outages.
// Each is a fault that planning tools have had; the values are worked out on paper.
func TestPitfalls(t *testing.T) {
	for _, pitfall := range []struct {
		name      string
		edit      func(*grid.Case, *grid.Rules)
		objective float64
	}{
		{"no rating is no limit", func(c *grid.Case, _ *grid.Rules) { offerLine(c, "new", 1) }, 1000},
		{"a shift of 0.05 rad puts 75 MW on the other line", func(c *grid.Case, _ *grid.Rules) {
			offerLine(c, "new", 7)
			c.Branches[1].ShiftDeg = 2.864789
			rate(&c.Branches[0], 74)
		}, 1007},
		{"a tap of 1.25 puts 55.6 MW on the other line after an outage", func(c *grid.Case, r *grid.Rules) {
			offerLine(c, "new", 7)
			c.Branches = append(c.Branches, *line("C", 0, 1, 0.1, inf))
			c.Branches[1].Tap, r.Outages = 1.25, grid.OutagesBranches
			rate(&c.Branches[0], 55)
		}, 1007},
		{"a negative reactance puts 200 MW on the other line", func(c *grid.Case, _ *grid.Rules) {
			offer(c, line("new", 0, 1, 0.1, 100), 7)
			c.Branches[1].ReactancePU = -0.2
			rate(&c.Branches[0], 199)
		}, 1007},
		{"a zero reactance carries everything, whatever is built", func(c *grid.Case, _ *grid.Rules) {
			offerLine(c, "new", 7)
			c.Branches[1].ReactancePU = 0
			rate(&c.Branches[1], 99)
		}, inf},
		{"load with no branch does not vanish", func(c *grid.Case, _ *grid.Rules) { addBus(c, 30) }, inf},
		{"load with no branch is connected", func(c *grid.Case, _ *grid.Rules) { offer(c, line("new", 1, addBus(c, 30), 0.1, inf), 7) }, 1307},
		{"an unbuilt candidate limits no angle", func(c *grid.Case, _ *grid.Rules) {
			c.Buses[1].LoadMW = 0
			c.Branches = []grid.Branch{*line("A", 0, 1, 0.1, 100), *line("B", 1, addBus(c, 100), 0.1, 100)}
			offer(c, line("new", 0, 2, 0.01, 100), 7)
		}, 1000},
		{"angles pass 90 degrees", func(c *grid.Case, _ *grid.Rules) {
			c.Buses[1].LoadMW, c.Branches = 0, []grid.Branch{*line("A", 0, 1, 0.4, inf)}
			for _, id := range []string{"B", "C", "D", "E"} {
				c.Branches = append(c.Branches, *line(id, len(c.Buses)-1, addBus(c, 0), 0.4, inf))
			}
			c.Buses[5].LoadMW = 100
		}, 1000},
		{"a shift of 150 degrees limits nothing", func(c *grid.Case, _ *grid.Rules) {
			c.Branches = c.Branches[:1]
			c.Branches[0].ShiftDeg = 150
		}, 1000},
		{"outages are held to the emergency rating", func(c *grid.Case, r *grid.Rules) {
			offerLine(c, "new", 7)
			for l := range c.Branches {
				c.Branches[l].RatingMW, c.Branches[l].EmergencyMW = 60, 110
			}
			r.Outages = grid.OutagesBranches
		}, 1000},
		{"of two loads the dearer is connected", func(c *grid.Case, r *grid.Rules) {
			c.Branches, c.Units[0].Cost, c.Buses[1].LoadMW = nil, grid.Cost{}, 60
			offer(c, line("first", 0, 1, 0.1, 60), 1)
			offer(c, line("second", 0, addBus(c, 60), 0.1, 60), 1)
			c.Buses[1].VollPerMWh, c.Buses[2].VollPerMWh, r.Budget = new(7.0), new(5.0), new(1.0)
		}, 301},
		{"a millionth of a huge line is no line", func(c *grid.Case, _ *grid.Rules) {
			offer(c, line("new", 1, addBus(c, 1), 0.1, 1e6), 5)
		}, 1015},
		{"a built circuit fails too", func(c *grid.Case, r *grid.Rules) {
			c.Branches, r.Outages = nil, grid.OutagesBranches
			offer(c, line("first", 0, 1, 0.1, 100), 10)
			offer(c, line("second", 0, 1, 0.1, 100), 10)
		}, 1020},
		// The weak line would bring in 25 MW more of the cheap power, but then the spur's loss counts, and it cannot carry the rest.
		{"backing up a spur makes its loss count", func(c *grid.Case, r *grid.Rules) {
			c.Branches = []grid.Branch{*line("spur", 0, 1, 0.1, 50)}
			c.Units = append(c.Units, grid.Unit{ID: "local", Bus: 1, MaxMW: 50, Cost: grid.Cost{PerMWh: 30}})
			offer(c, line("weak", 0, 1, 0.2, 25), 1)
			r.Outages = grid.OutagesBranches
		}, 2000},
	} {
		t.Run(pitfall.name, func(t *testing.T) {
			eachAlgorithm(t, func(t *testing.T, settings expand.Settings) {
				c, rules := corridor(2, inf, 10), grid.DefaultRules()
				rules.Outages = grid.OutagesNone
				pitfall.edit(c, &rules)
				got := solve(t, c, rules, settings)
				if objective := assertChecked(t, c, rules, got); !got.Proven || !near(objective, pitfall.objective, 1e-9) {
					t.Errorf("objective %v, proven %v; want %v", objective, got.Proven, pitfall.objective)
				}
			})
		})
	}
}

func TestTiedPlansGiveTheSameOneEveryTime(t *testing.T) {
	c, rules := corridor(0, inf, 0), grid.DefaultRules()
	rules.Outages = grid.OutagesNone
	offer(c, line("first", 0, 1, 0.1, 100), 10)
	offer(c, line("second", 0, 1, 0.1, 100), 10)
	want := solve(t, c, rules, expand.Settings{})
	assertOptimum(t, want, 10, 1)
	for range 20 {
		if got := solve(t, c, rules, expand.Settings{}); !got.Best.Plan.Equal(want.Best.Plan) {
			t.Fatalf("built %v, and before that %v", got.Best.Plan, want.Best.Plan)
		}
	}
}
