package verify

import (
	"slices"
	"sync"

	"github.com/gridwright/gridwright/core/flow"
)

// topology gives the flows in the network of one state, for injections that balance each of its islands.
type topology struct {
	// network is the intact one unless several branches are lost.
	network     *flow.Network
	refactored  bool
	islands     int
	islandOfBus []int32
	// opened is a branch of network that is lost, or none. factors are its outage
	// factors. A bridge has none: once both sides balance, it carries nothing anyway.
	opened  int
	factors []float64
	// openedShiftFactors comes with factors, and is that of the intact network.
	openedShiftFactors func() []float64
}

func (sys *system) topologyOf(network *flow.Network) *topology {
	t := &topology{network: network, islands: network.Islands(), islandOfBus: make([]int32, len(sys.Buses)), opened: none}
	for i := range t.islandOfBus {
		t.islandOfBus[i] = int32(network.Island(i))
	}
	return t
}

func (sys *system) without(branches []int) (*topology, error) {
	if len(branches) == 0 {
		return sys.intact, nil
	}
	if len(branches) > 1 {
		network, err := flow.New(sys.Case, branches...)
		if err != nil {
			return nil, err
		}
		t := sys.topologyOf(network)
		t.refactored = true
		return t, nil
	}
	t := *sys.intact
	if t.opened = branches[0]; t.network.IsBridge(t.opened) {
		t.split()
		return &t, nil
	}
	t.factors = make([]float64, len(sys.Branches))
	t.openedShiftFactors = sync.OnceValue(func() []float64 { return sys.intact.shiftFactors(t.opened) })
	return &t, t.network.OutageFactors(t.opened, t.factors)
}

// split makes an island of the buses beyond the opened bridge: those whose power crosses it on its way to the reference.
func (t *topology) split() {
	crossing := make([]float64, len(t.islandOfBus))
	t.network.ShiftFactors(t.opened, crossing)
	t.islandOfBus = slices.Clone(t.islandOfBus)
	for i, share := range crossing {
		if share*share > 0.25 { // it is 0 or ±1
			t.islandOfBus[i] = int32(t.islands)
		}
	}
	t.islands++
}

// flows writes the flows of a point.
func (t *topology) flows(p *point, flowMW []float64) {
	switch {
	case t.refactored:
		t.network.Solve(p.injectionMW, nil, flowMW)
	case t.factors != nil:
		lostMW := p.flowMW[t.opened]
		for l, factor := range t.factors {
			flowMW[l] = p.flowMW[l] + factor*lostMW
		}
	default:
		copy(flowMW, p.flowMW)
	}
	if t.opened != none {
		flowMW[t.opened] = 0
	}
}

// shiftFactors is the MW on a surviving branch for each MW injected at each bus.
func (t *topology) shiftFactors(branch int) []float64 {
	perBus := make([]float64, len(t.islandOfBus))
	t.network.ShiftFactors(branch, perBus)
	if t.factors != nil {
		addScaled(perBus, t.factors[branch], t.openedShiftFactors())
	}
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
