package flow_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// balancedIn takes each island's surplus out at its last bus.
func balancedIn(island []int, islands int, injectionMW []float64) []float64 {
	last, surplusMW := make([]int, islands), make([]float64, islands)
	for bus, i := range island {
		last[i] = bus
		surplusMW[i] += injectionMW[bus]
	}
	for i, bus := range last {
		injectionMW[bus] -= surplusMW[i]
	}
	return injectionMW
}

func TestWithoutMatchesADenseFlow(t *testing.T) {
	eachNetwork(t, func(t *testing.T, r *rand.Rand, c *grid.Case, lost []int) {
		n, err := flow.New(c, lost...)
		if err != nil {
			t.Fatal(err)
		}
		for _, count := range []int{0, 1, 2, 5, 30} {
			// The last three branches may be a resonance.
			more := r.Perm(max(0, len(c.Branches)-3))
			more = more[:min(count, len(more))]
			o, err := n.Without(more...)
			if err != nil {
				t.Fatal(err)
			}
			compareOutage(t, r, c, n, o, slices.Concat(lost, more))
		}
	})
}

func compareOutage(t *testing.T, r *rand.Rand, c *grid.Case, n *flow.Network, o *flow.Outage, lost []int) {
	t.Helper()
	island, islands := islandsOf(c, lost)
	for bus, i := range island {
		if o.Island(bus) != i || o.Islands() != islands {
			t.Fatalf("without %v, bus %d is in island %d of %d, want %d of %d", lost, bus, o.Island(bus), o.Islands(), i, islands)
		}
	}
	injectionMW, got := balancedIn(island, islands, randomMW(r, len(c.Buses))), make([]float64, len(c.Branches))
	n.Solve(injectionMW, nil, got)
	o.Flows(got)
	_, want := newDense(c, lost...).solve(t, injectionMW, true)
	wantNear(t, "flows", got, want)

	_, want = newDense(c, lost...).solve(t, injectionMW, false)
	perBus := make([]float64, len(c.Buses))
	for l := range got {
		if got[l] = 0; !slices.Contains(lost, l) {
			o.ShiftFactors(l, perBus)
			for bus, factor := range perBus {
				got[l] += factor * injectionMW[bus]
			}
		}
	}
	wantNear(t, "flows by shift factors", got, want)
}
