package risk

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// mwIndices works out (4). The change of flow comes from outage factors for a lost branch,
// and from shift factors for the power that the surviving units take up.
func (r *reference) mwIndices(ctx context.Context) error {
	network, err := flow.New(r.network)
	if err != nil {
		return err
	}
	branches, indexOf := r.network.Branches, map[string]int{}
	for l, b := range branches {
		indexOf[b.ID] = l
	}
	beforeMW, afterMW := make([][]float64, len(r.dispatch)), make([]float64, len(branches))
	for condition := range beforeMW {
		beforeMW[condition] = make([]float64, len(branches))
		network.Solve(r.injectionsMW(condition, nil, network), nil, beforeMW[condition])
	}
	for k := range r.outages {
		var lostBranches []int
		for _, id := range r.lost[k] {
			if l, isBranch := indexOf[id]; isBranch {
				lostBranches = append(lostBranches, l)
			}
		}
		rest, err := network.Without(lostBranches...)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for condition, at := range r.network.Conditions {
			index := r.indices(k, condition)
			index.taken = true
			network.Solve(r.injectionsMW(condition, r.lost[k], rest), nil, afterMW)
			rest.Flows(afterMW)
			for l := range branches {
				if b := &branches[l]; b.Monitored && !slices.Contains(lostBranches, l) {
					index.mw += r.term(r.MWWeight, (afterMW[l]-beforeMW[condition][l])/at.Branch(*b).RatingMW)
				}
			}
		}
	}
	return nil
}

type islands interface {
	Islands() int
	Island(bus int) int
}

// injectionsMW are the dispatch's without the lost units and links. An island's units share its imbalance
// in proportion to their maxima, as in the AC flow. One that has none, and does not balance, goes dark.
func (r *reference) injectionsMW(condition int, lost []string, in islands) []float64 {
	c, at, dispatch := r.network, r.network.Conditions[condition], r.dispatch[condition]
	injectionMW, capacityMW := make([]float64, len(c.Buses)), make([]float64, len(c.Buses))
	for i, b := range c.Buses {
		injectionMW[i] = dispatch.ShedMW[b.ID] - at.LoadMW(b)
	}
	for _, u := range c.Units {
		if slices.Contains(lost, u.ID) {
			continue
		}
		injectionMW[u.Bus] += dispatch.OutputMW[u.ID]
		if _, maxMW := at.RangeMW(u); u.Store == nil {
			capacityMW[u.Bus] += min(max(maxMW, 0), unlimitedMW)
		}
	}
	carry := func(link grid.Link, sign float64) {
		if !slices.Contains(lost, link.ID) {
			injectionMW[link.From] -= sign * dispatch.OutputMW[link.ID]
			injectionMW[link.To] += sign * dispatch.OutputMW[link.ID]
		}
	}
	for _, link := range c.Links {
		carry(link, 1)
	}
	islandMW, surplusMW := sums(capacityMW, in), sums(injectionMW, in)
	isDark := func(bus int) bool {
		return islandMW[in.Island(bus)] == 0 && math.Abs(surplusMW[in.Island(bus)]) > balancedMW
	}
	for _, link := range c.Links {
		if isDark(link.From) || isDark(link.To) {
			carry(link, -1)
		}
	}
	leftMW := sums(injectionMW, in)
	for bus := range injectionMW {
		if island := in.Island(bus); islandMW[island] > 0 {
			injectionMW[bus] -= leftMW[island] * capacityMW[bus] / islandMW[island]
		} else if isDark(bus) || math.Abs(leftMW[island]) > balancedMW {
			injectionMW[bus] = 0
		}
	}
	return injectionMW
}

const unlimitedMW, balancedMW = 1e18, 1e-4

func sums(byBus []float64, in islands) []float64 {
	byIsland := make([]float64, in.Islands())
	for bus, value := range byBus {
		byIsland[in.Island(bus)] += value
	}
	return byIsland
}
