package radial

import (
	"context"
	"fmt"
	"maps"
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/core/flow/ac"
)

// Impossibilities are the reasons, in sentences, for which no network can be within the limits. There may be others.
func (m *Model) Impossibilities(ctx context.Context) (reasons []string, err error) {
	today, err := m.Assess(ctx, m.Network(nil))
	if err != nil {
		return nil, err
	}
	places, names := slices.Sorted(maps.Keys(m.Draws)), m.Names(today.Network)
	// Where nothing exports, more load can only raise each flow and lower each voltage.
	onlyDraws := map[string]bool{}
	for s, scenario := range m.Scenarios {
		onlyDraws[scenario.ID] = !slices.ContainsFunc(places, func(v int32) bool { return real(m.Draws[v].MVA(s)) < 0 })
	}
	for _, v := range today.Violations {
		isVoltage := v.Kind == string(ac.LowVoltage) || v.Kind == string(ac.HighVoltage)
		if v.Bus >= 0 && (isVoltage && v.Bus < m.Substations || onlyDraws[v.Scenario] && v.Kind != string(ac.HighVoltage)) {
			reasons = append(reasons, "Before any line is built: "+m.Words(v, today.Network, names))
		}
	}
	supplied := map[int32]bool{}
	for _, b := range today.Network {
		supplied[b.Node] = true
	}
	waiting := slices.DeleteFunc(slices.Clone(places), func(v int32) bool { return supplied[v] })
	if most := len(today.Feeders) + len(waiting); m.MinFeeders > most {
		reasons = append(reasons, fmt.Sprintf("min_feeders is %d, but there are loads and existing lines for only %d.", m.MinFeeders, most))
	}
	return slices.Concat(reasons, m.overCapacity(places), m.overRatings(supplied, onlyDraws)), nil
}

func (m *Model) overCapacity(places []int32) []string {
	all, capacityMVA := m.NoFlow(), 0.0
	for _, v := range places {
		all.Add(m.Draws[v], 1)
	}
	for _, s := range m.Site.Substations {
		capacityMVA += s.CapacityMVA
	}
	for s, scenario := range m.Scenarios {
		if mva := cmplx.Abs(all.MVA(s)); mva > capacityMVA*(1+hair) {
			return []string{fmt.Sprintf("In scenario %s the net demand is %.4g MVA, and the substations' capacity is %.4g MVA.", scenario.ID, mva, capacityMVA)}
		}
	}
	return nil
}

func (m *Model) overRatings(supplied map[int32]bool, onlyDraws map[string]bool) (reasons []string) {
	ratingMVA := 0.0
	for _, r := range m.Rates {
		if r.Buildable {
			ratingMVA = max(ratingMVA, r.RatingMVA)
		}
	}
	largest, capacityMVA := "conductor", 0.0
	for _, s := range m.Site.Substations {
		capacityMVA = max(capacityMVA, s.CapacityMVA)
	}
	if capacityMVA < ratingMVA {
		largest, ratingMVA = "substation", capacityMVA
	}
	for _, l := range m.Loads {
		for s, scenario := range m.Scenarios {
			if mva := cmplx.Abs(m.Draws[l.Node].MVA(s)); !supplied[l.Node] && onlyDraws[scenario.ID] && mva > ratingMVA*(1+hair) {
				reasons = append(reasons, fmt.Sprintf("Load %s draws %.4g MVA in scenario %s, and the largest %s carries %.4g MVA.", l.ID, mva, scenario.ID, largest, ratingMVA))
				break
			}
		}
	}
	return reasons
}
