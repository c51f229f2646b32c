package risk

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

func randomOptions(t *testing.T, seed int, rules grid.Rules) options {
	o := defaults(t, []string{byProbability, byIndex, equally}[seed%3])
	if o.Rules = rules; rules.VollPerMWh == nil {
		o.VollPerMWh = new(2000.0)
	}
	if seed%4 != 0 {
		o.Outages = grid.OutagesAll
	}
	o.OutagesPerYear, o.RepairHours = new(3.0), new(40.0)
	return o
}

func TestAlgorithmsAgree(t *testing.T) {
	for seed := range testcase.Seeds() / 2 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, rules := testcase.Random(seed)
			switch seed % 5 {
			case 2, 3:
				c, rules = testcase.RandomHorizon(seed)
			case 4:
				c, rules = testcase.RandomStudy(seed)
			}
			if slices.ContainsFunc(c.Branches, func(b grid.Branch) bool { return b.ReactancePU < 0 }) {
				rules.OverloadCost = nil // the search could prove no infeasibility
			}
			o := randomOptions(t, seed, rules)
			auto := run(t, c, o, nil)
			o.Threads = 3
			if again := run(t, c, o, nil); !again.Plan.Equal(auto.Plan) || again.Objective != auto.Objective {
				t.Errorf("3 threads give %v, and one %v", again.Plan, auto.Plan)
			}
			for _, o.Algorithm = range []string{"benders", "extensive"} {
				expect(t, o.Algorithm, run(t, c, o, nil).Objective+1, auto.Objective+1)
			}
			if !auto.Status.HasPlan() {
				return
			}
			// The table's costs, and the check's price of the normal state, make the objective.
			normal := *c
			normal.Contingencies, o.Outages = nil, grid.OutagesNone
			report, err := verify.Check(t.Context(), verify.Request{Case: &normal, Plan: auto.Plan, Rules: o.Rules, Witness: auto.Claim.Witness})
			if err != nil || !report.WitnessHeld {
				t.Fatalf("the witness fails: %v", err)
			}
			total := report.Costs.Total()
			for _, row := range rows(auto, "risks") {
				total += row["cost_after"].(float64)
			}
			expect(t, "the sum of the parts", total+1, auto.Objective+1)
		})
	}
}
