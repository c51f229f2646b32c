package verify

import (
	"slices"

	"github.com/gridwright/gridwright/core/flow"
)

// topology gives the flows in the network of one state, for injections that balance each of its islands.
type topology struct {
	outage      *flow.Outage
	islands     int
	islandOfBus []int32
	// idle are the branches of the islands that are cut off.
	idle []int
}

func (sys *system) newTopology(s *state) (*topology, error) {
	outage, err := sys.network.Without(s.branches...)
	if err != nil {
		return nil, err
	}
	t := &topology{outage: outage, islands: outage.Islands()}
	if sys.intact != nil && t.islands == sys.intact.islands {
		t.islandOfBus = sys.intact.islandOfBus
		return t, nil
	}
	t.islandOfBus = make([]int32, len(sys.Buses))
	for i := range t.islandOfBus {
		t.islandOfBus[i] = int32(outage.Island(i))
	}
	for l := range sys.Branches {
		if s.cutsOff(sys.Branches[l].From) {
			t.idle = append(t.idle, l)
		}
	}
	return t, nil
}

// flows writes the flows of a point.
func (t *topology) flows(p *point, flowMW []float64) {
	copy(flowMW, p.flowMW)
	t.outage.Flows(flowMW)
	for _, l := range t.idle { // a phase shifter would still drive flow round a loop
		flowMW[l] = 0
	}
	p.c.sys.network.Gauge(flowMW)
}

// shiftFactors is the MW on a surviving branch for each MW injected at each bus.
func (t *topology) shiftFactors(branch int) []float64 {
	perBus := make([]float64, len(t.islandOfBus))
	t.outage.ShiftFactors(branch, perBus)
	return perBus
}

// members is 1 for each bus of an island, and 0 for the others.
func (t *topology) members(island int) []float64 {
	perBus := make([]float64, len(t.islandOfBus))
	for i, own := range t.islandOfBus {
		if int(own) == island {
			perBus[i] = 1
		}
	}
	return perBus
}

// surpluses is the sum of the injections in each island.
func (t *topology) surpluses(injectionMW []float64) []float64 {
	surplusMW := make([]float64, t.islands)
	for i, island := range t.islandOfBus {
		surplusMW[island] += injectionMW[i]
	}
	return surplusMW
}

func (t *topology) balances(injectionMW []float64, withinMW float64) bool {
	return !slices.ContainsFunc(t.surpluses(injectionMW), func(mw float64) bool { return max(mw, -mw) > withinMW })
}

func addScaled(sum []float64, scale float64, values []float64) {
	for i, v := range values {
		sum[i] += scale * v
	}
}
