package pypsa

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// readSeries reads a file such as loads-p_set.csv, which has a row for each snapshot and a column for some components.
func (s *sheet) readSeries(attribute string) map[*component]series {
	table := s.r.take(s.list+"-"+attribute, csvtable.Layout{KeepCase: true})
	if len(table.Columns) < 2 {
		return nil
	}
	rows := s.r.inSnapshotOrder(table)
	if rows == nil {
		return nil
	}
	columns := map[*component]series{}
	for i, name := range table.Columns[1:] {
		if c := s.byName[name]; c != nil {
			columns[c] = s.r.seriesColumn(rows, i+1, name)
			continue
		}
		s.r.add(grid.Fault{
			Source: table.Source, Column: name, Problem: "is not a known " + s.noun, Remedy: "correct the heading, or add it to " + s.list + ".csv",
		})
	}
	return columns
}

func (r *reader) seriesColumn(rows []*grid.Row, column int, name string) series {
	values := make(series, len(rows))
	for t, row := range rows {
		text := row.Cells[column]
		value, ok := schema.Number(text)
		if isUnset(text) {
			value = math.NaN()
		} else if !ok || math.IsInf(value, 0) {
			r.add(grid.Fault{Source: row.Source, Column: name, Value: text, Problem: "is not a finite number", Remedy: numberRemedy})
		}
		values[t] = value
	}
	return values
}

// inSnapshotOrder gives the row of each snapshot in use, or nil after a fault.
func (r *reader) inSnapshotOrder(table grid.Table) []*grid.Row {
	if r.snapshots.byNumber == nil {
		if len(table.Rows) == 1 {
			return []*grid.Row{&table.Rows[0]}
		}
		r.add(grid.Fault{
			Source: table.Source, Problem: fmt.Sprintf("has %d rows, but the folder has one snapshot", len(table.Rows)),
			Remedy: "list the snapshots in snapshots.csv",
		})
		return nil
	}
	positions := r.snapshots.keysOf(table)
	rows := make([]*grid.Row, r.snapshots.count())
	for i := range table.Rows {
		row := &table.Rows[i]
		f := grid.Fault{Source: row.Source, Value: row.Cells[0]}
		switch t, known := positions[instant(row.Cells[0])]; {
		case !known:
			f.Problem, f.Remedy = "is not a known snapshot", "begin each row with a snapshot of snapshots.csv, or with its row number from 0"
		case t >= len(rows):
			continue
		case rows[t] != nil:
			f.Problem, f.Remedy = "is already given at "+rows[t].Source.String(), "give each snapshot once"
		default:
			rows[t] = row
			continue
		}
		r.add(f)
		return nil
	}
	if t := slices.Index(rows, nil); t >= 0 {
		r.add(grid.Fault{
			Source: table.Source, Problem: fmt.Sprintf("has no row for snapshot %q", r.snapshots.conditions[t].cells()[0]),
			Remedy: "give a row for each snapshot of snapshots.csv",
		})
		return nil
	}
	return rows
}

// keysOf tells whether a time series is keyed by labels or by row numbers. Where both fit, a blank heading means numbers.
func (s snapshots) keysOf(table grid.Table) map[string]int {
	surplus := 0
	for _, row := range table.Rows {
		if _, ok := s.byNumber[row.Cells[0]]; ok {
			surplus++
		}
		if _, ok := s.byLabel[instant(row.Cells[0])]; ok {
			surplus--
		}
	}
	if surplus > 0 || surplus == 0 && table.Columns[0] == rowNumbers {
		return s.byNumber
	}
	return s.byLabel
}
