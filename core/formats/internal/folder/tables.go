package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/formats/internal/workbook"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

func (r *reader) readTables(entries []os.DirEntry) (tables []grid.Table) {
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
	return tables
}

// tableName is the table that a file holds. Office programs and macOS leave files that begin with ~ and with a dot.
func tableName(file string) (name string, isTable bool) {
	name, isCSV := strings.CutSuffix(strings.ToLower(file), ".csv")
	return schema.TableName(name), isCSV && strings.IndexAny(file, ".~") != 0
}

// readTable is lenient with a table that has no meaning here: a stray file must not stop a case.
func (r *reader) readTable(name, path string) (table grid.Table, ok bool) {
	var warnings []string
	file, err := textfile.Read(path)
	if err == nil {
		table, warnings, err = csvtable.Parse(file, csvtable.LayoutOf(name))
	} else {
		table = grid.Table{Source: grid.Source{File: path}, Partial: true}
	}
	table.Name = name
	if !schema.IsTable(name) {
		if err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			r.warn(grid.Fault{Problem: "table " + name + " is left out: " + first})
		}
		return table, err == nil
	}
	r.data.Warnings = append(r.data.Warnings, warnings...)
	if !r.failed(err) && len(table.Columns) == 0 {
		r.warn(grid.Fault{Source: grid.Source{File: path}, Problem: "is empty"})
	}
	return table, true
}

// warnOfTableInDisguise notices a file such as links.xlsx or links.csv.txt that is not listed and has no links.csv beside it.
func (r *reader) warnOfTableInDisguise(entry os.DirEntry, entries []os.DirEntry) {
	name, _, _ := strings.Cut(strings.ToLower(entry.Name()), ".")
	isListed := func(file string) bool { return strings.EqualFold(filepath.Clean(file), entry.Name()) }
	if !schema.IsTable(name) || !slices.Contains([]string{".txt", ".tsv", ".xls", ".xlsx", ".ods"}, strings.ToLower(filepath.Ext(entry.Name()))) ||
		findEntry(entries, name+".csv") != nil || slices.ContainsFunc(r.manifest.files, isListed) {
		return
	}
	f := grid.Fault{Source: grid.Source{File: filepath.Join(r.path, entry.Name())}, Problem: "is not read", Remedy: "save it as " + name + ".csv"}
	if workbook.Is(entry.Name()) {
		f.Remedy = "list it in the files of " + Manifest
	}
	r.warn(f)
}

func findEntry(entries []os.DirEntry, name string) os.DirEntry {
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), name) {
			return entry
		}
	}
	return nil
}
