package site

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
)

// record is a row of a table, or the attributes of a feature.
type record struct {
	reader *reader
	source grid.Source
	cells  map[string]string
	// feature counts from 1 in a file that has no lines, and is otherwise 0.
	feature int
	// layer, of a feature, has the values that it lacks. A cell such as [PEAK] there names the attribute to read.
	layer *record
}

// dbfNameLength is where a shapefile cuts the names of attributes.
const dbfNameLength = 10

// find gives a value, and the record and column that hold it.
func (c record) find(column string) (value string, holder record, name string) {
	if c.layer == nil {
		return c.cells[column], c, column
	}
	fallback := c.layer.cells[column]
	if attribute, ok := attributeIn(fallback); ok {
		column, fallback = attribute, ""
	}
	if value = cmp.Or(c.cells[column], c.cells[column[:min(len(column), dbfNameLength)]]); value == "" && fallback != "" {
		return fallback, *c.layer, column
	}
	return strings.TrimSpace(value), c, column
}

func attributeIn(cell string) (name string, ok bool) {
	return strings.ToLower(strings.Trim(cell, "[]")), strings.HasPrefix(cell, "[") && strings.HasSuffix(cell, "]")
}

func (c record) text(column string) string {
	value, _, _ := c.find(column)
	return value
}

func (c record) fail(column, problem, remedy string) {
	value, holder, name := c.find(column)
	if holder.feature > 0 {
		problem += fmt.Sprintf(" (feature %d)", holder.feature)
	}
	c.reader.add(grid.Fault{Source: holder.source, Column: name, Value: value, Problem: problem, Remedy: remedy})
}

// span is the numbers that a column allows.
type span struct {
	low, high float64
	words     string
}

var (
	positive    = span{1e-9, 1e15, "a positive number"}
	notNegative = span{0, 1e15, "a number that is not negative"}
	// required is the fallback of a column that has none.
	required = math.NaN()
)

func (c record) number(column string, fallback float64, allowed span) float64 {
	text := c.text(column)
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "" && !math.IsNaN(fallback):
		return fallback
	case text == "" && c.layer != nil:
		c.fail(column, "has no value", "give "+allowed.words+" there, or one for the whole layer in "+layersFile)
	case text == "":
		c.fail(column, "has no value", "give "+allowed.words)
	case err != nil || !(value >= allowed.low && value <= allowed.high):
		c.fail(column, "is not allowed", "give "+allowed.words)
	}
	return value
}

func (c record) flag(column string, fallback bool) bool {
	switch strings.ToLower(c.text(column)) {
	case "":
		return fallback
	case "true", "t", "yes", "1":
		return true
	case "false", "f", "no", "0":
	default:
		c.fail(column, "is not allowed", "give true or false")
	}
	return false
}

// rows reads a table that has no shapes.
func (r *reader) rows(path string, known []string) (records []record) {
	rows, _, err := gis.ReadRows(path)
	if r.take(err) {
		r.warnOfSlips(path, rows, known)
		for _, row := range rows {
			records = append(records, record{reader: r, source: grid.Source{File: path, Line: row.Line}, cells: row.Attributes})
		}
	}
	return records
}

func (r *reader) warnOfSlips(path string, features []gis.Feature, known []string) {
	names := attributesOf(features)
	for _, name := range names {
		meant, isSlip := grid.NearMiss(name, known)
		if isSlip && !slices.Contains(known, name) && !slices.Contains(names, meant) && name != meant[:min(len(meant), dbfNameLength)] {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s: column %s is not read; did you mean %s?", path, name, meant))
		}
	}
}

func attributesOf(features []gis.Feature) []string {
	names := map[string]string{}
	for _, f := range features {
		maps.Copy(names, f.Attributes)
	}
	return slices.Sorted(maps.Keys(names))
}
