package formats_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

const manifest = `name = "Two buses"
base_mva = 10

[options]
voll = 9000
outages = "all"
ocs.k = 2

[options.sctep]
gap = 1e-3
epsilon = [0, 0.05]
`

func TestFolder(t *testing.T) {
	enter(t, files{
		"case.toml": manifest, "Buses.CSV": "ID,Load (MW),Owner\n1,80,acme\n", "risks.csv": "what\nice\n",
		"notes.csv": "a,b\n1\n", "._buses.csv": "\x00", "links.xlsx": "", "conditions.csv": "",
	})
	c := load(t, "case.toml")
	at := func(line int) grid.Source { return grid.Source{File: "case.toml", Line: line} }
	wantEqual(t, "name, base and load", []any{c.Name, c.BaseMVA, c.Buses[0].LoadMW}, []any{"Two buses", 10.0, 80.0})
	wantEqual(t, "settings", c.Data.Settings, []grid.Setting{
		{Name: "voll", Value: int64(9000), Source: at(5)},
		{Name: "outages", Value: "all", Source: at(6)},
		{Method: "ocs", Name: "k", Value: int64(2), Source: at(7)},
		{Method: "sctep", Name: "gap", Value: 1e-3, Source: at(10)},
		{Method: "sctep", Name: "epsilon", Value: []any{int64(0), 0.05}, Source: at(11)},
	})
	wantEqual(t, "kept", append(cells(c, "buses", "owner"), cells(c, "risks", "what")...), []string{"acme", "ice"})
	wantEqual(t, "warnings", c.Warnings, []string{
		"conditions.csv: is empty",
		"links.xlsx: is not read; list it in the files of case.toml",
		"table notes is left out: notes.csv:2: the header has 2 columns, but this row has 1; give a cell for each column, blank ones included",
	})
}

var manifestFaults = map[string]string{
	"\nnetwrk = 'a.m'":                      `2: "netwrk" is not a known key; did you mean network?`,
	"voll = 9000":                           `1: "voll" is not a known key; use name, base_mva, network, files or ratings, and put options under [options]`,
	"[options]\nbase_mva = 10":              "2: base_mva is not an option; move it above [options]",
	"options = 5":                           "1: options cannot be 5; begin a section with the line [options]",
	"[options]\ngap = nan":                  "2: option gap cannot be NaN; give a number, text, true or false, or a list of those",
	"[options.a.b]\nc = 1":                  "1: option b cannot be a table; give a number, text, true or false, or a list of those",
	"base_mva = -1":                         "1: base_mva cannot be -1; give a positive number, such as 100",
	"files = ['a.con']":                     `1: "a.con" cannot be found; give its path from the case folder`,
	"files = ['a.sav']":                     `1: "a.sav" is not a kind of file that files takes; list .con, .sub, .mon and .xlsx files`,
	"files = 'a.con'":                       `1: files cannot be "a.con"; give a list of paths with / between folders, as in ["outages.con", "candidates.xlsx"]`,
	"ratings = [1, 2]":                      "1: ratings picks among a network's rating sets, and there is no network; remove it",
	`network = "a\new.m"`:                   `1: network cannot be "a\new.m"; give a path in quotation marks, with / between folders`,
	"network = 'gone.m'":                    `1: "gone.m" cannot be found; give its path from the case folder`,
	"network = 'pair.m'\nratings = [1, 0]":  "2: ratings cannot be [1 0]; give the normal and the emergency set, counting from 1, as in [1, 2]",
	"network = 'pair.m'\nbase_mva = 10":     "2: base_mva differs from the base of pair.m; remove it: the network's reactances are on its own base",
	"name = 'a'\n[options]\noutages = none": `3: expected value but found "none" instead; correct the TOML; text needs quotation marks`,
}

func TestManifestFaults(t *testing.T) {
	for text, want := range manifestFaults {
		enter(t, files{"case.toml": text, "buses.csv": "id\n1\n", "pair.m": pairM})
		_, err := formats.Load(".")
		wantFaults(t, err, "case.toml:"+want)
	}
}

