// Package folder reads and writes a case folder: case.toml, and one CSV file for each table.
package folder

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Manifest is the name of the file that describes a case folder.
const Manifest = "case.toml"

// Readers read the files in other tools' formats that a manifest names.
type Readers struct {
	// Network takes the normal and emergency rating sets, counting from 1.
	Network func(path string, ratings [2]int) (*grid.Data, error)
	// Lists applies a planner's .con, .sub and .mon files.
	Lists func(data *grid.Data, files []textfile.File) error
}

// Read reads the case in a folder: its network, over that its workbooks, and over those its CSV files.
// The error is for a folder that cannot be read at all; other faults are in the data.
func Read(path string, readers Readers) (*grid.Data, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	r := reader{path: path, Readers: readers, data: &grid.Data{BaseMVA: 100, Folder: absolute}}
	r.readManifest(entries)
	if r.manifest.network != "" {
		r.readNetwork()
	}
	r.readFiles()
	r.overlay(r.readTables(entries))
	r.applyLists()
	// Last, so that they can price a contingency of a list.
	for _, table := range r.contingencies {
		r.lay(table)
	}
	if r.data.Name == "" {
		r.data.Name = filepath.Base(absolute)
	}
	if r.table(schema.Buses) == nil && !r.incomplete {
		r.add(grid.Fault{Source: grid.Source{File: path}, Problem: "has no buses.csv", Remedy: "add it, or name a network in " + Manifest})
		r.incomplete = true
	}
	if r.incomplete {
		r.markPartial()
	}
	return r.data, nil
}

type reader struct {
	Readers
	path     string
	manifest manifest
	data     *grid.Data
	lists    []textfile.File
	// listsFailed is set if one of them could not be read.
	listsFailed bool
	// contingencies are the tables that wait for the lists.
	contingencies []grid.Table
	// incomplete is set once a file that could have supplied any table has failed.
	incomplete bool
}

func (r *reader) add(f grid.Fault) { r.data.Faults = append(r.data.Faults, f) }

func (r *reader) warn(f grid.Fault) { r.data.Warnings = append(r.data.Warnings, f.Error()) }

// failed notes the faults of an error, if there is one.
func (r *reader) failed(err error) bool {
	if faults, ok := errors.AsType[grid.Faults](err); ok {
		r.data.Faults = append(r.data.Faults, faults...)
	} else if err != nil {
		r.add(grid.Fault{Problem: err.Error()})
	}
	return err != nil
}

func (r *reader) table(name string) *grid.Table {
	if i := slices.IndexFunc(r.data.Tables, func(t grid.Table) bool { return t.Name == name }); i >= 0 {
		return &r.data.Tables[i]
	}
	return nil
}

// markPartial tells that any table may lack rows. It drops those that seem meant to override the missing ones.
func (r *reader) markPartial() {
	for _, spec := range schema.Tables {
		if r.table(spec.Name) == nil {
			r.data.Tables = append(r.data.Tables, grid.Table{Name: spec.Name})
		}
		table := r.table(spec.Name)
		table.Partial = true
		table.Rows = slices.DeleteFunc(table.Rows, func(row grid.Row) bool { return !isWhole(*table, row) })
	}
}
