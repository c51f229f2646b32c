package workbook

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/mfile"
	"github.com/gridwright/gridwright/core/formats/internal/xlsx"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Write writes a case as a workbook. The notes name the tables that it cannot hold.
func Write(w io.Writer, data *grid.Data) (notes []string, err error) {
	settings, err := settingsOf(data)
	if err != nil {
		return nil, err
	}
	var sheets []xlsx.Sheet
	taken := map[string]bool{settingsSheet: true}
	for _, table := range data.Tables {
		sheet := sheetOf(table)
		why := sheet.Unfit()
		if taken[strings.ToLower(table.Name)] {
			why = "another sheet has its name"
		}
		switch {
		case why == "":
			sheets, taken[strings.ToLower(table.Name)] = append(sheets, sheet), true
		case schema.IsTable(table.Name):
			return nil, grid.Faults{{Source: table.Source, Problem: "table " + table.Name + " does not fit a workbook: " + why, Remedy: "write a folder"}}
		default:
			notes = append(notes, "table "+table.Name+" is left out: "+why)
		}
	}
	return notes, xlsx.Write(w, append(sheets, settings))
}

func sheetOf(table grid.Table) xlsx.Sheet {
	spec, _ := schema.Find(table.Name)
	known := spec.Columns()
	stores := make([]store, len(table.Columns))
	for j, column := range table.Columns {
		switch {
		case schema.IsText(column):
			stores[j] = text
		case slices.Contains(known, column):
			stores[j] = number
		default:
			stores[j] = unchanged
		}
	}
	lines := []csvtable.Line{line(1, table.Columns, slices.Repeat([]store{text}, len(stores)))}
	for i, row := range table.Rows {
		lines = append(lines, line(i+2, row.Cells, stores))
	}
	return xlsx.Sheet{Name: table.Name, Lines: lines}
}

// store makes a sheet's cell of a table's.
type store func(content string) csvtable.Cell

func line(row int, contents []string, stores []store) csvtable.Line {
	l := csvtable.Line{Number: row}
	for j, content := range contents[:min(len(contents), len(stores))] {
		if content != "" {
			cell := stores[j](content)
			cell.Column = int32(j)
			l.Cells = append(l.Cells, cell)
		}
	}
	return l
}

func text(content string) csvtable.Cell { return csvtable.Cell{Text: content} }

// number leaves inf as text: a workbook has no such number.
func number(content string) csvtable.Cell {
	if value, ok := schema.Number(content); ok && !math.IsInf(value, 0) {
		return csvtable.Cell{Text: string(mfile.AppendNumber(nil, value)), Kind: csvtable.Exact}
	}
	return text(content)
}

// unchanged is a number only if it reads back the same, since 007 or 1.10 may be a name.
func unchanged(content string) csvtable.Cell {
	if cell := number(content); cell.Text == content {
		return cell
	}
	return text(content)
}

func settingsOf(data *grid.Data) (xlsx.Sheet, error) {
	table := grid.Table{Name: settingsSheet, Columns: []string{"key", "value"}}
	add := func(key, value string) { table.Rows = append(table.Rows, grid.Row{Cells: []string{key, value}}) }
	add("name", data.Name)
	add("base_mva", string(mfile.AppendNumber(nil, data.BaseMVA)))
	for _, s := range data.Settings {
		value, err := optionText(s.Value)
		if err != nil {
			return xlsx.Sheet{}, err
		}
		add(strings.TrimPrefix(s.Method+"."+s.Name, "."), value)
	}
	return sheetOf(table), nil
}
