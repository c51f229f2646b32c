package formats

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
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
	source          grid.Source
	id, count, year string
}

func parsePlan(file textfile.File, c *grid.Case) (grid.Plan, error) {
	var entries []planEntry
	var err error
	if strings.EqualFold(filepath.Ext(file.Path), ".json") || strings.HasPrefix(strings.TrimSpace(file.Text), "{") {
		entries, err = resultEntries(file)
	} else {
		entries, err = csvEntries(file, len(c.Years) > 0)
	}
	if err != nil {
		return grid.Plan{}, err
	}
	builds, sources, faults := checkEntries(entries)
	plan := grid.NewPlan(builds...)
	var misfits grid.Faults
	errors.As(c.CheckPlan(plan), &misfits)
	for _, f := range misfits {
		f.Source = cmp.Or(sources[f.Value], file.At(0))
		faults = append(faults, f)
	}
	if len(faults) > 0 {
		return grid.Plan{}, faults.Sorted()
	}
	return c.Dated(plan), nil
}

func checkEntries(entries []planEntry) (builds []grid.Build, sources map[string]grid.Source, faults grid.Faults) {
	sources = map[string]grid.Source{}
	listed := map[grid.Build]grid.Source{}
	for _, e := range entries {
		f := grid.Fault{Source: e.source, Value: e.id}
		count, isCount := schema.Count(e.count)
		year, isYear := schema.Count(cmp.Or(e.year, "0"))
		key := grid.Build{ID: e.id, Year: year}
		switch first, twice := listed[key]; {
		case e.id == "":
			f.Problem, f.Remedy = "the id is blank", "name a candidate"
		case !isYear:
			f.Problem, f.Remedy = "has a year of "+strconv.Quote(e.year), "give one of the case's years"
		case twice && year != 0:
			f.Problem, f.Remedy = "is already listed for that year at "+first.String(), "list what is added in each year once"
		case twice:
			f.Problem, f.Remedy = "is already listed at "+first.String(), "list each candidate once, with its whole count"
		case !isCount:
			f.Problem, f.Remedy = "has a count of "+strconv.Quote(e.count), "give a whole number, 0 or more"
		default:
			builds = append(builds, grid.Build{ID: e.id, Count: count, Year: year})
			sources[e.id], listed[key] = e.source, e.source
			continue
		}
		faults = append(faults, f)
	}
	return builds, sources, faults
}

func csvEntries(file textfile.File, hasYears bool) ([]planEntry, error) {
	table, _, err := csvtable.Parse(file, csvtable.Layout{Key: "id", Known: []string{"id", "count", "year"}})
	if faults, ok := errors.AsType[grid.Faults](err); ok {
		return nil, faults.Sorted()
	}
	id, count, year := slices.Index(table.Columns, "id"), slices.Index(table.Columns, "count"), slices.Index(table.Columns, "year")
	if id < 0 || count < 0 {
		return nil, grid.Faults{{Source: table.Source, Problem: "a plan needs the columns id and count", Remedy: "begin the file with the line id,count"}}
	}
	if meant := slices.IndexFunc(table.Columns, suggestsYear); hasYears && year < 0 && meant >= 0 {
		return nil, grid.Faults{{
			Source: table.Source, Value: table.Columns[meant],
			Problem: "is no column of a plan, so all would stand from the first year", Remedy: "rename it to year, or remove it",
		}}
	}
	entries := make([]planEntry, len(table.Rows))
	for i, row := range table.Rows {
		entries[i] = planEntry{source: row.Source, id: row.Cells[id], count: row.Cells[count]}
		if year >= 0 {
			entries[i].year = row.Cells[year]
		}
	}
	return entries, nil
}

// suggestsYear reports whether a column was probably meant to say when to build.
func suggestsYear(column string) bool {
	_, isClose := grid.NearMiss(column, []string{"year"})
	return isClose || slices.ContainsFunc(strings.Split(schema.Normal(column), "_"), func(word string) bool {
		return slices.Contains([]string{"year", "yr", "when", "stage", "date"}, word)
	})
}
