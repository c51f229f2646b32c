package ac

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// tables holds a case's CSV text by table, with white space between the rows.
type tables map[string]string

func (text tables) parse(t testing.TB) *grid.Case {
	t.Helper()
	data := &grid.Data{Name: "test", BaseMVA: 100}
	for name, rows := range text {
		lines := strings.Fields(rows)
		table := grid.Table{Name: name, Columns: strings.Split(lines[0], ",")}
		for i, line := range lines[1:] {
			table.Rows = append(table.Rows, grid.Row{Source: grid.Source{File: name + ".csv", Line: i + 2}, Cells: strings.Split(line, ",")})
		}
		data.Tables = append(data.Tables, table)
	}
	c, err := grid.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func load(t testing.TB, name string) *grid.Case {
	t.Helper()
	c, err := formats.Load(testcase.Shared(t, "data/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func withOutages(outages string) Request {
	request := Request{Rules: grid.DefaultRules(), Threads: 1}
	request.Rules.Outages = outages
	return request
}

func intactOnly() Request { return withOutages(grid.OutagesNone) }

func analyse(t testing.TB, c *grid.Case, request Request) *Report {
	t.Helper()
	report, err := Analyse(t.Context(), c, request)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func solved(t testing.TB, c *grid.Case, request Request) *Flow {
	t.Helper()
	report := analyse(t, c, request)
	if report.Intact == nil {
		t.Fatal("the intact network does not converge")
	}
	return report.Intact
}

func near(t testing.TB, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.9g, want %.9g", what, got, want)
	}
}

// wantViolations takes each as contingency/element/kind.
func wantViolations(t *testing.T, report *Report, want ...string) {
	t.Helper()
	var got []string
	for _, v := range report.Violations {
		got = append(got, v.Contingency+"/"+v.Element+"/"+string(v.Kind))
	}
	if !slices.Equal(got, want) {
		t.Errorf("violations = %v, want %v", got, want)
	}
}

func wantWarning(t *testing.T, report *Report, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(report.Warnings, "\n"), text) {
		t.Errorf("warnings = %q, want one with %q", report.Warnings, text)
	}
}
