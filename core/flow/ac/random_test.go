package ac

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/internal/testcase"
)

// These cases have islands, links, ties, areas and listed contingencies, and no resistance.
func TestLosslessCasesFollowTheRulesOfDC(t *testing.T) {
	solvedStates := 0
	for seed := range 4 * testcase.Seeds() {
		c, rules := testcase.RandomStudy(seed)
		c = c.With(c.Everything())
		for i := range c.Buses {
			c.Buses[i].ShuntMW = 0 // its load would follow the voltage
		}
		dc, err := flow.Analyse(t.Context(), c, flow.Request{Rules: rules})
		if err != nil {
			continue // reactances that cancel
		}
		balances := func(contingency string, f *Flow) {
			if f != nil {
				solvedStates++
				near(t, fmt.Sprint("seed ", seed, ": losses after ", contingency), f.LossesMW, 0, 1e-6)
			}
		}
		report := analyse(t, c, Request{Rules: rules, Threads: 1, Visit: balances})
		if report.Intact == nil {
			continue
		}
		if report.Outages != dc.Outages {
			t.Errorf("seed %d: %d outages were applied, and %d in DC", seed, report.Outages, dc.Outages)
		}
		if rules.Dispatch == "" && !slices.EqualFunc(report.Intact.Islands, dc.Islands, isSameIsland) {
			t.Errorf("seed %d: islands = %+v, and %+v in DC", seed, report.Intact.Islands, dc.Islands)
		}
	}
	if solvedStates < 10*testcase.Seeds() {
		t.Errorf("only %d states were solved", solvedStates)
	}
}

func isSameIsland(ac Island, dc flow.Island) bool {
	return ac.Slack == dc.Reference && ac.Buses == dc.Buses && ac.UnservedMW == dc.UnservedMW && math.Abs(ac.MismatchMW-dc.MismatchMW) < 1e-6
}
