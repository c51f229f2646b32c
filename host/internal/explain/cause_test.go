package explain_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/internal/testcase"
)

// A limit that is blamed for a cost must matter: without the line, a little less of it costs more still.
func TestABlamedLimitCostsMoney(t *testing.T) {
	blamed := 0
	for seed := range 5 * testcase.Seeds() {
		c, rules := testcase.Random(seed)
		r := verify.Request{Case: c, Plan: c.Everything(), Rules: rules, Threads: 1}
		for _, row := range rowsOf(explained(t, r), "reasons") {
			id, _ := row["id"].(string)
			text, _ := row["reason"].(string)
			l := slices.IndexFunc(c.Branches, func(b grid.Branch) bool { return b.ID == row["element"] })
			if l < 0 || !strings.Contains(text, "cost per MW") {
				continue
			}
			tighter, rest := *c, r
			tighter.Branches, rest.Plan = slices.Clone(c.Branches), r.Plan.With(id, r.Plan.Count(id)-1)
			tighter.Branches[l].RatingMW *= 0.99
			tighter.Branches[l].EmergencyMW *= 0.99
			before, err := verify.Check(t.Context(), rest)
			if err != nil {
				t.Fatal(seed, err)
			}
			rest.Case = &tighter
			if after, err := verify.Check(t.Context(), rest); err != nil || after.Priced && after.Costs.Total() <= before.Costs.Total() {
				t.Errorf("seed %d: %s\nbut that limit costs nothing (%v)", seed, text, err)
			}
			blamed++
		}
	}
	if blamed < 10 {
		t.Errorf("only %d limits were blamed", blamed)
	}
}

func TestAPlanThatLeavesLoadUnreachedIsMapped(t *testing.T) {
	c := pair.with(tables{"buses": "id,load_mw 1,0 2,100 3,30"}).parse(t)
	_, flows, err := explain.Plan(t.Context(), explain.Subject{Request: request(t, c, nil)})
	if err != nil || !matches(flows.Views[0].Planned.UnservedMW, 30.0) {
		t.Fatalf("flows %+v, error %v", flows, err)
	}
}
