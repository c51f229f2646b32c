package lp_test

import (
	"math"
	"testing"

	"github.com/gridwright/gridwright/core/lp"
)

// Loads are met from sources of 1 MW at the prices 1, 2, … 50, so 40 MW cost 820.
func TestCutoffEndsAnLPOnlyAboveIt(t *testing.T) {
	solver, err := lp.HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	var m lp.Model
	var terms []lp.Term
	for price := 1.0; price <= 50; price++ {
		terms = append(terms, lp.Term{Column: m.AddColumn("source", 0, math.Inf(1), price), Factor: 1})
		m.AddRow("size", 0, 1, terms[len(terms)-1])
	}
	load := m.AddRow("load", 1, 1, terms...)
	for _, step := range []struct {
		loadMW, cutoff, bound float64
		status                lp.Status
	}{{1, 100, 1, lp.Optimal}, {40, 100, 100, lp.CutOff}, {40, 821, 820, lp.Optimal}} {
		m.SetRowBounds(load, step.loadMW, step.loadMW)
		got, err := solver.Solve(t.Context(), &m, lp.Settings{Cutoff: &step.cutoff})
		if err != nil || got.Status != step.status || math.Abs(got.Bound-step.bound) > 1e-6 {
			t.Errorf("%+v: got %v with the bound %v, %v", step, got.Status, got.Bound, err)
		}
	}
}
