package verify

import (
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
	// limitMW holds each branch's limit, monitored or not.
	limitMW []float64
	// meshed marks the loss of nothing but one branch that is no bridge.
	meshed   bool
	topology func() (*topology, error)
}

func (s *state) isNormal() bool { return s.index == none }

func (s *state) loses(asset int) bool { return slices.Contains(s.assets, asset) }

func (sys *system) listStates(candidates []grid.Candidate) error {
	ratingMW, emergencyMW := make([]float64, len(sys.Branches)), make([]float64, len(sys.Branches))
	for l, b := range sys.Branches {
		ratingMW[l], emergencyMW[l] = b.RatingMW, b.EmergencyMW
	}
	sys.normal = &state{index: none, limitMW: ratingMW}
	sys.attachTopology(sys.normal)

	sys.singleBranches()
	sys.singleAssets()
	err := sys.listedContingencies(candidates)
	for i, s := range sys.outages {
		s.index, s.limitMW = i, emergencyMW
		s.meshed = len(s.branches) == 1 && len(s.assets) == 0 && !sys.intact.network.IsBridge(s.branches[0])
		sys.attachTopology(s)
	}
	return err
}

// attachTopology keeps a topology once it is made, unless it is just outage factors: those are quick to make and large.
func (sys *system) attachTopology(s *state) {
	s.topology = func() (*topology, error) { return sys.without(s.branches) }
	if !s.meshed {
		s.topology = sync.OnceValues(s.topology)
	}
}

func (sys *system) singleBranches() {
	for l, b := range sys.Branches {
		switch {
		case !sys.rules.BranchesFail() || !b.Secured:
		case sys.rules.Radial == grid.RadialSkip && !b.Built && sys.intact.network.IsBridge(l):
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

func (sys *system) listedContingencies(candidates []grid.Candidate) error {
	if len(sys.Contingencies) == 0 {
		return nil
	}
	branchByID := indexBy(sys.Branches, func(b grid.Branch) string { return b.ID })
	assetByID := indexBy(sys.assets, func(a asset) string { return a.id })
	candidateByID := indexBy(candidates, func(k grid.Candidate) string { return k.ID })
	var faults grid.Faults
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
			} else if _, unbuilt := candidateByID[id[:max(0, strings.LastIndexByte(id, '#'))]]; !unbuilt {
				faults = append(faults, grid.Fault{Value: id, Problem: "of contingency " + k.ID + " is not a known element", Remedy: "correct the id"})
			}
		}
		if len(s.branches)+len(s.assets) == 0 {
			sys.skipped = append(sys.skipped, Skip{k.ID, "none of its elements is in the planned network"})
		} else {
			sys.outages = append(sys.outages, s)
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
