package psse

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// SourceTable is the name of the table that keeps the text of a RAW file: a row for the
// rating sets that were picked, and then one for each line.
const SourceTable = "raw.source"

// margin starts each line in that table, so that no spreadsheet trims it or takes it for a number or a formula.
const margin = "|"

const ratingsID = "ratings"

func sourceTable(file textfile.File, ratings [2]int) grid.Table {
	lines := rawfile.Lines(file.Text)
	table := grid.Table{Name: SourceTable, Source: file.At(0), Columns: []string{"id", "text"}, Rows: make([]grid.Row, 0, len(lines)+1)}
	table.Rows = append(table.Rows, grid.Row{Source: file.At(0), Cells: []string{ratingsID, fmt.Sprintf("%d and %d", ratings[0], ratings[1])}})
	for i, line := range lines {
		table.Rows = append(table.Rows, grid.Row{Source: file.At(i + 1), Cells: []string{strconv.Itoa(i + 1), margin + line}})
	}
	return table
}

// sourceOf is the file that a case was read from, or nil, and the rating sets that were picked.
func sourceOf(data *grid.Data) (*rawfile.File, [2]int, error) {
	ratings := [2]int{1, 2}
	s := findSheet(data, SourceTable)
	if len(s.Rows) == 0 {
		return nil, ratings, nil
	}
	var text strings.Builder
	for r := range s.all {
		line, ok := strings.CutPrefix(r.text("text"), margin)
		if r.text("id") == ratingsID {
			_, err := fmt.Sscanf(line, "%d and %d", &ratings[0], &ratings[1])
			ok = err == nil
		} else {
			text.WriteString(line + "\n")
		}
		if !ok {
			return nil, ratings, grid.Faults{{
				Source: r.source("text"), Column: "text", Value: line, Problem: "is not as it was read from the RAW file",
				Remedy: "restore it, or remove table " + SourceTable + " to write a new file",
			}}
		}
	}
	raw, err := rawfile.Parse(textfile.File{Path: SourceTable, Text: text.String()})
	return raw, ratings, err
}
