package pypsa_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/pypsa"
	"github.com/gridwright/gridwright/core/grid"
)

const (
	lineA        = "name,bus0,bus1,x,s_nom\nA,1,2,10,100\n"
	twoSnapshots = ",snapshot,objective\n0,2030-01-01 00:00:00,8000\n1,2030-01-01 01:00:00,760\n"
)

func TestFolderWithoutSnapshotsIsOneYear(t *testing.T) {
	c := load(t, pairWith(t, nil))
	wantFlows(t, flowsMW(t, c, 0), map[string]float64{"A": 50, "B": 50})
	if got := annualCost(t, c); len(c.Conditions) != 1 || len(c.Warnings) > 0 || !near(got, 1000*8760) {
		t.Errorf("%d conditions, cost %g, warnings %q; want one, 1000 an hour, none", len(c.Conditions), got, c.Warnings)
	}
}

func TestParallelCircuitsFailOneAtATime(t *testing.T) {
	c := load(t, pairWith(t, files{"lines": "name,bus0,bus1,x,s_nom,num_parallel\nL,1,2,5,200,2\n"}))
	report := analyse(t, c, 0, grid.OutagesBranches)
	if report.Outages != 2 || len(report.Violations)+len(report.Splits) > 0 || !near(report.AngleDeg[1], -0.05*180/math.Pi) {
		t.Errorf("report = %+v, want two secure outages and 0.05 rad across the line", report)
	}
	if b := c.Branches[1]; b.ID != "L#2" || b.RatingMW != 100 {
		t.Errorf("second circuit = %+v", b)
	}
}

// Each flow is worked out by hand from the two reactances.
func TestFlows(t *testing.T) {
	type flows = map[string]float64
	transformer := func(columns, cells string) files {
		return files{"lines": lineA, "transformers": "name,bus0,bus1," + columns + "\nB,1,2," + cells + "\n"}
	}
	standardPU := math.Sqrt(0.12*0.12-0.0026*0.0026) * 1.03
	for name, tc := range map[string]struct {
		changes files
		want    flows
	}{
		"standard type": {files{"lines": "name,bus0,bus1,x,type,length\nA,1,2,24.6,,\nB,1,2,1,Al/St 240/40 4-bundle 380.0,300\n"}, flows{"A": 75, "B": 25}},
		"own type, one and a half circuits": {files{
			"line_types": "name,x_per_length\nmine,0.5\n", "lines": "name,bus0,bus1,x,type,length,num_parallel\nA,1,2,10,,,\nB,1,2,,mine,20,1.5\n",
		}, flows{"A": 40, "B#1": 40, "B#2": 20}},
		"no circuits": {files{"lines": "name,bus0,bus1,x,type,length,num_parallel\nA,1,2,10,,,0\nB,1,2,,NAYY 4x50 SE,1,0\n"}, flows{"A": 100}},
		"inactive":    {files{"lines": "name,bus0,bus1,x,active\nA,1,2,10,\nB,1,2,10,False\n"}, flows{"A": 100}},
		"direct current": {
			files{"buses": "name,carrier\n1,DC\n2,DC\n", "lines": "name,bus0,bus1,x,r\nA,1,2,5,1\nB,1,2,5,3\n"}, flows{"A": 75, "B": 25},
		},
		"own base":         {transformer("x,s_nom", "0.15,50"), flows{"A": 75, "B": 25}},
		"tap":              {transformer("x,s_nom,tap_ratio", "0.1,100,1.5"), flows{"A": 60, "B": 40}},
		"tap on side 1":    {transformer("x,s_nom,tap_ratio,tap_side", "0.1,100,1.5,1"), flows{"A": 60, "B": 40}},
		"shift":            {transformer("x,s_nom,phase_shift", "0.1,100,2.864789"), flows{"A": 75, "B": 25}},
		"transformer type": {transformer("type,tap_position", "100 MVA 220/110 kV,2"), flows{"A": 100 * standardPU / (0.1 + standardPU), "B": 10 / (0.1 + standardPU)}},
		"names that clash": {files{"transformers": "name,bus0,bus1,x,s_nom\nB,1,2,0.05,100\n"}, flows{"A": 25, "line:B": 25, "transformer:B": 50}},
		"shunt":            {files{"shunt_impedances": "name,bus,g\ns,2,0.001\n"}, flows{"A": 55, "B": 55}},
		"link":             {files{"links": "name,bus0,bus1,p_nom,p_set\nH,1,2,50,30\n"}, flows{"A": 35, "B": 35}},
		"consumer":         {files{"generators": "name,bus,p_nom,p_set,sign\nG,1,500,,\npump,2,50,20,-1\n"}, flows{"A": 60, "B": 60}},
		"first is slack":   {files{"generators": "name,bus,p_nom,p_set\nsmall,1,1,0\nlarge,2,500,40\n"}, flows{"A": 30, "B": 30}},
		"marked slack":     {files{"generators": "name,bus,p_set,control\nG,1,80,PV\nS,2,0,Slack\n"}, flows{"A": 40, "B": 40}},
		"loads add up":     {files{"loads": "Load,bus,p_set,sign,active\na,2,100,,\nb,2,20,1,\nc,2,7,,False\n"}, flows{"A": 40, "B": 40}},
		"unnamed index":    {files{"loads": ";bus;p_set\ntown;2;80,5\n"}, flows{"A": 40.25, "B": 40.25}},
	} {
		t.Run(name, func(t *testing.T) { wantFlows(t, flowsMW(t, load(t, pairWith(t, tc.changes)), 0), tc.want) })
	}
}

