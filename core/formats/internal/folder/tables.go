package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

func (r *reader) readTables(entries []os.DirEntry) {
	var tables []grid.Table
	files := map[string]string{}
	for _, entry := range entries {
		name, isTable := tableName(entry.Name())
		if !isTable || entry.IsDir() {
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

// tableName is the table that a file holds. Office programs and macOS leave files that begin with ~ and with a dot.
func tableName(file string) (name string, isTable bool) {
	name, isCSV := strings.CutSuffix(strings.ToLower(file), ".csv")
	return name, isCSV && strings.IndexAny(file, ".~") != 0
}

func (r *reader) readTable(name, path string) (grid.Table, bool) {
	spec, known := schema.Find(name)
	if !known {
		return r.readOtherTable(name, path)
	}
	table, warnings, err := readCSV(path, "id")
	r.data.Warnings = append(r.data.Warnings, warnings...)
	if r.failed(err) {
		return table, false
	}
	if len(table.Columns) == 0 {
		r.data.Warnings = append(r.data.Warnings, path+": is empty")
	}
	table.Name = name
	columns := spec.Columns()
	for i, heading := range table.Columns {
		column := schema.Normal(heading)
		if slices.Contains(columns, column) && !slices.Contains(table.Columns, column) && !strings.Contains(heading, ".") {
			table.Columns[i] = column
		}
	}
	return table, true
}

// readOtherTable is lenient with a table that has no meaning here: a stray file must not stop a case.
func (r *reader) readOtherTable(name, path string) (grid.Table, bool) {
	table, _, err := readCSV(path, "")
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		r.data.Warnings = append(r.data.Warnings, "table "+name+" is left out: "+first)
	}
	table.Name = name
	return table, err == nil
}

func readCSV(path, key string) (grid.Table, []string, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return grid.Table{}, nil, err
	}
	return csvtable.Parse(file, csvtable.Layout{Key: key})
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
