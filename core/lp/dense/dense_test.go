package dense

import (
	"math"
	"testing"
)

// Two units of 60 MW, at 10 and 30, serve 100 MW for 1,800. The dearer one sets the price, and held to 30 MW it leaves no solution.
func TestSolveAgainAfterABoundMoves(t *testing.T) {
	p := New()
	defer p.Close()
	cheap, dear := p.AddColumn(0, 60, 10, 0), p.AddColumn(0, 60, 30, 0)
	balance := p.AddRow(100, 100, []int32{int32(cheap), int32(dear)}, []float64{1, 1})
	feasible, err := p.Solve(t.Context())
	if !feasible || math.Abs(p.Bound()-1800)+math.Abs(p.Values()[dear]-40)+math.Abs(p.RowDual(balance)-30) > 1e-4 {
		t.Errorf("got %v for %v at a price of %v, %v", p.Values(), p.Bound(), p.RowDual(balance), err)
	}
	p.SetColumnBounds(dear, 0, 30)
	if feasible, err = p.Solve(t.Context()); feasible || err != nil || p.Bound() <= 0 || p.RowDual(balance) <= 0 {
		t.Errorf("feasible is %t by %v, with a multiplier of %v, %v", feasible, p.Bound(), p.RowDual(balance), err)
	}
}
