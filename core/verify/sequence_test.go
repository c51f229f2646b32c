package verify_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
)

// fourHours has 60 MW of load at one bus, and three units at 10, 20 and 30 that can fail.
func fourHours() *grid.Case {
	c := &grid.Case{BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1", LoadMW: 60}}}
	for i := range 3 {
		cost := grid.Cost{FixedPerH: 1, PerMWh: 10 * float64(i+1)}
		c.Units = append(c.Units, grid.Unit{ID: fmt.Sprint("G", i+1), MinMW: 10, MaxMW: 60, Cost: cost, Secured: true})
	}
	for i := range 4 {
		c.Conditions = append(c.Conditions, grid.Condition{ID: fmt.Sprint("h", i+1), Hours: 1, Probability: 1, LoadScale: 1})
	}
	return c
}

// The schedule adds a unit in hours 2 and 3, just in time for a first loss in 2 and a second in 3.
// It costs 601 + 702 + 903 + 903, and two starts.
func TestScheduleUnderTwoLossesInARow(t *testing.T) {
	witness := []grid.Dispatch{
		{Condition: "h1", OutputMW: map[string]float64{"G1": 60}},
		{Condition: "h2", OutputMW: map[string]float64{"G1": 50, "G2": 10}},
		{Condition: "h3", OutputMW: map[string]float64{"G1": 40, "G2": 10, "G3": 10}},
		{Condition: "h4", OutputMW: map[string]float64{"G1": 40, "G2": 10, "G3": 10}},
	}
	for finding, spoil := range map[string]func(*verify.Request){
		"":                   func(*verify.Request) {},
		"h1":                 func(r *verify.Request) { r.Sequence.FirstHour = nil },
		"G1 moves by 10 MW":  func(r *verify.Request) { r.Case.Units[0].RampMWPerH = new(9.0) },
		"G3 switches in h3":  func(r *verify.Request) { r.Case.Units[2].MinDownH, r.Case.Units[2].InitialH = 4, -1 },
		"h3":                 func(r *verify.Request) { r.Case.Units[2].MaxMW = 56 },
		"dispatch in h2":     func(r *verify.Request) { r.Rules.RedispatchMW = new(45.0) },
		"dispatch in h1 bre": func(r *verify.Request) { r.Case.Conditions[0].LoadScale = 0.9 },
	} {
		r := verify.Request{Case: fourHours(), Rules: grid.DefaultRules(), Witness: witness}
		r.Rules.Outages, r.Sequence = grid.OutagesAll, grid.Sequence{Epsilon: 0.05, Timing: grid.Timing{Kind: grid.TimingHourly, FirstHour: []int{2}}}
		r.Case.Units[1].StartupCost, r.Case.Units[2].StartupCost = 100, 200
		spoil(&r)
		report, err := verify.Check(t.Context(), r)
		switch {
		case err != nil:
			t.Fatal(err)
		case finding == "" && (!report.Secure || math.Abs(report.Costs.Total()-3409) > 1e-6):
			t.Errorf("the sound schedule gives %+v", report)
		case finding != "" && (report.Secure || !strings.Contains(strings.Join(report.Findings, " "), finding)):
			t.Errorf("want a finding with %q, got %q", finding, report.Findings)
		}
	}
}
