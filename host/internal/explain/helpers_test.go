package explain_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/internal/testcase"
)

// tables are a case's, by name, with rows separated by spaces and cells by commas.
type tables map[string]string

// pair has 100 MW at bus 2, behind two 60 MW lines from a unit that costs 10, and one hour in its year.
var pair = tables{
	"buses":              "id,load_mw 1,0 2,100",
	"branches":           "id,from,to,x_pu,rating_mw A,1,2,0.1,60 B,1,2,0.1,60",
	"generators":         "id,bus,pmax_mw,cost_per_mwh G,1,300,10",
	"conditions":         "id,hours peak,1",
	"candidate_branches": "id,from,to,x_pu,rating_mw,annual_cost new,1,2,0.1,60,500",
}

func (base tables) with(changes tables) tables {
	all := maps.Clone(base)
	maps.Copy(all, changes)
	return all
}

func (base tables) parse(t *testing.T) *grid.Case {
	t.Helper()
	data := &grid.Data{Name: "test", BaseMVA: 100}
	for _, name := range slices.Sorted(maps.Keys(base)) {
		lines := strings.Fields(base[name])
		table := grid.Table{Name: name, Columns: strings.Split(lines[0], ",")}
		for _, line := range lines[1:] {
			table.Rows = append(table.Rows, grid.Row{Cells: strings.Split(line, ",")})
		}
		data.Tables = append(data.Tables, table)
	}
	c, err := grid.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func rulesOf(c *grid.Case, values option.Values) (grid.Rules, error) {
	rules, err := option.Decode[grid.Rules](values)
	if err == nil {
		rules, _, err = rules.Resolve(c)
	}
	return rules, err
}

func request(t *testing.T, c *grid.Case, values option.Values, builds ...grid.Build) verify.Request {
	t.Helper()
	rules, err := rulesOf(c, values)
	if err != nil {
		t.Fatal(err)
	}
	return verify.Request{Case: c, Plan: grid.NewPlan(builds...), Rules: rules, Threads: 1}
}

// ranked checks some plans, and gives those that meet the rules, cheapest first.
func ranked(ctx context.Context, c *grid.Case, values option.Values, plans []grid.Plan) (outcomes []explain.Outcome, err error) {
	rules, err := rulesOf(c, values)
	for i := 0; i < len(plans) && err == nil; i++ {
		var report *verify.Report
		if report, err = verify.Check(ctx, verify.Request{Case: c, Plan: plans[i], Rules: rules, Threads: 1}); err == nil && report.Admissible {
			outcomes = append(outcomes, explain.Outcome{Status: method.Optimal, Plan: plans[i], Objective: report.Costs.Total(), Investment: report.Costs.Investment})
		}
	}
	slices.SortStableFunc(outcomes, func(a, b explain.Outcome) int { return cmp.Compare(a.Objective, b.Objective) })
	return outcomes, err
}

// byTrial is a method that tries every plan.
func byTrial(base option.Values) explain.Solver {
	return func(ctx context.Context, trial explain.Trial) (explain.Outcome, error) {
		values := option.Values{}
		maps.Copy(values, base)
		maps.Copy(values, trial.Options)
		maps.DeleteFunc(values, func(_ string, value any) bool { return value == nil })
		plans := testcase.Plans(trial.Case)
		if trial.Fixed != nil {
			plans = []grid.Plan{*trial.Fixed}
		}
		outcomes, err := ranked(ctx, trial.Case, values, plans)
		return append(outcomes, explain.Outcome{Status: method.Infeasible})[0], err
	}
}

type cells map[string]any

func rowsOf(e explain.Explanation, name string) (rows []cells) {
	for _, table := range e.Tables {
		for i := 0; i < len(table.Rows) && table.Name == name; i++ {
			row := cells{}
			for j, column := range table.Columns {
				row[column.Name] = table.Rows[i][j]
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// expect compares some cells of every row. A wanted text may be a part of a sentence.
func expect(t *testing.T, e explain.Explanation, table string, want ...cells) {
	t.Helper()
	rows := rowsOf(e, table)
	if len(rows) != len(want) {
		t.Fatalf("%s has %d rows, want %d: %v\n%v", table, len(rows), len(want), rows, e.Notes)
	}
	for i, row := range rows {
		for column, wanted := range want[i] {
			if !matches(row[column], wanted) {
				t.Errorf("%s, row %d: %s is %v, want %v", table, i+1, column, row[column], wanted)
			}
		}
	}
}

func matches(got, want any) bool {
	number, isNumber := got.(float64)
	if wanted, ok := want.(float64); ok {
		return isNumber && math.Abs(number-wanted) <= 1e-5*max(1, math.Abs(wanted))
	}
	if part, ok := want.(string); ok && strings.Contains(part, " ") {
		return strings.Contains(fmt.Sprint(got), part)
	}
	return got == want
}
