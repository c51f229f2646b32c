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
	stored := parsed(t, tables{"generators": "id,bus,pmax_mw,p_mw|G,1,5,5"})
	rules := grid.DefaultRules()
	_, _, err := rules.Resolve(stored)
	wantFaultText(t, err, "the case has p_mw and no cost data, so dispatch defaults to stored, which is not supported yet; use --set dispatch=economic")
	rules.Dispatch = grid.DispatchEconomic
	if _, _, err := rules.Resolve(stored); err != nil {
		t.Errorf("the remedy fails: %v", err)
	}
}

func TestResolveFaults(t *testing.T) {
	rules, inf := grid.DefaultRules(), math.Inf(1)
	rules.Dispatch, rules.Area, rules.OverloadCost = grid.DispatchStored, []string{"north"}, new(5.0)
	rules.Radial, rules.VollPerMWh, rules.Budget, rules.RedispatchMW = "drop", &inf, &inf, new(math.NaN())
	_, _, err := rules.Resolve(parsed(t, nil))
	wantFaultText(t, err, `option radial is "drop"; choose from skip, include
option redispatch_mw is NaN; give 0 or more, or inf
option voll is +Inf; give a finite number, 0 or more
dispatch = stored is not supported yet; use --set dispatch=economic
option area is not supported yet; leave it out, and use the columns monitored and secured
option overload_cost is not supported yet; leave it out, so that limits are hard`)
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
