package psse

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

// changedLines lists the lines of a text that another lacks.
func changedLines(text, other string) []string {
	known := strings.Split(other, "\n")
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return slices.Contains(known, line) })
}

func dropRow(data *grid.Data, table, id string) {
	s := findSheet(data, table)
	s.Rows = slices.DeleteFunc(s.Rows, func(r grid.Row) bool { return r.Cells[s.columns["id"]] == id })
}

func dropSource(data *grid.Data) {
	data.Tables = slices.DeleteFunc(data.Tables, func(t grid.Table) bool { return t.Name == SourceTable })
}

// wantSameFlows compares flows by size, as ids and order may change.
func wantSameFlows(t *testing.T, data *grid.Data, text string) {
	t.Helper()
	sorted := func(data *grid.Data) []float64 {
		return slices.Sorted(slices.Values(analyse(t, validate(t, data), "none").FlowMW))
	}
	got, want := sorted(mustParse(t, text)), sorted(data)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return a-b < 1e-6 && b-a < 1e-6 }) {
		t.Errorf("flows read back as\n%.20v, want\n%.20v", got[:min(20, len(got))], want[:min(20, len(want))])
	}
}

func TestUnchangedCaseIsWrittenAsItWasRead(t *testing.T) {
	if text, notes := write(t, mustParse(t, every35), 0); text != every35 || len(notes) > 0 {
		t.Errorf("changed lines: %q\nnotes: %q", changedLines(text, every35), notes)
	}
}

func TestOnlyChangedFieldsAreWritten(t *testing.T) {
	for _, tc := range []struct{ table, id, cells, want string }{
		{"buses", "2", "load_mw=109.204", "  2,'A ',1,1,1,  80, 10.0, 20, 2.0, 10, -1.0,1,1,0,0.0,0.0,0,'TOWN'"},
		{"buses", "3", "load_mw=110", "  3,'1 ',1,1,2, 130, 30.0, 0.0, 0.0, 0.0,  0.0,2,1,0,20.0,5.0,1"},
		{"buses", "8", "load_mw=5", "8,'1',1,2,3,5,0,0,0,0,0,2,1,0,0,0,0,''"},
		{"buses", "3", "shunt_mvar=40", "  3,'1 ',1, 1.5, 25"},
		{"buses", "2", "name=L'ILE,2/3", `  2,"L'ILE,2/3", 230.0,1, 1, 1, 1,0.98, -3.0,1.1,0.9,1.1,0.9 / a comment`},
		{"buses", "7", "in_service=true", "  7,'SPARE       ', 230.0,1, 2, 3, 2"},
		{"generators", "G1-1", "p_mw=175 regulated_bus=5", "  1,'1 ', 175, 10.0, 200.0,-200.0,1.02,5,0, 400.0,0,0.2,0,0,1,1,100.0, 400.0, 20.0,0,1,1.0"},
		{"branches", "2-1-B", "rating_mw=250", "  2, 1,'B ',0.01,0.12,0.02,'',250,220"},
		{"branches", "1-5-1", "in_service=false", "  1, 5,'1 ',0.01,0.15,0.00,'',150,160,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0"},
		{"branches", "2-3-4-T-w2", "in_service=false", "  2, 3, 4,'T ',2,3,2, 50000.0,0.004,2,'AUTO',2,1,1.0"},
		{"branches", "2-3-4-T-w2", "tap=1.04", "  119.6,115.0,  0.0,200,230"},
		{"branches", "new#1", "from=1 to=2 x_pu=0.2 rating_mw=90", "1,2,'2',0,0.2,0,'new#1',90,90,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1,1,0,1,1,0,1,0,1,0,1"},
		{"links", "dc-1-3-1", "p_mw=20", "'POLE 1',1,5.0,-20,250.0,0,0,0,'I',0,20,1.0"},
		{"links", "dc-2-5-1", "p_mw=8", "  5,2,2,8,0.80,100,1.5,0,70,0,1,30,-30,0,0,100"},
	} {
		data := mustParse(t, every35)
		edit(data, tc.table, tc.id, strings.Fields(tc.cells)...)
		text, _ := write(t, data, 0)
		if got := changedLines(text, every35); !slices.Equal(got, []string{tc.want}) {
			t.Errorf("%s %s changes\n%q, want\n%q", tc.id, tc.cells, got, tc.want)
		}
		wantSameFlows(t, data, text)
	}
}

func TestChangesKeepFlows(t *testing.T) {
	for _, tc := range []struct{ table, id, cells, note string }{
		{"buses", "2", "voltage_pu=1.05", ""},
		{"buses", "4", "load_mw=-5 shunt_mw=2", ""},
		{"buses", "star-2-3-4-T", "in_service=false", ""},
		{"generators", "G3-D", "in_service=true", ""},
		{"generators", "gas#1", "bus=3 pmax_mw=80 p_mw=60", "gas#1 is written as G3-1"},
		{"generators", "G5-W", "bus=6", "no longer fits its record"},
		{"branches", "1-5-1", "tap=1.05 shift_deg=2 b_pu=0.1", "a transformer with charging"},
		{"branches", "5-6-@1", "r_pu=0.001", ""},
		{"branches", "6-3-1", "shift_deg=12 tap=0.95", "in place of its correction table"},
		{"branches", "2-3-4-T-w1", "x_pu=0.2 from_shunt_mw=1", ""},
		{"links", "dc-1-3-1", "p_mw=-10", "VSC DC line"},
		{"links", "dc-1-3-1", "in_service=false", ""},
		{"links", "dc-1-3-1", "rating_mw=60", "no rating apart from its schedule"},
		{"links", "hvdc#1", "from=6 to=3 rating_mw=50 p_mw=-20", ""},
	} {
		for _, version := range []int{33, 35} {
			t.Run(tc.id+" "+tc.cells, func(t *testing.T) {
				data := mustParse(t, every35)
				edit(data, tc.table, tc.id, strings.Fields(tc.cells)...)
				text, notes := write(t, data, version)
				wantSameFlows(t, data, text)
				if tc.note != "" {
					wantMention(t, notes, tc.note)
				}
			})
		}
	}
}

