package flow_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

const (
	goc2000    = "cases/goc2000"
	pegase2869 = "data/pglib/pglib_opf_case2869_pegase.m"
)

func load(t testing.TB, path string) *grid.Case {
	t.Helper()
	c, err := formats.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// proportional shares a condition's load among the units by their maximum.
func proportional(c *grid.Case, condition grid.Condition) []float64 {
	injectionMW, loadMW, capacityMW := make([]float64, len(c.Buses)), 0.0, 0.0
	for _, u := range c.Units {
		_, maxMW := condition.RangeMW(u)
		injectionMW[u.Bus] += maxMW
		capacityMW += maxMW
	}
	for _, b := range c.Buses {
		loadMW += condition.LoadMW(b)
	}
	for i, b := range c.Buses {
		injectionMW[i] = injectionMW[i]*loadMW/capacityMW - condition.LoadMW(b)
	}
	return injectionMW
}

// screenOf is every outage of a case, at a proportional dispatch in each condition.
func screenOf(c *grid.Case) (outages []int, pointsMW [][]float64, limitMW []float64) {
	for k, b := range c.Branches {
		outages, limitMW = append(outages, k), append(limitMW, b.EmergencyMW+1e-6)
	}
	for _, condition := range c.Conditions {
		pointsMW = append(pointsMW, proportional(c, condition))
	}
	return outages, pointsMW, limitMW
}

func TestScreenOfRealNetworksMatchesAFreshFlow(t *testing.T) {
	for _, name := range []string{goc2000, pegase2869, "data/pglib/pglib_opf_case300_ieee.m"} {
		t.Run(filepath.Base(name), func(t *testing.T) {
			c := load(t, testcase.Shared(t, name))
			outages, pointsMW, limitMW := screenOf(c)
			if !testcase.Long() {
				outages = rand.New(rand.NewPCG(1, 4)).Perm(len(outages))[:100]
			}
			flowsWithout := func(lost []int) [][]float64 { return flowsAfresh(t, c, pointsMW, lost) }
			flowsMW := flowsWithout(nil)
			for l, mw := range flowsMW[0] {
				limitMW[l] = min(limitMW[l], math.Abs(mw)+20.01)
			}
			got := mustScreen(t, mustNew(t, c), outages, flowsMW, limitMW, 2)
			wantOverloads(t, got, overloadsByTrial(c, nil, outages, limitMW, flowsWithout))
		})
	}
}

func eachSize(b *testing.B, run func(b *testing.B, c *grid.Case, n *flow.Network)) {
	on := func(b *testing.B, path string) {
		c := load(b, path)
		b.ReportAllocs()
		run(b, c, mustNew(b, c))
	}
	for _, name := range []string{"garver", "ieee24"} {
		b.Run(name, func(b *testing.B) { on(b, filepath.Join(testcase.Root(), "cases", name)) })
	}
	for _, name := range []string{"cases/ieee118", goc2000, pegase2869} {
		b.Run(filepath.Base(name), func(b *testing.B) { on(b, testcase.Shared(b, name)) })
	}
}

func BenchmarkNew(b *testing.B) {
	eachSize(b, func(b *testing.B, c *grid.Case, _ *flow.Network) {
		for b.Loop() {
			if _, err := flow.New(c); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkSolve(b *testing.B) {
	eachSize(b, func(b *testing.B, c *grid.Case, n *flow.Network) {
		injectionMW, flowMW := proportional(c, c.Conditions[0]), make([]float64, len(c.Branches))
		for b.Loop() {
			n.Solve(injectionMW, nil, flowMW)
		}
	})
}

func BenchmarkScreen(b *testing.B) {
	eachSize(b, func(b *testing.B, c *grid.Case, n *flow.Network) {
		outages, pointsMW, limitMW := screenOf(c)
		flowsMW := flowsAfresh(b, c, pointsMW, nil)
		for b.Loop() {
			if _, err := n.Screen(b.Context(), outages, flowsMW, limitMW, 1); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(float64(len(mustScreen(b, n, outages, flowsMW, limitMW, 1))), "overloads")
	})
}

func BenchmarkAnalyse(b *testing.B) {
	c := load(b, testcase.Shared(b, pegase2869))
	for _, radial := range []string{grid.RadialSkip, grid.RadialInclude} {
		b.Run(radial, func(b *testing.B) {
			var report *flow.Report
			for b.Loop() {
				report = analyse(b, c, grid.OutagesBranches, radial)
			}
			b.ReportMetric(float64(len(report.Violations)), "violations")
		})
	}
}
