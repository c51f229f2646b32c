package result

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/csvtext"
)

// WriteTable writes a table as a CSV file.
func WriteTable(w io.Writer, table method.Table) error {
	out := csv.NewWriter(w)
	record := make([]string, len(table.Columns))
	for i, c := range table.Columns {
		record[i] = csvtext.Guard(c.Name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for _, row := range table.Rows {
		for i, cell := range row {
			if text, ok := cell.(string); ok {
				record[i] = csvtext.Guard(text)
			} else {
				record[i] = literalCell(cell)
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// HasYears reports whether the result is of a case with years, whose costs are present values.
func (r *Result) HasYears() bool {
	return slices.ContainsFunc(r.Table("builds").Columns, func(c method.Column) bool { return c.Name == "year" })
}

func (r *Result) planTable() method.Table {
	table := method.NewTable("plan", method.Text("id"), method.Integer("count"))
	if r.HasYears() {
		table.Columns = append(table.Columns, method.Integer("year"))
	}
	if r.Plan != nil {
		for _, build := range r.Plan.Builds() {
			table.Add([]any{build.ID, build.Count, build.Year}[:len(table.Columns)]...)
		}
	}
	return table
}
