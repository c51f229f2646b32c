package sequence

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// network adds (5) in angles, after some losses or with none. Where waived is 1, angles of 0 meet it.
func (m *master) network(t int, injectionMW []linear.Affine, lost *losses, waived linear.Affine) error {
	var ids []string
	if lost != nil {
		ids = lost.ids()
	}
	bounds, err := m.reach.CircuitBounds(ids)
	if err != nil {
		return err
	}
	angles := make([]linear.Affine, len(m.c.Buses))
	for i := 1; i < len(angles); i++ {
		angles[i] = m.column("angle", math.Inf(-1), math.Inf(1))
	}
	strayMW := m.mostInjectionMW(t)
	for l := range m.c.Branches {
		if lost != nil && slices.Contains(lost.branches, l) {
			continue
		}
		b := &m.c.Branches[l]
		susceptancePU, shiftMW := m.law(b)
		across, easedMW := minus(angles[b.From], angles[b.To]), waived.Times(math.Abs(shiftMW))
		flowMW, mostMW := across.Times(susceptancePU).Shifted(-shiftMW), limitMW(b, lost != nil)
		switch built, bound := m.standing(b.ID), bounds[b.ID]; {
		case math.IsInf(bound.BuiltMW+bound.UnbuiltMW, 1):
			return grid.Faults{{Problem: "candidate circuit " + b.ID + " has no bound on its flow", Remedy: "give every link and every branch of negative reactance a rating"}}
		case !built.IsConstant():
			lawfulMW := flowMW
			flowMW = m.bounded("circuit_flow", built.Times(-bound.BuiltMW), built.Times(bound.BuiltMW))
			m.within("voltage_law", minus(flowMW, lawfulMW), minus(one, built).Times(bound.UnbuiltMW).Plus(easedMW))
		case b.ReactancePU == 0:
			flowMW = m.column("tie_flow", -mostMW, mostMW)
			m.within("equal_angles", across, zero)
		default:
			m.within("branch_limit", flowMW, easedMW.Shifted(mostMW))
		}
		injectionMW[b.From], injectionMW[b.To] = minus(injectionMW[b.From], flowMW), injectionMW[b.To].Plus(flowMW)
		strayMW += math.Abs(shiftMW)
	}
	for _, mw := range injectionMW {
		m.within("power_balance", mw, waived.Times(strayMW))
	}
	return nil
}

// mostInjectionMW bounds what any bus injects or withdraws in an hour. A link with no rating counts as all the rest.
func (s *system) mostInjectionMW(t int) (mostMW float64) {
	for _, mw := range s.hours[t].loadMW {
		mostMW += math.Abs(mw)
	}
	for g, src := range s.sources {
		minMW, maxMW := s.rangeMW(t, g)
		if src.link != nil && math.IsInf(maxMW, 1) {
			mostMW *= 2
		} else {
			mostMW += max(-minMW, maxMW)
		}
	}
	return mostMW
}

// waivers are the builds of which one at least must be made for a first loss to count. There are none where it always does,
// or where its sequences do no harm without it: they are then the normal state, and single losses that apply anyway.
func (m *master) waivers(first *event) (builds []int) {
	for _, id := range first.ids {
		standing := m.standing(id)
		if standing.IsConstant() {
			return nil
		}
		builds = append(builds, standing.Terms[0].Var)
	}
	if slices.ContainsFunc(m.hours, func(h hour) bool { return h.second && !h.first }) ||
		slices.ContainsFunc(m.c.Branches, func(b grid.Branch) bool { return limitMW(&b, true) < limitMW(&b, false) }) {
		return builds
	}
	return nil
}
