// Package formats reads and writes cases, and reads plans.
//
// A case is a folder of CSV tables, a workbook of the same tables, a MATPOWER .m
// file, a PSS/E .raw file or a PyPSA CSV folder. Every error for bad input is a [grid.Faults].
package formats

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/folder"
	"github.com/gridwright/gridwright/core/formats/internal/matpower"
	"github.com/gridwright/gridwright/core/formats/internal/psse"
	"github.com/gridwright/gridwright/core/formats/internal/pypsa"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/formats/internal/workbook"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Load reads and validates a case. The path of a case.toml stands for its folder.
// The error holds all its faults, of reading and of meaning.
func Load(path string) (*grid.Case, error) {
	data, err := read(path)
	if err != nil {
		return nil, err
	}
	return grid.Parse(data)
}

// ReadManifest reads only the name and the options of a case, for one that is not a network. A file, and
// a folder with no case.toml, have their own name and no options.
func ReadManifest(path string) (*grid.Data, error) {
	if !isFolder(path) {
		return &grid.Data{Name: filepath.Base(path)}, nil
	}
	return folder.ReadManifest(path)
}

// read leaves in the data the faults that still let it go on.
func read(path string) (*grid.Data, error) {
	readers := folder.Readers{Network: readNetwork, Lists: psse.ApplyLists}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, textfile.Unreadable(path, err)
	case info.IsDir() && !folder.IsPyPSA(path):
		return folder.Read(path, readers)
	case !info.IsDir() && strings.EqualFold(info.Name(), folder.Manifest):
		return folder.Read(filepath.Dir(path), readers)
	}
	return readNetwork(path, [2]int{1, 2})
}

// readNetwork reads a case that is not a case folder.
func readNetwork(path string, ratings [2]int) (*grid.Data, error) {
	f := grid.Fault{Source: grid.Source{File: path}, Problem: "is not a case", Remedy: "give a case folder, a PyPSA folder, or a .xlsx, .m or .raw file"}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case folder.IsPyPSA(path):
		return pypsa.Read(path)
	case isFolder(path):
		f.Problem, f.Remedy = "is a folder, but none of PyPSA's", "name a PyPSA folder, or a .m or .raw file"
	case extension == ".m":
		return readText(path, ratings, matpower.Parse)
	case extension == ".raw":
		return readText(path, ratings, psse.Parse)
	case workbook.Is(path):
		return readWorkbook(path)
	case extension == ".xls" || extension == ".xlsb" || extension == ".ods":
		f.Problem, f.Remedy = "is a kind of workbook that cannot be read", "save it as .xlsx"
	case extension == ".csv":
		f.Problem, f.Remedy = "is one table, not a case", "give the folder that holds it"
	}
	return nil, grid.Faults{f}
}

func readText(path string, ratings [2]int, parse func(textfile.File, [2]int) (*grid.Data, error)) (*grid.Data, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return parse(file, ratings)
}

func readWorkbook(path string) (*grid.Data, error) {
	data, err := workbook.Read(path)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(data.Tables, func(t grid.Table) bool { return t.Name == schema.Buses }) {
		return nil, grid.Faults{{
			Source: grid.Source{File: path}, Problem: "has no sheet buses",
			Remedy: "name each sheet after its table; to add its tables to a network, list it in the files of a " + folder.Manifest,
		}}
	}
	data.Name, data.BaseMVA = cmp.Or(data.Name, stem(path)), cmp.Or(data.BaseMVA, 100)
	return data, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
