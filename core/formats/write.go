package formats

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/folder"
	"github.com/gridwright/gridwright/core/formats/internal/matpower"
	"github.com/gridwright/gridwright/core/formats/internal/psse"
	"github.com/gridwright/gridwright/core/formats/internal/pypsa"
	"github.com/gridwright/gridwright/core/formats/internal/workbook"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/savefile"
)

// The formats in which a case can be written.
const (
	Folder   = "folder"
	Workbook = "xlsx"
	Matpower = "m"
	RAW      = "raw"
	PyPSA    = "pypsa"
)

// Target says how a case is written. The zero Target goes by the path.
type Target struct {
	// Format is one of the constants above, or "" for that of [FormatOf].
	Format string
	// RAWVersion is 33 or 35, or 0 for 35 where the case came from version 34 or 35, and otherwise 33.
	RAWVersion int
}

// FormatOf is the format that a path's extension names, and otherwise [Folder].
func FormatOf(path string) string {
	if format := extension(path); slices.Contains([]string{Workbook, Matpower, RAW}, format) {
		return format
	}
	return Folder
}

func extension(path string) string {
	return strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
}

// Write saves a case in the format that the path names. The notes tell what was left out or replaced.
// Each file appears whole or not at all, and a folder keeps the files that are no part of a case.
func Write(path string, data *grid.Data) (notes []string, err error) {
	return Target{}.Write(path, data)
}

// Write is like the function [Write], in the target's format.
func (t Target) Write(path string, data *grid.Data) (notes []string, err error) {
	if t.Format == "" {
		t.Format = FormatOf(path)
	}
	if f := t.misfit(path); f.Problem != "" {
		f.Source.File = path
		return nil, grid.Faults{f}
	}
	switch t.Format {
	case Folder:
		notes, err = folder.Write(path, data)
	case Workbook:
		notes, err = writeFile(path, func(w io.Writer) ([]string, error) { return workbook.Write(w, data) })
	case Matpower:
		notes, err = writeFile(path, func(w io.Writer) ([]string, error) { return matpower.Write(w, data, stem(path)) })
	case RAW:
		notes, err = writeFile(path, func(w io.Writer) ([]string, error) { return psse.Write(w, data, t.RAWVersion) })
	case PyPSA:
		notes, err = folder.WritePyPSA(path, func(empty string) ([]string, error) { return pypsa.Write(empty, data) })
	default:
		err = grid.Faults{{Value: t.Format, Problem: "is not a format", Remedy: "choose from folder, xlsx, m, raw and pypsa"}}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, grid.Faults{{Source: grid.Source{File: path}, Problem: "cannot be written: " + pathErr.Err.Error()}}
	}
	return notes, err
}

// otherFormats are extensions that ask for a file of some kind, and would be a surprise on a folder.
var otherFormats = strings.Fields("csv tsv txt json toml xls xlsm xlsb ods mat sav rawx con nc h5 zip html xml epc")

// misfit says why the path cannot take the format. It is the zero Fault if it can.
func (t Target) misfit(path string) grid.Fault {
	info, err := os.Stat(path)
	switch exists, wantsFolder := err == nil, t.Format == Folder || t.Format == PyPSA; {
	case path == "":
		return grid.Fault{Problem: "the path to write to is blank"}
	case wantsFolder && !exists && slices.Contains(otherFormats, extension(path)):
		return grid.Fault{Problem: "names a format that cannot be written", Remedy: "end it in .xlsx, .m or .raw, or in / for a folder"}
	case wantsFolder && exists && !info.IsDir():
		return grid.Fault{Problem: "is a file, not a folder", Remedy: "choose another name, or end it in .xlsx, .m or .raw"}
	case t.Format == PyPSA && folder.IsCase(path):
		return grid.Fault{Problem: "holds a case, which would be mixed with the PyPSA network", Remedy: "choose another folder"}
	case t.Format == Folder && folder.IsPyPSA(path):
		return grid.Fault{Problem: "holds a PyPSA network, which would be mixed with the case", Remedy: "choose another folder"}
	case !wantsFolder && exists && !info.Mode().IsRegular():
		return grid.Fault{Problem: "is not an ordinary file", Remedy: "choose another name"}
	}
	return grid.Fault{}
}

func writeFile(path string, write func(io.Writer) ([]string, error)) (notes []string, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	err = savefile.Write(path, func(w io.Writer) (err error) {
		notes, err = write(w)
		return err
	})
	return notes, err
}

// Files lists, sorted, the files from which a case's cells were read.
func Files(data *grid.Data) []string {
	seen := map[string]bool{"": true}
	var files []string
	add := func(source grid.Source) {
		if !seen[source.File] {
			seen[source.File], files = true, append(files, workbook.FileOf(source))
		}
	}
	for _, table := range data.Tables {
		add(table.Source)
		for _, row := range table.Rows {
			add(row.Source)
			for _, source := range row.Overrides {
				add(source)
			}
		}
	}
	for _, setting := range data.Settings {
		add(setting.Source)
	}
	slices.Sort(files)
	return slices.Compact(files)
}