func TestRemovedRowsAreSwitchedOff(t *testing.T) {
	data := mustParse(t, every35)
	for _, gone := range [][2]string{{"branches", "2-1-B"}, {"branches", "2-3-4-T-w2"}, {"generators", "G5-W"}, {"links", "dc-2-5-1"}} {
		dropRow(data, gone[0], gone[1])
	}
	text, notes := write(t, data, 0)
	wantSameFlows(t, data, text)
	wantMention(t, notes, "is switched off (4 in all)")
}

func TestOlderVersionSaysWhatItLoses(t *testing.T) {
	data := mustParse(t, every35)
	text, notes := write(t, data, 33)
	wantNear(t, flowsMW(t, mustParse(t, text)), flowsMW(t, data), 1e-9)
	wantMention(t, notes, "no branch field RATE4 (1 in the source)", "switching devices, which become branches (2 in", "substation", "system-wide", "DGENP")
	wantMention(t, strings.Split(text, "\n"), "3,1,0,1,1.05,0.95,0,100.0,'',15.0,3,5.0,2,10.0", "'STATCOM',3,0,1,0,0,1.0,50,0,0.9,1.1,1,0,0.05,100,1,0,0,0,3,'MASTER'")
	newer, _ := write(t, mustParse(t, text), 35)
	wantNear(t, flowsMW(t, mustParse(t, newer)), flowsMW(t, data), 1e-9)
}

func TestCaseFromElsewhere(t *testing.T) {
	data := &grid.Data{Name: "two\nlines", BaseMVA: 50}
	edit(data, "buses", "town", "load_mw=90", "region=north", "kv=110", "lon=4")
	edit(data, "buses", "2", "region=1", "kv=220", "name=it's \"2\"\n0 / Q")
	edit(data, "buses", "0", "load_mw=10", "shunt_mw=3")
	edit(data, "generators", "small", "bus=0", "pmax_mw=10", "p_mw=4")
	edit(data, "generators", "large", "bus=2", "pmax_mw=inf", "p_mw=20", "cost_per_mwh=10")
	edit(data, "branches", "A", "from=2", "to=town", "x_pu=0.1", "rating_mw=inf")
	edit(data, "branches", "B", "from=town", "to=2", "x_pu=0.2", "tap=1.1", "shift_deg=3", "rating_mw=70")
	edit(data, "branches", "C", "from=town", "to=0", "x_pu=-0.05")
	edit(data, "links", "D", "from=0", "to=2", "rating_mw=30", "p_mw=-5")
	edit(data, "conditions", "peak", "hours=8760")
	for _, version := range []int{33, 35} {
		text, notes := write(t, data, version)
		wantSameFlows(t, data, text)
		wantMention(t, notes, "columns of buses: lon", "columns of generators: cost_per_mwh", "tables: conditions", `"town" is no RAW bus number`, "9999 MW")
		again := mustParse(t, text)
		if town := rowOf(t, again, "buses", "3"); town.text("name") != "town" || town.text("region") != "2" || !rowOf(t, again, "buses", "2").flag("reference", false) {
			t.Errorf("buses are wrong in:\n%s", text)
		}
		wantCells(t, rowOf(t, again, "branches", "3-2-2"), values{"rating_mw": 70, "emergency_mw": 70})
		wantCells(t, rowOf(t, again, "links", "dc-4-2-1"), values{"rating_mw": 30, "p_mw": -5})
	}
}

func TestNumberingFillsGapsAtTheTop(t *testing.T) {
	n := newNumbering(1, 5)
	n.reserve("1")
	n.reserve("4")
	var got []int
	for _, name := range []string{"a", "04", "a", "9", "4"} {
		number, _ := n.of(name)
		got = append(got, number)
	}
	if want := []int{5, 2, 5, 3, 4}; !slices.Equal(got, want) {
		t.Errorf("numbers are %v, want %v", got, want)
	}
}

func TestWriteFaults(t *testing.T) {
	data := mustParse(t, every35)
	_, err := Write(io.Discard, data, 34)
	wantFault(t, err, `"34" is not a RAW version that can be written; choose 33 or 35`)
	edit(data, "branches", "new#1", "from=1", "to=star-2-3-4-T", "x_pu=0.1")
	_, err = Write(io.Discard, data, 0)
	wantFault(t, err, `branches.csv:2: column to: "star-2-3-4-T" is not a bus that a RAW file can name`)
	edit(data, SourceTable, "3", "text=edited")
	_, err = Write(io.Discard, data, 0)
	wantFault(t, err, `a.raw:3: column text: "edited" is not as it was read`)
}
