package matpower

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// source is a table that is being written. It remembers the columns that were asked for, to tell of the rest.
type source struct {
	grid.Table
	index         map[string]int
	used, garbled map[string]bool
}

func newSource(table grid.Table) *source {
	s := &source{table, make(map[string]int, len(table.Columns)), map[string]bool{}, map[string]bool{}}
	for i, column := range table.Columns {
		s.index[strings.ToLower(column)] = i
	}
	return s
}

func (s *source) text(row int, column string) string {
	i, ok := s.index[column]
	if !ok {
		return ""
	}
	s.used[column] = true
	return s.Rows[row].Cells[i]
}

// number leaves a cell that is no number to be told of as lost.
func (s *source) number(row int, column string, blank float64) float64 {
	text := s.text(row, column)
	value, ok := schema.Number(text)
	if ok {
		return value
	}
	if text != "" {
		s.garbled[column] = true
	}
	return blank
}

func (s *source) flag(row int, column string, blank bool) bool {
	if value, ok := schema.Flag(s.text(row, column)); ok {
		return value
	}
	return blank
}

func (s *source) texts(column string) []string {
	texts := make([]string, len(s.Rows))
	for i := range texts {
		texts[i] = s.text(i, column)
	}
	return texts
}

// lostColumns lists the columns that say something which was not written.
func (s *source) lostColumns() (lost []string) {
	for i, column := range s.Columns {
		column = strings.ToLower(column)
		says := func(row grid.Row) bool {
			isTrue, _ := schema.Flag(row.Cells[i])
			return row.Cells[i] != "" && (!isTrue || column != "monitored" && column != "secured")
		}
		if s.garbled[column] || !s.used[column] && slices.ContainsFunc(s.Rows, says) {
			lost = append(lost, column)
		}
	}
	return lost
}
