package grid_test

import (
	"errors"
	"strings"
	"testing"
	"unicode"

	"github.com/gridwright/gridwright/core/grid"
)

const threeYears = "id,hours,year|a,8760,2030|b,8760,2035|c,8760,2040"

func TestExistingElementsStandBetweenTheirYears(t *testing.T) {
	c := parsed(t, tables{
		"conditions": threeYears,
		"branches":   "id,from,to,x_pu,earliest_year,retire_year|A,1,2,0.1,1980,|B,1,2,0.1,2031,2040|C,1,2,0.1,2040,",
	})
	var standing []string
	for _, s := range c.Stages(grid.DefaultRules()) {
		ids := ""
		for _, b := range s.Case.Branches {
			ids += b.ID
		}
		standing = append(standing, ids)
	}
	wantSame(t, "branches by year", standing, []string{"A", "AB", "AC"})
	wantSame(t, "warnings", c.Warnings, nil)

	_, err := grid.Parse(pair(tables{"conditions": threeYears, "branches": "id,from,to,x_pu,earliest_year,retire_year|A,1,2,0.1,2035,2035"}))
	wantFaultText(t, err, `branches.csv:2: column retire_year: "2035" is not after earliest_year, which is 2035; correct one of the two`)
}

func TestColumnsThatSeemToCountDrawAWarning(t *testing.T) {
	for want, changed := range map[string]tables{
		"column voll: is not used":         {"conditions": threeYears, "years": "year,voll|2035,100"},
		"column replaces: is not used":     {"branches": "id,from,to,x_pu,replaces|A,1,2,0.1,|B,1,2,0.1,A"},
		"column year: is not used":         {"conditions": threeYears, "candidate_branches": "id,from,to,x_pu,annual_cost,year|N,1,2,0.1,5,2035"},
		"did you mean earliest_year?":      {"conditions": threeYears, "branches": "id,from,to,x_pu,build_year|A,1,2,0.1,2035"},
		"column scenario: is not used":     {"changes": "when,scenario,id,column,value|peak,dry,G,pmax_mw,200"},
		"column cost_per_mwh: is not used": {"storage": "id,bus,power_mw,energy_mwh,cost_per_mwh|S,2,10,20,3"},
		"did you mean year?":               {"conditions": "id,hours,yaer|a,8760,2030"}, //nolint:misspell // the slip is the case
		`"N" is a candidate that is not offered`: {
			"candidate_generators": "id,bus,pmax_mw,annual_cost,in_service|N,2,10,5,false", "changes": "when,id,column,value|peak,N,in_service,true",
		},
		`earliest_year: "2035" has no effect`: {"branches": "id,from,to,x_pu,earliest_year|A,1,2,0.1,2035"},
	} {
		if got := strings.Join(parsed(t, changed).Warnings, "\n"); !strings.Contains(got, want) {
			t.Errorf("warnings %q lack %q", got, want)
		}
	}
}

func TestAnOptionThatAYearOverridesDrawsAWarning(t *testing.T) {
	c, rules := parsed(t, tables{"conditions": threeYears, "years": "year,budget|2030,7|2040,9"}), grid.DefaultRules()
	_, warnings, _ := rules.Resolve(c)
	wantSame(t, "warnings with no option", warnings, nil)
	rules.Budget = new(7.0)
	_, warnings, _ = rules.Resolve(c)
	wantSame(t, "warnings", warnings, []string{"option budget does not hold in 2040, where table years gives another value"})
}

func TestFaultsOfProjectRulesHoldNoControlCharacters(t *testing.T) {
	const header = "id,from,to,x_pu,annual_cost,project,group,requires,replaces|"
	for _, rows := range []string{
		"N,1,2,0.1,5,p\x1b[2J,,,", "N,1,2,0.1,5,,g\x1b[2J,,", "N,1,2,0.1,5,,,M\x1b[2J,", "N,1,2,0.1,5,,,,A\nB",
		"N\x1b[2J,1,2,0.1,5,,g,M,|M,1,2,0.1,5,,g,,",
	} {
		_, err := grid.Parse(pair(tables{"candidate_branches": header + rows}))
		faults, _ := errors.AsType[grid.Faults](err)
		if len(faults) == 0 {
			t.Errorf("%q is accepted", rows)
		}
		for _, f := range faults {
			if strings.ContainsFunc(f.Error(), unicode.IsControl) {
				t.Errorf("%q gives %q", rows, f.Error())
			}
		}
	}
}
