package pypsa

import (
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// original is a row of the case that is being written, for the columns that the typed case lacks.
type original struct{ columns, cells []string }

func originalsOf(table grid.Table) map[string]original {
	columns := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		columns[i] = strings.ToLower(column)
	}
	byID := make(map[string]original, len(table.Rows))
	for _, line := range table.Rows {
		o := original{columns, line.Cells}
		byID[o.text("id")] = o
	}
	return byID
}

func (o original) text(column string) string {
	if i := slices.Index(o.columns, column); i >= 0 {
		return o.cells[i]
	}
	return ""
}

// number is 0 where the cell holds no finite number.
func (o original) number(column string) float64 {
	if value, _ := schema.Number(o.text(column)); !math.IsInf(value, 0) {
		return value
	}
	return 0
}

// held lists, by table, the columns that PyPSA's own attributes stand for.
var held = map[string][]string{
	schema.Buses: strings.Fields(`id load_mw load_mvar profile region kv lon lat in_service reference holds_voltage
		shunt_mw shunt_mvar voltage_pu vmin_pu vmax_pu`),
	schema.Branches: strings.Fields(`id from to x_pu r_pu b_pu rating_mw tap shift_deg in_service
		from_shunt_mw from_shunt_mvar to_shunt_mw to_shunt_mvar pypsa.component`),
	schema.Generators: strings.Fields(`id bus pmax_mw pmin_mw p_mw q_mvar cost_per_mwh cost_per_mw2h fixed_cost_per_h profile
		in_service technology voltage_pu`),
	schema.Links: strings.Fields("id from to rating_mw p_mw in_service"),
}

// carryRest gives PyPSA back its own columns, and adds those that only a case has.
func (w *writer) carryRest(out row, table, id string) {
	o := w.originals[table][id]
	for i, column := range o.columns {
		switch theirs, isTheirs := strings.CutPrefix(column, theirPrefix); {
		case o.cells[i] == "" || slices.Contains(held[table], column):
		case isTheirs && theirs != "":
			out.fill(theirs, o.cells[i])
		case schema.IsNative(column):
			w.dropped[column] = true
		default:
			w.carry(out, column, o.cells[i])
		}
	}
}

func (w *writer) carry(out row, column, text string) {
	out.set(ourPrefix+column, text)
	w.carried[column] = true
}
