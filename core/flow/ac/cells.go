package ac

import (
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// huge is where a case's numbers begin to stand for infinity.
const huge = schema.Huge

// sheet is a table whose rows are found by id. It is empty where the case has no such table.
type sheet struct {
	columns map[string]int
	rows    map[string]*grid.Row
	faults  *grid.Faults
}

func openSheet(data *grid.Data, name string, faults *grid.Faults) *sheet {
	s := &sheet{columns: map[string]int{}, faults: faults}
	if data == nil {
		return s
	}
	at := slices.IndexFunc(data.Tables, func(t grid.Table) bool { return t.Name == name })
	if at < 0 {
		return s
	}
	table := &data.Tables[at]
	for i, column := range table.Columns {
		s.columns[strings.ToLower(column)] = i
	}
	s.rows = make(map[string]*grid.Row, len(table.Rows))
	for i := range table.Rows {
		s.rows[record{s, &table.Rows[i]}.text("id")] = &table.Rows[i]
	}
	return s
}

func (s *sheet) find(id string) record { return record{s, s.rows[id]} }

// findCircuit gives the row of a built circuit's candidate.
func (s *sheet) findCircuit(id string) record {
	return s.find(id[:max(0, strings.LastIndexByte(id, '#'))])
}

// record reads the cells of a row, all blank if there is none. A bad cell adds a fault and reads as blank.
type record struct {
	sheet *sheet
	row   *grid.Row
}

func (r record) text(column string) string {
	if i, ok := r.sheet.columns[column]; ok && r.row != nil && i < len(r.row.Cells) {
		return r.row.Cells[i]
	}
	return ""
}

func (r record) fault(column, problem, remedy string) {
	source, overridden := r.row.Overrides[column]
	if !overridden {
		source = r.row.Source
	}
	fault := grid.Fault{Source: source, Column: column, Value: r.text(column), Problem: problem, Remedy: remedy}
	// The circuits of a candidate share a row.
	if faults := r.sheet.faults; !slices.Contains((*faults)[max(0, len(*faults)-len(r.row.Cells)):], fault) {
		*faults = append(*faults, fault)
	}
}

// unbounded reads a number that may be infinite.
func (r record) unbounded(column string, blank float64) float64 {
	text := r.text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Unbounded(text)
	if !ok {
		r.fault(column, "is not a number", "write digits alone, as in 12.5 or 1e-3")
		return blank
	}
	return value
}

func (r record) number(column string) float64 {
	value := r.unbounded(column, 0)
	if math.IsInf(value, 0) {
		r.fault(column, "is too large", "give a finite number below 1e18")
		return 0
	}
	return value
}

// voltage reads a magnitude for which blank and 0 both mean otherwisePU.
func (r record) voltage(column string, otherwisePU float64) float64 {
	switch pu := r.number(column); {
	case pu < 0 || pu > 2:
		r.fault(column, "is not a voltage in per unit", "give a value near 1, not kV or per cent")
	case pu > 0:
		return pu
	}
	return otherwisePU
}

func (r record) flag(column string, blank bool) bool {
	text := r.text(column)
	if text == "" {
		return blank
	}
	value, ok := schema.Flag(text)
	if !ok {
		r.fault(column, "is neither true nor false", "write true or false, or 1 or 0")
		return blank
	}
	return value
}

// shunt reads the admittance that draws PREFIXshunt_mw and supplies PREFIXshunt_mvar at 1 p.u.
func (r record) shunt(prefix string) complex128 {
	return complex(r.number(prefix+"shunt_mw"), r.number(prefix+"shunt_mvar"))
}
