package psse

import (
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

const subsystems = `/PSS(R)E 35
COM areas, and parts of them
SUBSYSTEM 'WEST SIDE'
  AREA 1
END
subsystem HIGH
  join 'GROUP 1'
    areas 1 2
    zone 1
    zone 3
    kvrange 200 400
  end
end
SYSTEM PICK BUS 1 BUSES 5 6 END
SUBSYSTEM THEIRS
  JOIN OWNER 2 KV 230 END
END
END`

func apply(data *grid.Data, name, text string) error {
	return ApplyLists(data, []textfile.File{{Path: name, Text: text}, {Path: "a.SUB", Text: subsystems}})
}

func applied(t *testing.T, raw, name, text string) *grid.Case {
	t.Helper()
	data := mustParse(t, raw)
	if err := apply(data, name, text); err != nil {
		t.Fatal(err)
	}
	return validate(t, data)
}

func block(actions string) string { return "CONTINGENCY 'C 1'\n" + actions + "\nEND\nEND\n" }

func TestContingencyInEitherDirection(t *testing.T) {
	raw := pair(parts{"branch": "1,2,'1',0,0.1,0,60,60\n1,2,'2',0,0.1,0,60,0"}).text(33)
	for lost, left := range map[string]string{"2": "1-2-1", "1": "1-2-2"} {
		c := applied(t, raw, "a.con", block("OPEN BRANCH FROM BUS 2 TO BUS 1 CIRCUIT "+lost))
		v := analyse(t, c, "branches").Violations
		if len(v) != 1 || v[0].Contingency != "C 1" || v[0].Element != left || int(v[0].ExcessMW+0.5) != 40 {
			t.Errorf("violations are %+v, want %s 40 MW over after C 1 alone", v, left)
		}
		if c.Units[0].Secured || c.Branches[0].Secured {
			t.Error("existing elements still fail one at a time")
		}
	}
}

func TestActions(t *testing.T) {
	const windings = "2-3-4-T-w1 2-3-4-T-w2 2-3-4-T-w3"
	for actions, want := range map[string]string{
		"trip line from bus 1 to bus 2 ckt b / why":                          "2-1-B",
		"DISCONNECT BRANCH FROM BUS 5 TO BUS 1\nREMOVE UNIT W FROM BUS 5":    "1-5-1 G5-W",
		"OPEN LINE FROM BUS 'NORTH       230.00' TO BUS 'east 230' CKT '1 '": "1-5-1",
		"OPEN BRANCH FROM BUS 4 TO BUS 2 TO BUS 3 CKT T":                     windings,
		"DISCONNECT THREEWINDING AT BUS 3 TO BUS 2 TO BUS 4 CIRCUIT T":       "2-3-4-T-w2",
		"OPEN BRANCH FROM BUS 2 TO BUS 6 CKT &1":                             "6-8-1 8-2-1",
		"OPEN BRANCH FROM BUS 5 TO BUS 6 CKT @1":                             "5-6-@1",
		"DISCONNECT BUS 5":                                                   "1-5-1 5-6-@1 dc-2-5-1 G5-W",
		"BLOCK TWOTERMDC 'POLE 1'\nBLOCK VSCDC cable":                        "dc-1-3-1 dc-2-5-1",
		"REMOVE MACHINE 1 FROM BUS 1 DISPATCH\nBUS 5 100\nEND":               "G1-1",
		"SET BUS 2 LOAD TO 0 MW\nTRIP BRANCH FROM BUS 1 TO BUS 2":            "1-2-1",
	} {
		c := applied(t, every35, "a.con", block(actions))
		if len(c.Contingencies) != 1 || strings.Join(c.Contingencies[0].Elements, " ") != want {
			t.Errorf("%s gives %+v, want %s", actions, c.Contingencies, want)
		}
	}
}

func TestLostBusTakesItsCandidates(t *testing.T) {
	data := mustParse(t, pair(nil).text(33))
	edit(data, "candidate_branches", "new", "from=1", "to=2", "x_pu=0.1", "annual_cost=1", "max_count=2")
	edit(data, "contingencies", "C 1", "element=", "max_shed_mw=100")
	if err := apply(data, "a.con", block("DISCONNECT BUS 2")); err != nil {
		t.Fatal(err)
	}
	if c := validate(t, data).Contingencies[0]; strings.Join(c.Elements, " ") != "1-2-1 1-2-2 new#1 new#2" || c.MaxShedMW != 100 {
		t.Errorf("contingency is %+v", c)
	}
}

func TestSeries(t *testing.T) {
	for text, want := range map[string]string{
		"SINGLE BRANCH IN SUBSYSTEM 'west side'":                    "1-2-1, 2-1-B, 2-3-4-T",
		"SINGLE LINE IN SUBSYSTEM HIGH":                             "1-2-1, 2-1-B, 1-5-1, 6-8-1, 8-2-1, 5-6-@1",
		"SINGLE BRANCH IN SUBSYSTEM THEIRS":                         "6-8-1, 5-6-@1",
		"SINGLE BRANCH IN KV 13.8 3WLOWVOLTAGE":                     "2-3-4-T",
		"SINGLE TIE FROM AREA 1\nSINGLE TIE FROM AREA 2":            "1-5-1, 8-2-1, 6-3-1",
		"SINGLE TIE FROM ZONE 3 TO ZONE 2":                          "6-3-1",
		"SINGLE MACHINE IN SUBSYSTEM PICK":                          "G1-1, G5-W",
		"SINGLE BUS IN ZONE 2":                                      "bus 3, bus 4",
		"SINGLE BRANCH IN AREA 1\nSKIP\n1 TO 2 CKT B\n2 3 4 T\nEND": "1-2-1",
		"DOUBLE BRANCH IN AREA 1":                                   "1-2-1 + 2-1-B, 1-2-1 + 2-3-4-T, 2-1-B + 2-3-4-T",
		"BUSDOUBLE TIE FROM ZONE 3":                                 "",
		"BUSDOUBLE BRANCH IN SUBSYSTEM PICK":                        "1-5-1 + 5-6-@1",
		"PARALLEL BRANCH IN SUBSYSTEM HIGH":                         "1-2-1 + 2-1-B",
		block("DISCONNECT BUS 4") + block("DISCONNECT BUS 8"):       "C 1, C 1~2",
	} {
		var ids []string
		for _, c := range applied(t, every35, "a.con", text).Contingencies {
			ids = append(ids, c.ID)
		}
		if got := strings.Join(ids, ", "); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestMonitor(t *testing.T) {
	for text, want := range map[string]string{
		"MONITOR BRANCHES IN SUBSYSTEM PICK\nEND":                         "1-5-1 5-6-@1",
		"MONITOR LINES IN AREA 2\nMONITOR TIES FROM ZONE 3 TO ZONE 1":     "1-5-1 6-8-1 8-2-1 5-6-@1",
		"MONITOR BRANCH FROM BUS 3 TO BUS 6":                              "6-3-1",
		"BRANCHES\n1 2 B\n2,3,4,'T'\nEND\nEND":                            "2-1-B 2-3-4-T-w1 2-3-4-T-w2 2-3-4-T-w3",
		"MONITOR ALL BRANCHES":                                            "1-2-1 2-1-B 1-5-1 6-8-1 8-2-1 5-6-@1 2-3-4-T-w1 2-3-4-T-w2 2-3-4-T-w3 6-3-1",
		"MONITOR INTERFACE X RATING 9 MW\n1 2 1\nEND\nMONITOR LINE 1 5 1": "1-5-1",
	} {
		var ids []string
		for _, b := range applied(t, every35, "a.mon", text).Branches {
			if b.Monitored && b.Secured {
				ids = append(ids, b.ID)
			}
		}
		if got := strings.Join(ids, " "); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestOverriddenCellOutlastsMonitor(t *testing.T) {
	data := mustParse(t, pair(nil).text(33))
	edit(data, "branches", "1-2-1", "monitored=false")
	findSheet(data, "branches").Rows[0].Overrides = map[string]grid.Source{"monitored": {File: "branches.csv", Line: 2}}
	if err := apply(data, "a.mon", "MONITOR ALL BRANCHES"); err != nil {
		t.Fatal(err)
	}
	if b := validate(t, data).Branches; b[0].Monitored || !b[1].Monitored {
		t.Errorf("branches are %+v", b)
	}
}

func TestListWarnings(t *testing.T) {
	for _, tc := range []struct{ name, text, want string }{
		{"a.con", block("CLOSE BRANCH FROM BUS 5 TO BUS 6 CKT @2\nREMOVE LOAD A FROM BUS 2"),
			`a.con:2: "CLOSE BRANCH FROM BUS 5 TO BUS 6 CKT @2" is left out: a contingency only loses branches, links and units (2 in all)`},
		{"a.con", block("REMOVE SWSHUNT FROM BUS 3"), "loses no branch, link or unit, and is left out"},
		{"a.con", "SINGLE BRANCH IN AREA 9", "selects no bus"},
		{"a.con", "END", "a.con: lists no outage"},
		{"a.mon", "MONITOR VOLTAGE RANGE SUBSYSTEM PICK 0.9 1.1", "voltage limits are"},
		{"a.mon", "END", "leaves none monitored"},
		{"b.sub", "SUBSYSTEM B\nAREA 1\nKVRANGE 100 300\nEND", `b.sub:1: "SUBSYSTEM B" takes in every bus at its kV`},
	} {
		wantMention(t, applied(t, every35, tc.name, tc.text).Warnings, tc.want)
	}
}

func TestListFaults(t *testing.T) {
	repeated := pair(parts{"branch": lineA + "\n2,1,'1',0,0.1", "unit": "1,'1'\n1,'1'"}).text(33)
	for _, tc := range []struct{ raw, name, text, want string }{
		{pair(nil).text(33), "a.con", block("OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 9"),
			`a.con:2: "1-2-9" in contingency C 1 is not a known branch; name one of the circuits between these buses: 1, 2`},
		{repeated, "a.con", block("OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 1"), `a.con:2: "1-2-1" in contingency C 1 is ambiguous: it names 1-2-1 and 2-1-1`},
		{repeated, "a.con", block("REMOVE UNIT 1 FROM BUS 1"), `a.con:2: "G1-1" in contingency C 1 is ambiguous: it names G1-1 and G1-1~2`},
		{every35, "a.con", block("REMOVE UNIT 7 FROM BUS 1"), `a.con:2: "G1-7" in contingency C 1 is not a known unit`},
		{every35, "a.con", block("DISCONNECT BUS 99"), `a.con:2: "99" in contingency C 1 is not a known bus`},
		{every35, "a.con", block("BLOCK DC NONE"), `a.con:2: "NONE" in contingency C 1 is not a known DC line`},
		{every35, "a.con", block("OPNE BRANCH FROM BUS 1 TO BUS 2"), `a.con:2: "OPNE BRANCH FROM BUS 1 TO BUS 2" in contingency C 1 is not understood`},
		{every35, "a.con", block("OPEN BRANCH FROM BUS 1 TO BUS 2 CKT 1 TODAY"), `a.con:2: "OPEN BRANCH FROM BUS 1 TO BUS 2 CKT 1 TODAY" in`},
		{every35, "a.con", "CONTINGENCY A\nDISCONNECT BUS 4\n" + block("DISCONNECT BUS 8"), `a.con:1: "CONTINGENCY A" has no END`},
		{every35, "a.con", "SINGLE BRANCH IN SUBSYSTEM NONE", `a.con:1: "NONE" is not a known subsystem`},
		{chain(400), "a.con", "DOUBLE BRANCH IN AREA 1", `a.con:1: "DOUBLE BRANCH IN AREA 1" stands for over 200000 contingencies`},
		{every35, "a.mon", "MONITOR BRANCH FROM BUS 1 TO BUS 8", `a.mon:1: "1-8-1" is not a known branch`},
		{every35, "b.sub", "SUBSYSTEM B\nKVRANGE 100\nEND", `b.sub:2: "KVRANGE 100" lacks a number`},
		{every35, "b.sub", "SUBSYSTEM B\nAREA 1", `b.sub:1: "SUBSYSTEM B" has no END`},
		{every35, "a.txt", "", "a.txt: is not a list"},
	} {
		files := []textfile.File{{Path: tc.name, Text: tc.text}}
		data := mustParse(t, tc.raw)
		wantFault(t, ApplyLists(data, files), tc.want)
		if slices.Contains(findSheet(data, "branches").Columns, "secured") {
			t.Errorf("%s changed the case despite its fault", tc.text)
		}
	}
}
