package matpower

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// Types of bus.
const (
	typeUnset = iota
	typePQ
	typePV
	typeReference
	typeIsolated
)

func (r *reader) readBuses() {
	if v := r.unread["bus"]; v.IsEmpty() {
		r.fault(v.Line, "add a row for each bus", "mpc.bus is empty")
	}
	m := r.matrix("bus", busVmin+1)
	r.checkBuses(m)
	t := r.tableOf(m)
	t.addIDs()
	t.labels("bus_name", "name")
	t.copy("load_mw", busPd)
	t.copy("load_mvar", busQd)
	t.copyUnlessZero("shunt_mw", busGs)
	t.copyUnlessZero("shunt_mvar", busBs)
	t.copy("region", busArea)
	t.copy("zone", busZone)
	t.copy("kv", busKV)
	t.flag("in_service", func(row []float64) bool { return row[busType] != typeIsolated })
	t.flag("reference", func(row []float64) bool { return row[busType] == typeReference })
	t.flag("holds_voltage", func(row []float64) bool { return row[busType] == typePV || row[busType] == typeReference })
	t.copy("voltage_pu", busVM)
	t.copy("angle_deg", busVa)
	t.copy("vmin_pu", busVmin)
	t.copy("vmax_pu", busVmax)
	t.finish(schema.Buses)
}

func (r *reader) checkBuses(m matrix) {
	for i := range m.Rows {
		row := m.Row(i)
		if number := row[busNumber]; !(number >= 0) || math.Mod(number, 1) != 0 {
			r.fault(m.line(i), "give a whole number, 0 or more", "the bus number is %g", number)
		}
		if !slices.Contains([]float64{typeUnset, typePQ, typePV, typeReference, typeIsolated}, row[busType]) {
			r.fault(m.line(i), "give 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)", "the bus type is %g", row[busType])
		}
	}
	r.warnOfRows(m, "a bus of type 0 is taken as an ordinary bus", func(row []float64) bool { return row[busType] == typeUnset })
}

func (r *reader) readBranches() {
	t := r.tableOf(r.matrix("branch", branchStatus+1))
	t.addIDs()
	t.labels("branch_name", "name")
	t.branchColumns()
	t.status(branchStatus, isClosed)
	t.finish(schema.Branches)
}

func isClosed(branch []float64) bool { return branch[branchStatus] != 0 }

// branchColumns adds what existing and candidate branches have in common.
func (b *tableBuilder) branchColumns() {
	b.bus("from", branchFrom)
	b.bus("to", branchTo)
	b.copy("x_pu", branchX)
	b.copy("rating_mw", branchRateA+b.r.ratings[0]-1)
	b.copy("emergency_mw", branchRateA+b.r.ratings[1]-1)
	b.copy("r_pu", branchR)
	b.copy("b_pu", branchB)
	b.copyUnlessZero("tap", branchTap)
	b.copyUnlessZero("shift_deg", branchShift)
	b.copy("rating_a_mw", branchRateA)
	b.copy("rating_b_mw", branchRateB)
	b.copy("rating_c_mw", branchRateC)
	b.copyUnlessZero("angle_min_deg", branchAngMin)
	b.copyUnlessZero("angle_max_deg", branchAngMax)
}

func linkRatingMW(row []float64) float64 { return max(math.Abs(row[dcPmin]), math.Abs(row[dcPmax])) }

func (r *reader) readLinks() {
	m := r.matrix("dcline", dcPmax+1)
	t := r.tableOf(m)
	t.addIDs()
	t.bus("from", dcFrom)
	t.bus("to", dcTo)
	t.add("rating_mw", func(row int) string { return t.format(linkRatingMW(m.Row(row))) })
	t.copy("p_mw", dcPf)
	// Left in service, a line limited to 0 MW would have no limit.
	t.status(dcStatus, func(row []float64) bool { return row[dcStatus] > 0 && linkRatingMW(row) != 0 })
	t.copy("flow_min_mw", dcPmin)
	t.copy("flow_max_mw", dcPmax)
	t.copyUnlessZero("loss_mw", dcLoss0)
	t.copyUnlessZero("loss_per_mw", dcLoss1)
	t.copy("from_mvar", dcQf)
	t.copy("to_mvar", dcQt)
	t.copy("from_voltage_pu", dcVf)
	t.copy("to_voltage_pu", dcVt)
	t.copy("from_qmin_mvar", dcQminF)
	t.copy("from_qmax_mvar", dcQmaxF)
	t.copy("to_qmin_mvar", dcQminT)
	t.copy("to_qmax_mvar", dcQmaxT)
	t.finish(schema.Links)
	r.warnOfLinks(m)
}

func (r *reader) warnOfLinks(m matrix) {
	warn := func(problem string, applies func(row []float64) bool) {
		r.warnOfRows(m, problem, func(row []float64) bool { return row[dcStatus] > 0 && applies(row) })
	}
	warn("a DC line limited to 0 MW is taken as out of service", func(row []float64) bool { return linkRatingMW(row) == 0 })
	warn("a DC line's Pmin and Pmax are not modelled apart: it may carry the larger in both directions",
		func(row []float64) bool { return row[dcPmin] != -row[dcPmax] })
	warn("a DC line's losses are not modelled", func(row []float64) bool {
		return slices.ContainsFunc(row[min(dcLoss0, len(row)):min(dcLoss1+1, len(row))], isNotZero)
	})
}
