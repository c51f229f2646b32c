// Package folder reads a case folder: case.toml, and one CSV file for each table.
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

// NetworkReader reads the file that a manifest's network key names, with the
// normal and emergency rating sets that it picks, counting from 1.
type NetworkReader func(path string, ratings [2]int) (*grid.Data, error)

// Read reads the case in a folder. The error is a [grid.Faults].
func Read(path string, readNetwork NetworkReader) (*grid.Data, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	r := reader{path: path, data: &grid.Data{Name: filepath.Base(absolute), BaseMVA: 100, Folder: absolute}}
	m := r.readManifest(entries)
	if m.network != "" {
		r.readNetwork(m, readNetwork)
	}
	r.readTables(entries)
	if len(r.faults) == 0 && r.table(schema.Buses) == nil {
		r.add(grid.Fault{Source: grid.Source{File: path}, Problem: "has no buses.csv", Remedy: "add it, or name a network in " + Manifest})
	}
	if len(r.faults) > 0 {
		return nil, r.faults.Sorted()
	}
	return r.data, nil
}

// IsPyPSA reports whether a folder looks like an export of PyPSA rather than a case.
func IsPyPSA(path string) bool {
	has := func(name string) bool {
		_, err := os.Stat(filepath.Join(path, name))
		return err == nil
	}
	return !has(Manifest) && !has("branches.csv") && slices.ContainsFunc([]string{"network.csv", "snapshots.csv", "loads.csv"}, has)
}

type reader struct {
	path   string
	data   *grid.Data
	faults grid.Faults
}

func (r *reader) add(f grid.Fault) { r.faults = append(r.faults, f) }

// failed notes the faults of an error, if there is one.
func (r *reader) failed(err error) bool {
	if faults := (grid.Faults)(nil); errors.As(err, &faults) {
		r.faults = append(r.faults, faults...)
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

func (r *reader) readNetwork(m manifest, read NetworkReader) {
	path := filepath.FromSlash(m.network)
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.path, path)
	}
	if _, err := os.Stat(path); err != nil {
		r.add(grid.Fault{Source: m.sources["network"], Value: m.network, Problem: "cannot be found", Remedy: "give its path from the case folder"})
		return
	}
	network, err := read(path, m.ratings)
	if r.failed(err) {
		return
	}
	if source, given := m.sources["base_mva"]; given && network.BaseMVA != r.data.BaseMVA {
		r.add(grid.Fault{Source: source, Problem: "base_mva differs from the base of " + m.network, Remedy: "remove it: the network's reactances are on its own base"})
	}
	r.data.BaseMVA, r.data.Tables = network.BaseMVA, network.Tables
	r.data.Warnings = append(r.data.Warnings, network.Warnings...)
}
