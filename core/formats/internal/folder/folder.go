// Package folder reads a case folder: case.toml, and one CSV file for each table.
package folder

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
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

func (r *reader) readTables(entries []os.DirEntry) {
	var tables []grid.Table
	files := map[string]string{}
	for _, entry := range entries {
		name, isCSV := strings.CutSuffix(strings.ToLower(entry.Name()), ".csv")
		// Office programs and macOS leave files that begin with ~ and with a dot.
		if !isCSV || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(name, "~") {
			r.warnOfTableInDisguise(entry, entries)
			continue
		}
		path := filepath.Join(r.path, entry.Name())
		if other, taken := files[name]; taken {
			r.add(grid.Fault{Source: grid.Source{File: path}, Problem: "holds the same table as " + other, Remedy: "merge the two"})
			continue
		}
		files[name] = entry.Name()
		if table, ok := r.readTable(name, path); ok {
			tables = append(tables, table)
		}
	}
	r.overlay(tables)
}

// readTable is lenient with a table that has no meaning here: a stray file must not stop a case.
func (r *reader) readTable(name, path string) (grid.Table, bool) {
	_, known := schema.Find(name)
	key := ""
	if known {
		key = "id"
	}
	table, warnings, err := readCSV(path, key)
	table.Name = name
	switch {
	case known:
		r.data.Warnings = append(r.data.Warnings, warnings...)
		r.failed(err)
	case err != nil:
		first, _, _ := strings.Cut(err.Error(), "\n")
		r.data.Warnings = append(r.data.Warnings, "table "+name+" is left out: "+first)
	}
	return table, err == nil
}

func readCSV(path, key string) (grid.Table, []string, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return grid.Table{}, nil, err
	}
	return csvtable.Parse(file, key)
}

// warnOfTableInDisguise notices a file such as links.xlsx or links.csv.txt that has no links.csv beside it.
func (r *reader) warnOfTableInDisguise(entry os.DirEntry, entries []os.DirEntry) {
	name, _, _ := strings.Cut(strings.ToLower(entry.Name()), ".")
	if _, known := schema.Find(name); !known || !slices.Contains([]string{".txt", ".tsv", ".xls", ".xlsx", ".ods"}, strings.ToLower(filepath.Ext(entry.Name()))) {
		return
	}
	if findEntry(entries, name+".csv") == nil {
		f := grid.Fault{Source: grid.Source{File: filepath.Join(r.path, entry.Name())}, Problem: "is not read", Remedy: "save it as " + name + ".csv"}
		r.data.Warnings = append(r.data.Warnings, f.Error())
	}
}

func findEntry(entries []os.DirEntry, name string) os.DirEntry {
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), name) {
			return entry
		}
	}
	return nil
}
