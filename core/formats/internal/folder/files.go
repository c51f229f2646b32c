package folder

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/formats/internal/workbook"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// locate finds a file that a key of the manifest names.
func (r *reader) locate(key, name string) (path string, found bool) {
	if path = filepath.FromSlash(name); !filepath.IsAbs(path) {
		path = filepath.Join(r.path, path)
	}
	if _, err := os.Stat(path); err != nil {
		r.add(grid.Fault{Source: r.manifest.sources[key], Value: name, Problem: "cannot be found", Remedy: "give its path from the case folder"})
		return "", false
	}
	return path, true
}

func (r *reader) readNetwork() {
	path, found := r.locate("network", r.manifest.network)
	if !found {
		r.incomplete = true
		return
	}
	network, err := r.Network(path, r.manifest.ratings)
	if r.failed(err) {
		r.incomplete = true
		return
	}
	if source, given := r.manifest.sources["base_mva"]; given && network.BaseMVA != r.data.BaseMVA {
		r.add(grid.Fault{
			Source: source, Problem: "base_mva differs from the base of " + r.manifest.network,
			Remedy: "remove it: the network's reactances are on its own base",
		})
	}
	r.data.BaseMVA, r.data.Tables = network.BaseMVA, network.Tables
	r.inherit(network)
}

// inherit takes the messages of a file that the manifest names, and the options that are not set yet.
func (r *reader) inherit(part *grid.Data) {
	r.data.Warnings, r.data.Faults = append(r.data.Warnings, part.Warnings...), append(r.data.Faults, part.Faults...)
	for _, s := range part.Settings {
		if !slices.ContainsFunc(r.data.Settings, func(set grid.Setting) bool { return set.Method == s.Method && set.Name == s.Name }) {
			r.data.Settings = append(r.data.Settings, s)
		}
	}
}

// readFiles lays the manifest's workbooks over the case, and reads its lists.
func (r *reader) readFiles() {
	for _, name := range r.manifest.files {
		f := grid.Fault{Source: r.manifest.sources["files"], Value: name}
		switch extension := strings.ToLower(filepath.Ext(name)); {
		case workbook.Is(name):
			r.readWorkbook(name)
		case slices.Contains([]string{".con", ".sub", ".mon"}, extension):
			r.listsFailed = !r.readList(name) || r.listsFailed
		case extension == ".csv":
			f.Problem, f.Remedy = "needs no listing", "put it beside "+Manifest+" under its table's name, and remove it from files"
			r.add(f)
		default:
			f.Problem, f.Remedy = "is not a kind of file that files takes", "list .con, .sub, .mon and .xlsx files"
			r.add(f)
		}
	}
}

func (r *reader) readList(name string) (ok bool) {
	path, found := r.locate("files", name)
	if !found {
		return false
	}
	file, err := textfile.Read(path)
	r.lists = append(r.lists, file)
	return !r.failed(err)
}

func (r *reader) readWorkbook(name string) {
	path, found := r.locate("files", name)
	if !found {
		r.incomplete = true
		return
	}
	book, err := workbook.Read(path)
	if r.failed(err) {
		r.incomplete = true
		return
	}
	r.inherit(book)
	r.data.Name = cmp.Or(r.data.Name, book.Name)
	_, baseGiven := r.manifest.sources["base_mva"]
	switch source := (grid.Source{File: path}); {
	case book.BaseMVA == 0 || book.BaseMVA == r.data.BaseMVA || r.incomplete:
	case baseGiven || len(r.data.Tables) > 0:
		r.add(grid.Fault{Source: source, Problem: "its base_mva differs from that of the case", Remedy: "put its reactances on the case's base, and remove the setting"})
	default:
		r.data.BaseMVA = book.BaseMVA
	}
	if len(book.Settings) == 0 && !slices.ContainsFunc(book.Tables, func(t grid.Table) bool { return schema.IsTable(t.Name) }) {
		r.warn(grid.Fault{Source: grid.Source{File: path}, Problem: "has no sheet that is named after a table", Remedy: "name each after what it holds, as in candidate_branches"})
	}
	r.overlay(book.Tables)
}

// applyLists waits for a whole network: without one, every entry would be a fault.
func (r *reader) applyLists() {
	if len(r.lists) == 0 && !r.listsFailed {
		return
	}
	isUnsound := func(t grid.Table) bool {
		return t.Partial || schema.IsTable(t.Name) && len(t.Rows) > 0 && !slices.Contains(t.Columns, "id")
	}
	if r.listsFailed || r.incomplete || r.table(schema.Buses) == nil || slices.ContainsFunc(r.data.Tables, isUnsound) || r.failed(r.Lists(r.data, r.lists)) {
		// Those without elements only meant to change the lists' contingencies.
		r.contingencies = slices.DeleteFunc(r.contingencies, func(t grid.Table) bool { return !slices.Contains(t.Columns, "element") })
	}
}
