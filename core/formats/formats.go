// Package formats reads cases and plans from files.
//
// A case is a folder of CSV tables or a MATPOWER .m file. Every error for bad
// input is a [grid.Faults].
package formats

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/folder"
	"github.com/gridwright/gridwright/core/formats/internal/matpower"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// Load reads and validates a case.
func Load(path string) (*grid.Case, error) {
	data, err := Read(path)
	if err != nil {
		return nil, err
	}
	return grid.Parse(data)
}

// Read reads a case's tables without validating them. The path of a case.toml stands for its folder.
func Read(path string) (*grid.Data, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, textfile.Unreadable(path, err)
	case info.IsDir() && !folder.IsPyPSA(path):
		return folder.Read(path, readNetwork)
	case !info.IsDir() && strings.EqualFold(info.Name(), folder.Manifest):
		return folder.Read(filepath.Dir(path), readNetwork)
	}
	return readNetwork(path, [2]int{1, 2})
}

// readNetwork reads a case in another tool's format.
func readNetwork(path string, ratings [2]int) (*grid.Data, error) {
	f := grid.Fault{Source: grid.Source{File: path}, Problem: "is not a case", Remedy: "give a case folder or a MATPOWER .m file"}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case folder.IsPyPSA(path):
		f.Problem = "PyPSA folders are not supported yet"
	case extension == ".m":
		file, err := textfile.Read(path)
		if err != nil {
			return nil, err
		}
		return matpower.Parse(file, ratings)
	case extension == ".raw":
		f.Problem = "PSS/E files are not supported yet"
	case extension == ".xlsx":
		f.Problem = "workbooks are not supported yet"
	case extension == ".csv":
		f.Problem, f.Remedy = "is one table, not a case", "give the folder that holds it"
	case isFolder(path):
		f.Problem, f.Remedy = "is a folder, which cannot be a network", "name a MATPOWER .m file"
	}
	return nil, grid.Faults{f}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
