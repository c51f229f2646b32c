package verify

import (
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// limits holds each branch's limits, monitored or not.
type limits struct{ normalMW, emergencyMW []float64 }

func limitsOf(branches []grid.Branch) limits {
	l := limits{make([]float64, len(branches)), make([]float64, len(branches))}
	for i := range branches {
		l.normalMW[i], l.emergencyMW[i] = branches[i].RatingMW, branches[i].EmergencyMW
	}
	return l
}

func (l limits) in(s *state) []float64 {
	if s.isNormal() {
		return l.normalMW
	}
	return l.emergencyMW
}

// allowances are v, by branch. They are nil where limits are hard.
type allowances []float64

func (l limits) plus(v allowances) limits {
	if v == nil {
		return l
	}
	raised := limits{slices.Clone(l.normalMW), slices.Clone(l.emergencyMW)}
	addScaled(raised.normalMW, 1, v)
	addScaled(raised.emergencyMW, 1, v)
	return raised
}

func (v allowances) any() bool {
	return slices.ContainsFunc(v, func(mw float64) bool { return mw > 0 })
}

// firstCircuit is the branch whose allowance a branch shares: itself, unless it is a later circuit of a candidate.
func (sys *system) firstCircuit(l int) int {
	candidate := func(l int) string { return sys.Branches[l].ID[:max(0, strings.LastIndexByte(sys.Branches[l].ID, '#'))] }
	for l > 0 && sys.Branches[l].Built && sys.Branches[l-1].Built && candidate(l) == candidate(l-1) {
		l--
	}
	return l
}

// leastAllowances are the least that give each branch what it needs, by id. They are nil if an id or a need is not valid.
func (sys *system) leastAllowances(needs ...map[string]float64) allowances {
	v, branchByID := make(allowances, len(sys.Branches)), indexBy(sys.Branches, func(b grid.Branch) string { return b.ID })
	for _, needMW := range needs {
		for id, mw := range needMW {
			l, known := branchByID[id]
			if !known || !(mw >= -toleranceMW) || math.IsInf(mw, 1) || mw > 0 && !sys.Branches[l].Monitored {
				return nil
			}
			first := sys.firstCircuit(l)
			v[first] = max(v[first], mw)
		}
	}
	for l := range v {
		v[l] = v[sys.firstCircuit(l)]
	}
	return v
}

func (sys *system) allowancesByID(v allowances) map[string]float64 {
	if !v.any() {
		return nil
	}
	byID := map[string]float64{}
	for l, mw := range v {
		if mw > 0 {
			byID[sys.Branches[l].ID] = mw
		}
	}
	return byID
}

func (sys *system) overloadCost(v allowances) (cost float64) {
	for _, mw := range v {
		cost += *sys.rules.OverloadCost * mw
	}
	return cost
}
