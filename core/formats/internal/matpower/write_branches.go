package matpower

import (
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

func status(s *source, row int) float64 {
	if s.flag(row, "in_service", true) {
		return 1
	}
	return 0
}

func (w *writer) writeBranches() {
	s := w.source(schema.Branches)
	rows := make([][]float64, len(s.Rows))
	for i := range rows {
		rows[i] = w.branchRow(s, i)
	}
	w.writeMatrix("branch", " fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax", rows, s.texts("id"))
	w.writeTexts("branch_name", s.texts("name"))
}

func (w *writer) branchRow(s *source, i int) []float64 {
	ratingMW, emergencyMW := s.number(i, "rating_mw", 0), s.number(i, "emergency_mw", 0)
	if s.number(i, "rating_a_mw", ratingMW) != ratingMW || s.number(i, "rating_b_mw", emergencyMW) != emergencyMW {
		w.note("rateA and rateB hold rating_mw and emergency_mw, not the rating_a_mw and rating_b_mw that differ from them")
	}
	if math.IsInf(ratingMW, 1) {
		ratingMW = 0
	}
	return []float64{
		branchFrom: w.busNumbers[s.text(i, "from")], branchTo: w.busNumbers[s.text(i, "to")],
		branchR: s.number(i, "r_pu", 0), branchX: s.number(i, "x_pu", 0), branchB: s.number(i, "b_pu", 0),
		branchRateA: ratingMW, branchRateB: emergencyMW, branchRateC: s.number(i, "rating_c_mw", 0),
		branchTap: s.number(i, "tap", 0), branchShift: s.number(i, "shift_deg", 0), branchStatus: status(s, i),
		branchAngMin: s.number(i, "angle_min_deg", -360), branchAngMax: s.number(i, "angle_max_deg", 360),
	}
}

func (w *writer) writeLinks() {
	s := w.source(schema.Links)
	rows := make([][]float64, len(s.Rows))
	for i := range rows {
		flowMW, lossMW, lossPerMW := s.number(i, "p_mw", 0), s.number(i, "loss_mw", 0), s.number(i, "loss_per_mw", 0)
		minMW, maxMW := linkRangeMW(s, i)
		rows[i] = []float64{
			dcFrom: w.busNumbers[s.text(i, "from")], dcTo: w.busNumbers[s.text(i, "to")], dcStatus: status(s, i),
			dcPf: flowMW, dcPt: flowMW - lossMW - lossPerMW*flowMW, dcQf: s.number(i, "from_mvar", 0), dcQt: s.number(i, "to_mvar", 0),
			dcVf: s.number(i, "from_voltage_pu", 1), dcVt: s.number(i, "to_voltage_pu", 1), dcPmin: minMW, dcPmax: maxMW,
			dcQminF: s.number(i, "from_qmin_mvar", 0), dcQmaxF: s.number(i, "from_qmax_mvar", 0),
			dcQminT: s.number(i, "to_qmin_mvar", 0), dcQmaxT: s.number(i, "to_qmax_mvar", 0), dcLoss0: lossMW, dcLoss1: lossPerMW,
		}
	}
	if len(rows) > 0 {
		w.writeMatrix("dcline", " fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1", rows, s.texts("id"))
	}
}

// linkRangeMW keeps a link's own limits, unless its rating has been changed since they were read.
func linkRangeMW(s *source, i int) (minMW, maxMW float64) {
	ratingMW := s.number(i, "rating_mw", 0)
	minMW, maxMW = s.number(i, "flow_min_mw", 0), s.number(i, "flow_max_mw", 0)
	if ratingMW == 0 && status(s, i) != 0 {
		ratingMW = math.Inf(1)
	}
	if max(math.Abs(minMW), math.Abs(maxMW)) != ratingMW {
		return -ratingMW, ratingMW
	}
	return minMW, maxMW
}

// writeCandidates gives each circuit a row. Those that are not offered are left out, since status 0 can mean "not built yet".
func (w *writer) writeCandidates() {
	s := w.source(schema.CandidateBranches)
	offered := make(map[string]grid.Candidate, len(w.c.Candidates))
	for _, k := range w.c.Candidates {
		offered[k.ID] = k
	}
	for _, column := range []string{"annual_cost", "capital_cost", "life_years", "max_count", "min_count"} {
		s.used[column] = true
	}
	var rows [][]float64
	var ids []string
	rules := w.rules()
	for i, id := range s.texts("id") {
		k, row := offered[id], w.branchRow(s, i)
		if k.MaxCount == 0 {
			w.note("the candidates that are out of service or have a max_count of 0 are left out")
		}
		if k.LifeYears > 0 {
			w.note("capital_cost is written as its annuity, at a discount rate of %g", rules.DiscountRate)
		}
		rows = append(rows, slices.Repeat([][]float64{append(row, rules.AnnualCost(k))}, k.MaxCount)...)
		ids = append(ids, slices.Repeat([]string{id}, k.MaxCount)...)
	}
	if len(rows) > 0 {
		w.writeMatrix("ne_branch", "column_names% "+strings.Join(candidateColumns, " "), rows, ids)
	}
}

// rules has the discount rate that the case sets for all methods.
func (w *writer) rules() grid.Rules {
	rules := grid.DefaultRules()
	for _, s := range w.c.Data.Settings {
		if s.Method == "" && s.Name == "discount_rate" {
			switch rate := s.Value.(type) {
			case float64:
				rules.DiscountRate = max(rate, 0)
			case int64:
				rules.DiscountRate = max(float64(rate), 0)
			}
		}
	}
	return rules
}
