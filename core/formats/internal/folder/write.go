package folder

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/csvtext"
	"github.com/gridwright/gridwright/internal/savefile"
)

// file is one file of a case folder, yet to be written.
type file struct {
	name    string
	content func(io.Writer) error
}

// Write saves a case as a folder, in place of any case that is there. Files that are no part of a case stay.
func Write(path string, data *grid.Data) (notes []string, err error) {
	files, err := filesOf(data)
	if err != nil {
		return nil, err
	}
	return replace(path, files, func(table string) bool { return schema.IsTable(table) || schema.IsNative(table) })
}

// pypsaLists are the files of a PyPSA folder. Each may have time series, as in loads-p_set.
var pypsaLists = strings.Fields(`network snapshots investment_periods buses carriers generators global_constraints lines line_types links
	loads shapes shunt_impedances storage_units stores sub_networks transformers transformer_types`)

// WritePyPSA is like [Write] for a PyPSA folder, which export makes in an empty one.
func WritePyPSA(path string, export func(folder string) (notes []string, err error)) (notes []string, err error) {
	scratch, err := os.MkdirTemp("", "gridwright-pypsa")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	if notes, err = export(scratch); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(scratch)
	if err != nil {
		return nil, err
	}
	files := make([]file, len(entries))
	for i, entry := range entries {
		files[i] = file{entry.Name(), func(w io.Writer) error {
			content, err := os.ReadFile(filepath.Join(scratch, entry.Name()))
			if err == nil {
				_, err = w.Write(content)
			}
			return err
		}}
	}
	replaced, err := replace(path, files, func(table string) bool {
		list, _, _ := strings.Cut(table, "-")
		return slices.Contains(pypsaLists, list)
	})
	return append(notes, replaced...), err
}

// replace puts the files in a folder, and removes from it the other tables that belong to a case.
func replace(path string, files []file, belongs func(table string) bool) (notes []string, err error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	err = savefile.Together(path, func(batch *savefile.Batch) error {
		if notes, err = removeStale(batch, path, files, belongs); err != nil {
			return err
		}
		for _, f := range files {
			if err := batch.Write(f.name, f.content); err != nil {
				return err
			}
		}
		return nil
	})
	return notes, err
}

func filesOf(data *grid.Data) ([]file, error) {
	var files []file
	var faults grid.Faults
	for _, table := range data.Tables {
		name := strings.ToLower(table.Name) + ".csv"
		_, isRead := tableName(name)
		switch {
		case !isRead || strings.ContainsAny(name, `/\:*?"<>|`) || strings.ContainsFunc(name, unicode.IsControl):
			faults = append(faults, grid.Fault{Source: table.Source, Value: table.Name, Problem: "cannot be the name of a table's file", Remedy: "rename the table"})
		case slices.ContainsFunc(files, func(f file) bool { return f.name == name }):
			faults = append(faults, grid.Fault{Source: table.Source, Problem: "table " + table.Name + " is given twice", Remedy: "merge the two"})
		case len(table.Columns) > 0:
			files = append(files, file{name, func(w io.Writer) error { return writeTable(w, table) }})
		}
	}
	return append(files, file{Manifest, func(w io.Writer) error { return writeManifest(w, data) }}), faults.Err()
}

// removeStale removes the tables of an earlier case, which would pass for the new one's.
func removeStale(batch *savefile.Batch, path string, files []file, belongs func(table string) bool) (notes []string, err error) {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		i := slices.IndexFunc(files, func(f file) bool { return strings.EqualFold(f.name, entry.Name()) })
		name, isTable := tableName(entry.Name())
		old := filepath.Join(path, entry.Name())
		switch {
		case i >= 0 && files[i].name != entry.Name():
			batch.Remove(entry.Name())
		case i >= 0 || !isTable || entry.IsDir():
		case belongs(name):
			batch.Remove(entry.Name())
			notes = append(notes, old+" is removed: it was a table of the case that was there")
		default:
			notes = append(notes, old+" was there before, and will be read as a table of the case")
		}
	}
	return notes, err
}

func writeTable(w io.Writer, table grid.Table) error {
	out := csv.NewWriter(w)
	var record []string
	write := func(cells []string) {
		record = record[:0]
		for _, cell := range cells {
			record = append(record, guarded(cell))
		}
		_ = out.Write(record) // Error reports it
	}
	write(table.Columns)
	for _, row := range table.Rows {
		write(row.Cells)
	}
	out.Flush()
	return out.Error()
}

// guarded leaves a signed number as it is.
func guarded(cell string) string {
	text := csvtext.Guard(cell)
	if text != cell {
		if _, isNumber := schema.Number(cell); isNumber {
			return cell
		}
	}
	return text
}

func writeManifest(w io.Writer, data *grid.Data) error {
	options := map[string]any{}
	for _, s := range data.Settings {
		section := options
		if s.Method != "" {
			if section, _ = options[s.Method].(map[string]any); section == nil {
				section = map[string]any{}
				options[s.Method] = section
			}
		}
		section[s.Name] = s.Value
	}
	out := toml.NewEncoder(w)
	out.Indent = ""
	return out.Encode(struct {
		Name    string         `toml:"name"`
		BaseMVA float64        `toml:"base_mva"`
		Options map[string]any `toml:"options,omitempty"`
	}{strings.Join(strings.FieldsFunc(data.Name, unicode.IsControl), " "), data.BaseMVA, options})
}
