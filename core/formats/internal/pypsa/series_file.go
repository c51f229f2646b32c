package pypsa

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const separators = ",;\t"

// readSeries reads a file such as loads-p_set.csv, which has a row for each snapshot and a column for some components.
func (s *sheet) readSeries(attribute string) map[*component]series {
	file, ok := s.r.take(s.list + "-" + attribute)
	if !ok {
		return nil
	}
	names := renumberHeader(&file)
	table := s.r.parse(file)
	if len(names) < 2 || len(table.Columns) != len(names) {
		return nil
	}
	rows := s.r.inSnapshotOrder(table, names[0] == "")
	if rows == nil {
		return nil
	}
	columns := map[*component]series{}
	for i := 1; i < len(names); i++ {
		switch c := s.byName[names[i]]; {
		case names[i] == "" && !slices.ContainsFunc(rows, func(row *grid.Row) bool { return row.Cells[i] != "" }):
		case c == nil:
			s.r.add(grid.Fault{
				Source: table.Source, Value: names[i], Problem: fmt.Sprintf("in column %d is not a known %s", i+1, s.noun),
				Remedy: "correct the heading, or add it to " + s.list + ".csv",
			})
		case columns[c] != nil:
			s.r.add(grid.Fault{Source: table.Source, Column: names[i], Problem: "appears twice", Remedy: "remove one"})
		default:
			columns[c] = s.r.seriesColumn(rows, i, names[i])
		}
	}
	return columns
}

// renumberHeader gives the headings as they are spelled, and puts numbered ones in their place:
// they are names, in which letter case matters, and the first is often blank.
func renumberHeader(file *textfile.File) (names []string) {
	text := strings.TrimLeft(file.Text, "\n")
	header, body, _ := strings.Cut(text, "\n")
	separator := ','
	for _, tried := range separators {
		in := csv.NewReader(strings.NewReader(header))
		in.Comma, in.LazyQuotes = tried, true
		if cells, err := in.Read(); err == nil && len(cells) > len(names) {
			separator, names = tried, cells
		}
	}
	numbered := make([]string, len(names))
	for i, name := range names {
		names[i], numbered[i] = strings.TrimSpace(name), fmt.Sprintf("no. %d", i+1)
	}
	file.Text = file.Text[:len(file.Text)-len(text)] + strings.Join(numbered, string(separator)) + "\n" + body
	return names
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
func (r *reader) inSnapshotOrder(table grid.Table, unnamedKey bool) []*grid.Row {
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
	positions := r.snapshots.keysOf(table, unnamedKey)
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
func (s snapshots) keysOf(table grid.Table, unnamedKey bool) map[string]int {
	surplus := 0
	for _, row := range table.Rows {
		if _, ok := s.byNumber[row.Cells[0]]; ok {
			surplus++
		}
		if _, ok := s.byLabel[instant(row.Cells[0])]; ok {
			surplus--
		}
	}
	if surplus > 0 || surplus == 0 && unnamedKey {
		return s.byNumber
	}
	return s.byLabel
}
