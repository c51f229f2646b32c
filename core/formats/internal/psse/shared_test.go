package psse

import (
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/matpower"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

const rtsRAW = "rts-gmlc/FormattedData/PSSE/RTS-GMLC.RAW"

func readFile(t *testing.T, path string) textfile.File {
	t.Helper()
	file, err := textfile.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func readShared(t *testing.T, name string) *grid.Data {
	t.Helper()
	parse := Parse
	if strings.HasSuffix(name, ".m") {
		parse = matpower.Parse
	}
	data, err := parse(readFile(t, testcase.Shared(t, "data/"+name)), [2]int{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPublicFilesLoadAndAreWrittenBack(t *testing.T) {
	paths := []string{testcase.Shared(t, "data/"+rtsRAW)}
	for _, pattern := range []string{"*/*.raw", "*/*/*.raw"} {
		found, _ := filepath.Glob(filepath.Join(testcase.Shared(t, "data/psse"), pattern))
		paths = append(paths, found...)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			source := readFile(t, path).Text
			data := mustParse(t, source)
			t.Log(strings.Join(validate(t, data).Warnings, "\n"))
			if text, _ := write(t, data, 0); !strings.Contains(path, "WECC") && len(changedLines(source, text)) > 0 { // that one is version 34
				t.Errorf("lost lines: %q", changedLines(source, text))
			}
			for _, version := range []int{33, 35} {
				text, _ := write(t, data, version)
				wantNear(t, flowsMW(t, mustParse(t, text)), flowsMW(t, data), 1e-9)
			}
			dropSource(data)
			text, _ := write(t, data, 0)
			wantSameFlows(t, data, text)
		})
	}
}

// corridorsMW sums the flows from the lower to the higher bus, as twins differ in circuit ids and directions.
func corridorsMW(t *testing.T, data *grid.Data) values {
	c, sums := validate(t, data), values{}
	for i, flowMW := range analyse(t, c, "none").FlowMW {
		from, to := c.Buses[c.Branches[i].From].ID, c.Buses[c.Branches[i].To].ID
		if from > to {
			from, to, flowMW = to, from, -flowMW
		}
		sums[from+"-"+to] += flowMW
	}
	return sums
}

func TestTwinsGiveTheSameFlows(t *testing.T) {
	twins := map[string]string{
		rtsRAW:                               "rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m",
		"psse/powsybl/IEEE_14_bus_rev35.raw": "psse/powsybl/IEEE_14_bus.raw",
	}
	for _, name := range []string{"case5", "case14", "case30", "frankenstein_00"} {
		twins["psse/powermodels/"+name+".raw"] = "psse/powermodels/" + name + ".m"
	}
	for raw, twin := range twins {
		t.Run(filepath.Base(raw), func(t *testing.T) {
			wantNear(t, corridorsMW(t, readShared(t, raw)), corridorsMW(t, readShared(t, twin)), 1e-3)
		})
	}
}

func TestMATPOWERCasesKeepFlowsAndIDs(t *testing.T) {
	for _, name := range []string{"pglib/pglib_opf_case300_ieee.m", "pglib/pglib_opf_case500_goc.m", "matpower/case_RTS_GMLC.m", "tep/powermodels/case5_tnep.m"} {
		for _, version := range []int{33, 35} {
			t.Run(fmt.Sprint(filepath.Base(name), version), func(t *testing.T) {
				data := readShared(t, name)
				text, notes := write(t, data, version)
				wantNear(t, flowsMW(t, mustParse(t, text)), flowsMW(t, data), 1e-6)
				wantMention(t, notes, "RAW cannot hold")
			})
		}
	}
}

// mismatchesMVA is what each bus lacks at the stored voltages, by the π model of each branch.
func mismatchesMVA(data *grid.Data) map[string]complex128 {
	lacking, voltage := map[string]complex128{}, map[string]complex128{}
	power := func(r row, p, q string) complex128 { return complex(r.number(p, 0), r.number(q, 0)) }
	shunt := func(r row, prefix, bus string) complex128 {
		return cmplx.Conj(power(r, prefix+"shunt_mw", prefix+"shunt_mvar")) * voltage[bus] * cmplx.Conj(voltage[bus])
	}
	for bus := range findSheet(data, "buses").all {
		id := bus.text("id")
		voltage[id] = cmplx.Rect(bus.number("voltage_pu", 1), bus.number("angle_deg", 0)*math.Pi/180)
		lacking[id] = power(bus, "load_mw", "load_mvar") + shunt(bus, "", id)
	}
	for unit := range findSheet(data, "generators").all {
		if unit.inService() {
			lacking[unit.text("bus")] -= power(unit, "p_mw", "q_mvar")
		}
	}
	for b := range findSheet(data, "branches").all {
		if from, to := b.text("from"), b.text("to"); b.inService() {
			near, far := voltage[from]/cmplx.Rect(tapOf(b), b.number("shift_deg", 0)*math.Pi/180), voltage[to]
			series, charging := (near-far)/impedanceOf(b), complex(0, b.number("b_pu", 0)/2)
			lacking[from] += scaled(near*cmplx.Conj(series+charging*near), data.BaseMVA) + shunt(b, "from_", from)
			lacking[to] += scaled(far*cmplx.Conj(charging*far-series), data.BaseMVA) + shunt(b, "to_", to)
		}
	}
	return lacking
}

// These files hold states that other programs solved, so our columns must balance each bus, up to the files' rounding.
// Most of the WECC file's load is constant-current or constant-admittance.
func TestStoredStatesBalance(t *testing.T) {
	const added = 500 + 100i // constant-power load that the stored state of four buses does not cover
	for _, tc := range []struct {
		name         string
		toleranceMVA float64
		lackingMVA   map[string]complex128
	}{
		{"psse/powsybl/IEEE_14_bus_rev35.raw", 0.1, nil},
		{"psse/gridpack/240busWECC_2018_PSS_fixedshunt.raw", 5, map[string]complex128{"1002": added, "1003": added, "1004": added, "1101": added}},
	} {
		for bus, lackingMVA := range mismatchesMVA(readShared(t, tc.name)) {
			if !(cmplx.Abs(lackingMVA-tc.lackingMVA[bus]) <= tc.toleranceMVA) {
				t.Errorf("%s: bus %s lacks %.2f MVA", tc.name, bus, lackingMVA)
			}
		}
	}
}

func TestPublicContingencyFiles(t *testing.T) {
	for folder, want := range map[string]int{"scenario_01": 2, "scenario_02": 377} { // as the data's README counts them
		data := readShared(t, "psse/goc/"+folder+"/case.raw")
		if err := ApplyLists(data, []textfile.File{readFile(t, testcase.Shared(t, "data/psse/goc/"+folder+"/case.con"))}); err != nil {
			t.Fatal(err)
		}
		if got := len(validate(t, data).Contingencies); got != want {
			t.Errorf("%s has %d contingencies, want %d", folder, got, want)
		}
	}
}
