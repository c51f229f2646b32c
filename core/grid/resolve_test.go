package grid_test

import (
	"math"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func TestResolveDefaultsDispatch(t *testing.T) {
	for _, units := range []string{"id,bus,pmax_mw|G,1,5", "id,bus,pmax_mw,p_mw,cost_per_mwh|G,1,5,5,0"} {
		rules, _, err := grid.DefaultRules().Resolve(parsed(t, tables{"generators": units}))
		if err != nil || rules.Dispatch != grid.DispatchEconomic {
			t.Errorf("%s: dispatch is %q, error %v", units, rules.Dispatch, err)
		}
	}
	rules, _, err := grid.DefaultRules().Resolve(parsed(t, tables{"generators": "id,bus,pmax_mw,p_mw|G,1,5,5"}))
	if err != nil || rules.Dispatch != grid.DispatchStored || *rules.RedispatchMW != 0 {
		t.Errorf("with p_mw and no costs the rules are %+v, error %v", rules, err)
	}
}

func TestResolveFaults(t *testing.T) {
	rules, inf := grid.DefaultRules(), math.Inf(1)
	rules.Dispatch, rules.Area, rules.OverloadCost = grid.DispatchStored, []string{"nort", "south", "7"}, &inf
	rules.Radial, rules.VollPerMWh, rules.Budget, rules.RedispatchMW = "drop", &inf, &inf, new(math.NaN())
	_, _, err := rules.Resolve(parsed(t, tables{"buses": "id,region|1,north|2,south", "generators": "id,bus,pmax_mw|G,1,inf"}))
	wantFaultText(t, err, `option radial is "drop"; choose from skip, include
option redispatch_mw is NaN; give 0 or more, or inf
option voll is +Inf; give a finite number, 0 or more
option overload_cost is +Inf; give a finite number, 0 or more
option area names "nort", which is no bus's region; did you mean "north"?
option area names "7", which is no bus's region; choose from north, south
unit G has an infinite pmax_mw, but a stored dispatch shares imbalance in proportion to pmax_mw; give it a finite one, or use --set dispatch=economic`)
}

func TestResolveWarnsOfUnitsThatCannotRun(t *testing.T) {
	const units, listed = "id,bus,pmax_mw,redispatch_mw,secured|", "id,element,max_shed_mw|"
	for _, tc := range []struct{ outages, units, contingencies, want string }{
		{grid.OutagesBranches, "G,1,5,,|H,2,5,,", "", ""},
		{grid.OutagesAll, "G,1,5,,|H,2,5,,", "", "unit G and 1 more"},
		{grid.OutagesAll, "G,1,5,,no|H,2,5,,", "", "unit H"},
		{grid.OutagesAll, "G,1,5,3,|H,2,5,,", "", "unit G"},
		{grid.OutagesAll, "G,1,5,3,|H,2,5,3,", "", ""},
		{grid.OutagesNone, "G,1,5,,|H,2,5,,", "t,H,", "unit H"},
		{grid.OutagesNone, "G,1,5,,|H,2,5,,", "t,H,5", ""},
	} {
		rules := grid.DefaultRules()
		rules.Outages, rules.RedispatchMW = tc.outages, new(0.0)
		c := parsed(t, tables{"generators": units + tc.units, "contingencies": strings.TrimSuffix(listed+tc.contingencies, "|")})
		_, warnings, err := rules.Resolve(c)
		if got, _, _ := strings.Cut(strings.Join(warnings, ""), " may fail and so cannot run"); err != nil || got != tc.want {
			t.Errorf("%+v: warnings %q, error %v", tc, warnings, err)
		}
	}
}
