package pypsa

import (
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/csvtext"
)

// writtenVersion is the release of PyPSA whose layout is written.
const writtenVersion = "1.1.2"

// Write saves a case in an empty folder, as PyPSA exports a network. The notes
// tell what PyPSA cannot hold. The error for a faulty case is a [grid.Faults].
func Write(folder string, data *grid.Data) (notes []string, err error) {
	c, err := grid.Parse(data)
	if err != nil {
		return nil, err
	}
	c.Units = slices.DeleteFunc(c.Units, func(u grid.Unit) bool { return u.Store != nil }) // a note tells of it
	w := newWriter(c)
	w.writeNetwork()
	w.writeSnapshots()
	w.writeBuses()
	w.writeBranches()
	w.writeLinks()
	w.writeGenerators()
	w.writeCarriers()
	w.noteLeftOut()
	for _, stem := range slices.Sorted(maps.Keys(w.files)) {
		if err := saveTable(filepath.Join(folder, stem+".csv"), w.files[stem].finish()); err != nil {
			return nil, err
		}
	}
	return append(w.notices.lines(), w.notes...), nil
}

type writer struct {
	c *grid.Case
	// originals holds the rows of the case's tables, by table and id.
	originals map[string]map[string]original
	buses     []writtenBus
	names     idSpace
	files     map[string]*builder
	// carried holds the columns that went under ourPrefix, and dropped those that were left out.
	carried, dropped map[string]bool
	notices          tally
	notes            []string
}

func newWriter(c *grid.Case) *writer {
	w := &writer{
		c: c, originals: map[string]map[string]original{}, names: idSpace{}, files: map[string]*builder{},
		carried: map[string]bool{}, dropped: map[string]bool{},
	}
	for _, table := range c.Data.Tables {
		if slices.Contains(elementTables, table.Name) {
			w.originals[table.Name] = originalsOf(table)
			for id := range w.originals[table.Name] {
				w.names[id] = true
			}
		}
	}
	return w
}

// elementTables are the tables whose rows become components.
var elementTables = []string{schema.Buses, schema.Branches, schema.Generators, schema.Links}

func (w *writer) note(format string, args ...any) {
	w.notes = append(w.notes, fmt.Sprintf(format, args...))
}

func (w *writer) notice(noun, id, problem string) { w.notices.add(grid.Source{}, noun, id, problem) }

func (w *writer) newComponent(k kind, name string) row {
	if w.files[k.list] == nil {
		w.files[k.list] = newBuilder(k.list, "name")
	}
	out := w.files[k.list].newRow(grid.Source{})
	out.set("name", name)
	return out
}

// bySnapshot is a file with a numbered row for each condition.
func (w *writer) bySnapshot(stem string) *builder {
	if w.files[stem] == nil {
		w.files[stem] = newBuilder(stem, "")
		for t := range w.c.Conditions {
			w.files[stem].newRow(grid.Source{}).set("", strconv.Itoa(t))
		}
	}
	return w.files[stem]
}

func (w *writer) setSeries(out row, attribute string, values series) {
	file, name := w.bySnapshot(out.table.Name+"-"+attribute), out.cells()[0]
	for t := range w.c.Conditions {
		row{file, t}.setNumber(name, values.at(t))
	}
}

// setOverTime writes a time series only for what varies.
func (w *writer) setOverTime(out row, attribute string, values series, blank float64) {
	if values.varies() {
		w.setSeries(out, attribute, values)
	} else {
		out.setUnless(attribute, values[0], blank)
	}
}

func (w *writer) overConditions(value func(grid.Condition) float64) series {
	values := make(series, len(w.c.Conditions))
	for t, condition := range w.c.Conditions {
		values[t] = value(condition)
	}
	return values
}

func (w *writer) writeNetwork() {
	out := w.newComponent(networkKind, w.c.Name)
	out.set("pypsa_version", writtenVersion)
	out.setNumber("srid", wgs84)
}

func (w *writer) writeSnapshots() {
	file := w.bySnapshot(snapshotKind.list)
	for t, condition := range w.c.Conditions {
		out := row{file, t}
		out.set("snapshot", condition.ID)
		for _, weighting := range []string{"objective", "stores", "generators"} {
			out.setNumber(weighting, condition.WeightHours())
		}
	}
	if len(w.c.Years) > 0 {
		w.note("years are merged, with no discounting, and nothing retires")
	}
	if slices.ContainsFunc(w.c.Conditions, func(c grid.Condition) bool { return c.Scenario != "" }) {
		w.note("scenarios are merged: each snapshot is weighted by probability × hours")
	}
}

// writeCarriers lists those in use: PyPSA warns of any that are not listed.
func (w *writer) writeCarriers() {
	used := map[string]bool{"AC": true}
	for _, file := range w.files {
		if column, ok := file.index["carrier"]; ok {
			for _, line := range file.finish().Rows {
				used[line.Cells[column]] = true
			}
		}
	}
	delete(used, "")
	for _, name := range slices.Sorted(maps.Keys(used)) {
		w.newComponent(carrierKind, name)
	}
}

func (w *writer) noteLeftOut() {
	inService := map[string]int{
		schema.Buses: len(w.c.Buses), schema.Branches: len(w.c.Branches), schema.Generators: len(w.c.Units), schema.Links: len(w.c.Links),
	}
	for _, table := range w.c.Data.Tables {
		written, held := inService[table.Name]
		switch left := len(table.Rows) - written; {
		case left == 0 || table.Name == schema.Conditions || table.Name == schema.CostCurves:
		case held:
			w.note("what is out of service is left out: %d of table %s", left, table.Name)
		default:
			w.note("table %s is left out (rows: %d)", table.Name, left)
		}
	}
	if len(w.c.Data.Settings) > 0 {
		w.note("the case's options are left out")
	}
	if len(w.dropped) > 0 {
		w.note("these columns are left out: %s", strings.Join(slices.Sorted(maps.Keys(w.dropped)), ", "))
	}
	if len(w.carried) > 0 {
		w.note("PyPSA does not use these columns, which are kept with %q before their names: %s",
			ourPrefix, strings.Join(slices.Sorted(maps.Keys(w.carried)), ", "))
	}
}

func saveTable(path string, table grid.Table) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	records := [][]string{table.Columns}
	for _, line := range table.Rows {
		records = append(records, line.Cells)
	}
	for _, cells := range records {
		for i, cell := range cells {
			if _, isNumber := schema.Number(cell); !isNumber {
				cells[i] = csvtext.Guard(cell)
			}
		}
	}
	return errors.Join(csv.NewWriter(file).WriteAll(records), file.Close())
}
