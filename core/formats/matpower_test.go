package formats_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

// pairM has a unit at bus 1, a load at bus 2 and two branches between them. What a test appends begins in line 15.
const pairM = `function mpc = pair
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	1 3 0   0 0 0 1 1 0 230 1 1.1 0.9;
	2 1 100 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [1 100 0 Inf -Inf 1 100 1 500 0];
mpc.branch = [
	1 2 0 0.1 0 0 0 0 0 0 1 -360 360;
	2 1 0 0.1 0 0 0 0 0 0 1 -360 360;
];
mpc.gencost = [2 0 0 2 10 0];
define_constants;
`

func loadPair(t *testing.T, statements string) *grid.Case {
	t.Helper()
	enter(t, files{"pair.m": pairM + statements})
	return load(t, "pair.m")
}

// cells is one column of a table, as read.
func cells(c *grid.Case, table, column string) (all []string) {
	for _, t := range c.Data.Tables {
		if i := slices.Index(t.Columns, column); t.Name == table && i >= 0 {
			for _, row := range t.Rows {
				all = append(all, row.Cells[i])
			}
		}
	}
	return all
}

func TestMatpowerPair(t *testing.T) {
	inf := math.Inf(1)
	c := loadPair(t, `mpc.bus(:, BUS_I) = [900001; 7]; mpc.bus(2, GS) = 10;
		mpc.gen(1, [GEN_BUS PMAX]) = [900001 Inf];
		mpc.branch(:, 1:2) = [900001 7; 7 900001];
		mpc.branch(2, [BR_X RATE_A TAP SHIFT]) = [-0.2 60 1.25 150];
		mpc.bus_name = {'N/S, EAST'; 'L''ILE  '};`)
	wantEqual(t, "buses", c.Buses, []grid.Bus{{ID: "900001", Region: "1", Reference: true}, {ID: "7", Region: "1", LoadMW: 100, ShuntMW: 10}})
	wantEqual(t, "branches", c.Branches, []grid.Branch{
		{ID: "900001-7-1", To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: inf, EmergencyMW: inf, Monitored: true, Secured: true},
		{ID: "7-900001-2", From: 1, ReactancePU: -0.2, Tap: 1.25, ShiftDeg: 150, RatingMW: 60, EmergencyMW: 60, Monitored: true, Secured: true},
	})
	wantEqual(t, "units", c.Units, []grid.Unit{{ID: "G900001-1", MaxMW: inf, StoredMW: 100, Cost: grid.Cost{PerMWh: 10}, Secured: true}})
	wantEqual(t, "names", cells(c, "buses", "name"), []string{"N/S, EAST", "L'ILE"})
	wantEqual(t, "reactive limit", cells(c, "generators", "qmin_mvar"), []string{"-inf"})
	wantEqual(t, "warnings", c.Warnings, []string{"shunt conductance at 1 bus counts as 10 MW of load"})
}

func TestMatpowerConvertsUnits(t *testing.T) {
	c := loadPair(t, `mpc.baseMVA = 10; mpc.bus(:, BASE_KV) = 10; mpc.bus(2, PD) = 500; mpc.branch(:, BR_X) = 2;
		volts = mpc.bus(1, BASE_KV) * 1e3;
		mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
		mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;`)
	wantEqual(t, "base, x and load", []float64{c.BaseMVA, c.Branches[0].ReactancePU, c.Buses[1].LoadMW}, []float64{10, 0.2, 0.5})
}

func TestMatpowerStatus(t *testing.T) {
	c := loadPair(t, `mpc.bus(3, :) = [3 4 30 0 0 0 1 1 0 230 1 1.1 0.9];
		mpc.branch(3, :) = [2 3 0 0.1 0 0 0 0 0 0 1 -360 360];
		mpc.branch(1, BR_STATUS) = 0;
		mpc.gen = [1 0 0 0 0 1 100 0 100 0; mpc.gen];
		mpc.gencost = [2 0 0 2 1 0; mpc.gencost];`)
	wantEqual(t, "sizes", []int{len(c.Buses), len(c.Branches), len(c.Units)}, []int{2, 1, 1})
	wantEqual(t, "ids", []string{c.Branches[0].ID, c.Units[0].ID}, []string{"2-1-2", "G1-2"})
	wantEqual(t, "cost", c.Units[0].Cost.PerMWh, 10)
	wantEqual(t, "warnings", c.Warnings, []string{"bus 3 is out of service, which switches off 30 MW of load and 0 MW of units"})
}

