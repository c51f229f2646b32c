package grid_test

import (
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func TestSlipsOfUnit(t *testing.T) {
	const branches, reactance = "id,from,to,x_pu,rating_mw|", "is too large a reactance for the power that it has to carry"
	for name, tc := range map[string]struct {
		changed tables
		want    string
	}{
		"a long line":      {tables{"branches": branches + "A,1,2,0.7,"}, ""},
		"a weak tie":       {tables{"branches": branches + "A,1,2,0.1,|B,1,2,30,2"}, ""},
		"no limit":         {tables{"branches": branches + "A,1,2,0.1,99999|B,1,2,0.1,1e9"}, ""},
		"all in ohms":      {tables{"branches": branches + "A,1,2,4.8,|B,1,2,5,100"}, `branches.csv:2: column x_pu: "4.8" ` + reactance + " (and so in 1 more row)"},
		"one line in ohms": {tables{"branches": branches + "A,1,2,0.1,|B,1,2,52.9,100"}, `branches.csv:3: column x_pu: "52.9" ` + reactance},
		"a candidate in ohms": {
			tables{"candidate_branches": "id,from,to,x_pu,annual_cost|N,1,2,4.8,1"}, `candidate_branches.csv:2: column x_pu: "4.8" ` + reactance,
		},
		"loads in kW": {tables{"buses": "id,load_mw|1,|2,100000"}, "buses.csv:1: column load_mw: sums to 100000 MW, and all units to 500 MW"},
		"one load in kW": {
			tables{"buses": "id,load_mw|1,|2,4000", "branches": branches + "A,1,2,0.1,60"},
			`buses.csv:3: column load_mw: "4000" is over ten times what the bus's branches and units could supply`,
		},
		"a row of sums":  {tables{"generators": "id,bus,pmax_mw|G,1,500|Total,1,500"}, `generators.csv:3: column id: "Total" counts as a unit`},
		"a unit in kW":   {tables{"generators": "id,bus,pmax_mw|G,1,500000"}, `generators.csv:2: column pmax_mw: "500000" is far above the whole load of 100 MW`},
		"a rating in kW": {tables{"branches": branches + "A,1,2,0.1,60000"}, `branches.csv:2: column rating_mw: "60000" is far above the whole load of 100 MW`},
	} {
		got, _, _ := strings.Cut(strings.Join(parsed(t, tc.changed).Warnings, "\n"), "; ")
		wantSame(t, name, got, tc.want)
	}
}

func TestUnlimitedUnitCannotHaveAProfile(t *testing.T) {
	_, err := grid.Parse(pair(tables{"generators": "id,bus,pmax_mw,profile|G,1,inf,wind", "conditions": "id,hours,wind|a,8760,0.5"}))
	const want = `generators.csv:2: column pmax_mw: "inf" cannot go with a profile, which gives a share of it; give the unit's capacity, or clear its profile`
	if err == nil || err.Error() != want {
		t.Errorf("got %v\nwant %s", err, want)
	}
}
