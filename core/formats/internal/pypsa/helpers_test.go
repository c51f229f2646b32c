package pypsa_test

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/formats/internal/pypsa"
	"github.com/gridwright/gridwright/core/grid"
)

// files are the tables of a folder, by name without the extension.
type files map[string]string

// pair is a 500 MW unit that feeds 100 MW over two lines of 0.1 p.u.
var pair = files{
	"buses":      "name,v_nom\n1,100\n2,100\n",
	"lines":      "name,bus0,bus1,x,s_nom\nA,1,2,10,100\nB,1,2,10,100\n",
	"loads":      "name,bus,p_set\ntown,2,100\n",
	"generators": "name,bus,p_nom,marginal_cost\nG,1,500,10\n",
}

// pairWith saves the pair with some files added or replaced.
func pairWith(t *testing.T, changes files) string {
	t.Helper()
	all := maps.Clone(pair)
	maps.Copy(all, changes)
	return save(t, all)
}

func save(t *testing.T, all files) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range all {
		if err := os.WriteFile(filepath.Join(folder, name+".csv"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func load(t *testing.T, folder string) *grid.Case {
	t.Helper()
	data, err := pypsa.Read(folder)
	if err != nil {
		t.Fatal(err)
	}
	return parse(t, data)
}

func parse(t *testing.T, data *grid.Data) *grid.Case {
	t.Helper()
	c, err := grid.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func analyse(t *testing.T, c *grid.Case, condition int, outages string) *flow.Report {
	t.Helper()
	rules := grid.DefaultRules()
	rules.Outages = outages
	report, err := flow.Analyse(t.Context(), c, flow.Request{Condition: condition, Rules: rules, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func flowsMW(t *testing.T, c *grid.Case, condition int) map[string]float64 {
	t.Helper()
	flows := map[string]float64{}
	for i, flowMW := range analyse(t, c, condition, grid.OutagesNone).FlowMW {
		flows[c.Branches[i].ID] = flowMW
	}
	return flows
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-3+1e-9*min(math.Abs(a), math.Abs(b))
}

func wantFlows(t *testing.T, got, want map[string]float64) {
	t.Helper()
	if !maps.EqualFunc(got, want, near) {
		t.Errorf("flows = %v, want %v", got, want)
	}
}

func wantMention(t *testing.T, lines []string, part string) {
	t.Helper()
	if text := strings.Join(lines, "\n"); !strings.Contains(text, part) {
		t.Errorf("no %q in:\n%s", part, text)
	}
}
