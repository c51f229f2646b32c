package host_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

var featureHeadings = map[string]string{
	"Years": grid.FeatureYears, "Project rules": grid.FeatureProjectRules, "Candidate links": grid.FeatureCandidateLinks,
	"Storage": grid.FeatureStorage, "Interfaces": grid.FeatureInterfaces, "Changes": grid.FeatureChanges,
	"Policy limits": grid.FeaturePolicy, "Losses": grid.FeatureLineLosses,
}

func TestTheManualSaysWhatEachMethodHonours(t *testing.T) {
	root := install(t)
	cmd := exec.Command(filepath.Join(root, "bin", "gridwright"), "methods", "--json")
	cmd.Env = append(os.Environ(), "GRIDWRIGHT_HOME="+t.TempDir())
	listing, err := cmd.Output()
	var methods []struct {
		Name     string
		Features []string
	}
	if err != nil || json.Unmarshal(listing, &methods) != nil || len(methods) == 0 {
		t.Fatalf("methods --json: %v\n%s", err, listing)
	}
	table := firstTable(t, "horizon.md")
	if len(table[0]) != 1+len(featureHeadings) {
		t.Fatalf("the table's headings are %q", table[0])
	}
	for _, m := range methods {
		row := slices.IndexFunc(table, func(cells []string) bool { return strings.Contains(cells[0], "`"+m.Name+"`") })
		if row < 0 && len(m.Features) > 0 {
			t.Errorf("the table lacks %s", m.Name)
		}
		for j := 1; row >= 0 && j < len(table[0]); j++ {
			if declared := slices.Contains(m.Features, featureHeadings[table[0][j]]); declared != (table[row][j] == "yes") {
				t.Errorf("%s, %s: the table says %s, but that it is declared is %t", m.Name, table[0][j], table[row][j], declared)
			}
		}
	}
}

// firstTable gives the cells of the first table on a page of the manual.
func firstTable(t *testing.T, page string) (rows [][]string) {
	text, err := os.ReadFile(filepath.Join(testcase.Root(), "docs", page))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "|") {
			rows = append(rows, strings.Split(strings.Trim(line, "| \r\n"), " | "))
		} else if rows != nil {
			return rows
		}
	}
	t.Fatalf("%s has no table", page)
	return nil
}
