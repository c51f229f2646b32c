// Package matpower reads a MATPOWER case file into tables, and writes one from them.
package matpower

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/mfile"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// Parse evaluates a case file. Ratings picks the normal and the emergency set,
// each from 1 (rateA) to 3 (rateC). The error is a [grid.Faults].
func Parse(file textfile.File, ratings [2]int) (*grid.Data, error) {
	if max(ratings[0], ratings[1]) > 3 {
		return nil, grid.Faults{{Source: file.At(0), Problem: fmt.Sprintf("has no rating set %d", max(ratings[0], ratings[1])), Remedy: "give ratings from 1 to 3"}}
	}
	workspace, err := mfile.Evaluate(file, library)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(filepath.Base(file.Path), filepath.Ext(file.Path))
	r := &reader{file: file, ratings: ratings, unread: caseFields(workspace), data: &grid.Data{Name: name}}
	if r.unread["bus"] == nil {
		return nil, grid.Faults{{Source: file.At(0), Problem: "sets no mpc.bus", Remedy: "give a MATPOWER case file"}}
	}
	r.readBase()
	r.readBuses()
	r.readBranches()
	r.readUnits()
	r.readLinks()
	r.readCandidates()
	r.reportUnread()
	if len(r.faults) > 0 {
		return nil, r.faults.Sorted()
	}
	return r.data, nil
}

// caseFields are the fields of the struct that the file returns. A file of version 1 returns them one by one.
func caseFields(workspace mfile.Workspace) map[string]*mfile.Variable {
	fields := map[string]*mfile.Variable{}
	prefix := "mpc."
	if len(workspace.Outputs) == 1 {
		prefix = workspace.Outputs[0] + "."
	}
	for path, v := range workspace.Variables {
		if field, ok := strings.CutPrefix(path, prefix); ok || len(workspace.Outputs) > 1 && slices.Contains(workspace.Outputs, path) {
			fields[field] = v
		}
	}
	return fields
}

type reader struct {
	file    textfile.File
	ratings [2]int
	unread  map[string]*mfile.Variable
	data    *grid.Data
	faults  grid.Faults
	// busIDs gives the id of each bus number, in a file that lists them.
	busIDs map[float64]string
}

func (r *reader) fault(line int, remedy, format string, args ...any) {
	r.faults = append(r.faults, grid.Fault{Source: r.file.At(line), Problem: fmt.Sprintf(format, args...), Remedy: remedy})
}

func (r *reader) warn(line int, format string, args ...any) {
	r.data.Warnings = append(r.data.Warnings, r.file.At(line).String()+": "+fmt.Sprintf(format, args...))
}

// warnOfRows gives one warning for all the rows of a matrix that have something in common.
func (r *reader) warnOfRows(m matrix, problem string, applies func(row []float64) bool) {
	var rows []int
	for i := range m.Rows {
		if applies(m.Row(i)) {
			rows = append(rows, i)
		}
	}
	switch {
	case len(rows) == 1:
		r.warn(m.line(rows[0]), "%s", problem)
	case len(rows) > 1:
		r.warn(m.line(rows[0]), "%s (%d rows of mpc.%s)", problem, len(rows), m.field)
	}
}

// take gives a field, or nil, and marks it as read.
func (r *reader) take(field string) *mfile.Variable {
	v := r.unread[field]
	delete(r.unread, field)
	return v
}

// matrix is a field that holds numbers.
type matrix struct {
	mfile.Variable
	field string
}

func (m matrix) line(row int) int {
	if row < len(m.Lines) {
		return m.Lines[row]
	}
	return m.Line
}

// matrix takes a field with at least so many columns. It has no rows if the field is absent or faulty.
func (r *reader) matrix(field string, columns int) matrix {
	switch v := r.take(field); {
	case v == nil || v.IsEmpty():
	case v.Kind != mfile.Matrix:
		r.fault(v.Line, "write it as numbers between [ and ]", "mpc.%s is not a matrix", field)
	case v.Cols < columns:
		r.fault(v.Line, fmt.Sprintf("give at least %d", columns), "mpc.%s has %d columns", field, v.Cols)
	default:
		return matrix{*v, field}
	}
	return matrix{field: field}
}

func (r *reader) readBase() {
	switch v := r.take("baseMVA"); {
	case v == nil:
		r.fault(0, "add mpc.baseMVA = 100, or whatever the base of the reactances is", "sets no mpc.baseMVA")
	case !v.IsScalar() || !(v.Numbers[0] > 0) || math.IsInf(v.Numbers[0], 1):
		r.fault(v.Line, "give one, such as 100", "mpc.baseMVA is not a positive number")
	default:
		r.data.BaseMVA = v.Numbers[0]
	}
}

// harmless are the fields that describe a case or a past solution, and leave the model as it is.
var harmless = []string{"version", "areas", "f", "et", "success", "iterations"}

// unsupported are the fields whose tables a case folder may not have either.
var unsupported = map[string]string{"storage": "storage", "ne_storage": "candidate storage", "if": "interface limits"}

func (r *reader) reportUnread() {
	var last string
	for _, path := range slices.Sorted(maps.Keys(r.unread)) {
		v := r.unread[path]
		field, _, _ := strings.Cut(path, ".")
		if v.IsEmpty() || v.Kind == mfile.Text || field == last || slices.Contains(harmless, field) {
			continue
		}
		last = field
		if feature := unsupported[field]; feature != "" {
			r.fault(v.Line, "remove it to plan without it", "mpc.%s (%s) is not supported yet", field, feature)
		} else {
			r.warn(v.Line, "mpc.%s is not modelled and is left out", field)
		}
	}
}
