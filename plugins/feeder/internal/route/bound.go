package route

import (
	"context"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
	"github.com/gridwright/gridwright/plugins/feeder/internal/steiner"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// lowerBound holds for every network that the graph stands for, whatever limits it meets.
//
// Let F be the mean flow of a span, projected on the direction of the whole demand. Its losses cost at least
// b F² a km, and that is at least m F − m²/4b for any slope m. So a span costs at least a constant, plus
// something for each load beyond it. The constants make a Steiner problem, which dual ascent bounds,
// and each load pays at least for its shortest path. The given network only serves to choose m.
func lowerBound(ctx context.Context, m *radial.Model, n radial.Network) float64 {
	var spans []terrain.Edge
	for _, b := range n[m.Substations:] {
		spans = append(spans, m.Edges[b.Edge])
	}
	relaxed, err := m.Relaxed(ctx)
	if err != nil {
		return 0
	}
	m = m.On(relaxed)
	places := slices.Sorted(maps.Keys(m.Draws))
	hours := m.Distances(func(e *terrain.Edge) float64 { return e.OutageHours })
	newKM := m.Distances(func(e *terrain.Edge) float64 {
		if e.Built != none {
			return 0
		}
		return e.KM
	})
	var resilience, momentMVAKM float64
	for i, mva := range projections(m, places) {
		resilience += m.OutagePrice * m.Burden(m.Draws[places[i]]).LoadMW * hours[places[i]]
		if momentMVAKM += mva * newKM[places[i]]; mva < 0 {
			momentMVAKM = math.Inf(-1) // an export would gain by a longer path
		}
	}
	slope := bestSlope(m, spans, momentMVAKM)

	// The substations become one node, the root.
	merged := func(v int32) int32 { return max(0, v-int32(m.Substations)+1) }
	edges, terminals := make([]steiner.Edge, len(m.Edges)), []int32{0}
	for i := range m.Edges {
		edges[i] = steiner.Edge{U: merged(m.Edges[i].U), V: merged(m.Edges[i].V), Weight: max(0, constantOf(m, &m.Edges[i], slope))}
	}
	for _, v := range places {
		terminals = append(terminals, merged(v))
	}
	return steiner.Bound(ctx, steiner.NewGraph(len(m.At)-m.Substations+1, edges, terminals)) + resilience + slope*max(0, momentMVAKM)
}

// projections gives each place's mean net demand along the direction of the sum of them.
func projections(m *radial.Model, places []int32) (mva []float64) {
	means, sum := make([]complex128, len(places)), complex128(0)
	for i, v := range places {
		for s, scenario := range m.Scenarios {
			means[i] += complex(scenario.Probability, 0) * m.Draws[v].MVA(s)
		}
		sum += means[i]
	}
	for _, mean := range means {
		mva = append(mva, real(mean*cmplx.Rect(1, -cmplx.Phase(sum))))
	}
	return mva
}

func constantOf(m *radial.Model, e *terrain.Edge, slope float64) float64 {
	if e.Built != none {
		return 0
	}
	least := math.Inf(1)
	for i := range m.Rates {
		if r := &m.Rates[i]; r.Buildable {
			least = min(least, r.CostPerKM*e.BuildKM+e.KM*(r.Upkeep-slope*slope/(4*max(r.Loss, math.SmallestNonzeroFloat32))))
		}
	}
	return least + e.Extra
}

// bestSlope gives the highest bound if the Steiner tree is like the spans, of those slopes that leave no constant negative.
func bestSlope(m *radial.Model, spans []terrain.Edge, momentMVAKM float64) (best float64) {
	const tries = 50
	leastFactor, steepest := 1.0, math.Inf(1)
	for i := range m.Edges {
		if e := &m.Edges[i]; e.KM > 0 {
			leastFactor = min(leastFactor, e.BuildKM/e.KM)
		}
	}
	for _, r := range m.Rates {
		if r.Buildable {
			steepest = min(steepest, 2*math.Sqrt(r.Loss*(r.CostPerKM*leastFactor+r.Upkeep)))
		}
	}
	highest := math.Inf(-1)
	for k := 0.0; k <= tries && momentMVAKM > 0; k++ {
		slope := steepest * k / tries
		estimate := slope * momentMVAKM
		for i := range spans {
			estimate += constantOf(m, &spans[i], slope)
		}
		if estimate > highest {
			best, highest = slope, estimate
		}
	}
	return best
}