func TestLoadSeries(t *testing.T) {
	for name, tc := range map[string]struct {
		snapshots, series string
		wantMW            []float64
	}{
		"row numbers":       {twoSnapshots, ",town,Town\n0,10,1\n1,30,2\n", []float64{16, 37}},
		"labels, any order": {twoSnapshots, "snapshot,town\n2030-01-01T01:00,30\n2030-01-01,10\n", []float64{15, 35}},
		"numbered labels":   {"name,weightings\n1,8000\n2,760\n", "name,town\n1,10\n2,30\n", []float64{15, 35}},
		"blank cell":        {twoSnapshots, ",town\n0,\n1,30\n", []float64{105, 35}},
		"first is zero":     {twoSnapshots, ",town\n0,-5\n1,30\n", []float64{0, 35}},
		"always negative":   {twoSnapshots, ",town\n0,-15\n1,-30\n", []float64{-10, -25}},
		"changes sign":      {twoSnapshots, ",town\n0,15\n1,-30\n", []float64{20, -25}},
		"first period":      {",period,timestep,objective\n0,2030,a,8000\n1,2030,b,760\n2,2040,a,1\n", ",town\n0,1\n1,2\n2,3\n", []float64{6, 7}},
	} {
		t.Run(name, func(t *testing.T) {
			c := load(t, pairWith(t, files{
				"loads": "name,bus,p_set\ntown,2,100\nTown,2,0\nmill,2,5\n", "snapshots": tc.snapshots, "loads-p_set": tc.series,
			}))
			var loadsMW, hours []float64
			for _, condition := range c.Conditions {
				loadsMW, hours = append(loadsMW, condition.LoadMW(c.Buses[1])), append(hours, condition.Hours)
			}
			if !slices.EqualFunc(loadsMW, tc.wantMW, near) || !slices.Equal(hours, []float64{8000, 760}) {
				t.Errorf("loads %v for %v hours, want %v for 8000 and 760", loadsMW, hours, tc.wantMW)
			}
		})
	}
}

func TestGenerators(t *testing.T) {
	c := load(t, pairWith(t, files{
		"snapshots": twoSnapshots,
		"generators": "name,bus,p_nom,p_min_pu,p_max_pu,sign,marginal_cost,active\ncoal,1,200,0.25,0.5,,10,\nwind,1,200,,,,,\nWind,1,200,,,,,\n" +
			"pump,2,40,,,-1,-30,\nshed,2,1000,,,0.001,5,\nplanned,1,,,,,,\nold,1,9,,,,,False\n",
		"generators-p_max_pu":      ",wind,Wind\n0,0.5,0.25\n1,0,0.75\n",
		"generators-p_min_pu":      ",Wind\n0,0.25\n1,0.75\n",
		"generators-marginal_cost": ",wind\n0,1\n1,3\n",
	}))
	got := map[string]string{}
	for _, u := range c.Units {
		got[u.ID] = fmt.Sprintf("%v, %v at %v", fmt.Sprint(c.Conditions[0].RangeMW(u)), fmt.Sprint(c.Conditions[1].RangeMW(u)), u.Cost.PerMWh)
	}
	want := map[string]string{
		"coal": "50 100, 50 100 at 10", "wind": "0 100, 0 0 at 2", "Wind": "50 50, 150 150 at 0",
		"pump": "-40 0, -40 0 at 30", "shed": "0 1, 0 1 at 5000", "planned": "0 0, 0 0 at 0",
	}
	if !maps.Equal(got, want) {
		t.Errorf("units = %q, want %q", got, want)
	}
}

