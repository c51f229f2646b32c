package risk

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// tables is a case folder, with a space for each line break.
type tables map[string]string

func (base tables) with(changes tables) tables {
	changed := maps.Clone(base)
	maps.Copy(changed, changes)
	return changed
}

func (base tables) load(t *testing.T) *grid.Case {
	t.Helper()
	folder := t.TempDir()
	for name, text := range base {
		if err := os.WriteFile(filepath.Join(folder, name+".csv"), []byte(strings.ReplaceAll(text, " ", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c, err := formats.Load(folder)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func defaults(t *testing.T, weights string) options {
	t.Helper()
	o, err := option.Decode[options](nil)
	if err != nil {
		t.Fatal(err)
	}
	o.Weights, o.Gap, o.Threads = weights, 1e-7, 1
	return o
}

var silent = method.ProgressFunc(func(method.Step) {})

// run solves to a proof, or evaluates a plan.
func run(t *testing.T, c *grid.Case, o options, plan *grid.Plan) method.Result {
	t.Helper()
	result, err := solve(t.Context(), method.Request[options]{Case: c, Options: o, Plan: plan}, silent)
	if err != nil {
		t.Fatalf("%s: %v", o.Algorithm, err)
	}
	for _, chart := range result.Charts {
		if err := chart.Validate(result.Tables[slices.IndexFunc(result.Tables, func(t method.Table) bool { return t.Name == chart.Table })]); err != nil {
			t.Error(err)
		}
	}
	if result.Status == method.Infeasible {
		result.Objective = math.Inf(1)
	} else if plan == nil && result.Status != method.Optimal {
		t.Fatalf("%s: status %s at %v, with a bound of %v", o.Algorithm, result.Status, result.Objective, *result.Bound)
	}
	return result
}

// rows gives a table's rows by column.
func rows(result method.Result, name string) (all []map[string]any) {
	for _, table := range result.Tables {
		for i := 0; table.Name == name && i < len(table.Rows); i++ {
			all = append(all, map[string]any{})
			for j, column := range table.Columns {
				all[i][column.Name] = table.Rows[i][j]
			}
		}
	}
	return all
}

// fromAC is a number that is only as exact as an AC flow after an outage.
type fromAC float64

// expectRow compares cells of a contingency's first row. NaN is a blank.
func expectRow(t *testing.T, result method.Result, table, contingency string, want map[string]any) {
	t.Helper()
	all := rows(result, table)
	at := slices.IndexFunc(all, func(row map[string]any) bool { return row["contingency"] == contingency })
	if at < 0 {
		t.Fatalf("table %s has no row for %s", table, contingency)
	}
	for column, value := range want {
		got := all[at][column]
		if number, isFromAC := value.(fromAC); isFromAC {
			if !(math.Abs(got.(float64)/float64(number)-1) < 1e-4) {
				t.Errorf("%s %s is %v, want %v", contingency, column, got, number)
			}
		} else if number, isNumber := value.(float64); isNumber {
			expect(t, contingency+" "+column, got.(float64), number)
		} else if got != value {
			t.Errorf("%s %s is %v, want %v", contingency, column, got, value)
		}
	}
}

func expect(t *testing.T, what string, got, want float64) {
	t.Helper()
	if got != want && !(math.IsNaN(got) && math.IsNaN(want)) && (math.IsInf(want, 0) || !(math.Abs(got-want) <= 5e-6*math.Abs(want)+1e-9)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func expectWarning(t *testing.T, result method.Result, words string) {
	t.Helper()
	if !slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, words) }) {
		t.Errorf("no warning says %q: %q", words, result.Warnings)
	}
}
