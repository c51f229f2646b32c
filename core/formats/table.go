package formats

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// ReadTable reads one CSV file in any dialect that a case's tables may have.
// Headings stay as they are written, and numbers come with a decimal point.
func ReadTable(path string) (grid.Table, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return grid.Table{}, err
	}
	table, _, err := csvtable.Parse(file, csvtable.Layout{KeepCase: true, OtherNumbers: true})
	if faults, ok := errors.AsType[grid.Faults](err); ok {
		return grid.Table{}, faults.Sorted()
	}
	table.Name = stem(path)
	return table, nil
}

// stem is a file's name without its extension.
func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