func TestZeroIsNeverUnlimited(t *testing.T) {
	c := load(t, pairWith(t, files{
		"lines": "name,bus0,bus1,x,s_nom,s_max_pu\nA,1,2,10,0,\nB,1,2,10,100,0\nC,1,2,10,100,0.7\nD,1,2,10,inf,\n",
		"links": "name,bus0,bus1\nH,1,2\n",
	}))
	ratingsMW := []float64{c.Links[0].RatingMW}
	for _, b := range c.Branches {
		ratingsMW = append(ratingsMW, b.RatingMW)
	}
	if want := []float64{0.001, 0.001, 0.001, 70, math.Inf(1)}; !slices.Equal(ratingsMW, want) {
		t.Errorf("ratings = %v, want %v", ratingsMW, want)
	}
	wantMention(t, c.Warnings, `line "A" and 1 more: its limit s_nom × s_max_pu is 0`)
}

func TestExtendableComponentsBecomeCandidates(t *testing.T) {
	c := load(t, pairWith(t, files{
		"lines": "name,bus0,bus1,x,s_nom,num_parallel,s_nom_extendable,s_nom_mod,s_nom_max,capital_cost\n" +
			"copy,1,2,5,200,2,True,,,3\nmodule,1,2,10,100,,True,50,220,3\ngreen,1,2,10,0,,True,,80,3\nopen,1,2,10,0,,True,,,3\nfixed,1,2,10,100,,False,,,3\n",
		"generators": "name,bus,p_nom,p_nom_extendable,p_nom_mod,capital_cost\nG,1,0,True,150,2\n",
	}))
	var got []string
	for _, k := range c.Candidates {
		text := fmt.Sprintf("%d %s at %g: ", k.MaxCount, k.ID, k.AnnualCost)
		if k.Unit != nil {
			got = append(got, text+fmt.Sprint(k.Unit.MaxMW))
		} else {
			got = append(got, text+fmt.Sprint(k.Branch.RatingMW, k.Branch.ReactancePU))
		}
	}
	want := []string{"4 new-copy at 300: 100 0.1", "2 new-module at 150: 50 0.2", "1 new-green at 240: 80 0.1", "4 new-G at 300: 150"}
	if !slices.Equal(got, want) {
		t.Errorf("candidates = %q, want %q", got, want)
	}
	wantFlows(t, flowsMW(t, c, 0), map[string]float64{"copy#1": 25, "copy#2": 25, "module": 25, "fixed": 25})
	wantMention(t, c.Warnings, `line "open": it is extendable, but no step can be offered`)
}

func TestWhatIsNotModelledIsCounted(t *testing.T) {
	c := load(t, pairWith(t, files{
		"snapshots":          twoSnapshots,
		"buses":              "name,v_nom,carrier\n1,100,\n2,100,\n3,1,heat\n",
		"storage_units":      "name,bus\na,1\nb,2\n",
		"stores":             "name,bus\nc,1\n",
		"global_constraints": "name,constant\nco2,5\n",
		"links":              "name,bus0,bus1,bus2,p_nom,efficiency,marginal_cost,p_nom_extendable\nH,1,2,3,50,0.9,2,True\nK,1,2,,50,0.9,0.0,False\n",
		"generators":         "name,bus,p_nom,committable,ramp_limit_up,marginal_cots\nG,1,500,True,0.5,3\n",
		"generators-p_set":   ",G\n0,1\n1,2\n", "generators-p_min_pu": ",G\n0,0.1\n1,0.2\n", "generators-marginal_cost": ",G\n0,1\n1,2\n",
		"lines-s_max_pu": ",A\n0,1\n1,0.5\n", "links-marginal_cost": ",H,K\n0,1,1\n1,2,2\n",
	}))
	for _, part := range []string{
		`storage unit "a" and 1 more: it ends at whatever level`, "stores: 1", "global constraints: 1", `bus "3": its carrier is neither`, `link "H" and 1 more: efficiency`,
		`link "H" and 1 more: one-way`, `link "H": bus2`, `link "H": marginal_cost`, `link "H": it is extendable`, "commitment", "ramp_limit_up",
		"did you mean marginal_cost?", "p_mw holds that of the first snapshot", "least output varies", "marginal_cost varies", "s_max_pu varies",
		"links-marginal_cost.csv: is not modelled and is left out (2 time series)",
	} {
		wantMention(t, c.Warnings, part)
	}
}

