package host_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

// studyRunner runs studies from the checkout, with the programs installed at root.
type studyRunner struct{ root string }

func (r studyRunner) command(t *testing.T, arguments ...string) *exec.Cmd {
	// No limit on CPU time, which a busy machine would make a matter of luck.
	cmd := exec.Command(filepath.Join(r.root, "bin", "gridwright"), append([]string{"run", "--out", t.TempDir(), "--cpu-limit", "0"}, arguments...)...)
	cmd.Dir, cmd.Env = testcase.Root(), append(os.Environ(), "GRIDWRIGHT_HOME="+t.TempDir())
	return cmd
}

func (r studyRunner) run(t *testing.T, arguments ...string) (stdout []byte) {
	t.Helper()
	var stderr bytes.Buffer
	cmd := r.command(t, arguments...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", arguments, err, stdout, &stderr)
	}
	return stdout
}

// example decodes what an example study returns.
func (r studyRunner) example(t *testing.T, name, argument string, answer any) {
	t.Helper()
	if err := json.Unmarshal(r.run(t, "--json", filepath.Join("scripts", "studies", name+".lua"), argument), answer); err != nil {
		t.Fatal(err)
	}
}

func writeStudy(t *testing.T, text string) (path string) {
	path = filepath.Join(t.TempDir(), "study.lua")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func agrees(got, want float64) bool { return math.Abs(got-want) <= 1e-6*math.Abs(want) }

func TestStandardModules(t *testing.T) {
	r := studyRunner{install(t)}
	for _, name := range []string{"contingencies", "scenarios", "candidates", "studies"} {
		t.Run(name, func(t *testing.T) { r.run(t, filepath.Join("scripts", "tests", name+"_test.lua")) })
	}
	t.Run("error_line", r.errorLine)
	t.Run("security_cost", r.securityCost)
	t.Run("double_outages", r.doubleOutages)
	t.Run("line_worth", r.lineWorth)
	t.Run("uncertain_load", r.uncertainLoad)
	t.Run("rts_growth", r.rtsGrowth)
	t.Run("loss_error", r.lossError)
	t.Run("tutorial", r.tutorial)
}

func (r studyRunner) errorLine(t *testing.T) {
	study := writeStudy(t, "local scenarios = require('gridwright.scenarios')\nscenarios.hours({ { load = 1 } }, { cuont = 1 })\n")
	output, err := r.command(t, study).CombinedOutput()
	if want := `study.lua:2: scenarios.hours: "cuont" is not a setting; `; err == nil || !bytes.Contains(output, []byte(want)) {
		t.Errorf("%v: %s; want %s", err, output, want)
	}
	caught := writeStudy(t, "local grow = require('gridwright.scenarios').grow\nprint(pcall(grow))\nprint(pcall(function()\ngrow()\nend))\n")
	if output := r.run(t, caught); !regexp.MustCompile(`study.lua:2: scenarios.grow: .*\n.*study.lua:4: scenarios.grow: `).Match(output) {
		t.Errorf("caught errors lack their lines: %s", output)
	}
}

// Garver's optima with redispatch, re-solved independently: 110 million intact and 180 million under N-1.
const garverIntact, garverSecure = 110e6, 180e6

func (r studyRunner) securityCost(t *testing.T) {
	var rows []struct{ Objective float64 }
	r.example(t, "security_cost", "cases/garver15", &rows)
	if len(rows) != 6 || !agrees(rows[0].Objective, garverIntact) || !agrees(rows[1].Objective, garverSecure) || rows[5].Objective <= garverSecure {
		t.Errorf("costs %v", rows)
	}
}

func (r studyRunner) doubleOutages(t *testing.T) {
	var answer struct {
		Single, Double float64
		Severities     []struct{ ID string }
	}
	r.example(t, "double_outages", "cases/garver15", &answer)
	if !agrees(answer.Single, garverSecure) || answer.Double <= answer.Single || len(answer.Severities) != 3 {
		t.Errorf("answer %+v", answer)
	}
}

// No single change improves an optimal plan.
func (r studyRunner) lineWorth(t *testing.T) {
	var answer map[string][]struct {
		ID         string
		Secure     bool
		NetBenefit float64 `json:"net_benefit"`
	}
	r.example(t, "line_worth", "cases/garver15", &answer)
	for name, sign := range map[string]float64{"take_one_out": -1, "put_one_in": 1} {
		if len(answer[name]) == 0 {
			t.Errorf("%s is empty", name)
		}
		for _, row := range answer[name] {
			if row.Secure && sign*row.NetBenefit >= 0 {
				t.Errorf("%s improves the plan: %+v", name, row)
			}
		}
	}
}

func (r studyRunner) uncertainLoad(t *testing.T) {
	var rows []struct {
		Cost float64 `json:"expected_cost"`
	}
	r.example(t, "uncertain_load", "cases/garver15", &rows)
	if len(rows) != 3 || rows[0].Cost <= rows[1].Cost || rows[1].Cost < rows[2].Cost*(1-1e-4) {
		t.Errorf("more scenarios should give cheaper plans: %v", rows)
	}
}

func (r studyRunner) rtsGrowth(t *testing.T) {
	var answer struct {
		Conditions []struct {
			Hours float64
			Load1 float64 `json:"load_1"`
			Load2 float64 `json:"load_2"`
			Load3 float64 `json:"load_3"`
			Wind  float64 `json:"wind_122"`
		}
		Growth []struct {
			Secure                bool
			Objective, Investment float64
		}
	}
	r.example(t, "rts_growth", testcase.Shared(t, "data/rts-gmlc"), &answer)
	var hours, peakMW, meanMW, windMW float64
	for _, c := range answer.Conditions {
		loadMW := 2850 * (c.Load1 + c.Load2 + c.Load3)
		hours, peakMW = hours+c.Hours, max(peakMW, loadMW)
		meanMW, windMW = meanMW+loadMW*c.Hours/8760, windMW+713.5*c.Wind*c.Hours/8760
	}
	// Summed from the published series by a separate program.
	if len(answer.Conditions) != 12 || !agrees(hours, 8760) || !agrees(peakMW, 8191.835957) || !agrees(meanMW, 4286.86235) || !agrees(windMW, 251.599863) {
		t.Errorf("%d conditions of %g hours: peak %g MW, mean %g MW, wind %g MW", len(answer.Conditions), hours, peakMW, meanMW, windMW)
	}
	rows := answer.Growth
	if len(rows) != 4 || rows[3].Investment <= rows[0].Investment {
		t.Fatalf("growth should call for more lines: %+v", rows)
	}
	for i, row := range rows {
		if !row.Secure || i > 0 && row.Objective <= rows[i-1].Objective {
			t.Errorf("step %d is insecure, or no dearer than the last: %+v", i, rows)
		}
	}
}

// lossError holds the estimate to the AC flow's losses, which reactive flows and voltages off 1 p.u. set apart.
func (r studyRunner) lossError(t *testing.T) {
	var rows []struct {
		EstimateMW float64 `json:"estimate_mw"`
		ACMW       float64 `json:"ac_mw"`
	}
	r.example(t, "loss_error", testcase.Shared(t, "data/rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m"), &rows)
	for _, row := range rows {
		if row.ACMW < 10 || math.Abs(row.EstimateMW/row.ACMW-1) > 0.05 {
			t.Errorf("%g MW are estimated, and %g MW lost", row.EstimateMW, row.ACMW)
		}
	}
	if len(rows) != 6 {
		t.Errorf("%d load levels have both figures, want 6", len(rows))
	}
}

// tutorial runs the page's Lua as one study, which must print what the page shows.
func (r studyRunner) tutorial(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testcase.Root(), "docs", "tutorial.md"))
	if err != nil {
		t.Fatal(err)
	}
	blocks := map[string]string{}
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		blocks[block[1]] += block[2]
	}
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if got := string(r.run(t, writeStudy(t, blocks["lua"]), "cases/garver15")); got == "" || words(got) != words(blocks["text"]) {
		t.Errorf("the tutorial prints\n%s\nand shows\n%s", got, blocks["text"])
	}
}
