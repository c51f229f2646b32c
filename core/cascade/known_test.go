package cascade_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// planOf reads corridors such as "2-3 3-5 3-5", one for each circuit.
func planOf(corridors string) (plan grid.Plan) {
	for corridor := range strings.FieldsSeq(corridors) {
		plan = plan.With("new-"+corridor, plan.Count("new-"+corridor)+1)
	}
	return plan
}

func load(t testing.TB, path string) *grid.Case {
	c, err := formats.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

const ieee24Plan = "1-5 3-24 4-9 6-10 6-10 7-8 7-8 10-11 11-13 14-16 15-24 16-17"

// The values are those of an independent model, on which two QP solvers agreed to 0.1%.
func TestKnownBlackouts(t *testing.T) {
	for _, tc := range []struct {
		name, plan       string
		events, withLoss int
		worstMW, meanMW  float64
	}{
		{"garver15", "2-3 2-6 3-5 3-5 4-6 4-6 4-6", 38, 19, 695, 186.4},
		{"ieee24", ieee24Plan, 161, 47, 5235.7, 893},
	} {
		c := load(t, filepath.Join(testcase.Root(), "cases", tc.name))
		r, err := cascade.Simulate(t.Context(), cascade.Request{Case: c, Plan: planOf(tc.plan), Rules: grid.DefaultRules()})
		if err != nil {
			t.Fatal(err)
		}
		withLoss := 0
		for _, k := range r.Cascades {
			if k.ShedMW > 0 {
				withLoss++
			}
		}
		if len(r.Cascades) != tc.events || withLoss != tc.withLoss || !(math.Abs(r.WorstMW/tc.worstMW-1) < 1e-3) || !(math.Abs(r.MeanMW/tc.meanMW-1) < 1e-3) {
			t.Errorf("%s: %d events, %d with a loss, worst %g MW, mean %g MW; want %+v", tc.name, len(r.Cascades), withLoss, r.WorstMW, r.MeanMW, tc)
		}
	}
}

func BenchmarkIEEE24(b *testing.B) {
	request := cascade.Request{Case: load(b, filepath.Join(testcase.Root(), "cases", "ieee24")), Plan: planOf(ieee24Plan), Rules: grid.DefaultRules(), Threads: 1}
	for b.Loop() {
		if _, err := cascade.Simulate(b.Context(), request); err != nil {
			b.Fatal(err)
		}
	}
}
