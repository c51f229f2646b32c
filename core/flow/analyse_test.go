package flow_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// trial is the dense power flow of a case without some elements, by the slack rule as the manual states it.
type trial struct {
	island, slack    []int
	dead             []bool // by island
	angleRad, flowMW []float64
}

func newTrial(t *testing.T, c *grid.Case, cutOff []int, ids ...string) trial {
	var lost []int
	for k, b := range c.Branches {
		if slices.Contains(ids, b.ID) {
			lost = append(lost, k)
		}
	}
	island, count := islandsOf(c, lost)
	s := trial{island: island, slack: make([]int, count), dead: slices.Repeat([]bool{true}, count)}
	injectionMW, largestMW := make([]float64, len(c.Buses)), slices.Repeat([]float64{-1}, count)
	for bus, b := range slices.Backward(c.Buses) {
		injectionMW[bus], s.slack[island[bus]] = -c.Conditions[0].LoadMW(b), bus
	}
	for _, u := range c.Units {
		if i := island[u.Bus]; !slices.Contains(ids, u.ID) {
			injectionMW[u.Bus] += u.StoredMW
			if _, maxMW := c.Conditions[0].RangeMW(u); maxMW > largestMW[i] {
				largestMW[i], s.slack[i], s.dead[i] = maxMW, u.Bus, false
			}
		}
	}
	for bus, b := range slices.Backward(c.Buses) {
		if b.Reference {
			s.slack[island[bus]], s.dead[island[bus]] = bus, false
		}
	}
	for _, bus := range cutOff {
		s.dead[island[bus]] = true
	}
	for _, link := range c.Links {
		if !slices.Contains(ids, link.ID) && !s.dead[island[link.From]] && !s.dead[island[link.To]] {
			injectionMW[link.From] -= link.StoredMW
			injectionMW[link.To] += link.StoredMW
		}
	}
	s.angleRad, s.flowMW = newDenseWithSlack(c, lost, island, s.slack).solve(t, injectionMW, true)
	for k, b := range c.Branches {
		if s.dead[island[b.From]] {
			s.flowMW[k] = 0
		}
	}
	return s
}

// cutOff lists the buses outside the largest part of their intact island.
func (s trial) cutOff(intact trial) (buses []int) {
	size := make([]int, len(s.slack))
	for _, i := range s.island {
		size[i]++
	}
	for bus := range s.island {
		main := s.island[intact.slack[intact.island[bus]]]
		for other, i := range s.island {
			if intact.island[other] == intact.island[bus] && size[i] > size[main] {
				main = i
			}
		}
		if s.island[bus] != main {
			buses = append(buses, bus)
		}
	}
	return buses
}

func (s trial) violations(c *grid.Case, contingency string, intact trial, excused []int) (found []flow.Violation) {
	for k, b := range c.Branches {
		limitMW := b.EmergencyMW
		if contingency == "" {
			limitMW = b.RatingMW
		}
		if b.Monitored && math.Abs(s.flowMW[k]) > limitMW+1e-6 && !slices.Contains(excused, b.From) {
			found = append(found, over(contingency, b.ID, s.flowMW[k], limitMW))
		}
	}
	for bus, b := range c.Buses {
		isNew := contingency == "" || !intact.dead[intact.island[bus]]
		if mw := c.Conditions[0].LoadMW(b); mw > 0 && s.dead[s.island[bus]] && isNew && !slices.Contains(excused, bus) {
			found = append(found, over(contingency, b.ID, mw, 0))
		}
	}
	return found
}

type outage struct {
	id               string
	elements         []string
	existing, listed bool
}

