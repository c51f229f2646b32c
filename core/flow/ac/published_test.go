package ac

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

const rtsFolder = "rts-gmlc/FormattedData/MATPOWER/"

// printedRows gives the numbers that start each row of a table in MATPOWER's printed AC power flow.
func printedRows(t *testing.T, title string, width int) (rows [][]float64) {
	text, err := os.ReadFile(testcase.Shared(t, "data/"+rtsFolder+"MATPOWER-out.txt"))
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(text), "AC Power Flow")
	_, table, _ = strings.Cut(table, title)
	table, _, _ = strings.Cut(table, "Total:")
	for line := range strings.Lines(table) {
		var row []float64
		for _, field := range strings.Fields(line) {
			value, err := strconv.ParseFloat(strings.TrimSuffix(field, "*"), 64)
			if err != nil {
				break
			}
			row = append(row, value)
		}
		if len(row) >= width {
			rows = append(rows, row)
		}
	}
	return rows
}

// MATPOWER's run ignored reactive limits. They bind so lightly that the default gives its figures too.
func TestRTSGMLCMatchesMATPOWER(t *testing.T) {
	c, buses, branches := load(t, rtsFolder+"RTS_GMLC.m"), printedRows(t, "Bus Data", 3), printedRows(t, "Branch Data", 7)
	if len(buses) != 73 || len(branches) != 120 {
		t.Fatalf("read %d buses and %d branches", len(buses), len(branches))
	}
	for _, tc := range []struct {
		noLimits   bool
		deg, power float64
	}{{true, 0.00051, 0.0051}, {false, 0.002, 0.5}} {
		request := intactOnly()
		request.NoReactiveLimits = tc.noLimits
		f := solved(t, c, request)
		near(t, "losses", f.LossesMW, 153.97, 0.005)
		for i, row := range buses {
			near(t, fmt.Sprint("voltage at ", row[0]), f.VoltagePU[i], row[1], 0.00055)
			near(t, fmt.Sprint("angle at ", row[0]), f.AngleDeg[i], row[2], tc.deg)
		}
		for l, row := range branches {
			for k, got := range []float64{real(f.FromMVA[l]), imag(f.FromMVA[l]), real(f.ToMVA[l]), imag(f.ToMVA[l])} {
				near(t, fmt.Sprint("flow ", k, " on branch ", row[0]), got, row[3+k], tc.power)
			}
		}
	}
}

// The figure is the one usually quoted for Baran and Wu's feeder; their paper was not checked.
func TestCase33bwLosses(t *testing.T) {
	near(t, "losses in kW", 1000*solved(t, load(t, "matpower/case33bw.m"), intactOnly()).LossesMW, 202.7, 0.05)
}

// These files were saved solved, with reactive limits. The stored voltages serve only as a start, so they are wiped first.
func TestSolutionsStoredInPublicFiles(t *testing.T) {
	for _, name := range []string{
		"matpower/case_ACTIVSg200.m", "matpower/case_ACTIVSg500.m", "matpower/case_ACTIVSg2000.m",
		"psse/powermodels/case30.m", "psse/powermodels/case30.raw", "psse/powsybl/IEEE_14_bus.raw",
	} {
		t.Run(name, func(t *testing.T) {
			c := load(t, name)
			stored, err := readEquipment(c)
			if err != nil {
				t.Fatal(err)
			}
			buses := c.Data.Tables[slices.IndexFunc(c.Data.Tables, func(t grid.Table) bool { return t.Name == "buses" })]
			for _, row := range buses.Rows {
				row.Cells[slices.Index(buses.Columns, "voltage_pu")], row.Cells[slices.Index(buses.Columns, "angle_deg")] = "", ""
			}
			f := solved(t, c, intactOnly())
			zeroRad := stored.buses[f.Islands[0].Slack].storedRad
			for i, b := range stored.buses {
				near(t, "voltage at "+c.Buses[i].ID, f.VoltagePU[i], b.storedPU, 1e-4)
				near(t, "angle at "+c.Buses[i].ID, f.AngleDeg[i], (b.storedRad-zeroRad)*57.29577951308232, 0.1)
			}
		})
	}
}

func TestThreadsDoNotChangeTheReport(t *testing.T) {
	c, request := load(t, "pglib/pglib_opf_case118_ieee.m"), withOutages(grid.OutagesAll)
	request.Rules.Radial = grid.RadialInclude
	for _, request.Rules.Dispatch = range []string{"", grid.DispatchStored} {
		request.Threads = 1
		want := analyse(t, c, request)
		for _, request.Threads = range []int{2, 5} {
			if got := analyse(t, c, request); len(got.Violations) == 0 || !reflect.DeepEqual(got, want) {
				t.Errorf("the report on %d threads differs from that on one", request.Threads)
			}
		}
	}
}

func BenchmarkOutages(b *testing.B) {
	for _, name := range []string{"case118_ieee", "case2869_pegase"} {
		b.Run(name, func(b *testing.B) {
			c, outages := load(b, "pglib/pglib_opf_"+name+".m"), 0
			for b.Loop() {
				outages += analyse(b, c, withOutages(grid.OutagesBranches)).Outages
			}
			b.ReportMetric(float64(outages)/b.Elapsed().Seconds(), "outages/s")
		})
	}
}
