package cascade_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/grid"
)

// The values in this file were worked out on paper.

func line(id string, from, to int, ratingMW float64) grid.Branch {
	return grid.Branch{ID: id, From: from, To: to, ReactancePU: 0.1, Tap: 1, RatingMW: ratingMW, EmergencyMW: ratingMW, Monitored: true, Secured: true}
}

// threeLines feed 120 MW at bus 2 from a cheap unit at bus 1. Bus 2 has a dear unit of 60 MW.
func threeLines(ratingMW float64, lost ...string) *grid.Case {
	return &grid.Case{
		BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 120}},
		Branches:      []grid.Branch{line("A", 0, 1, ratingMW), line("B", 0, 1, ratingMW), line("C", 0, 1, ratingMW)},
		Units:         []grid.Unit{{ID: "cheap", MaxMW: math.Inf(1), Cost: grid.Cost{PerMWh: 10}}, {ID: "dear", Bus: 1, MaxMW: 60, Cost: grid.Cost{PerMWh: 50}}},
		Conditions:    []grid.Condition{{ID: "peak", Hours: 1, Probability: 1, LoadScale: 1}},
		Contingencies: []grid.Contingency{{ID: "storm", Elements: lost, Cascade: true}},
	}
}

func story(c cascade.Cascade) (text string) {
	for _, step := range c.Steps {
		text += fmt.Sprintf("%v %d %.2f; ", step.Lost, len(step.Islands), step.ShedMW)
	}
	return text
}

func TestCascadesStepByStep(t *testing.T) {
	withLink := func(c *grid.Case, ratingMW float64) *grid.Case {
		c.Links = []grid.Link{{ID: "H", From: 1, To: 0, RatingMW: ratingMW}}
		return c
	}
	inf := math.Inf(1)
	for name, tc := range map[string]struct {
		c            *grid.Case
		redispatchMW float64
		want         string
	}{
		"the dear unit saves the last line": {threeLines(60, "A", "B"), inf, "[A B] 1 0.00; "},
		"0.005 MW over does not trip":       {threeLines(59.995, "A", "B"), inf, "[A B] 1 0.00; "},
		"0.02 MW over does":                 {threeLines(59.98, "A", "B"), inf, "[A B] 1 0.00; [C] 2 60.00; "},
		"a unit that is off may give 20":    {threeLines(60, "A", "B"), 20, "[A B] 1 0.00; [C] 2 100.00; "},
		// N-1 with no redispatch holds the cheap unit to 100 MW, so the dear one starts at 20.
		"the start is the secure dispatch":   {threeLines(50, "A", "B"), 0, "[A B] 1 0.00; [C] 2 100.00; "},
		"a lost unit":                        {threeLines(60, "cheap"), inf, "[cheap] 1 60.00; "},
		"a link relieves a line":             {withLink(threeLines(40, "A", "B"), 20), inf, "[A B] 1 0.00; "},
		"a link feeds what is left":          {withLink(threeLines(40, "A", "B"), 15), inf, "[A B] 1 0.00; [C] 2 45.00; "},
		"a lost link carries nothing at all": {withLink(threeLines(40, "A", "B", "H"), 20), inf, "[A B H] 1 0.00; [C] 2 60.00; "},
	} {
		rules := grid.DefaultRules()
		rules.RedispatchMW = &tc.redispatchMW
		r, err := cascade.Simulate(t.Context(), cascade.Request{Case: tc.c, Rules: rules})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := story(r.Cascades[0]); len(r.Cascades) != 1 || got != tc.want {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}

func TestPowerCrossesAnIslandByTwoLinks(t *testing.T) {
	c := threeLines(100, "A", "B", "C")
	c.Buses = append(c.Buses, grid.Bus{ID: "3", LoadMW: 10})
	c.Links = []grid.Link{{ID: "H", From: 0, To: 2, RatingMW: 45}, {ID: "J", From: 1, To: 2, RatingMW: 100}}
	r, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Rules: grid.DefaultRules()})
	if err != nil || story(r.Cascades[0]) != "[A B C] 3 25.00; " { // 130 of load, 60 from the dear unit and 45 by H
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestParallelCircuitsAreOnePair(t *testing.T) {
	c := threeLines(60)
	c.Contingencies = nil
	if got := fmt.Sprint(cascade.Events(c)); got != "[{A+B [A B]} {A+C [A C]} {B+C [B C]}]" {
		t.Errorf("got %s", got)
	}
}

func TestAnInterfaceLimitsOnlyTheStart(t *testing.T) {
	c, rules := threeLines(70, "A", "B"), grid.DefaultRules()
	c.Interfaces = []grid.Interface{{ID: "all", RatingMW: 90, EmergencyMW: 90, Members: []grid.Member{{ID: "A", Factor: 1}, {ID: "B", Factor: 1}, {ID: "C", Factor: 1}}}}
	rules.RedispatchMW = new(0.0)
	r, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Rules: rules})
	if err != nil || story(r.Cascades[0]) != "[A B] 1 0.00; [C] 2 90.00; " { // the dear unit starts at 30 MW, and stays there
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestYearsAndStorageAreRefused(t *testing.T) {
	years, storage := threeLines(60, "A"), threeLines(60, "A")
	years.Years, years.Conditions[0].Year = []grid.Year{{Year: 2030}}, 2030
	storage.Units[1].Store = &grid.Store{EnergyMWh: 10, Efficiency: 1}
	for _, c := range []*grid.Case{years, storage} {
		_, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Rules: grid.DefaultRules()})
		if _, isFault := errors.AsType[grid.Faults](err); !isFault {
			t.Errorf("got %v", err)
		}
	}
}

func TestAnInsecurePlanHasNoStart(t *testing.T) {
	if _, err := cascade.Simulate(t.Context(), cascade.Request{Case: threeLines(25, "A"), Rules: grid.DefaultRules()}); !errors.Is(err, cascade.ErrInsecure) {
		t.Errorf("got %v", err)
	}
}
