package report

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/host/internal/result"
)

// mostSheetRows keeps a workbook quick to write and to open.
const mostSheetRows = 50_000

// writeWorkbook writes a summary, and then a sheet for each table.
func writeWorkbook(w io.Writer, r *result.Result) error {
	sheets := []formats.Sheet{{Name: "summary", Rows: summaryRows(r)}}
	for _, table := range r.Tables {
		heading := make([]any, len(table.Columns))
		for j, column := range table.Columns {
			heading[j] = column.Name
		}
		sheets = append(sheets, formats.Sheet{Name: table.Name, Rows: append([][]any{heading}, table.Rows[:min(len(table.Rows), mostSheetRows)]...)})
		if len(table.Rows) > mostSheetRows {
			sheets[0].Rows = append(sheets[0].Rows,
				[]any{"left out", table.Name, fmt.Sprintf("its sheet has the first %d of %d rows; %s.csv has all", mostSheetRows, len(table.Rows), table.Name)})
		}
	}
	return formats.WriteWorkbook(w, sheets)
}

func summaryRows(r *result.Result) [][]any {
	rows := [][]any{{"section", "name", "value"}}
	add := func(section, name string, value any) {
		if number, ok := value.(*float64); ok {
			if number == nil {
				return
			}
			value = *number
		}
		rows = append(rows, []any{section, name, value})
	}
	add("result", "case", r.Case)
	add("result", "method", r.Method)
	add("result", "status", string(r.Status))
	if r.Secure != nil {
		add("result", "secure", *r.Secure)
	}
	add("result", "objective", r.Objective)
	add("result", "bound", r.Bound)
	add("result", "gap", result.Gap(r.Objective, r.Bound))
	add("result", "digest", r.Digest)
	for _, part := range costParts(r) {
		add("costs", part.Name, part.Amount)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Metrics)) {
		add("metrics", name, r.Metrics[name])
	}
	for _, name := range slices.Sorted(maps.Keys(r.Options)) {
		add("options", name, optionText(r.Options[name]))
	}
	for _, version := range versions(r) {
		add("versions", version.Name, version.Text)
	}
	for _, list := range []struct {
		section string
		items   []string
	}{{"checked", r.Checked}, {"not_checked", r.NotChecked}, {"findings", r.Findings}, {"warnings", r.Warnings}} {
		for _, item := range list.items {
			add(list.section, "", item)
		}
	}
	return rows
}
