package flow_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

func mustNew(t testing.TB, c *grid.Case, lost ...int) *flow.Network {
	t.Helper()
	n, err := flow.New(c, lost...)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// junk is an output slice whose old values must not show through.
func junk(size int) []float64 { return slices.Repeat([]float64{7}, size) }

func TestIslandsMatchFlooding(t *testing.T) {
	eachNetwork(t, func(t *testing.T, _ *rand.Rand, c *grid.Case, lost []int) {
		n, d := mustNew(t, c, lost...), newDense(c, lost...)
		if n.Islands() != len(d.slack) {
			t.Fatalf("%d islands, want %d", n.Islands(), len(d.slack))
		}
		for bus, want := range d.island {
			if got := n.Island(bus); got != want || n.Reference(got) != d.slack[want] {
				t.Errorf("bus %d: island %d with reference %d, want %d with %d", bus, got, n.Reference(got), want, d.slack[want])
			}
		}
		for k := range c.Branches {
			if _, after := islandsOf(c, append(slices.Clip(lost), k)); n.IsBridge(k) != (after > n.Islands()) {
				t.Errorf("IsBridge(%d) = %v, but its loss makes %d islands of %d", k, n.IsBridge(k), after, n.Islands())
			}
		}
	})
}

func TestSolveMatchesDense(t *testing.T) {
	eachNetwork(t, func(t *testing.T, r *rand.Rand, c *grid.Case, lost []int) {
		n, d := mustNew(t, c, lost...), newDense(c, lost...)
		injectionMW, angleRad, flowMW := randomMW(r, len(c.Buses)), junk(len(c.Buses)), junk(len(c.Branches))
		wantRad, wantMW := d.solve(t, injectionMW, true)
		n.Solve(injectionMW, angleRad, nil)
		n.Solve(injectionMW, nil, flowMW)
		wantNear(t, "angles", angleRad, wantRad)
		wantNear(t, "flows", flowMW, wantMW)

		wantRad, _ = d.solve(t, injectionMW, false)
		n.Angles(injectionMW, injectionMW)
		wantNear(t, "angles without shifts", injectionMW, wantRad)
	})
}

func TestShiftFactorsMatchDense(t *testing.T) {
	eachNetwork(t, func(t *testing.T, _ *rand.Rand, c *grid.Case, lost []int) {
		n, d := mustNew(t, c, lost...), newDense(c, lost...)
		want := make([][]float64, len(c.Branches))
		for bus := range c.Buses {
			injectionMW := make([]float64, len(c.Buses))
			injectionMW[bus] = 1
			_, flowMW := d.solve(t, injectionMW, false)
			for k, mw := range flowMW {
				want[k] = append(want[k], mw)
			}
		}
		for k, b := range c.Branches {
			got := junk(len(c.Buses))
			n.ShiftFactors(k, got)
			wantNear(t, "shift factors of "+b.ID, got, want[k])
		}
	})
}

func TestOutageFactorsMatchAFreshFlow(t *testing.T) {
	eachNetwork(t, func(t *testing.T, r *rand.Rand, c *grid.Case, lost []int) {
		n, injectionMW := mustNew(t, c, lost...), randomMW(r, len(c.Buses))
		_, beforeMW := newDense(c, lost...).solve(t, injectionMW, true)
		for k, b := range c.Branches {
			got := junk(len(c.Branches))
			if err := n.OutageFactors(k, got); (err != nil) != n.IsBridge(k) {
				t.Fatalf("%s: error %v, bridge %v", b.ID, err, n.IsBridge(k))
			} else if err != nil {
				continue
			}
			for l, factor := range got {
				got[l] = beforeMW[l] + factor*beforeMW[k]
			}
			_, wantMW := newDense(c, append(slices.Clip(lost), k)...).solve(t, injectionMW, true)
			wantNear(t, "flows without "+b.ID, got, wantMW)
		}
	})
}
