package formats

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/xlsx"
)

// Sheet is one sheet of a workbook. Its first row is a heading. A cell is a string, a float64, an int, a bool or nil.
type Sheet struct {
	Name string
	Rows [][]any
}

// WriteWorkbook writes sheets as an .xlsx file, in which text is never a formula.
// Names and texts that are too long for a spreadsheet are cut short.
func WriteWorkbook(w io.Writer, sheets []Sheet) error {
	var written []xlsx.Sheet
	for _, s := range sheets {
		sheet := xlsx.Sheet{Name: freeName(s.Name, written)}
		for i, row := range s.Rows {
			line := csvtable.Line{Number: i + 1}
			for j, value := range row {
				if cell := sheetCell(value); cell.Text != "" {
					cell.Column = int32(j)
					line.Cells = append(line.Cells, cell)
				}
			}
			sheet.Lines = append(sheet.Lines, line)
		}
		if problem := sheet.Unfit(); problem != "" {
			return fmt.Errorf("sheet %s: %s", s.Name, problem)
		}
		written = append(written, sheet)
	}
	return xlsx.Write(w, written)
}

func freeName(name string, taken []xlsx.Sheet) string {
	const longest = 31
	free := cut(name, longest)
	for n := 2; slices.ContainsFunc(taken, func(s xlsx.Sheet) bool { return strings.EqualFold(s.Name, free) }); n++ {
		suffix := " " + strconv.Itoa(n)
		free = cut(name, longest-len(suffix)) + suffix
	}
	return free
}

func cut(text string, bytes int) string {
	return strings.ToValidUTF8(text[:min(len(text), bytes)], "")
}

func sheetCell(value any) csvtable.Cell {
	const longestText = 1<<15 - 1
	switch v := value.(type) {
	case string:
		return csvtable.Cell{Text: cut(v, longestText)}
	case bool:
		return csvtable.Cell{Text: strconv.FormatBool(v)}
	case int:
		return csvtable.Cell{Text: strconv.Itoa(v), Kind: csvtable.Exact}
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return csvtable.Cell{Text: strconv.FormatFloat(v, 'g', -1, 64), Kind: csvtable.Exact}
		}
	}
	return csvtable.Cell{}
}
