// Package psse reads and writes PSS/E RAW files, and applies a planner's .con, .sub and .mon lists to a case.
//
// A case that is read keeps the file's text in a table. Writing reads that text again, and changes only the
// fields whose cells now differ. Any other case is written the same way, starting from an empty file.
package psse

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// Parse reads a RAW file. Ratings picks the normal and the emergency set, counting from 1. The error is a [grid.Faults].
func Parse(file textfile.File, ratings [2]int) (*grid.Data, error) {
	raw, err := rawfile.Parse(file)
	if err != nil {
		return nil, err
	}
	if raw.Count(rawfile.Bus) == 0 {
		return nil, grid.Faults{{Source: file.At(raw.Header.Lines[0].Number), Problem: "has no bus records", Remedy: "give a whole case"}}
	}
	r, err := read(raw, file.Path, ratings)
	if err != nil {
		return nil, err
	}
	data := &grid.Data{Name: strings.TrimSuffix(filepath.Base(file.Path), filepath.Ext(file.Path)), BaseMVA: r.baseMVA}
	if file.Guessed {
		data.Warnings = append(data.Warnings, file.Path+": is not UTF-8, and is read as Windows-1252")
	}
	data.Warnings = append(append(data.Warnings, framingWarnings(raw, file.Path)...), r.warnings.lines()...)
	for _, s := range []*sheet{r.buses, r.branches, r.units, r.links} {
		if len(s.Rows) > 0 {
			data.Tables = append(data.Tables, s.trimmed())
		}
	}
	data.Tables = append(data.Tables, sourceTable(file, ratings))
	return data, nil
}

func framingWarnings(raw *rawfile.File, path string) []string {
	var warnings []string
	if raw.VersionInferred {
		warnings = append(warnings, fmt.Sprintf("%s: the first line has no REV, and the file is read as version %d", path, raw.Version))
	}
	if raw.StopsBefore != rawfile.Header && raw.StopsBefore <= rawfile.Transformer {
		warnings = append(warnings, fmt.Sprintf("%s: ends before the %s data and has no Q: it may be cut short", path, raw.StopsBefore))
	}
	return warnings
}

// record is a record of the file.
type record = *rawfile.Record

// reader turns records into rows.
type reader struct {
	raw     *rawfile.File
	path    string
	ratings [4][]pairing // by winding
	baseMVA float64

	buses, branches, units, links *sheet

	nodes    map[string]*node
	origins  map[string]origin // of each branch, unit and link
	ids      idSet
	circuits map[circuitKey]bool
	tables   map[int][]rawfile.Point

	faults   grid.Faults
	warnings tally
}

// origin is the record that a row was made from.
type origin struct {
	record record
	// winding counts from 1 for the branches of a three-winding transformer.
	winding int
}

func read(raw *rawfile.File, path string, ratings [2]int) (*reader, error) {
	branches := raw.Count(rawfile.Branch, rawfile.Switch, rawfile.Transformer)
	elements := branches + raw.Count(rawfile.Generator)
	r := &reader{
		raw: raw, path: path, nodes: make(map[string]*node, raw.Count(rawfile.Bus)),
		origins: make(map[string]origin, elements), ids: make(idSet, elements), circuits: make(map[circuitKey]bool, branches),
	}
	r.baseMVA = r.positive(raw.Header, "SBASE", 100)
	sets := rawfile.RatingSets(raw.Version)
	if min(ratings[0], ratings[1]) < 1 || max(ratings[0], ratings[1]) > sets {
		return nil, grid.Faults{{
			Source: r.at(raw.Header), Problem: fmt.Sprintf("version %d has no rating sets %v", raw.Version, ratings),
			Remedy: fmt.Sprintf("pick ratings from 1 to %d", sets),
		}}
	}
	for winding := range r.ratings {
		r.ratings[winding] = ratingPairings(ratings, winding)
	}
	r.readBuses()
	r.readUnits()
	r.readBranches()
	r.readTransformers()
	r.readMultiSections()
	r.readLinks()
	r.countUnmodelled()
	if len(r.faults) > 0 {
		return nil, r.faults.Sorted()
	}
	return r, nil
}

// newSheet is a table with room for a row for each record of the kinds.
func (r *reader) newSheet(name, columns string, kinds ...rawfile.Kind) *sheet {
	s := newSheet(name, grid.Source{File: r.path}, columns)
	s.Rows = make([]grid.Row, 0, r.raw.Count(kinds...))
	return s
}

// addElement adds the row of a branch, unit or link.
func (r *reader) addElement(s *sheet, id string, from origin) row {
	id = r.ids.unique(id)
	r.origins[id] = from
	added := s.add(r.at(from.record))
	added.set("id", id)
	return added
}

func (r *reader) at(rec record) grid.Source {
	return grid.Source{File: r.path, Line: rec.Lines[0].Number}
}

func (r *reader) warn(rec record, problem string) { r.warnings.count(r.at(rec), "", problem) }

// fault reports a field, unless that was just done.
func (r *reader) fault(rec record, field, problem, remedy string) {
	f := grid.Fault{
		Source: grid.Source{File: r.path, Line: rec.LineOf(field)}, Column: field, Value: rec.Text(field),
		Problem: fmt.Sprintf("%s in this %s record", problem, rec.Kind), Remedy: remedy,
	}
	if n := len(r.faults); n == 0 || r.faults[n-1].Source != f.Source || r.faults[n-1].Column != field {
		r.faults = append(r.faults, f)
	}
}

// number reads a field that must be given or have a default. It is 0 where the version lacks the field.
func (r *reader) number(rec record, field string) float64 {
	text := rec.Text(field)
	if text == "" {
		if rec.Has(field) {
			r.fault(rec, field, "is missing", "fill it in")
		}
		return 0
	}
	value, ok := rawfile.Number(text)
	if !ok {
		r.fault(rec, field, "is not a number", fmt.Sprintf("correct it, or check that the record is laid out as in version %d", r.raw.Version))
	}
	return value
}

// numberOr reads a field whose default depends on other fields.
func (r *reader) numberOr(rec record, field string, blank float64) float64 {
	if rec.Text(field) == "" {
		return blank
	}
	return r.number(rec, field)
}

func (r *reader) positive(rec record, field string, blank float64) float64 {
	value := r.numberOr(rec, field, blank)
	if value <= 0 {
		r.fault(rec, field, "is not positive", "give a number above 0")
		return blank
	}
	return value
}

// code reads a whole number from 0 to most.
func (r *reader) code(rec record, field string, most int) int {
	value := r.number(rec, field)
	if value < 0 || value > float64(most) || value != math.Trunc(value) {
		r.fault(rec, field, "is out of range", "give a whole number from 0 to "+strconv.Itoa(most))
		return 0
	}
	return int(value)
}

func (r *reader) isOn(rec record) bool { return !rec.Has("STAT") || r.code(rec, "STAT", 1) == 1 }

// pairing is a column that holds a field as it is.
type pairing struct{ column, field string }

func (r *reader) copyFields(to row, rec record, pairings []pairing) {
	for _, p := range pairings {
		if rec.Text(p.field) != "" {
			to.setNumber(p.column, r.number(rec, p.field))
		}
	}
}
