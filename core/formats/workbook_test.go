package formats_test

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

// These tests make and inspect workbooks with excelize, which shares no code with our reader and writer.

type sheets = map[string][][]any

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func saveBook(t *testing.T, path string, content sheets, edit func(*excelize.File)) {
	t.Helper()
	book := excelize.NewFile()
	for name, rows := range content {
		_, err := book.NewSheet(name)
		must(t, err)
		for i, row := range rows {
			first, _ := excelize.CoordinatesToCellName(1, i+1)
			must(t, book.SetSheetRow(name, first, &row))
		}
	}
	if edit != nil {
		edit(book)
	}
	must(t, book.SaveAs(path))
}

func setFormat(t *testing.T, book *excelize.File, sheet, cell, format string) {
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	must(t, err)
	must(t, book.SetCellStyle(sheet, cell, cell, style))
}

func TestWorkbookAsPeopleKeepIt(t *testing.T) {
	enter(t, nil)
	saveBook(t, "study.xlsx", sheets{
		"BUSES": {{"Peak loads, 2030"}, {}, {nil, "ID", "Load (MW)"}, {nil, 1.0}, {}, {nil, 2, 1234.5, nil, "checked"}, {nil, " 007 ", "0,5"}},
		"Branches": {
			{"id", "from", "to", "x_pu", "tap", "secured"}, {"A", 1, "2", 0.123456, 1.025, false}, {"B", 2, "007", 0.2},
		},
		"Candidate Branches": {{"id", "from", "to", "x_pu", "annual_cost"}, {"N", 1, 2, 0.1, 40}},
		"contingencies":      {{"id", "element"}, {"tower", "A"}, {nil, "B"}},
		"Settings":           {{"Study settings"}, {"Setting", "Value"}, {"Name", "North"}, {"Base MVA", 1000}, {"outages", "all", "remark"}, {"ocs.epsilon", "[0, 0.1]"}},
		"Notes":              {{"Ask the control room."}},
	}, func(book *excelize.File) {
		setFormat(t, book, "BUSES", "C6", `#,##0 "MW"`)
		setFormat(t, book, "Branches", "D2", "0.0%")
		must(t, book.MergeCell("contingencies", "A2", "A3"))
	})
	c := load(t, "study.xlsx")
	wantEqual(t, "buses", c.Buses, []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 1234.5}, {ID: "007", LoadMW: 0.5}})
	a := c.Branches[0]
	wantEqual(t, "the rest", []any{c.Name, c.BaseMVA, a.ReactancePU, a.Tap, a.Secured, c.Candidates[0].AnnualCost, c.Contingencies[0].Elements},
		[]any{"North", 1000.0, 0.123456, 1.025, false, 40.0, []string{"A", "B"}})
	at := func(line int) grid.Source { return grid.Source{File: "study.xlsx[Settings]", Line: line} }
	wantEqual(t, "settings", c.Data.Settings, []grid.Setting{
		{Name: "outages", Value: "all", Source: at(5)}, {Method: "ocs", Name: "epsilon", Value: []any{int64(0), 0.1}, Source: at(6)},
	})
	wantEqual(t, "warnings", c.Warnings, []string{
		"study.xlsx[BUSES]:1: what stands above the header in line 3 is left out",
		`study.xlsx[BUSES]:6: "checked" stands under no heading, and is left out with any others that do`,
	})
	wantEqual(t, "files", formats.Files(c.Data), []string{"study.xlsx"})
}

