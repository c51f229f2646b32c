package flow_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// limitsAbove leaves each branch a random room of about roomMW over its greatest flow. A few have no limit.
func limitsAbove(r *rand.Rand, flowsMW [][]float64, roomMW float64) []float64 {
	limitMW := make([]float64, len(flowsMW[0]))
	for l := range limitMW {
		for _, flows := range flowsMW {
			limitMW[l] = max(limitMW[l], math.Abs(flows[l]))
		}
		if limitMW[l] += roomMW * (0.05 + r.ExpFloat64()); r.IntN(8) == 0 {
			limitMW[l] = math.Inf(1)
		}
	}
	return limitMW
}

// overloadsByTrial solves afresh after each outage that leaves the islands as they are.
func overloadsByTrial(c *grid.Case, lost, outages []int, limitMW []float64, flowsWithout func(lost []int) [][]float64) (want []flow.Overload) {
	_, before := islandsOf(c, lost)
	for _, k := range outages {
		gone := append(slices.Clip(lost), k)
		if _, after := islandsOf(c, gone); after > before {
			continue
		}
		for point, flows := range flowsWithout(gone) {
			for l, mw := range flows {
				if math.Abs(mw) > limitMW[l] && !slices.Contains(gone, l) {
					want = append(want, flow.Overload{Outage: k, Point: point, Branch: l, FlowMW: mw})
				}
			}
		}
	}
	return want
}

func wantOverloads(t *testing.T, got, want []flow.Overload) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if g, w := got[i], want[i]; g.Outage != w.Outage || g.Point != w.Point || g.Branch != w.Branch || !near(g.FlowMW, w.FlowMW) {
			t.Fatalf("overload %d = %+v, want %+v", i, g, w)
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%d overloads, want %d", len(got), len(want))
	}
}

func mustScreen(t testing.TB, n *flow.Network, outages []int, flowsMW [][]float64, limitMW []float64, threads int) []flow.Overload {
	t.Helper()
	got, err := n.Screen(t.Context(), outages, flowsMW, limitMW, threads)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestScreenMatchesDense(t *testing.T) {
	eachNetwork(t, func(t *testing.T, r *rand.Rand, c *grid.Case, lost []int) {
		pointsMW := [][]float64{randomMW(r, len(c.Buses)), randomMW(r, len(c.Buses)), make([]float64, len(c.Buses))}
		flowsWithout := func(lost []int) (flowsMW [][]float64) {
			d := newDense(c, lost...)
			for _, injectionMW := range pointsMW {
				_, flows := d.solve(t, injectionMW, true)
				flowsMW = append(flowsMW, flows)
			}
			return flowsMW
		}
		flowsMW, outages := flowsWithout(lost), append(r.Perm(len(c.Branches)), 0)
		limitMW := limitsAbove(r, flowsMW, 15)
		limitMW[r.IntN(len(limitMW))] = 1.234 // most likely over before any outage
		got := mustScreen(t, mustNew(t, c, lost...), outages, flowsMW, limitMW, 1)
		wantOverloads(t, got, overloadsByTrial(c, lost, outages, limitMW, flowsWithout))
	})
}

// flowsAfresh solves each point on a newly factorised network.
func flowsAfresh(t testing.TB, c *grid.Case, pointsMW [][]float64, lost []int) (flowsMW [][]float64) {
	n := mustNew(t, c, lost...)
	for _, injectionMW := range pointsMW {
		flows := make([]float64, len(c.Branches))
		n.Solve(injectionMW, nil, flows)
		flowsMW = append(flowsMW, flows)
	}
	return flowsMW
}

// One outage alone has the tightest bounds, so it passes over the most subtrees.
func TestScreenSkipsNoOverloadInLargerNetworks(t *testing.T) {
	for seed := range testcase.Seeds() / 2 {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		c := meshed(r, 220, seed%3 == 0)
		for range 25 {
			from := r.IntN(len(c.Buses) - 40)
			c.Branches = append(c.Branches, line("long", from, from+1+r.IntN(39), 0.05+r.Float64()))
		}
		pointsMW := [][]float64{randomMW(r, len(c.Buses)), randomMW(r, len(c.Buses))}
		flowsWithout := func(lost []int) [][]float64 { return flowsAfresh(t, c, pointsMW, lost) }
		n, flowsMW, outages := mustNew(t, c), flowsWithout(nil), r.Perm(len(c.Branches))
		limitMW := limitsAbove(r, flowsMW, []float64{0.5, 5, 20, 60}[seed%4])
		want := overloadsByTrial(c, nil, outages, limitMW, flowsWithout)
		if len(want) == 0 {
			t.Fatalf("seed %d has no overload to find", seed)
		}
		got := mustScreen(t, n, outages, flowsMW, limitMW, 1)
		wantOverloads(t, got, want)
		for _, threads := range []int{0, 2, 5} {
			if !slices.Equal(got, mustScreen(t, n, outages, flowsMW, limitMW, threads)) {
				t.Errorf("seed %d: %d threads change the answer", seed, threads)
			}
		}
		var singly []flow.Overload
		for _, k := range outages {
			singly = append(singly, mustScreen(t, n, []int{k}, flowsMW, limitMW, 1)...)
		}
		if !slices.Equal(got, singly) {
			t.Errorf("seed %d: the answer changes when outages are screened one at a time", seed)
		}
	}
}

// With a negative reactance an angle can lie outside those around it, which the bounds must allow for.
func TestScreenSkipsNoOverloadAmongNegativeReactances(t *testing.T) {
	for seed := range 4 * testcase.Seeds() {
		r := rand.New(rand.NewPCG(uint64(seed), 5))
		c := meshed(r, 40, false)
		for range 10 {
			c.Branches[r.IntN(len(c.Branches))].ReactancePU *= -1
		}
		pointsMW := [][]float64{randomMW(r, len(c.Buses))}
		flowsWithout := func(lost []int) [][]float64 { return flowsAfresh(t, c, pointsMW, lost) }
		n, flowsMW, outages := mustNew(t, c), flowsWithout(nil), r.Perm(len(c.Branches))
		limitMW := limitsAbove(r, flowsMW, 100)
		for l := range limitMW {
			if l%4 > 0 {
				limitMW[l] = math.Inf(1) // so that one branch decides a subtree's bound
			}
		}
		var got []flow.Overload
		for _, k := range outages {
			got = append(got, mustScreen(t, n, []int{k}, flowsMW, limitMW, 1)...)
		}
		wantOverloads(t, got, overloadsByTrial(c, nil, outages, limitMW, flowsWithout))
	}
}

func TestScreenStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := mustNew(t, pair()).Screen(ctx, []int{0, 1}, [][]float64{{50, 50}}, []float64{60, 60}, 1)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want the context's", err)
	}
}
