package formats

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// ReadPlan reads a plan.csv, or the plan of a result.json, and checks it against the case.
func ReadPlan(path string, c *grid.Case) (grid.Plan, error) {
	if isFolder(path) {
		return grid.Plan{}, grid.Faults{{Source: grid.Source{File: path}, Problem: "is a folder", Remedy: "give the plan.csv or result.json in it"}}
	}
	file, err := textfile.Read(path)
	if err != nil {
		return grid.Plan{}, err
	}
	return parsePlan(file, c)
}

// planEntry is one build as a file spells it.
type planEntry struct {
	source    grid.Source
	id, count string
}

func parsePlan(file textfile.File, c *grid.Case) (grid.Plan, error) {
	var entries []planEntry
	var err error
	if strings.EqualFold(filepath.Ext(file.Path), ".json") || strings.HasPrefix(strings.TrimSpace(file.Text), "{") {
		entries, err = resultEntries(file)
	} else {
		entries, err = csvEntries(file)
	}
	if err != nil {
		return grid.Plan{}, err
	}
	builds, sources, faults := checkEntries(entries)
	plan := grid.NewPlan(builds...)
	var misfits grid.Faults
	errors.As(c.CheckPlan(plan), &misfits)
	for _, f := range misfits {
		f.Source = sources[f.Value]
		faults = append(faults, f)
	}
	if len(faults) > 0 {
		return grid.Plan{}, faults.Sorted()
	}
	return plan, nil
}

func checkEntries(entries []planEntry) (builds []grid.Build, sources map[string]grid.Source, faults grid.Faults) {
	sources = map[string]grid.Source{}
	for _, e := range entries {
		f := grid.Fault{Source: e.source, Value: e.id}
		count, isCount := schema.Count(e.count)
		switch first, twice := sources[e.id]; {
		case e.id == "":
			f.Problem, f.Remedy = "the id is blank", "name a candidate"
		case twice:
			f.Problem, f.Remedy = "is already listed at "+first.String(), "list each candidate once, with its whole count"
		case !isCount:
			f.Problem, f.Remedy = "has a count of \""+e.count+"\"", "give a whole number, 0 or more"
		default:
			builds, sources[e.id] = append(builds, grid.Build{ID: e.id, Count: count}), e.source
			continue
		}
		faults = append(faults, f)
	}
	return builds, sources, faults
}

func csvEntries(file textfile.File) ([]planEntry, error) {
	table, _, err := csvtable.Parse(file, csvtable.Layout{Key: "id", Known: []string{"id", "count", "year"}})
	if faults, ok := errors.AsType[grid.Faults](err); ok {
		return nil, faults.Sorted()
	}
	id, count, year := slices.Index(table.Columns, "id"), slices.Index(table.Columns, "count"), slices.Index(table.Columns, "year")
	if id < 0 || count < 0 {
		return nil, grid.Faults{{Source: table.Source, Problem: "a plan needs the columns id and count", Remedy: "begin the file with the line id,count"}}
	}
	entries := make([]planEntry, len(table.Rows))
	for i, row := range table.Rows {
		if year >= 0 && row.Cells[year] != "" {
			return nil, grid.Faults{{
				Source: row.Source, Column: "year", Value: row.Cells[year],
				Problem: "needs years, which are not supported yet", Remedy: "remove the column",
			}}
		}
		entries[i] = planEntry{row.Source, row.Cells[id], row.Cells[count]}
	}
	return entries, nil
}
