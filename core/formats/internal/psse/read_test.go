package psse

import (
	_ "embed"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
)

//go:embed testdata/every35.raw
var every35 string

type values = map[string]float64

func split(a, b float64) values { return values{"1-2-1": a, "1-2-2": b} }

// transformer is the pair with a two-winding transformer for its second line.
func transformer(codes, impedance, first, second string) parts {
	return pair(parts{"branch": lineA, "transformer": strings.Join([]string{"1,2,0,'2'," + codes, impedance, first, second}, "\n")})
}

func threeWindings(status int) parts {
	return pair(parts{
		"bus": "1,'ONE',200,3\n2,'TWO',100,1\n3,'THREE',20,1", "branch": lineA,
		"transformer": fmt.Sprintf("1,2,3,'1',1,1,1,0,0,2,'T',%d\n0,0.1,100,0,0.1,100,0,0.1,100\n1\n1\n1", status),
	})
}

// The flows are worked out on paper: two paths share 100 MW in inverse proportion to x × tap.
func TestFlowsOfThePair(t *testing.T) {
	const w1, w2, w3 = "1-2-3-1-w1", "1-2-3-1-w2", "1-2-3-1-w3"
	for _, tc := range []struct {
		name    string
		file    parts
		want    values
		warning string
	}{
		{"plain", pair(nil), split(50, 50), ""},
		{"three windings on", threeWindings(1), values{"1-2-1": 50, w1: 50, w2: -50, w3: 0}, ""},
		{"third winding off", threeWindings(3), values{"1-2-1": 50, w1: 50, w2: -50}, ""},
		{"three windings off", threeWindings(0), values{"1-2-1": 100}, ""},
		{"second winding off", threeWindings(2), values{"1-2-1": 100, w1: 0, w3: 0}, ""},
		{"first winding off", threeWindings(4), values{"1-2-1": 100, w2: 0, w3: 0}, ""},
		{"own base without nominal kV", transformer("1,2,1", "0,0.1,50", "1,0", "1,0"), split(66.667, 33.333), ""},
		{"both ratios 1.1", transformer("1,1,1", "0,0.1,100", "1.1", "1.1"), split(54.751, 45.249), ""},
		{"ratios in kV", transformer("2,1,1", "0,0.1,100", "250", "100"), split(55.556, 44.444), ""},
		{"ratios in kV left out", transformer("2,1,1", "0,0.1", ",", ""), split(50, 50), ""},
		{"ratios of nominal kV", transformer("3,1,1", "0,0.1,100", "1,250", "1,0"), split(55.556, 44.444), ""},
		{"loss and magnitude", transformer("1,3,1", "3e6,0.1,50", "1", "1"), split(61.538, 38.462), ""}, // r 0.06, x 0.08 on 50 MVA
		{"phase shift", transformer("1,1,1", "0,0.1", "1,0,5.729578", "1"), split(100, 0), ""},          // 0.1 rad
		{"codes of 0", transformer("0,0,0", "0,0.1,50", "1", "1"), split(50, 50), "a.raw:14: a transformer's CW, CZ or CM of 0 is taken as 1"},
		{"two windings at STAT 2", transformer("1,1,1,0,0,2,'',2", "0,0.1", "1", "1"), values{"1-2-1": 100}, "neither 0 nor 1"},
		{"bus of type 0", pair(parts{"bus": "1,'ONE',200,3\n2,'TWO',100,0"}), split(50, 50), "a.raw:5: a bus of type 0"},
		{"repeated circuit", pair(parts{"branch": lineA + "\n" + lineA}), values{"1-2-1": 50, "1-2-1~2": 50}, "a.raw:13: a branch repeats"},
		{"machine on a load bus", pair(parts{"unit": pair(nil)["unit"] + "\n2,'1',40"}), split(50, 50), "a machine on a bus of type 1"},
		{"load in three parts", pair(parts{"load": "2,'1',1,1,1,20,0,50,0,30,0"}), split(50, 50), "constant-current"},
		{"load off", pair(parts{"load": "2,'1',1,1,1,100\n2,'2',0,1,1,70"}), split(50, 50), ""},
		{"shunt conductance", pair(parts{"shunt": "2,'1',1,10,0"}), split(55, 55), ""},
		{"line off", pair(parts{"branch": lineA + "\n1,2,'2',0,0.1,0,0,0,0,0,0,0,0,0"}), values{"1-2-1": 100}, ""},
		{"metered end and Fortran", pair(parts{"branch": lineA + "\n1,-2,2,,1.0D-1"}), split(50, 50), ""},
		{"DC line by power", pair(parts{"dc": "'DC',1,0,40,500\n1,1\n2,1"}), split(30, 30), "rated at its schedule"},
		{"DC line by current", pair(parts{"dc": "'DC',2,0,80,500\n1,1\n2,1"}), split(30, 30), ""},
		{"DC line blocked", pair(parts{"dc": "'DC',0,0,40,500\n1,1\n2,1"}), split(50, 50), ""},
		{"VSC line", pair(parts{"vsc": "'V',1,0\n1,1,1,300\n2,2,1,40"}), split(30, 30), ""},
	} {
		t.Run(tc.name, func(t *testing.T) {
			data := mustParse(t, tc.file.text(33))
			wantNear(t, flowsMW(t, data), tc.want, 1e-3)
			if tc.warning != "" {
				wantMention(t, data.Warnings, tc.warning)
			}
		})
	}
}

