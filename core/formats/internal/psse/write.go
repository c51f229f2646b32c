package psse

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Write writes a valid case as a RAW file of version 33 or 35, and says what the file cannot hold.
// Version 0 is 35 for a case read from version 34 or 35, and otherwise 33. Bad input gives a [grid.Faults].
func Write(out io.Writer, data *grid.Data, version int) (notes []string, err error) {
	if version != 0 && version != 33 && version != 35 {
		return nil, grid.Faults{{Value: strconv.Itoa(version), Problem: "is not a RAW version that can be written", Remedy: "choose 33 or 35"}}
	}
	w, notes, err := newWriter(data, version)
	if err != nil {
		return nil, err
	}
	w.writeBuses()
	w.writeUnits()
	w.writeBranches()
	w.writeLinks()
	w.writeLoadsAndShunts()
	if len(w.faults) > 0 {
		return nil, w.faults.Sorted()
	}
	return slices.Concat(notes, w.renamed, w.notes.lines(), notHeld(data)), w.raw.Write(out)
}

// writer changes a file until it says what the case's tables say.
type writer struct {
	raw *rawfile.File
	// old is what the file said at first.
	old *reader

	buses, branches, units, links *sheet

	sites map[string]*site // by id of bus
	stars map[string]row
	taken map[slot]bool

	faults  grid.Faults
	notes   tally
	renamed []string
}

func newWriter(data *grid.Data, version int) (*writer, []string, error) {
	raw, ratings, err := sourceOf(data)
	switch {
	case err != nil:
		return nil, nil, err
	case raw == nil:
		raw = rawfile.New(cmp.Or(version, 33), data.Name)
	case version == 0 && raw.Version >= 34:
		version = 35
	}
	raw, notes := raw.Convert(cmp.Or(version, 33))
	if max(ratings[0], ratings[1]) > rawfile.RatingSets(raw.Version) {
		notes = append(notes, fmt.Sprintf("rating sets %d and %d are written as sets 1 and 2", ratings[0], ratings[1]))
		ratings = [2]int{1, 2}
	}
	w := &writer{
		raw: raw, sites: map[string]*site{}, stars: map[string]row{}, taken: map[slot]bool{},
		buses: findSheet(data, schema.Buses), branches: findSheet(data, schema.Branches),
		units: findSheet(data, schema.Generators), links: findSheet(data, schema.Links),
	}
	update(raw.Header, "SBASE", data.BaseMVA)
	if w.old, err = read(raw, SourceTable, ratings); err != nil {
		return nil, nil, err
	}
	w.takeSlots()
	return w, notes, nil
}

func (w *writer) note(r row, problem string) { w.notes.count(grid.Source{}, r.text("id"), problem) }

func (w *writer) fault(r row, column, problem, remedy string) {
	w.faults = append(w.faults, grid.Fault{Source: r.source(column), Column: column, Value: r.text(column), Problem: problem, Remedy: remedy})
}

// same allows for the digits that a cell drops.
func same(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-12*min(math.Abs(a), math.Abs(b)) }

// noLimit is what RAW files give for a limit that never binds.
const noLimit = 9999

// update sets a field, unless it has that value already.
func update(rec record, field string, value float64) {
	if math.IsInf(value, 0) {
		value = math.Copysign(noLimit, value)
	}
	if now, ok := rawfile.Number(rec.Text(field)); !ok || !same(now, value) {
		rec.Set(field, value)
	}
}

func updateFlag(rec record, field string, isSet bool) {
	if isSet {
		update(rec, field, 1)
	} else {
		update(rec, field, 0)
	}
}

// change is an element's row in the case and its row in the file. Either may be missing.
type change struct{ now, was row }

// differs reports whether any of the columns, in which a blank is 0, has another number than the file gave.
func (c change) differs(columns ...string) bool {
	for _, column := range columns {
		if !same(c.now.number(column, 0), c.was.number(column, 0)) {
			return true
		}
	}
	return false
}

// keepsEnds reports whether the element is still there, at the same buses.
func (c change) keepsEnds() bool {
	return c.now.exists() && c.now.text("from") == c.was.text("from") && c.now.text("to") == c.was.text("to") && c.now.text("bus") == c.was.text("bus")
}

// putFields writes the cells that are filled and new.
func (c change) putFields(rec record, pairings []pairing) {
	for _, p := range pairings {
		if c.now.text(p.column) != "" && (c.was.text(p.column) == "" || c.differs(p.column)) {
			update(rec, p.field, c.now.number(p.column, 0))
		}
	}
}

func (c change) putName(rec record) {
	if name := c.now.text("name"); name != "" && name != c.was.text("name") {
		rec.SetText("NAME", name)
	}
}

// retire switches off a record that no longer stands for an element of the case.
func (w *writer) retire(c change, rec record, field string) {
	update(rec, field, 0)
	if c.now.exists() {
		w.note(c.now, "no longer fits its record, which is switched off; a new one follows")
	} else {
		w.note(c.was, "is no longer in the case, and is switched off")
	}
}

// addRest adds a record for each row that is still pending, in the order of the table.
func addRest(s *sheet, pending map[string]row, add func(row)) {
	for r := range s.all {
		if pending[r.text("id")].exists() {
			add(r)
		}
	}
}