func TestFaults(t *testing.T) {
	loads := func(series string) files { return files{"snapshots": twoSnapshots, "loads-p_set": series} }
	for want, changes := range map[string]files{
		`links.csv:2: column bus0: "l" is not a known bus; correct the bus of link "H", or add it to buses.csv`: {"links": "name,bus0,bus1,p_nom\nH,l,2,50\n"},
		`links.csv:2: column bus2: "9" is not a known bus`:                                                      {"links": "name,bus0,bus1,bus2\nH,1,2,9\n"},
		`buses.csv:1: the network has no buses`:                                                                 {"buses": "name\n"},
		`buses.csv:3: column v_nom: "0" is not positive`:                                                        {"buses": "name,v_nom\n1,1\n2,0\n"},
		`lines.csv:1: column bus1: is missing`:                                                                  {"lines": "name,bus0\nA,1\n"},
		`lines.csv:3: column name: "A" is already used at lines.csv:2`:                                          {"lines": lineA + "A,1,2,10,100\n"},
		`lines.csv:3: column x: "ten" is not a number`:                                                          {"lines": lineA + "B,1,2,ten,100\n"},
		`lines.csv:3: column bus1: "1" is also bus0`:                                                            {"lines": lineA + "B,1,1,10,100\n"},
		`lines.csv:2: column type: "rope" is not a known line type`:                                             {"lines": "name,bus0,bus1,type\nA,1,2,rope\n"},
		`lines.csv:2: column length: is not positive`:                                                           {"lines": "name,bus0,bus1,type\nA,1,2,NAYY 4x50 SE\n"},
		`lines.csv:2: column num_parallel: "1e9" is too many circuits`:                                          {"lines": "name,bus0,bus1,x,num_parallel\nA,1,2,1,1e9\n"},
		`lines.csv:2: column bus1: "2" and bus0 are an AC and a DC bus`:                                         {"buses": "name,carrier\n1,AC\n2,DC\n", "lines": lineA},
		`transformers.csv:2: column s_nom: cannot be the base`:                                                  {"transformers": "name,bus0,bus1,x\nT,1,2,0.1\n"},
		`transformers.csv:2: column tap_position: "-99" leaves no positive ratio`:                               {"transformers": "name,bus0,bus1,type,tap_position\nT,1,2,100 MVA 220/110 kV,-99\n"},
		`generators.csv:2: column p_min_pu: "2" is above p_max_pu`:                                              {"generators": "name,bus,p_nom,p_min_pu\nG,1,5,2\n"},
		`snapshots.csv:3: column snapshot: "a" is listed twice`:                                                 {"snapshots": "snapshot\na\na\n"},
		`loads-p_set.csv:1: has 2 rows, but the folder has one snapshot`:                                        {"loads-p_set": ",town\n0,1\n1,2\n"},
		`loads-p_set.csv:1: column city: is not a known load`:                                                   loads(",city\n0,1\n1,2\n"),
		`loads-p_set.csv:1: has no row for snapshot "2030-01-01 01:00:00"`:                                      loads(",town\n0,1\n"),
		`loads-p_set.csv:3: "7" is not a known snapshot`:                                                        loads(",town\n0,1\n7,2\n"),
		`loads-p_set.csv:3: "0" is already given at loads-p_set.csv:2`:                                          loads(",town\n0,1\n0,2\n"),
		`loads-p_set.csv:3: column town: "many" is not a finite number`:                                         loads(",town\n0,1\n1,many\n"),
	} {
		folder := pairWith(t, changes)
		_, err := pypsa.Read(folder)
		var faults grid.Faults
		if !errors.As(err, &faults) || len(faults) != 1 || !strings.HasPrefix(strings.ReplaceAll(err.Error(), folder+string(filepath.Separator), ""), want) {
			t.Errorf("error = %v, want only %s", err, want)
		}
	}
}

func TestColumnsAreKept(t *testing.T) {
	for srid, want := range map[string][]string{"4326": {"lon", "lat"}, "3035": {"pypsa.x", "pypsa.y"}} {
		c := load(t, pairWith(t, files{"network": "name,srid\nNorth," + srid + "\n", "buses": "name,x,y,owner\n1,8,50,us\n2,9,51,\n"}))
		for _, column := range append(want, "pypsa.owner") {
			if columns := c.Data.Tables[0].Columns; !slices.Contains(columns, column) || c.Name != "North" {
				t.Errorf("srid %s: case %q has the columns %q, want %s", srid, c.Name, columns, column)
			}
		}
	}
}