// pairIn is the pair in a version's own layout, with a line that is off, a transformer and shunts.
func pairIn(version int) string {
	const more = "0,0,0,0,0,0,0,0,0,"
	p := pair(parts{
		"bus": "1,'ONE',200,3,1,1,1,1,0\n2,'TWO',100,1,7,1,1,1,0", "shunt": "2,'1',1,4,30",
		"branch":      "1,2,'1',0,0.1,0,60,110,0,0,0,0,0,1\n1,-2,'3',0,0.1,0,60,110,0,0,0,0,0,0",
		"transformer": "1,2,0,'2'\n0,0.1,100\n1,0,0,60,110,0\n1,0",
		"switched":    "2,1,0,1,1.05,0.95,0,100,'',12,2,6",
	})
	if version == 30 {
		p["bus"] = "1,'ONE',200,3,0,0,1,1,1,0,1\n2,'TWO',100,1,4,30,7,1,1,0,1"
	}
	if version <= 31 {
		p["switched"] = "2,1,1.05,0.95,0,100,'',12,2,6"
	}
	if version >= 34 {
		p["branch"] = "1,2,'1',0,0.1,0,'A',60,110,0," + more + "0,0,0,0,1\n1,2,'3',0,0.1,0,'C',60,110,0," + more + "0,0,0,0,0"
	}
	if version == 35 {
		p["unit"], p["switched"] = "1,'1',100,0,300,-300,1,0,0,100,0,1,0,0,1,1,100,500,0", "2,'1',1,0,1,1.05,0.95,0,0,100,'',12,1,2,6"
	}
	return p.text(version)
}

func wantPair(t *testing.T, text string) {
	t.Helper()
	data := mustParse(t, text)
	wantNear(t, flowsMW(t, data), split(52, 52), 1e-9)
	wantCells(t, rowOf(t, data, "buses", "2"), values{"region": 7, "voltage_pu": 1, "shunt_mw": 4, "shunt_mvar": 42})
	wantCells(t, rowOf(t, data, "generators", "G1-1"), values{"pmax_mw": 500, "pmin_mw": 0, "base_mva": 100})
	for _, id := range []string{"1-2-1", "1-2-2"} {
		wantCells(t, rowOf(t, data, "branches", id), values{"rating_mw": 60, "emergency_mw": 110})
	}
}

func TestEveryVersionGivesTheSameNetwork(t *testing.T) {
	for version := 30; version <= 35; version++ {
		t.Run(fmt.Sprint(version), func(t *testing.T) {
			wantPair(t, pairIn(version))
			for _, target := range []int{33, 35} {
				text, _ := write(t, mustParse(t, pairIn(version)), target)
				wantPair(t, text)
			}
		})
	}
}

func TestFraming(t *testing.T) {
	plain := pairIn(33)
	for name, text := range map[string]string{
		"blanks and no Q":      strings.TrimSuffix(strings.ReplaceAll(plain, ",", " "), "Q\n"),
		"tabs":                 strings.ReplaceAll(plain, ",", "\t"),
		"double quotes":        strings.ReplaceAll(plain, "'", `"`),
		"comments":             strings.ReplaceAll(plain, "\n0 /", " / it's, 1\n@! 1,2\n\n0 /"),
		"Q for the last zeros": strings.Split(plain, "0 / end of switched")[0] + "Q\n\x1a",
		"30 by its comment":    strings.Replace(pairIn(30), ", 30, 0, 1, 60.0", " / PSS/E-30.3 MON", 1),
		"30 by its buses":      strings.Replace(pairIn(30), ", 30, 0, 1, 60.0", "", 1),
		"no system-wide data":  strings.Replace(pairIn(34), "0 / end of system\n", "", 1),
		"no switching devices": strings.Replace(pairIn(34), "\n0 / end of switch\n", ", BEGIN TRANSFORMER DATA\n", 1),
	} {
		t.Run(name, func(t *testing.T) { wantPair(t, text) })
	}
}

