package region

import (
	"context"
	"math"
	"slices"
)

// breachMW is how far a solution may pass a limit that is no row yet.
const breachMW = 1e-6

// tighten runs a solution through a power flow of every outage, and adds to the model the states
// and limits that it breaks. It reports whether there were any.
func (b *block) tighten(ctx context.Context, values []float64) (added bool, err error) {
	network, err := b.plannedAt(values)
	if err != nil {
		return false, err
	}
	type breach struct{ outage, branch int }
	var breaches []breach
	loadsMW := b.loadsMW()
	injectionMW, flowMW := make([]float64, len(loadsMW)), make([]float64, len(b.all.Branches))
	for index, o := range b.outages {
		if b.built(o.element).at(values) < 0.5 || b.maySkip(o) && network.IsBridge(o.branch) {
			continue
		}
		s := b.states[index]
		copy(injectionMW, loadsMW)
		b.inject(index, values, injectionMW)
		network.Solve(injectionMW, nil, flowMW)
		var parts islands = network
		if o.branch >= 0 {
			after, err := network.without(o.branch)
			if err != nil {
				return false, err
			}
			after.Flows(flowMW)
			parts = after
		}
		if s == nil && !balanced(parts, injectionMW) {
			breaches = append(breaches, breach{index, -1})
		} else if branch := b.worstOverload(index, flowMW); branch >= 0 {
			breaches = append(breaches, breach{index, branch})
		}
		if index == normal && len(breaches) > 0 {
			break // most breaches after an outage would only echo this one
		}
	}
	for _, breach := range breaches {
		if ctx.Err() != nil { // a hundred states take seconds to write
			return false, ctx.Err()
		}
		if b.states[breach.outage] == nil {
			if err := b.addState(breach.outage); err != nil {
				return false, err
			}
		}
		if s := b.states[breach.outage]; breach.branch >= 0 && !s.limited[breach.branch] {
			s.limitFlow(breach.branch)
		}
	}
	return len(breaches) > 0, nil
}

// inject adds what flows in after an outage. One that has no state yet keeps the normal dispatch.
func (b *block) inject(index int, values, injectionMW []float64) {
	s := b.states[index]
	if s == nil {
		s = b.states[normal]
	}
	for _, in := range s.sources {
		if !b.outages[index].takes(in) {
			injectionMW[in.bus] += in.mw.at(values)
		}
	}
}

// worstOverload is the branch furthest over a limit that is no row yet, or −1.
func (b *block) worstOverload(index int, flowMW []float64) int {
	worst, worstMW, s := -1, breachMW, b.states[index]
	for i, mw := range flowMW {
		if overMW := math.Abs(mw) - b.outages[index].limitMW(b.all.Branches[i]); overMW > worstMW && (s == nil || !s.limited[i]) {
			worst, worstMW = i, overMW
		}
	}
	return worst
}

type islands interface {
	Islands() int
	Island(bus int) int
}

func balanced(parts islands, injectionMW []float64) bool {
	totals := make([]float64, parts.Islands())
	for bus, mw := range injectionMW {
		totals[parts.Island(bus)] += mw
	}
	return !slices.ContainsFunc(totals, func(mw float64) bool { return math.Abs(mw) > breachMW })
}
