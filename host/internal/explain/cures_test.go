package explain_test

import (
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/explain"
)

// The values are worked by hand: after an outage, each line that is left carries 60 MW.
func TestCures(t *testing.T) {
	const years = "id,hours,year,load_scale now,8760,2030,1 then,8760,2031,1"
	short := func(condition string, mw float64) cells {
		return cells{"condition": condition, "bus": "2", "short_mw": mw}
	}
	cure := func(text string) cells { return cells{"cure": text} }
	for name, tc := range map[string]struct {
		changes          tables
		options          option.Values
		nearest          []grid.Build
		shortfall, cures []cells
	}{
		"too few circuits": {
			changes: tables{"buses": "id,load_mw 1,0 2,150", "conditions": "id,hours peak,8760"}, nearest: []grid.Build{one("new")},
			shortfall: []cells{short("peak", 30)},
			cures:     []cells{cure("Serve up to 30 MW less load, at bus 2."), cure("A by 15 MW, B by 15 MW and new by 15 MW."), cure("max_count of new to 2.")},
		},
		"too small a budget": {
			options: option.Values{"budget": 499.0}, shortfall: []cells{short("peak", 40)},
			cures: []cells{cure("40 MW less"), cure("A by 40 MW and B by 40 MW"), cure("Raise the budget to 500 a year.")},
		},
		"too small a budget in the first year": {
			changes: tables{"conditions": years, "years": "year,budget 2030,499 2031,500"}, shortfall: []cells{short("now", 40)},
			cures: []cells{{"plan": "new=1@2031"}, cure("A by 40 MW and B by 40 MW"), cure("Raise the budget to 500 in 2030.")},
		},
		"too late": {
			changes:   tables{"conditions": years, "candidate_branches": "id,from,to,x_pu,rating_mw,capital_cost,life_years,earliest_year new,1,2,0.1,60,5000,40,2031"},
			shortfall: []cells{short("now", 40)},
			cures:     []cells{cure("40 MW less"), cure("A by 40 MW and B by 40 MW"), cure("earliest_year of new to 2030.")},
		},
		"an interface": {
			changes: tables{"interfaces": "id,element,rating_mw cut,A,80 cut,B,80 cut,new,80"}, options: option.Values{"outages": "none"},
			shortfall: []cells{short("peak", 20)}, cures: []cells{cure("20 MW less"), cure("Raise the limits of cut by 20 MW.")},
		},
		"a carbon cap": {
			changes: tables{"generators": "id,bus,pmax_mw,cost_per_mwh,co2_t_per_mwh G,1,300,10,1"}, options: option.Values{"outages": "none", "carbon_cap_t": 75.0},
			shortfall: []cells{short("peak", 25)}, cures: []cells{cure("25 MW less"), cure("Lift carbon_cap_t.")},
		},
	} {
		t.Run(name, func(t *testing.T) {
			e, _, err := explain.Cures(t.Context(), request(t, pair.with(tc.changes).parse(t), tc.options, tc.nearest...), byTrial(tc.options))
			if err != nil {
				t.Fatal(err)
			}
			expect(t, e, "least_shortfall", tc.shortfall...)
			expect(t, e, "cures", tc.cures...)
		})
	}
}
