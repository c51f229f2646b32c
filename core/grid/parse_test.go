package grid_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

// tables holds each table as lines of comma-separated cells, with | between the lines.
type tables map[string]string

// pair is two buses joined by two branches, with these tables added or replaced.
func pair(changed tables) *grid.Data {
	all := tables{
		"buses":      "id,load_mw|1,|2,100",
		"branches":   "id,from,to,x_pu|A,1,2,0.1|B,1,2,0.1",
		"generators": "id,bus,pmax_mw,cost_per_mwh|G,1,500,10",
	}
	maps.Copy(all, changed)
	data := &grid.Data{Name: "pair", BaseMVA: 100}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		lines := strings.Split(all[name], "|")
		table := grid.Table{Name: name, Source: grid.Source{File: name + ".csv", Line: 1}, Columns: strings.Split(lines[0], ",")}
		for i, line := range lines[1:] {
			table.Rows = append(table.Rows, grid.Row{Source: grid.Source{File: name + ".csv", Line: i + 2}, Cells: strings.Split(line, ",")})
		}
		data.Tables = append(data.Tables, table)
	}
	return data
}

func parsed(t *testing.T, changed tables) *grid.Case {
	t.Helper()
	c, err := grid.Parse(pair(changed))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func wantSame[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func wantFaultText(t *testing.T, err error, want string) {
	t.Helper()
	if faults := (grid.Faults)(nil); !errors.As(err, &faults) || err.Error() != want {
		t.Errorf("error is a %T:\n%v\nwant faults:\n%s", err, err, want)
	}
}

func TestParseDefaults(t *testing.T) {
	inf := math.Inf(1)
	c := parsed(t, tables{
		"branches": "id,from,to,x_pu,rating_mw,emergency_mw,tap,monitored,secured|A,1,2,0.1,0,,0,,|B,2,1,-0.2,60,0,1.25,no,FALSE|C,1,2,0,60,110,,1,1",
		"links":    "id,from,to,rating_mw,p_mw,redispatch_mw|H,1,2,50,-20,inf",
		"candidate_branches": "id,from,to,x_pu,annual_cost,capital_cost,life_years,max_count,min_count|" +
			"N,1,2,0.1,5,,,,0|M,1,2,0.1,,400,40,2.0,|never,1,2,0.1,5,,,0,",
	})
	wantSame(t, "branches", c.Branches, []grid.Branch{
		{ID: "A", To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: inf, EmergencyMW: inf, Monitored: true, Secured: true},
		{ID: "B", From: 1, ReactancePU: -0.2, Tap: 1.25, RatingMW: 60, EmergencyMW: 60},
		{ID: "C", To: 1, Tap: 1, RatingMW: 60, EmergencyMW: 110, Monitored: true, Secured: true},
	})
	wantSame(t, "units", c.Units, []grid.Unit{{ID: "G", MaxMW: 500, Cost: grid.Cost{PerMWh: 10}, Secured: true}})
	wantSame(t, "links", c.Links, []grid.Link{{ID: "H", To: 1, RatingMW: 50, StoredMW: -20, RedispatchMW: &inf, Secured: true}})
	wantSame(t, "conditions", c.Conditions, []grid.Condition{{ID: "peak", Hours: 8760, Probability: 1, LoadScale: 1}})
	for i := range c.Candidates {
		c.Candidates[i].Branch = nil
	}
	wantSame(t, "candidates", c.Candidates, []grid.Candidate{
		{ID: "N", MaxCount: 1, AnnualCost: 5}, {ID: "M", MaxCount: 2, CapitalCost: 400, LifeYears: 40},
	})
	wantSame(t, "warnings", c.Warnings, nil)
}

func TestParseDropsWhatIsOutOfService(t *testing.T) {
	c := parsed(t, tables{
		"buses":              "id,load_mw,in_service|3,30,false|1,,|2,100,",
		"branches":           "id,from,to,x_pu,in_service|A,1,2,0.1,|B,1,1,0,0|S,2,3,0.1,1",
		"generators":         "id,bus,pmax_mw,pmin_mw,in_service|off,2,100,200,0|G,1,500,,|far,3,40,,",
		"candidate_branches": "id,from,to,x_pu,annual_cost,max_count|N,1,2,0.1,5,2|T,1,3,0.1,5,1",
		"contingencies":      "id,element,kind,max_shed_mw|x,A,,|y,B,,|x,S,,20|x,N,,|x,N#1,,|x,T,,|z,N#2,Cascade,|x,far,,",
	})
	wantSame(t, "sizes", []int{len(c.Buses), len(c.Branches), len(c.Units), len(c.Candidates)}, []int{2, 1, 1, 1})
	wantSame(t, "ends", c.Buses[c.Branches[0].From].ID+c.Buses[c.Branches[0].To].ID, "12")
	wantSame(t, "contingencies", c.Contingencies, []grid.Contingency{
		{ID: "x", Elements: []string{"A", "N#1"}, MaxShedMW: 20}, {ID: "z", Elements: []string{"N#2"}, Cascade: true},
	})
	wantSame(t, "warnings", c.Warnings, []string{
		"bus 3 is out of service, which switches off 30 MW of load and 40 MW of units",
		`contingencies.csv:3: column id: "y" loses nothing that is in service, and is left out`,
	})
}

func TestParseConditions(t *testing.T) {
	c := parsed(t, tables{
		"generators": "id,bus,pmax_mw,profile|G,1,500,Wind",
		"conditions": "id,scenario,hours,load_scale,wind,note|a,dry,4380,1.1,0.5,x|b,wet,8760,,0,|c,dry,4380,0.9,1,",
	})
	wantSame(t, "conditions", c.Conditions, []grid.Condition{
		{ID: "a", Scenario: "dry", Hours: 4380, Probability: 0.5, LoadScale: 1.1, Profiles: map[string]float64{"Wind": 0.5}},
		{ID: "b", Scenario: "wet", Hours: 8760, Probability: 0.5, LoadScale: 1, Profiles: map[string]float64{"Wind": 0}},
		{ID: "c", Scenario: "dry", Hours: 4380, Probability: 0.5, LoadScale: 0.9, Profiles: map[string]float64{"Wind": 1}},
	})
	wantSame(t, "warnings", c.Warnings, nil)
}

func TestParseTakesTheHullOfARoundedCurve(t *testing.T) {
	c := parsed(t, tables{
		"generators":           "id,bus,pmax_mw|G,1,100",
		"candidate_generators": "id,bus,pmax_mw,annual_cost|N,2,100,1",
		"cost_curves":          "id,p_mw,cost_per_h|G,0,0|G,50,500.0001|G,100,1000|N,100,3000|N,0,0|N,50,1000|N,50,1000",
	})
	wantSame(t, "rounded", c.Units[0].Cost.Points, []grid.CostPoint{{MW: 0, PerH: 0}, {MW: 100, PerH: 1000}})
	wantSame(t, "unsorted", c.Candidates[0].Unit.Cost.Points, []grid.CostPoint{{MW: 0, PerH: 0}, {MW: 50, PerH: 1000}, {MW: 100, PerH: 3000}})
	wantSame(t, "HasCosts", c.HasCosts, true)
}

func TestParseWarnings(t *testing.T) {
	for _, tc := range []struct {
		changed tables
		want    string
	}{
		{tables{"branches": "id,from,to,x_pu,r_pu,outages_per_year,owner,acme.rating_mw|A,1,2,0.1,0,1,x,1", "notes": "a|b", "storage": "id"}, ""},
		{tables{"branches": "id,from,to,x_pu,ratng_mw|A,1,2,0.1,50"}, "branches.csv:1: column ratng_mw: is not used; did you mean rating_mw?"},
		{tables{"buses": "id,load|1,0|2,100"}, "buses.csv:1: column load: is not used; did you mean load_mw?"},
		{tables{"condition": "id,hours|a,1"}, "condition.csv:1: table condition is not used; did you mean conditions?"},
		{tables{"lines": "id|C"}, "lines.csv:1: table lines is not used; did you mean branches?"},
		{tables{"buses": "id,shunt_mw|1,|2,10"}, "shunt conductance at 1 bus counts as 10 MW of load"},
		{tables{"buses": "id,load_mw|1,5|2,5|Total,10"}, `buses.csv:4: column id: "Total" counts as a bus; remove the row if it only adds up the others`},
		{
			tables{"branches": "id,from,to,x_pu,rating_mw,emergency_mw|A,1,2,0.1,50,40|B,1,2,0.1,50,45"},
			`branches.csv:2: column emergency_mw: "40" is below rating_mw, so the limit tightens after an outage (and so in 1 more row)`,
		},
		{
			tables{"conditions": "id,scenario,probability,hours|a,a,0.333,8760|b,b,0.333,8760|c,c,0.333,8784"},
			"conditions.csv:1: column probability: sums to 0.999 over the scenarios, not 1; the values are used as given",
		},
		{
			tables{"conditions": "id,hours|a,1"},
			"conditions.csv:1: column hours: sums to 1, not a year's 8760; running costs count for these hours, against a full year's investment",
		},
	} {
		wantSame(t, fmt.Sprint(tc.changed), strings.Join(parsed(t, tc.changed).Warnings, "\n"), tc.want)
	}
}

func TestParseFaults(t *testing.T) {
	const candidates, branches, units = "id,from,to,x_pu,annual_cost", "id,from,to,x_pu", "id,bus,pmax_mw"
	for _, tc := range []struct{ table, text, want string }{
		{"buses", "id", "1: the case has no buses; add a row for each"},
		{"buses", "name|1|2", "1: column id: is missing; buses needs the columns id"},
		{"buses", "id|1|2|1", `4: column id: "1" is already used at buses.csv:2; give each bus an id of its own`},
		{"buses", "id,in_service|1,0|2,0", "1: every bus is out of service; switch at least one on"},
		{"buses", "id,load_mw|1|2,5", "2: a row of buses has 1 cells for 2 columns; give one cell for each column"},
		{"buses", "id,load_mw|1,NaN|2,", `2: column load_mw: "NaN" is not a number; write digits alone, as in 12.5 or 1e-3`},
		{"buses", "id,load_mw|1,0x1p4|2,", `2: column load_mw: "0x1p4" is not a number; write digits alone, as in 12.5 or 1e-3`},
		{"buses", "id,load_mw|1,inf|2,", `2: column load_mw: "inf" is too large; give a finite number below 1e18`},
		{"buses", "id,profile|1,town|2,town", `2: column profile: "town" is not a known profile; add a column of that name to conditions.csv`},
		{"branches", branches + "|A,1,7,0.4", `2: column to: "7" is not a known bus; correct the id or add it to buses.csv`},
		{"branches", branches + "|A,1,2.0,0.4", `2: column to: "2.0" is not a known bus; correct the id or add it to buses.csv (ids are text: did you mean "2"?)`},
		{"branches", branches + "|A,1,1,0.4", `2: column to: "1" is also the from bus; connect two different buses, or remove the row`},
		{"branches", branches + "|A,1,2,", "2: column x_pu: is blank; fill it in"},
		{"branches", "id,from,to,x|A,1,2,1|B,1,2,1", `1: column x_pu: is missing; rename column "x" if that is it`},
		{"branches", branches + ",rating_mw|A,1,2,1,-5", `2: column rating_mw: "-5" is negative; give 0 or more`},
		{"branches", branches + ",secured|A,1,2,1,maybe", `2: column secured: "maybe" is neither true nor false; write true or false, or 1 or 0`},
		{"branches", branches + ",shift_deg|A,1,2,0,3", `2: column x_pu: "0" cannot go with a phase shift; give the shifter's reactance`},
		{"branches", branches + "|A,1,2,0|B,2,1,0", `3: column x_pu: "0" closes a loop of branches without reactance, in which flow is undetermined; give one of them a reactance, or take it out of service`},
		{"generators", units + "|A,1,5", `2: column id: "A" is already used at branches.csv:2; give each branch, link, unit and candidate an id of its own`},
		{"generators", units + ",pmin_mw|G,1,5,6", `2: column pmin_mw: "6" is above pmax_mw, which is 5; lower the minimum or raise the maximum`},
		{"generators", units + "|G,1,-5", `2: column pmax_mw: "-5" is negative; give 0 or more, or a pmin_mw below it`},
		{"generators", units + ",cost_per_mw2h|G,1,5,-1", `2: column cost_per_mw2h: "-1" makes the cost non-convex; give 0 or more`},
		{"links", "id,from,to,rating_mw|H,one,2,50", `2: column from: "one" is not a known bus; correct the id or add it to buses.csv`},
		{"cost_curves", "id,p_mw,cost_per_h|A,0,0|A,1,1", `2: column id: "A" is not a known unit; use an id from generators.csv or candidate_generators.csv`},
		{"candidate_branches", candidates + "|N,1,2,0,5", `2: column x_pu: "0" is not allowed for a candidate; give its reactance, however small`},
		{"candidate_branches", candidates + "|N,1,2,1,-5", `2: column annual_cost: "-5" is negative; give 0 or more`},
		{"candidate_branches", candidates + "|N,1,2,1,", "2: column annual_cost: is blank; fill it in, or give capital_cost and life_years"},
		{"candidate_branches", branches + "|N,1,2,1", "1: column annual_cost: is missing; add it, or capital_cost and life_years"},
		{"candidate_branches", branches + ",capital_cost|N,1,2,1,9", "2: column life_years: must be positive where capital_cost is given; give the years over which it is paid"},
		{"candidate_branches", candidates + ",max_count|N,1,2,1,5,1.5", `2: column max_count: "1.5" is not a count; give a whole number, 0 or more`},
		{"candidate_branches", candidates + "|N#1,1,2,1,5|N,1,2,1,5", `2: column id: "N#1" is the id of a circuit of candidate N; rename one of the two`},
		{"conditions", "id,hours,load_scale|a,8760,-1", `2: column load_scale: "-1" is negative; give 0 or more`},
		{"conditions", "id,hours,scenario|a,1,s|b,1,", "3: column scenario: is blank, while other conditions name one; name the scenario of every condition"},
		{"conditions", "id,hours,scenario,probability|a,1,s,1|b,1,t,", "3: column probability: is blank, while other scenarios have one; give every scenario a probability, or none"},
		{"conditions", "id,hours,scenario,probability|a,1,s,0.5|b,1,t,0.4", "1: column probability: sums to 0.9 over the scenarios, not 1; correct it; each scenario counts once, however many rows it has"},
		{"conditions", "id,hours,probability|a,1,1|b,1,0.4", `3: column probability: "0.4" differs from the 1 on an earlier row of the same scenario; repeat the scenario's probability on each of its rows, and tell scenarios apart in column scenario`},
		{"contingencies", "id,element|tower,a", `2: column element: "a" in contingency tower is not a known branch, link, unit or candidate; correct the id (did you mean "A"?)`},
		{"contingencies", "id,element,kind|t,A,severe", `2: column kind: "severe" is not a kind of contingency; write secure or cascade`},
		{"contingencies", "id,element,max_shed_mw|t,A,1|t,B,2", `3: column max_shed_mw: "2" differs from an earlier row of contingency t; give it once, or the same on each row`},
	} {
		_, err := grid.Parse(pair(tables{tc.table: tc.text}))
		wantFaultText(t, err, tc.table+".csv:"+tc.want)
	}
}

func TestParseReportsAllFaultsInOrder(t *testing.T) {
	_, err := grid.Parse(pair(tables{
		"generators":         "id,bus,pmax_mw,profile,cost_per_mwh|G,1,100,wind,|H,1,100,,10",
		"cost_curves":        "id,p_mw,cost_per_h|G,0,0|G,50,1000|G,100,1500|H,0,0|H,1,1",
		"conditions":         "id,hours,wind|a,1,|b,1,-0.1",
		"candidate_branches": "id,from,to,x_pu,annual_cost|N,1,2,1,5",
		"contingencies":      "id,element|t,N#2",
	}))
	wantFaultText(t, err, `conditions.csv:2: column wind: is blank; fill it in
conditions.csv:3: column wind: "-0.1" is negative; give 0 or more
contingencies.csv:2: column element: "N#2" can never be built: the max_count of N is 1; name a lower circuit
cost_curves.csv:3: column cost_per_h: "1000" makes the cost curve of G non-convex at 50 MW; the cost per MWh must not fall as output rises, so give at most 750
generators.csv:3: column cost_per_mwh: "10" is given beside the cost curve at cost_curves.csv:5; keep one of the two`)
}

func TestParseCapsFaults(t *testing.T) {
	var rows strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&rows, "|L%d,1,bus%d,0.1", i, i)
	}
	_, err := grid.Parse(pair(tables{"branches": "id,from,to,x_pu" + rows.String()}))
	var faults grid.Faults
	if !errors.As(err, &faults) || len(faults) != 51 || faults[49].Source.Line != 51 || faults[50].Error() != "and 4,950 more faults" {
		t.Errorf("got %d faults: %v", len(faults), err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("branches", "id,from,to,x_pu,rating_mw,tap,shift_deg|A,1,2,0,5,1,0")
	f.Add("generators", "id,bus,pmax_mw,pmin_mw,profile|G,1,inf,-5,")
	f.Add("cost_curves", "id,p_mw,cost_per_h|G,0,0|G,1,1|G,2,3")
	f.Add("conditions", "id,hours,scenario,probability|a,1,s,1|b,1,t,0")
	f.Add("contingencies", "id,element,kind|t,A,secure|t,G,")
	f.Add("candidate_branches", "id,from,to,x_pu,annual_cost,max_count|N,1,2,1,5,2")
	f.Fuzz(func(t *testing.T, table, text string) {
		all := tables{"generators": "id,bus,pmax_mw|G,1,5"}
		all[table] = text
		data := pair(all)
		data.Features()
		c, err := grid.Parse(data)
		if faults := (grid.Faults)(nil); errors.As(err, &faults) {
			return
		}
		for _, b := range c.Branches {
			if c.Buses[b.From].ID == c.Buses[b.To].ID || !(b.Tap > 0 && b.RatingMW > 0 && b.EmergencyMW > 0) || math.IsNaN(b.ReactancePU) {
				t.Errorf("accepted %+v", b)
			}
		}
		for _, u := range c.Units {
			if !(u.MinMW <= u.MaxMW) || math.IsInf(u.MinMW, 0) || math.IsNaN(u.Cost.PerHour(1)) || len(u.Cost.Points) == 1 {
				t.Errorf("accepted %+v", u)
			}
		}
	})
}