func TestNamesSurvive(t *testing.T) {
	data := mustParse(t, pair(parts{"bus": "1,'N/S, EAST',200,3\n2,'L'ILE',100,1"}).text(33))
	wantNear(t, flowsMW(t, data), split(50, 50), 1e-9)
	if a, b := rowOf(t, data, "buses", "1").text("name"), rowOf(t, data, "buses", "2").text("name"); a != "N/S, EAST" || b != "L'ILE" {
		t.Errorf("names are %q and %q", a, b)
	}
}

func TestEveryKindOfRecord(t *testing.T) {
	data := mustParse(t, every35)
	validate(t, data)
	// The star by hand: resistances from the losses, and reactances from the magnitudes, on 100 MVA.
	x12, x23, x31 := math.Sqrt(0.12*0.12-0.001*0.001)/2, math.Sqrt(0.1*0.1-0.0018*0.0018)*2, math.Sqrt(0.14*0.14-0.0016*0.0016)*2
	t1, t2 := 1.02*220/230, 0.99*118/115
	cosine := 250 / (1.350474474 * 230 * 1.02 * 0.9)
	for _, tc := range []struct {
		table, id string
		want      values
	}{
		{"buses", "2", values{"load_mw": 40 + 9.8 + 5*0.9604, "load_mvar": 10 + 1.96 + 0.9604}},
		{"buses", "3", values{"load_mw": 100, "load_mvar": 25, "shunt_mw": 1.5, "shunt_mvar": 35}},
		{"buses", "4", values{"shunt_mvar": 0}},
		{"buses", "star-2-3-4-T", values{"voltage_pu": 0.99, "angle_deg": -4, "region": 1}},
		{"generators", "G1-1", values{"regulated_bus": 2, "pmax_mw": 400, "pmin_mw": 20, "voltage_pu": 1.02}},
		{"generators", "G5-W", values{"qmin_mvar": -30, "qmax_mvar": 30}},
		{"branches", "1-2-1", values{"from_shunt_mw": 0.1, "from_shunt_mvar": -20, "to_shunt_mw": 0.2, "to_shunt_mvar": -30, "rating_c_mw": 240}},
		{"branches", "5-6-@1", values{"x_pu": 0.0001, "emergency_mw": 330}},
		{"branches", "2-3-4-T-w1", values{
			"x_pu": (x12 + x31 - x23) / 2, "tap": 235.0 / 230, "from_shunt_mw": 0.05, "from_shunt_mvar": -math.Sqrt(0.64 - 0.0025),
		}},
		{"branches", "2-3-4-T-w2", values{"x_pu": (x12 + x23 - x31) / 2, "r_pu": (0.0005 + 0.0036 - 0.0032) / 2}},
		{"branches", "2-3-4-T-w3", values{"x_pu": (x23 + x31 - x12) / 2, "shift_deg": -30, "rating_mw": 50}},
		{"branches", "6-3-1", values{"x_pu": 0.1 * t2 * t2 * 1.1, "tap": t1 / t2}}, // the table gives 1.1 at 5 degrees
		{"links", "dc-1-3-1", values{"p_mw": 25, "rating_mw": 25, "from_mvar": -25 * math.Tan(math.Acos(cosine))}},
		{"links", "dc-2-5-1", values{"p_mw": -12, "rating_mw": 70, "from_voltage_pu": 0.98, "from_qmax_mvar": 30, "to_mvar": -9}},
	} {
		wantCells(t, rowOf(t, data, tc.table, tc.id), tc.want)
	}
	wantMention(t, data.Warnings, "multi-terminal", "FACTS", "GNE device is not modelled (1 in all)", "induction", "substation", "transfer",
		"interchange is not enforced (2 in all)", "switched shunt", "automatic control is not modelled: its ratio and angle stay as stored (2 in all)",
		"distributed generation", "VSC DC line's losses", "multi-section")
}

func TestRatingSets(t *testing.T) {
	data, err := Parse(textfile.File{Path: "a.raw", Text: every35}, [2]int{3, 4})
	if err != nil {
		t.Fatal(err)
	}
	for _, version := range []int{33, 35} {
		text, _ := write(t, data, version)
		again, err := Parse(textfile.File{Text: text}, map[int][2]int{33: {1, 2}, 35: {3, 4}}[version])
		if err != nil {
			t.Fatal(err)
		}
		wantCells(t, rowOf(t, again, "branches", "1-2-1"), values{"rating_mw": 240, "emergency_mw": 260})
	}
	_, err = Parse(textfile.File{Path: "a.raw", Text: pairIn(33)}, [2]int{3, 4})
	wantFault(t, err, "a.raw:1: version 33 has no rating sets [3 4]; pick ratings from 1 to 3")
}

