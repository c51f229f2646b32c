package main

import (
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// With one of its two lines out, the valley gets 60 MW of its 150. Two small circuits
// at 100 each make that 150, and so does one large one at 300.
func TestTheLimitOnCircuitsHasItsPrice(t *testing.T) {
	c, err := formats.Load("cases/valley")
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct {
		most       int64
		status     method.Status
		investment float64
	}{{2, method.Optimal, 200}, {1, method.Optimal, 300}, {0, method.Infeasible, 0}} {
		o, err := option.Decode[options](option.Values{"max_circuits": tc.most})
		if err != nil {
			t.Fatal(err)
		}
		got, err := solve(t.Context(), method.Request[options]{Case: c, Options: o}, method.ProgressFunc(func(method.Step) {}))
		if err != nil || got.Status != tc.status || got.Costs.Investment != tc.investment {
			t.Errorf("at most %d: %s at %g, %v; want %s at %g", tc.most, got.Status, got.Costs.Investment, err, tc.status, tc.investment)
		}
	}
}