func TestMatpowerCosts(t *testing.T) {
	for row, wantPerH := range map[string]float64{
		"1 0 0 2 0 0 500 5000 0 0":         1000,
		"2 0 0 4 0 0 10 0":                 1000,
		"1 0 0 3 0 0 50 500.0001 100 1000": 1000,
		"2 0 0 3 0.5 10 7":                 6007,
		"2 0 0 1 7 0":                      7,
		"2 0 0 2 10 0; 2 0 0 2 99 0":       1000,
	} {
		c := loadPair(t, "mpc.gencost = ["+row+"];")
		wantEqual(t, row, c.Units[0].Cost.PerHour(100), wantPerH)
		wantEqual(t, "warnings", c.Warnings, nil)
	}
	if c := loadPair(t, "mpc.gencost = [];"); c.HasCosts || !c.HasStoredDispatch {
		t.Errorf("without gencost, HasCosts is %v and HasStoredDispatch %v", c.HasCosts, c.HasStoredDispatch)
	}
}

func TestMatpowerCandidates(t *testing.T) {
	const usual = "mpc.ne_branch = [1 2 0 0.1 0 90 0 0 0 0 1 0 0 5; 1 2 0 0.2 0 90 0 0 0 0 1 0 0 4; 1 2 0 0.1 0 90 0 0 0 0 1 0 0 5];\n"
	type candidate struct {
		id                          string
		maxCount                    int
		reactancePU, rating, annual float64
	}
	both := []candidate{{"new-1-2", 2, 0.1, 90, 5}, {"new-1-2-2", 1, 0.2, 90, 4}}
	for _, tc := range []struct {
		statements string
		want       []candidate
		warning    string
	}{
		{usual, both, ""},
		{"%column_names% construction_cost t_bus f_bus rate_a br_x\nmpc.ne_branch = [5 2 1 90 .1; 5 2 1 90 .1; 4 2 1 90 .2];", both, ""},
		{usual + "mpc.ne_branch(:, 11) = 0;", both, "pair.m:15: every row of mpc.ne_branch has status 0; that is taken to mean not built yet, and all are offered"},
		{usual + "mpc.ne_branch(2, 11) = 0;", both[:1], "pair.m:15: a candidate of status 0 is not offered"},
	} {
		c := loadPair(t, tc.statements)
		var got []candidate
		for _, k := range c.Candidates {
			got = append(got, candidate{k.ID, k.MaxCount, k.Branch.ReactancePU, k.Branch.RatingMW, k.AnnualCost})
		}
		wantEqual(t, tc.statements, got, tc.want)
		wantEqual(t, "warnings", strings.Join(c.Warnings, "\n"), tc.warning)
	}
}

func TestMatpowerLinks(t *testing.T) {
	c := loadPair(t, `mpc.dcline = [1 2 1 20 19 0 0 1 1 -80 50 0 0 0 0 1 0
		2 1 1 0 0 0 0 1 1 0 0 0 0 0 0 0 0];
		mpc.dclinecost = [2 0 0 2 1 0]; mpc.reserves.req = 5; mpc.reserves.qty = 5; mpc.note = 'text';`)
	wantEqual(t, "links", c.Links, []grid.Link{{ID: "dc-1-2-1", To: 1, RatingMW: 80, StoredMW: 20, Secured: true}})
	wantEqual(t, "warnings", c.Warnings, []string{
		"pair.m:16: a DC line limited to 0 MW is taken as out of service",
		"pair.m:15: a DC line's Pmin and Pmax are not modelled apart: it may carry the larger in both directions",
		"pair.m:15: a DC line's losses are not modelled",
		"pair.m:17: mpc.dclinecost is not modelled and is left out",
		"pair.m:17: mpc.reserves is not modelled and is left out",
	})
}