func TestFaults(t *testing.T) {
	plain := pair(nil).text(33)
	for _, tc := range []struct{ text, want string }{
		{"", "a.raw: is empty"},
		{"id,load_mw\n1,2\n", `a.raw:1: "id" does not start a RAW file`},
		{"1" + plain[1:], "a.raw:1: holds changes to another case"},
		{strings.Replace(plain, "33", "36", 1), `a.raw:1: "36" is not a RAW version that can be read; save the case in a version from 30 to 35`},
		{strings.Replace(plain, "100.0", "0", 1), `a.raw:1: column SBASE: "0" is not positive`},
		{strings.Replace(plain, "first title\n\n", "", 1), "a.raw:2: has a bus record where a title belongs"},
		{strings.Replace(pairIn(35), "first title\n\n", "", 1), "a.raw:3: has a bus record where a title belongs"},
		{strings.Split(plain, lineB)[0], "a.raw:12: ends inside the branch data"},
		{strings.Replace(plain, "Q", "1,2\nQ", 1), "a.raw:29: has a record after the last section of version 33"},
		{strings.Replace(plain, "0 / end of transformer", "1,2,0\n0,0.1\nQ", 1), "a.raw:15: the file ends inside this transformer record"},
		{strings.Replace(plain, "'TWO'", "'TWO", 1), `a.raw:5: "'TWO,100,1" lacks its closing quote`},
		{parts{}.text(33), "a.raw:1: has no bus records"},
		{pair(parts{"bus": "1,'A',1,3\n2,'B',1,5"}).text(33), `a.raw:5: column IDE: "5" is out of range in this bus record; give a whole number from 0 to 4`},
		{pair(parts{"bus": "1\n2\n2"}).text(33), `a.raw:6: column I: "2" repeats the number of line 5`},
		{pair(parts{"branch": "1,9,'1',0,0.1\n1,2,'1',0,NaN\n1,2,'2'"}).text(33),
			`a.raw:12: column J: "9" is not a known bus in this branch record; correct the number or add the bus` + "\n" +
				`a.raw:13: column X: "NaN" is not a number in this branch record; correct it, or check that the record is laid out as in version 33` + "\n" +
				"a.raw:14: column X: is missing"},
		{transformer("4,1,1", "0,0.1", "1", "1").text(33), `a.raw:14: column CW: "4" is out of range`},
		{transformer("1,2,1", "0,0.1,0", "1", "1").text(33), `a.raw:15: column SBASE1-2: "0" is not positive`},
		{transformer("1,3,1", "9e7,0.1", "1", "1").text(33), `a.raw:15: column X1-2: "0.1" is below the resistance`},
		{transformer("1,1,1", "0,0.1", "1", "0").text(33), `a.raw:17: column WINDV2: "0" is not positive`},
		{strings.Replace(transformer("2,1,1", "0,0.1", "250", "100").text(33), "200", "0", 1), `a.raw:14: column I: "1" has no base voltage`},
		{pair(parts{"vsc": "'V',1,0\n1,2,1,5\n2,2,1,5"}).text(33), `a.raw:20: column TYPE2: "2" equals TYPE1`},
	} {
		_, err := parseText(tc.text)
		wantFault(t, err, tc.want)
	}
}

// chain is a file with a load, a unit, a line and a transformer for each bus.
func chain(buses int) string {
	var bus, load, unit, branch, transformer strings.Builder
	for i := 1; i <= buses; i++ {
		next := i%buses + 1
		fmt.Fprintf(&bus, "\n%d,'BUS %d',230.0,2,1,1,1,1.01234,-12.3456,1.1,0.9,1.1,0.9", i, i)
		fmt.Fprintf(&load, "\n%d,'1',1,1,1,12.345,3.456,0,0,0,0,1,1", i)
		fmt.Fprintf(&unit, "\n%d,'1',12.345,0,300,-300,1.01,0,100,0,1,0,0,1,1,100,500,0", i)
		fmt.Fprintf(&branch, "\n%d,%d,'1',0.00123,0.0456,0.0789,200,220,240,0,0,0,0,1,1,12.5", i, next)
		fmt.Fprintf(&transformer, "\n%d,%d,0,'2',1,1,1,0,0,2,'T',1\n0.001,0.1,100\n1.025,0,0,200,220,240\n1,0", i, next)
	}
	return parts{"bus": bus.String(), "load": load.String(), "unit": unit.String(), "branch": branch.String(), "transformer": transformer.String()}.text(33)
}

func TestMemoryIsLinear(t *testing.T) {
	allocated := func(buses int) float64 {
		text := chain(buses)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustParse(t, text)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if ratio := allocated(5000) / allocated(500); ratio > 12 {
		t.Errorf("ten times the buses take %.1f times the memory", ratio)
	}
}

func BenchmarkParse(b *testing.B) {
	for _, buses := range []int{5000, 50000} {
		b.Run(fmt.Sprint(buses), func(b *testing.B) {
			text := chain(buses)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				mustParse(b, text)
			}
		})
	}
}
