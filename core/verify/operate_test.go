package verify_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

func operated(t *testing.T, r verify.Request) ([]grid.Dispatch, grid.Costs) {
	dispatch, costs, err := verify.Operate(t.Context(), r, verify.EvenestOfTies)
	if err != nil {
		t.Fatalf("%s: %v", r.Case.Name, err)
	}
	return dispatch, costs
}

func TestOperateAgreesWithTheCheck(t *testing.T) {
	for seed := range 2 * testcase.Seeds() {
		c, rules := testcase.RandomStudy(seed)
		plans := testcase.Plans(c)
		rules.OverloadCost = nil
		r := verify.Request{Case: c, Plan: plans[seed%len(plans)], Rules: rules}
		dispatch, costs := operated(t, r)
		free, err := verify.Check(t.Context(), r)
		if err != nil || free.Priced != (dispatch != nil) {
			t.Fatalf("%s: a dispatch is %v, but the check gives %+v, %v", c.Name, dispatch, free, err)
		}
		if r.Witness = dispatch; dispatch == nil {
			continue
		}
		held, err := verify.Check(t.Context(), r)
		if want := free.Costs.Total(); err != nil || !held.WitnessHeld || !(math.Abs(costs.Total()-want) <= 1e-6*math.Abs(want)+0.1) {
			t.Errorf("%s: costs %v, want %v; %+v, %v", c.Name, costs, free.Costs, held, err)
		}
	}
}

// A point has the least Σ p²/max of the cheapest ones if, and only if, it stays cheapest when a little of that sum's slope is added to the prices.
func TestTiesGoToTheEvenestDispatch(t *testing.T) {
	const little = 1e-3
	tried := 0
	for seed := range 3 * testcase.Seeds() {
		c, rules := testcase.Random(seed)
		c = c.With(c.Everything())
		c.Contingencies = slices.DeleteFunc(c.Contingencies, func(k grid.Contingency) bool { return k.MaxShedMW == 0 })
		for i := range c.Contingencies {
			c.Contingencies[i].Elements = []string{c.Branches[i].ID, c.Units[0].ID}
		}
		c.Conditions, rules.OperatingWeight, rules.CurtailmentCost = c.Conditions[:1], 1, 0
		c.Conditions[0].Hours, c.Conditions[0].Probability = 1, 1
		for g := range c.Units {
			c.Units[g].Cost = grid.Cost{PerMWh: float64(10 * (g % 3 / 2))}
		}
		r := verify.Request{Case: c, Rules: rules}
		dispatch, costs := operated(t, r)
		if dispatch == nil {
			continue
		}
		tried++
		want := costs.Total()
		for g, u := range c.Units {
			if _, maxMW := c.Conditions[0].RangeMW(u); maxMW > 0 {
				mw := dispatch[0].OutputMW[u.ID]
				c.Units[g].Cost.PerMWh += little * mw / maxMW
				want += little * mw * mw / maxMW
			}
		}
		if tilted, err := verify.Check(t.Context(), r); err != nil || !((want-tilted.Costs.Total())/little < 0.01) {
			t.Errorf("%s: %v costs %.9g at the tilted prices, but the least is %+v; %v", c.Name, dispatch, want, tilted.Costs, err)
		}
	}
	if tried < testcase.Seeds() {
		t.Errorf("only %d cases were secure", tried)
	}
}