func TestMatpowerVersion1(t *testing.T) {
	text := strings.NewReplacer("function mpc", "function [baseMVA, bus, gen, branch, areas, gencost]", "mpc.", "", " -360 360", "").Replace(pairM)
	enter(t, files{"old.m": text})
	c := load(t, "old.m")
	wantEqual(t, "branches, load and cost", []float64{float64(len(c.Branches)), c.Buses[1].LoadMW, c.Units[0].Cost.PerMWh}, []float64{2, 100, 10})
}

var matpowerFaults = map[string]string{
	"mpc = scale_load(2, mpc);":                    `15: cannot evaluate "scale_load", which is not a known matrix or function; correct it, or save the case from MATPOWER with savecase`,
	"mpc.bus(:, BUS_TYPE) = 4;":                    "4: every bus is out of service; switch at least one on",
	"mpc.bus(2, BUS_TYPE) = 7;":                    "6: the bus type is 7; give 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)",
	"mpc.bus(2, PD) = NaN;":                        `6: column load_mw: "NaN" is not a number; write digits alone, as in 12.5 or 1e-3`,
	"mpc.branch(2, T_BUS) = 9;":                    `11: column to: "9" is not a known bus; correct the id or add it to buses.csv`,
	"mpc.branch(2, BR_STATUS) = NaN;":              "11: the status is NaN; give 1 or 0",
	"mpc.branch = [1 2 0 0.1];":                    "15: mpc.branch has 4 columns; give at least 11",
	"mpc.baseMVA = 0;":                             "15: mpc.baseMVA is not a positive number; give one, such as 100",
	"mpc.gencost = [2 0 0 4 1 0 10 0];":            "15: the cost has a cubic or higher term; give a quadratic or piecewise-linear cost",
	"mpc.gencost = [2 0 0 3 -1 10 0];":             `15: column cost_per_mw2h: "-1" makes the cost non-convex; give 0 or more`,
	"mpc.gencost = [1 0 0 2 0 0 5];":               "15: the cost needs 4 numbers, and the row has 3; correct the count in column 4",
	"mpc.gencost = zeros(3, 6);":                   "15: mpc.gencost has 3 rows for 1 units; give one row for each unit, or two with reactive costs",
	"mpc.gencost = [1 0 0 3 0 0 50 1000 100 1500]": `15: column cost_per_h: "1000" makes the cost curve of G1-1 non-convex at 50 MW; the cost per MWh must not fall as output rises, so give at most 750`,
	"mpc.ne_branch = mpc.branch;":                  "15: mpc.ne_branch has 13 columns; give the 13 of mpc.branch and then the cost, or name them in a %column_names% comment",
	"mpc.storage = [1 0 0];":                       "15: mpc.storage (storage) is not supported yet; remove it to plan without it",
}

func TestMatpowerFaults(t *testing.T) {
	for statement, want := range matpowerFaults {
		enter(t, files{"pair.m": pairM + statement})
		_, err := formats.Load("pair.m")
		wantFaults(t, err, "pair.m:"+want)
	}
}

func FuzzMatpower(f *testing.F) {
	for statement := range matpowerFaults {
		f.Add(statement)
	}
	f.Add("%column_names% f_bus t_bus br_x construction_cost x\nmpc.ne_branch = [1 2 3 4 5]; mpc.gen_name = {'a' 'b'}; mpc.dcline = ones(1, 17);")
	path := filepath.Join(f.TempDir(), "pair.m")
	f.Fuzz(func(t *testing.T, statements string) {
		if err := os.WriteFile(path, []byte(pairM+statements), 0o600); err != nil {
			t.Fatal(err)
		}
		var faults grid.Faults
		if _, err := formats.Load(path); err != nil && (!errors.As(err, &faults) || faults[0].Source.File != path) {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
