package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"maps"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/internal/csvtext"
)

// Study gathers a script's report.
type Study struct {
	page     result.Result
	compared []compared
}

type compared struct {
	name string
	*result.Result
}

// NewStudy starts a report with nothing in it.
func NewStudy(title string) *Study {
	return &Study{page: result.Result{Method: studyCommand, Case: title, Versions: result.Versions{Gridwright: result.Version}}}
}

// Describe sets the title, unless it is blank, and adds paragraphs.
func (s *Study) Describe(title string, paragraphs []string) {
	if title != "" {
		s.page.Case = title
	}
	s.page.Findings = append(s.page.Findings, paragraphs...)
}

// PutCSV adds a table that the script has written, in place of any of its name.
func (s *Study) PutCSV(name, text string) {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 {
		return // it has no columns
	}
	table := method.Table{Name: name, Rows: make([][]any, len(records)-1)}
	for j, heading := range records[0] {
		column := method.Number(csvtext.Unguard(heading), "")
		isText := slices.ContainsFunc(records[1:], func(record []string) bool {
			_, isNumber := grid.CellValue(column.Name, record[j]).(float64)
			return !isNumber && record[j] != ""
		})
		for i, record := range records[1:] {
			cell := grid.CellValue(column.Name, record[j])
			if isText {
				column.Type, cell = method.TypeText, csvtext.Unguard(record[j])
			}
			table.Rows[i] = append(table.Rows[i], cell)
		}
		table.Columns = append(table.Columns, column)
	}
	s.page.Put(table)
}

// Draw adds a chart of a table that has been written.
func (s *Study) Draw(c method.Chart) error {
	table := s.page.Table(c.Table)
	switch {
	case table.Name == "":
		return grid.Faults{{Value: c.Table, Problem: "is not a table that this study has written", Remedy: "call gw.write first"}}
	case isOnMap(c):
		return grid.Faults{{Value: string(c.Kind), Problem: "needs a network, and a study's report has none", Remedy: "choose another kind"}}
	}
	if err := c.Validate(table); err != nil {
		return grid.Faults{{Problem: err.Error()}}
	}
	s.page.Charts = append(s.page.Charts, c)
	return nil
}

// Compare sets a result beside those before it, or in place of one of its name.
func (s *Study) Compare(name string, r *result.Result) {
	s.compared = append(slices.DeleteFunc(s.compared, func(c compared) bool { return c.name == name }), compared{name, r})
}

// Finish gives the report as a result and its record. The result is nil if there is nothing to show.
func (s *Study) Finish(command []string) (*result.Result, Record, error) {
	page := s.page
	if len(s.compared) > 0 {
		page.Tables = slices.Concat([]method.Table{s.comparedCosts(), s.comparedPlans()}, page.Tables)
		page.Charts = slices.Concat([]method.Chart{{
			Kind: method.ChartStackedBars, Title: "The results' costs", Table: "compared_costs",
			X: "result", Y: []string{"investment", "operation", "shedding", "other"}, YTitle: "Cost",
		}}, page.Charts)
	}
	if len(page.Tables)+len(page.Findings) == 0 {
		return nil, Record{}, nil
	}
	var text bytes.Buffer
	err := page.WriteJSON(&text)
	return &page, Record{Command: command, Study: text.Bytes()}, err
}

func (s *Study) comparedCosts() method.Table {
	unit := "money/year"
	if slices.ContainsFunc(s.compared, func(c compared) bool { return c.HasYears() }) {
		unit = "money"
	}
	table := method.NewTable("compared_costs", method.Text("result"), method.Text("method"), method.Text("status"), method.Boolean("secure"),
		method.Number("objective", unit), method.Number("investment", unit), method.Number("operation", unit),
		method.Number("shedding", unit), method.Number("other", unit), method.Number("gap", ""))
	for _, c := range s.compared {
		var other *float64
		for _, part := range costParts(c.Result) {
			if !slices.Contains([]string{"investment", "operation", "shedding"}, part.Name) {
				other = new(part.Amount + *cmp.Or(other, new(0.0)))
			}
		}
		table.Add(c.name, c.Method, string(c.Status), known(c.Secure), known(c.Objective), known(c.Costs.Investment), known(c.Costs.Operation),
			known(c.Costs.Shedding), known(other), known(result.Gap(c.Objective, c.Bound)))
	}
	return table
}

func known[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}

// comparedPlans has a column of counts for each result.
func (s *Study) comparedPlans() method.Table {
	table, counts := method.NewTable("compared_plans", method.Text("candidate")), map[string][]any{}
	for j, c := range s.compared {
		table.Columns = append(table.Columns, method.Integer(c.name))
		for _, b := range cmp.Or(c.Plan, &grid.Plan{}).Builds() {
			if counts[b.ID] == nil {
				counts[b.ID] = make([]any, len(s.compared))
			}
			counts[b.ID][j] = c.Plan.Count(b.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(counts)) {
		table.Add(append([]any{id}, counts[id]...)...)
	}
	return table
}