func TestTablesOverrideANetwork(t *testing.T) {
	enter(t, files{
		"case.toml": "network = 'pair.m'\nratings = [2, 3]",
		"pair.m": pairM + `mpc.branch(:, 6:8) = [10 20 30; 10 20 30];
			mpc.gen = [mpc.gen; mpc.gen]; mpc.gencost = [2 0 0 2 10 0 0 0; 1 0 0 2 0 0 100 700];`,
		"branches.csv":    "id,from,to,x_pu,rating_mw,secured\n2-1-2,,,,25,no\nspur,2,far,0.3,,\n",
		"buses.csv":       "id,load_mw\nfar,30\n",
		"generators.csv":  "id,cost_per_mwh\nG1-2,3\n",
		"cost_curves.csv": "id,p_mw,cost_per_h\nG1-1,0,0\nG1-1,100,200\n",
	})
	c := load(t, ".")
	wantEqual(t, "branches", c.Branches[:2], []grid.Branch{
		{ID: "1-2-1", To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: 20, EmergencyMW: 30, Monitored: true, Secured: true},
		{ID: "2-1-2", From: 1, ReactancePU: 0.1, Tap: 1, RatingMW: 25, EmergencyMW: 30, Monitored: true},
	})
	wantEqual(t, "added bus", c.Buses[c.Branches[2].To], grid.Bus{ID: "far", LoadMW: 30})
	wantEqual(t, "costs", []float64{c.Units[0].Cost.PerHour(100), c.Units[1].Cost.PerHour(100)}, []float64{200, 300})
}

func TestFaultNamesTheFileThatOverrides(t *testing.T) {
	for table, want := range map[string]string{
		"id,rating_mw\n1-2-1,-5\n":         `branches.csv:2: column rating_mw: "-5" is negative; give 0 or more`,
		"id,rating_mw\n1-2-1,5\n1-2-1,6\n": `branches.csv:3: column id: "1-2-1" is already used at branches.csv:2; merge the two rows`,
		"rating_mw\n5\n":                   "branches.csv:1: column id: is missing; add it, to say which rows of the network to change",
		"id,rating_mw\n1-2-2,5\n":          `branches.csv:2: column id: "1-2-2" is not in the network; correct the id, or give a new row all of id, from, to, x_pu`,
	} {
		enter(t, files{"case.toml": "network = 'pair.m'", "pair.m": pairM, "branches.csv": table})
		_, err := formats.Load(".")
		wantFaults(t, err, want)
	}
}

func TestWhatIsNoCase(t *testing.T) {
	enter(t, files{"a.xls": "", "a.txt": "", "a.xlsx": "", "a.m": "x = 1;", "buses.csv": "name\n"})
	for path, want := range map[string]string{
		"gone":      "does not exist; check the path",
		"a.txt":     "is not a case; give a case folder, a PyPSA folder, or a .xlsx, .m or .raw file",
		"a.xls":     "is a kind of workbook that cannot be read; save it as .xlsx",
		"a.xlsx":    "cannot be read as a workbook: it is no zip archive, or is cut short; save it from a spreadsheet program as .xlsx, without a password",
		"buses.csv": "is one table, not a case; give the folder that holds it",
		"a.m":       "sets no mpc.bus; give a MATPOWER case file",
		t.TempDir(): "has no buses.csv; add it, or name a network in case.toml",
	} {
		_, err := formats.Load(path)
		wantFaults(t, err, path+": "+want)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add(manifest)
	for text := range manifestFaults {
		f.Add(text)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if err := os.WriteFile(filepath.Join(folder, "case.toml"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		var faults grid.Faults
		if _, err := formats.Load(folder); !errors.As(err, &faults) || faults[0].Source.File == "" {
			t.Errorf("a folder without buses gives %v", err)
		}
	})
}

func TestPyPSAFolderIsKnownByItsHeaders(t *testing.T) {
	enter(t, files{
		"buses.csv":      "name,v_nom\n1,100\n2,100\n",
		"lines.csv":      "name,bus0,bus1,x,s_nom\nA,1,2,10,100\n",
		"generators.csv": "name,bus,p_nom\nG,1,500\n",
	})
	wantEqual(t, "rating", load(t, ".").Branches[0].RatingMW, 100)

	enter(t, files{"buses.csv": "id\n1\n2\n", "links.csv": "id,from,to,rating_mw\nK,1,2,50\n", "generators.csv": "id,bus,pmax_mw\nG,1,500\n"})
	wantEqual(t, "links of a case with no branches", len(load(t, ".").Links), 1)
}

func TestBranchesMayGiveLengthAndTower(t *testing.T) {
	enter(t, files{
		"buses.csv":    "id\n1\n2\n",
		"branches.csv": "ID;From;To;x_pu;Length (km);Tower;owner\nA;1;2;0,1;12,5;1,2;acme\n",
	})
	c := load(t, ".")
	wantEqual(t, "warnings", len(c.Warnings), 0)
	for _, table := range c.Data.Tables {
		if table.Name == "branches" {
			wantEqual(t, "columns", table.Columns[4:6], []string{"length_km", "tower"})
			wantEqual(t, "cells", table.Rows[0].Cells[4:6], []string{"12.5", "1,2"})
		}
	}
}
