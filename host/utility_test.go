package host_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

func TestUtilityStudy(t *testing.T) {
	root := install(t)
	t.Run("manual", func(t *testing.T) { desk{t, root, t.TempDir()}.followManual() })
	t.Run("500 buses", func(t *testing.T) { desk{t, root, t.TempDir()}.studyCompetitionCase() })
}

// desk runs the installation at root in a working folder.
type desk struct {
	*testing.T
	root, folder string
}

// followManual runs the commands of the manual's page, which must print the lines that it shows.
func (d desk) followManual() {
	page, err := os.ReadFile(filepath.Join(testcase.Root(), "docs", "utility-study.md"))
	d.must(err)
	d.must(os.CopyFS(filepath.Join(d.folder, "cases", "riverside"), os.DirFS(filepath.Join(testcase.Root(), "cases", "riverside"))))
	steps := regexp.MustCompile("(?m)^\\$ gridwright (.*)\n((?:[^$`].*\n)*)").FindAllStringSubmatch(string(page), -1)
	if len(steps) == 0 {
		d.Fatal("the page has no commands")
	}
	for _, step := range steps {
		stdout, stderr := d.run(strings.Fields(step[1])...)
		for line := range strings.Lines(step[2]) {
			if strings.TrimSpace(line) != "…" && !strings.Contains(words(stderr+stdout), words(line)) {
				d.Errorf("%s does not print %q:\n%s%s", step[1], line, stderr, stdout)
			}
		}
	}
}

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

// projects double five of the six branches that 10% of growth overloads.
var projects = [][]string{
	{"A", "247", "246", "0.068", "460", "1500000"},
	{"B", "300", "478", "0.08", "220", "700000"},
	{"C", "221", "478", "0.029", "220", "500000"},
	{"D", "87", "141", "0.018", "520", "300000"},
	{"E", "475", "269", "0.034", "190", "250000"},
}

// studyCompetitionCase goes from a public RAW file, its contingencies and a workbook to a RAW file that holds the plan.
func (d desk) studyCompetitionCase() {
	source := testcase.Shared(d, "data/psse/goc/scenario_02")
	d.must(os.CopyFS(filepath.Join(d.folder, "case"), os.DirFS(source)))
	d.write("case/case.toml", "network = 'case.raw'\nfiles = ['case.con', 'study.xlsx']\n[options]\ndispatch = 'stored'\noverload_cost = 10000\n")
	d.writeWorkbook(filepath.Join(source, "case.raw"), 1.1)

	solved := d.result("solve", "sctep", "case", "--out", "study")
	if least := d.leastOfAllPlans(); solved.Status != "optimal" || len(solved.Plan) == 0 || math.Abs(solved.Objective-least) > 1e-6*least {
		d.Fatalf("solve is %s at %v with %v, and the best of all plans costs %v", solved.Status, solved.Objective, solved.Plan, least)
	}
	checked := d.result("check", "case", "--plan", "study/result.json")
	planned := d.result("flow", "case", "--plan", "study/plan.csv", "--set", "outages=branches")
	d.wantSame("violations of check", checked.excessMW(), solved.excessMW())
	d.wantSame("violations of flow", planned.excessMW(), solved.excessMW())

	d.run("convert", "case", "planned.raw", "--plan", "study/plan.csv")
	d.wantSame("flows of the RAW file", d.result("flow", "planned.raw", "--set", "dispatch=stored").corridorMW(), planned.corridorMW())

	// With more growth the units cannot make up for the loss of the largest.
	d.writeWorkbook(filepath.Join(source, "case.raw"), 1.15)
	if r := d.result("solve", "sctep", "case"); r.Status != "infeasible" {
		d.Errorf("15%% of growth is %s", r.Status)
	}
}

func (d desk) writeWorkbook(network string, growth float64) {
	c, err := formats.Load(network)
	d.must(err)
	loads := grid.Table{Name: "buses", Columns: []string{"id", "load_mw"}}
	for _, bus := range c.Buses {
		loads.Rows = append(loads.Rows, grid.Row{Cells: []string{bus.ID, fmt.Sprint(bus.LoadMW * growth)}})
	}
	candidates := grid.Table{Name: "candidate_branches", Columns: strings.Fields("id from to x_pu rating_mw annual_cost")}
	for _, cells := range projects {
		candidates.Rows = append(candidates.Rows, grid.Row{Cells: cells})
	}
	_, err = formats.Write(filepath.Join(d.folder, "case", "study.xlsx"), &grid.Data{Name: "study", BaseMVA: c.BaseMVA, Tables: []grid.Table{loads, candidates}})
	d.must(err)
}

func (d desk) leastOfAllPlans() float64 {
	least := math.Inf(1)
	for chosen := range 1 << len(projects) {
		rows := []string{"id,count"}
		for i, project := range projects {
			rows = append(rows, fmt.Sprintf("%s,%d", project[0], chosen>>i&1))
		}
		d.write("trial.csv", strings.Join(rows, "\n"))
		if r := d.result("check", "case", "--plan", "trial.csv"); r.Status == "feasible" {
			least = min(least, r.Objective)
		}
	}
	return least
}

type studyResult struct {
	Status    string
	Objective float64
	Plan      map[string]int
	Tables    struct {
		Violations []struct {
			Contingency, Element string
			ExcessMW             float64 `json:"excess_mw"`
		}
		Branches []struct {
			From, To string
			FlowMW   float64 `json:"flow_mw"`
		}
	}
}

func (r studyResult) excessMW() map[string]float64 {
	excess := map[string]float64{}
	for _, v := range r.Tables.Violations {
		excess[v.Element+" after "+v.Contingency] = v.ExcessMW
	}
	return excess
}

// corridorMW sums the flows between each two buses, since a built circuit has another id in a RAW file.
func (r studyResult) corridorMW() map[string]float64 {
	flows := map[string]float64{}
	for _, b := range r.Tables.Branches {
		flows[b.From+"-"+b.To] += b.FlowMW
	}
	return flows
}

func (d desk) wantSame(what string, got, want map[string]float64) {
	d.Helper()
	if len(got) != len(want) || len(want) == 0 {
		d.Errorf("%s: %d rows, want %d and more than none", what, len(got), len(want))
	}
	for key, mw := range want {
		if other, found := got[key]; !found || math.Abs(other-mw) > 1e-4 {
			d.Errorf("%s: %s has %v MW, want %v", what, key, other, mw)
		}
	}
}

func (d desk) result(args ...string) (r studyResult) {
	d.Helper()
	stdout, _ := d.run(append(args, "--json")...)
	d.must(json.Unmarshal([]byte(stdout), &r))
	return r
}

// run accepts exit status 3, which every plan that leaves an overload has.
func (d desk) run(args ...string) (stdout, stderr string) {
	d.Helper()
	var messages bytes.Buffer
	cmd := exec.Command(filepath.Join(d.root, "bin", "gridwright"), args...)
	cmd.Dir, cmd.Stderr = d.folder, &messages
	cmd.Env = append(os.Environ(), "GRIDWRIGHT_HOME="+filepath.Join(d.root, "home"))
	if built := filepath.Join(testcase.Root(), "build", "highs", "lib"); os.Getenv("GRIDWRIGHT_HIGHS") == "" && exists(built) {
		cmd.Env = append(cmd.Env, "GRIDWRIGHT_HIGHS="+built)
	}
	output, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 3) {
		d.Fatalf("%v: %v\n%s", args, err, &messages)
	}
	return string(output), messages.String()
}

func (d desk) write(name, text string) {
	d.must(os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o600))
}

func (d desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}
