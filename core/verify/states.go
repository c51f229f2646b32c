package verify

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/gridwright/gridwright/core/grid"
)

// state is the normal state, or the network after an outage.
type state struct {
	// name is "" for the normal state.
	name   string
	listed bool
	// index is an outage's place among the system's.
	index            int
	branches, assets []int // lost
	maxShedMW        float64
	// unbound marks a set of losses of the N-k criterion, after which no limit on redispatch applies.
	unbound bool
	// cutOffBuses, in order, are out of the state, and their assets count as lost.
	cutOffBuses []int
	// meshed marks the loss of nothing but one branch that is no bridge.
	meshed   bool
	topology func() (*topology, error)
}

func (s *state) isNormal() bool { return s.index == none }

func (s *state) loses(asset int) bool { return slices.Contains(s.assets, asset) }

// frees reports whether units may drop whatever their redispatch limits.
func (s *state) frees() bool { return s.maxShedMW > 0 || len(s.cutOffBuses) > 0 }

func (sys *system) listStates() error {
	sys.attachTopology(sys.normal)
	if sys.sets == nil {
		sys.singleBranches()
		sys.singleAssets()
	}
	err := sys.listedContingencies()
	for i, s := range sys.outages {
		sys.place(s, i)
	}
	return err
}

// place completes the outage that has an index among the system's.
func (sys *system) place(s *state, index int) {
	s.index = index
	s.meshed = len(s.branches) == 1 && len(s.assets) == 0 && !sys.network.IsBridge(s.branches[0])
	sys.attachTopology(s)
}

// attachTopology keeps a topology once it is made, unless all of them would take much memory: each is quick to make.
func (sys *system) attachTopology(s *state) {
	const mostKept = 1 << 20 // outages times branches
	s.topology = func() (*topology, error) { return sys.newTopology(s) }
	if len(s.branches) == 0 {
		s.topology = func() (*topology, error) { return sys.intact, nil }
	} else if len(sys.outages)*len(sys.Branches) <= mostKept {
		s.topology = sync.OnceValues(s.topology)
	}
}

func (sys *system) singleBranches() {
	for l, b := range sys.Branches {
		switch {
		case !sys.rules.BranchesFail() || !b.Secured:
		case sys.rules.Radial == grid.RadialSkip && !b.Built && sys.network.IsBridge(l):
			sys.skipped = append(sys.skipped, Skip{b.ID, "radial: the only path between buses " + sys.Buses[b.From].ID + " and " + sys.Buses[b.To].ID})
		default:
			sys.outages = append(sys.outages, &state{name: b.ID, branches: []int{l}})
		}
	}
}

func (sys *system) singleAssets() {
	for g, a := range sys.assets {
		if a.secured && (a.isUnit() && sys.rules.UnitsFail() || !a.isUnit() && sys.rules.BranchesFail()) {
			sys.outages = append(sys.outages, &state{name: a.id, assets: []int{g}})
		}
	}
}

func (sys *system) listedContingencies() error {
	if len(sys.Contingencies) == 0 {
		return nil
	}
	branchByID := indexBy(sys.Branches, func(b grid.Branch) string { return b.ID })
	assetByID := indexBy(sys.assets, func(a asset) string { return a.id })
	for _, k := range sys.Contingencies {
		if k.Cascade {
			continue
		}
		s := &state{name: k.ID, listed: true, maxShedMW: k.MaxShedMW}
		for _, id := range slices.Compact(slices.Sorted(slices.Values(k.Elements))) {
			if l, ok := branchByID[id]; ok {
				s.branches = append(s.branches, l)
			} else if g, ok := assetByID[id]; ok {
				s.assets = append(s.assets, g)
			}
		}
		if len(s.branches)+len(s.assets) == 0 {
			sys.skipped = append(sys.skipped, Skip{k.ID, "none of its elements is in the planned network"})
			continue
		}
		if err := sys.cutOff(s, k.Elements); err != nil {
			return err
		}
		sys.outages = append(sys.outages, s)
	}
	return nil
}

// checkContingencies refuses ids that no plan has in any year, which a case put together in Go can hold.
func checkContingencies(c *grid.Case) error {
	if len(c.Contingencies) == 0 || c.Data != nil {
		return nil
	}
	known := indexBy(c.Branches, func(b grid.Branch) string { return b.ID })
	maps.Copy(known, indexBy(c.Units, func(u grid.Unit) string { return u.ID }))
	maps.Copy(known, indexBy(c.Links, func(h grid.Link) string { return h.ID }))
	candidates := indexBy(c.Candidates, func(k grid.Candidate) string { return k.ID })
	var faults grid.Faults
	for _, k := range c.Contingencies {
		for _, id := range k.Elements {
			_, exists := known[id]
			if _, isCircuit := candidates[id[:max(0, strings.LastIndexByte(id, '#'))]]; !exists && !isCircuit && !k.Cascade {
				faults = append(faults, grid.Fault{Value: id, Problem: "of contingency " + k.ID + " is not a known element", Remedy: "correct the id"})
			}
		}
	}
	return faults.Err()
}

func indexBy[T any](items []T, id func(T) string) map[string]int {
	index := make(map[string]int, len(items))
	for i, item := range items {
		index[id(item)] = i
	}
	return index
}