func outagesOf(c *grid.Case, rules grid.Rules) (all []outage) {
	present := map[string]bool{}
	single := func(id string, fails, existing bool) {
		if present[id] = true; fails {
			all = append(all, outage{id: id, elements: []string{id}, existing: existing})
		}
	}
	for _, b := range c.Branches {
		single(b.ID, b.Secured && rules.BranchesFail(), !b.Built)
	}
	for _, link := range c.Links {
		single(link.ID, link.Secured && rules.BranchesFail(), false)
	}
	for _, u := range c.Units {
		single(u.ID, u.Secured && rules.UnitsFail(), false)
	}
	for _, k := range c.Contingencies {
		if rules.Outages != grid.OutagesNone && !k.Cascade && slices.ContainsFunc(k.Elements, func(id string) bool { return present[id] }) {
			all = append(all, outage{id: k.ID, elements: k.Elements, listed: true})
		}
	}
	return all
}

// dispatched is a random case with some circuits built, some taken away, a stored dispatch and two more contingencies.
func dispatched(seed int) (*grid.Case, grid.Rules) {
	c, rules := testcase.Random(seed)
	r := rand.New(rand.NewPCG(uint64(seed), 3))
	var plan grid.Plan
	for _, k := range c.Candidates {
		plan = plan.With(k.ID, r.IntN(3)/2)
	}
	c.Branches = c.Branches[:1+r.IntN(len(c.Branches))]
	c = c.With(plan)
	for i := range c.Units {
		c.Units[i].StoredMW = 1 + 60*r.Float64()
	}
	for i := range c.Links {
		c.Links[i].StoredMW = 20 * r.NormFloat64()
	}
	c.Buses[r.IntN(len(c.Buses))].Reference = r.IntN(2) == 0
	for _, id := range []string{"tower", "storm"} {
		elements := []string{c.Branches[r.IntN(len(c.Branches))].ID, c.Branches[r.IntN(len(c.Branches))].ID}
		c.Contingencies = append(c.Contingencies, grid.Contingency{ID: id, Elements: elements, Cascade: r.IntN(4) == 0})
	}
	return c, rules
}

func TestAnalyseMatchesATrialOfEachOutage(t *testing.T) {
	for seed := range 5 * testcase.Seeds() {
		c, rules := dispatched(seed)
		t.Run(c.Name, func(t *testing.T) {
			got, intact := analyse(t, c, rules.Outages, rules.Radial), newTrial(t, c, nil)
			wantNear(t, "flows", got.FlowMW, intact.flowMW)
			for bus, i := range intact.island {
				if !intact.dead[i] && !near(got.AngleDeg[bus]*math.Pi/180, intact.angleRad[bus]) {
					t.Errorf("bus %d is at %g degrees, want %g rad", bus, got.AngleDeg[bus], intact.angleRad[bus])
				}
			}
			want := reportByTrial(t, c, rules, intact)
			wantViolations(t, got, want.Violations...)
			same := func(g, w flow.Split) bool {
				return g.Contingency == w.Contingency && slices.Equal(g.Buses, w.Buses) && g.Skipped == w.Skipped
			}
			if !slices.EqualFunc(got.Splits, want.Splits, same) || got.Outages != want.Outages {
				t.Errorf("%d outages with splits %+v, want %d with %+v", got.Outages, got.Splits, want.Outages, want.Splits)
			}
		})
	}
}

func reportByTrial(t *testing.T, c *grid.Case, rules grid.Rules, intact trial) flow.Report {
	want := flow.Report{Violations: intact.violations(c, "", intact, nil)}
	for _, o := range outagesOf(c, rules) {
		var excused []int
		if o.listed && rules.Radial == grid.RadialSkip {
			excused = testcase.CutOff(c, o.elements)
		}
		after, cutOff := newTrial(t, c, excused, o.elements...), excused
		if cutOff == nil {
			cutOff = after.cutOff(intact)
		}
		split := flow.Split{Contingency: o.id, Skipped: len(cutOff) > 0 && o.existing && rules.Radial == grid.RadialSkip}
		for _, bus := range cutOff {
			split.Buses = append(split.Buses, c.Buses[bus].ID)
		}
		if len(cutOff) > 0 {
			want.Splits = append(want.Splits, split)
		}
		if !split.Skipped {
			want.Outages++
			want.Violations = append(want.Violations, after.violations(c, o.id, intact, excused)...)
		}
	}
	return want
}