func TestWorkbookFaults(t *testing.T) {
	enter(t, nil)
	saveBook(t, "a.xlsx", sheets{
		"buses":    {{"id", "load_mw"}, {1}, {2, 45413}, {3, "1,250"}, {4, 10}, {5}},
		"branches": {{"id", "from", "to", "x_pu"}, {"A", 1, 9, 0.1}},
		"settings": {{"base_mva", nil, "high"}, {"name", "base_mva"}},
	}, func(book *excelize.File) {
		setFormat(t, book, "buses", "B3", "d-mmm")
		must(t, book.MergeCell("buses", "B5", "B6"))
	})
	_, err := formats.Load("a.xlsx")
	wantFaults(t, err, strings.Join([]string{
		`a.xlsx[branches]:2: column to: "9" is not a known bus; correct the id or add it to buses.csv`,
		`a.xlsx[buses]:3: column load_mw: "2024-05-01" is not a number; write digits alone, as in 12.5 or 1e-3`,
		`a.xlsx[buses]:4: column load_mw: "1,250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`,
		`a.xlsx[buses]:6: column load_mw: "10" is merged with the cell above, so it could be each row's or their sum; unmerge it, and fill in each row`,
		`a.xlsx[settings]:1: base_mva cannot be "high"; give a positive number, such as 100`,
		`a.xlsx[settings]:2: name cannot be "base_mva"; give each key a row of its own, with its value to the right`,
	}, "\n"))
}

func TestWorkbooksLieBetweenTheNetworkAndTheCSVFiles(t *testing.T) {
	enter(t, files{
		"case.toml": "network = 'pair.m'\nfiles = ['study.xlsx', 'candidate_branches.xlsx']\n[options]\nvoll = 1", "pair.m": pairM,
		"branches.csv": "id,rating_mw\n1-2-1,70\n", "contingencies.csv": "id,element,max_shed_mw\ntower,,5\ntower,N,\n",
	})
	saveBook(t, "study.xlsx", sheets{
		"branches":      {{"id", "rating_mw", "emergency_mw"}, {"1-2-1", 50, 90}},
		"contingencies": {{"id", "element"}, {"tower", "1-2-1"}, {"tower", "2-1-2"}},
		"settings":      {{"voll", 2}, {"gap", 0.5}},
	}, nil)
	saveBook(t, "candidate_branches.xlsx", sheets{"Sheet1": {{"id", "from", "to", "x_pu", "annual_cost"}, {"N", 1, 2, 0.1, 40}}}, nil)
	c := load(t, ".")
	wantEqual(t, "ratings", []float64{c.Branches[0].RatingMW, c.Branches[0].EmergencyMW}, []float64{70, 90})
	wantEqual(t, "contingencies", c.Contingencies, []grid.Contingency{{ID: "tower", Elements: []string{"1-2-1", "2-1-2", "N#1"}, MaxShedMW: 5}})
	wantEqual(t, "options and warnings", []any{c.Data.Settings[0].Value, c.Data.Settings[1].Value, len(c.Warnings)}, []any{int64(1), 0.5, 0})
}

func TestWrittenWorkbookKeepsTextAsText(t *testing.T) {
	enter(t, files{
		"case.toml": manifest + "label = '12'\nlimit = inf",
		"buses.csv": "id,load_mw,code\n1,0.30000000000000004,007\n'=A1 <&>,-5,2\n", "a_name_that_is_too_long_for_a_sheet.csv": "a\n1\n",
	})
	c := load(t, ".")
	wantEqual(t, "notes", write(t, "out.xlsx", c.Data), []string{
		`table a_name_that_is_too_long_for_a_sheet is left out: a sheet's name has at most 31 characters, and none of []:*?/\`,
	})
	book, err := excelize.OpenFile("out.xlsx", excelize.Options{RawCellValue: true})
	must(t, err)
	rows, err := book.GetRows("buses")
	must(t, err)
	wantEqual(t, "rows", rows, [][]string{{"id", "load_mw", "code"}, {"1", "0.30000000000000004", "007"}, {"=A1 <&>", "-5", "2"}})
	for cell, isText := range map[string]bool{"A2": true, "B2": false, "C2": true, "A3": true, "B3": false, "C3": false} {
		kind, err := book.GetCellType("buses", cell)
		must(t, err)
		wantEqual(t, cell+" is text", kind == excelize.CellTypeInlineString, isText)
	}
	c.Data.Tables = c.Data.Tables[1:]
	wantEqual(t, "digest", load(t, "out.xlsx").Data.Digest(), c.Data.Digest())
}
