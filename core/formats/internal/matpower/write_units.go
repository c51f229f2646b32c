package matpower

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/schema"
)

func (w *writer) writeUnits() {
	s := w.source(schema.Generators)
	rows := make([][]float64, len(s.Rows))
	for i := range rows {
		rows[i] = []float64{
			genBus: w.busNumbers[s.text(i, "bus")], genPg: s.number(i, "p_mw", 0), genQg: s.number(i, "q_mvar", 0),
			genQmax: s.number(i, "qmax_mvar", math.Inf(1)), genQmin: s.number(i, "qmin_mvar", math.Inf(-1)),
			genVg: s.number(i, "voltage_pu", 1), genBase: s.number(i, "base_mva", w.c.BaseMVA), genStatus: status(s, i),
			genPmax: s.number(i, "pmax_mw", 0), genPmin: s.number(i, "pmin_mw", 0),
		}
		for _, column := range laterUnitColumns {
			rows[i] = append(rows[i], s.number(i, column, 0))
		}
	}
	const heading = " bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 ramp_q apf"
	w.writeMatrix("gen", heading, rows, s.texts("id"))
	w.writeTexts("gen_name", s.texts("name"))
	w.writeTexts("gentype", s.texts("technology"))
	w.writeTexts("genfuel", s.texts("fuel"))
	// Pg cannot be left blank, and with no costs at all it would read as a stored dispatch.
	if len(rows) > 0 && (w.c.HasCosts || !w.c.HasStoredDispatch) {
		w.writeCosts(s)
	}
}

func (w *writer) writeCosts(s *source) {
	curves := w.curves()
	rows := make([][]float64, len(s.Rows))
	for i, id := range s.texts("id") {
		row := []float64{
			costModel: polynomial, costStartup: s.number(i, "startup_cost", 0), costShutdown: s.number(i, "shutdown_cost", 0), costCount: 3,
			s.number(i, "cost_per_mw2h", 0), s.number(i, "cost_per_mwh", 0), s.number(i, "fixed_cost_per_h", 0),
		}
		switch points := curves[id]; {
		case len(points) == 1: // MATPOWER refuses a curve of one point
			row[len(row)-1] = points[0][1]
		case len(points) > 1:
			row = row[:costData]
			row[costModel], row[costCount] = piecewise, float64(len(points))
			for _, point := range points {
				row = append(row, point[:]...)
			}
		}
		rows[i] = row
	}
	w.writeMatrix("gencost", " model startup shutdown n data", rows, nil)
}

// curves gives each unit's points of output and cost, by rising output.
func (w *writer) curves() map[string][][2]float64 {
	s := w.source(schema.CostCurves)
	curves := map[string][][2]float64{}
	for i, id := range s.texts("id") {
		curves[id] = append(curves[id], [2]float64{s.number(i, "p_mw", 0), s.number(i, "cost_per_h", 0)})
	}
	for id, points := range curves {
		slices.SortStableFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		curves[id] = slices.Compact(points)
	}
	return curves
}
