package pypsa_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// published reads a file of results: for each snapshot, the values by component.
func published(t *testing.T, folder, name string) (snapshots []map[string]float64) {
	t.Helper()
	file, err := os.Open(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		values := map[string]float64{}
		for i, cell := range row[1:] {
			if values[rows[0][i+1]], err = strconv.ParseFloat(cell, 64); err != nil {
				t.Fatal(err)
			}
		}
		snapshots = append(snapshots, values)
	}
	return snapshots
}

// The flows are PyPSA's own, from its linear power flow and its optimal one.
func TestPublishedFlows(t *testing.T) {
	for _, name := range []string{"ac-dc-meshed-results-lpf", "ac-dc-meshed-results-lopf"} {
		t.Run(name, func(t *testing.T) {
			folder := testcase.Shared(t, "data/pypsa/"+name)
			c := load(t, folder)
			lines, links, units := published(t, folder, "lines-p0.csv"), published(t, folder, "links-p0.csv"), published(t, folder, "generators-p.csv")
			if len(c.Conditions) != 10 || len(lines) != 10 {
				t.Fatalf("%d conditions and %d results, want 10", len(c.Conditions), len(lines))
			}
			wantFlows(t, flowsMW(t, c, 0), lines[0])
			for snapshot := range c.Conditions {
				for i := range c.Links {
					c.Links[i].StoredMW = links[snapshot][c.Links[i].ID]
				}
				for i := range c.Units {
					c.Units[i].StoredMW = units[snapshot][c.Units[i].ID]
				}
				wantFlows(t, flowsMW(t, c, snapshot), lines[snapshot])
			}
		})
	}
}

func TestSciGrid(t *testing.T) {
	folder := testcase.Shared(t, "data/pypsa/scigrid-de")
	c := load(t, folder)
	if len(c.Buses) != 585 || len(c.Units) != 1423+38 || len(c.Conditions) != 24 {
		t.Fatalf("%d buses, %d units, %d conditions; want 585, 1423 generators and 38 stores, 24", len(c.Buses), len(c.Units), len(c.Conditions))
	}
	for snapshot, loads := range published(t, folder, "loads-p_set.csv") {
		for _, b := range c.Buses { // each load has the name of its bus
			if got := c.Conditions[snapshot].LoadMW(b); !near(got, loads[b.ID]) {
				t.Fatalf("bus %s has %g MW in snapshot %d, want %g", b.ID, got, snapshot, loads[b.ID])
			}
		}
	}
	want := map[string]float64{"1": 0.301 * 43.379 / 484, "line:2#2": 0.246 * 72.686 / 1444, "transformer:2": 0.1 / 20}
	for _, b := range c.Branches {
		if xPU, ok := want[b.ID]; ok && math.Abs(b.ReactancePU-xPU) < 1e-12 {
			delete(want, b.ID)
		}
	}
	if len(want) > 0 {
		t.Errorf("no branches with the reactances %v", want)
	}
	// 144.5 MW for 6 hours, at 95% each way.
	at := slices.IndexFunc(c.Units, func(u grid.Unit) bool { return u.ID == "100_220kV Pumped Hydro" })
	if s := c.Units[at].Store; !near(s.EnergyMWh, 823.65) || !near(s.Efficiency, 0.9025) || len(c.Periods()) != 1 {
		t.Errorf("store %+v in %d periods", s, len(c.Periods()))
	}
}

func TestEveryPublicFolderLoads(t *testing.T) {
	buses, err := filepath.Glob(filepath.Join(testcase.Shared(t, "data/pypsa"), "*", "buses.csv"))
	if err != nil || len(buses) < 4 {
		t.Fatalf("found %d folders: %v", len(buses), err)
	}
	for _, path := range buses {
		c := load(t, filepath.Dir(path))
		wantMention(t, c.Warnings, "is not modelled")
		for _, warning := range c.Warnings {
			t.Log(warning)
		}
	}
}
