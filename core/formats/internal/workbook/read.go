// Package workbook reads and writes a case as a workbook: one sheet for each table, and one for its settings.
package workbook

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/formats/internal/xlsx"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/limits"
)

// Is reports whether a file is named like a workbook.
func Is(path string) bool {
	return slices.Contains([]string{".xlsx", ".xlsm"}, strings.ToLower(filepath.Ext(path)))
}

// Read reads a workbook. Name and BaseMVA are zero unless it sets them. The
// error is for a file that cannot be read at all; other faults are in the data.
func Read(path string) (*grid.Data, error) {
	raw, err := limits.ReadFile(path, limits.FileBytes)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	sheets, err := xlsx.Read(raw)
	if _, isPassed := errors.AsType[*limits.Error](err); isPassed {
		return nil, textfile.Unreadable(path, err)
	} else if err != nil {
		problem, _, _ := strings.Cut(err.Error(), "\n")
		return nil, grid.Faults{{
			Source: grid.Source{File: path}, Problem: "cannot be read as a workbook: " + problem,
			Remedy: "save it from a spreadsheet program as .xlsx, without a password",
		}}
	}
	r := reader{path: path, data: &grid.Data{}}
	r.readSheets(slices.DeleteFunc(sheets, func(s xlsx.Sheet) bool { return len(s.Lines) == 0 }))
	return r.data, nil
}

// FileOf is the file that a source names, without the sheet that a workbook's has in brackets.
func FileOf(source grid.Source) string {
	if i := strings.LastIndexByte(source.File, '['); i >= 0 && Is(source.File[:i]) && strings.HasSuffix(source.File, "]") {
		return source.File[:i]
	}
	return source.File
}

type reader struct {
	path string
	data *grid.Data
}

func (r *reader) add(f grid.Fault) { r.data.Faults = append(r.data.Faults, f) }

func (r *reader) readSheets(sheets []xlsx.Sheet) {
	taken := map[string]string{}
	for _, sheet := range sheets {
		name, place := r.tableName(sheet, len(sheets)), r.path+"["+sheet.Name+"]"
		switch other, twice := taken[name]; {
		case twice:
			r.add(grid.Fault{Source: grid.Source{File: place}, Problem: "holds the same table as sheet " + other, Remedy: "merge the two"})
		case name == settingsSheet:
			r.readSettings(place, sheet.Lines)
		default:
			r.readTable(name, place, sheet.Lines)
		}
		taken[name] = sheet.Name
	}
}

// tableName lets a lone sheet go by its file's name, as in candidate_branches.xlsx.
func (r *reader) tableName(sheet xlsx.Sheet, sheets int) string {
	name := schema.TableName(sheet.Name)
	byFile := schema.TableName(strings.TrimSuffix(filepath.Base(r.path), filepath.Ext(r.path)))
	if sheets == 1 && !schema.IsTable(name) && schema.IsTable(byFile) {
		return byFile
	}
	return name
}

func (r *reader) readTable(name, place string, lines []csvtable.Line) {
	table, warnings, err := csvtable.FromSheet(place, lines, csvtable.LayoutOf(name))
	table.Name = name
	faults, _ := errors.AsType[grid.Faults](err)
	switch {
	case schema.IsTable(name):
		r.data.Warnings, r.data.Faults = append(r.data.Warnings, warnings...), append(r.data.Faults, faults...)
	case err != nil: // a sheet of remarks must not stop a case
		r.data.Warnings = append(r.data.Warnings, "table "+name+" is left out: "+faults[0].Error())
		return
	}
	r.data.Tables = append(r.data.Tables, table)
}
