package site

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
)

// Series is a table of numbers that are not negative, such as the history of demand.
type Series struct {
	Source grid.Source
	// IDs has each row's id, which may be blank.
	IDs []string
	// Names are those of the other columns, in order. A blank cell is NaN.
	Names   []string
	Columns map[string][]float64
}

// ReadSeries gives nil if the folder has no such file. Its error is a [grid.Faults].
func ReadSeries(folder, name string) (*Series, error) {
	s := &Series{Source: grid.Source{File: filepath.Join(folder, name)}, Columns: map[string][]float64{}}
	if !exists(s.Source.File) {
		return nil, nil
	}
	rows, columns, err := gis.ReadRows(s.Source.File)
	if err != nil {
		return nil, err
	}
	r := &reader{}
	s.Names = slices.DeleteFunc(columns, func(name string) bool { return slices.Contains([]string{"id", "date", "day", "note"}, name) })
	for _, row := range rows {
		c := record{reader: r, source: grid.Source{File: s.Source.File, Line: row.Line}, cells: row.Attributes}
		s.IDs = append(s.IDs, c.text("id"))
		for _, name := range s.Names {
			value, allowed := math.NaN(), notNegative
			if name == "solar" || name == "probability" {
				allowed = span{0, 1, "a share from 0 to 1"}
			}
			if c.text(name) != "" {
				value = c.number(name, required, allowed)
			}
			s.Columns[name] = append(s.Columns[name], value)
		}
	}
	return s, Brief(r.faults)
}
