package matpower

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Models of cost.
const (
	piecewise  = 1
	polynomial = 2
)

// laterUnitColumns are those that version 2 of the format added to mpc.gen.
var laterUnitColumns = []string{
	"pc1_mw", "pc2_mw", "qc1min_mvar", "qc1max_mvar", "qc2min_mvar", "qc2max_mvar",
	"ramp_agc_mw_per_min", "ramp_10_mw", "ramp_30_mw", "ramp_mvar_per_min", "participation",
}

func (r *reader) readUnits() {
	m := r.matrix("gen", genPmin+1)
	t := r.tableOf(m)
	ids := t.addIDs()
	t.labels("gentype", "technology")
	t.labels("genfuel", "fuel")
	t.labels("gen_name", "name", "technology", "fuel")
	t.bus("bus", genBus)
	t.copy("pmax_mw", genPmax)
	t.copy("pmin_mw", genPmin)
	t.copy("p_mw", genPg)
	t.status(genStatus, func(row []float64) bool { return row[genStatus] > 0 })
	costs, ok := r.costs(m.Rows)
	if ok {
		t.costColumns(costs)
	}
	t.copy("q_mvar", genQg)
	t.copy("qmin_mvar", genQmin)
	t.copy("qmax_mvar", genQmax)
	t.copy("voltage_pu", genVg)
	t.copy("base_mva", genBase)
	for i, name := range laterUnitColumns {
		t.copyUnlessZero(name, genPc1+i)
	}
	t.finish(schema.Generators)
	if ok {
		t.addCurves(costs, ids)
	}
}

// costs is the rows of mpc.gencost that price real power, and whether there are any and all are sound.
func (r *reader) costs(units int) (matrix, bool) {
	m := r.matrix("gencost", costData)
	switch {
	case m.Rows == 0 || units == 0:
		return m, false
	case m.Rows != units && m.Rows != 2*units:
		r.fault(m.Line, "give one row for each unit, or two with reactive costs", "mpc.gencost has %d rows for %d units", m.Rows, units)
		return m, false
	}
	m.Rows = units
	before := len(r.faults)
	for i := range m.Rows {
		r.checkCost(m.Row(i), m.line(i))
	}
	if len(r.faults) > before {
		return m, false
	}
	r.warnOfRows(m, "numbers past the count in column 4 of a cost are left out", func(row []float64) bool {
		return slices.ContainsFunc(row[costData+len(costTerms(row)):], func(x float64) bool { return math.Abs(x) > 0 })
	})
	return m, true
}

// costWidth is how many numbers a row of costs says that it has.
func costWidth(row []float64) float64 {
	if row[costModel] == piecewise {
		return 2 * row[costCount]
	}
	return row[costCount]
}

// costTerms is a sound row's points or coefficients, without the padding.
func costTerms(row []float64) []float64 { return row[costData : costData+int(costWidth(row))] }

func (r *reader) checkCost(row []float64, line int) {
	switch model, count := row[costModel], row[costCount]; {
	case model != piecewise && model != polynomial:
		r.fault(line, "give 1 (piecewise linear) or 2 (polynomial)", "the cost model is %g", model)
	case !(count >= 0) || count != math.Trunc(count) || costWidth(row) > float64(len(row)-costData):
		r.fault(line, "correct the count in column 4", "the cost needs %g numbers, and the row has %d", costWidth(row), len(row)-costData)
	case model == polynomial && count > 3 && slices.ContainsFunc(costTerms(row)[:int(count)-3], isNotZero):
		r.fault(line, "give a quadratic or piecewise-linear cost", "the cost has a cubic or higher term")
	}
}

func (b *tableBuilder) costColumns(costs matrix) {
	for power, name := range schema.PolynomialCost {
		b.add(name, func(row int) string {
			switch terms := costTerms(costs.Row(row)); {
			case costs.Row(row)[costModel] == piecewise && len(terms) > 0:
				return ""
			case power < len(terms):
				return b.format(terms[len(terms)-1-power])
			}
			return "0"
		})
	}
	b.add("startup_cost", func(row int) string { return b.format(costs.Row(row)[costStartup]) })
	b.add("shutdown_cost", func(row int) string { return b.format(costs.Row(row)[costShutdown]) })
}

// addCurves completes the units' table, just finished: it places each polynomial
// cost on its own line of the file, and adds the table of piecewise costs.
func (b *tableBuilder) addCurves(costs matrix, ids []string) {
	data := b.r.data
	units := data.Tables[len(data.Tables)-1].Rows
	curves := grid.Table{Name: schema.CostCurves, Source: b.r.file.At(costs.Line), Columns: []string{"id", "p_mw", "cost_per_h"}}
	for i, id := range ids {
		source := b.r.file.At(costs.line(i))
		if costs.Row(i)[costModel] == polynomial {
			units[i].Overrides = map[string]grid.Source{}
			for _, column := range schema.PolynomialCost {
				units[i].Overrides[column] = source
			}
			continue
		}
		for point := range slices.Chunk(costTerms(costs.Row(i)), 2) {
			curves.Rows = append(curves.Rows, grid.Row{Source: source, Cells: []string{id, b.format(point[0]), b.format(point[1])}})
		}
	}
	if len(curves.Rows) > 0 {
		data.Tables = append(data.Tables, curves)
	}
}
