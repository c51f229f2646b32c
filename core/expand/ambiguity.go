package expand

import (
	"cmp"
	"math"
	"slices"
)

// ambiguity is a set of scenario probabilities q around the case's p:
//
//	least ≤ q ≤ most,   Σ q = Σ p,   Σ |q − p| ≤ radius
//
// An objective that has one takes its expectation under the worst q.
type ambiguity struct {
	scenarios
	least, most []float64
	radius      float64
}

// scenarios are the case's, in the order of their first conditions.
type scenarios struct {
	ids           []string
	probabilities []float64
	of            []int // by condition
}

func (m *Model) scenarios() (s scenarios) {
	index := map[string]int{}
	for _, c := range m.system.Case.Conditions {
		if _, seen := index[c.Scenario]; !seen {
			index[c.Scenario] = len(s.ids)
			s.ids, s.probabilities = append(s.ids, c.Scenario), append(s.probabilities, c.Probability)
		}
		s.of = append(s.of, index[c.Scenario])
	}
	return s
}

// CVaR is the objective (1 − weight) × mean + weight × CVaR of the scenarios' costs, for a weight and a level
// from 0 to 1. CVaR is the mean of the dearest 1 − level of the probability. Above weight 0, overloads cannot be priced.
func (m *Model) CVaR(weight, level float64) Objective {
	return m.worstWithin(2*weight, func(p float64) (least, most float64) {
		if p == 0 {
			return 0, 0
		}
		return (1 - weight) * p, (1-weight)*p + weight*min(p/(1-level), 1)
	})
}

// WorstExpectation is the objective that takes the dearest scenario probabilities
// within an L1 distance of the case's. Above radius 0, overloads cannot be priced.
func (m *Model) WorstExpectation(radius float64) Objective {
	return m.worstWithin(radius, func(float64) (least, most float64) { return 0, 1 })
}

func (m *Model) worstWithin(radius float64, limits func(p float64) (least, most float64)) Objective {
	o, a := m.ExpectedCost(), &ambiguity{scenarios: m.scenarios(), radius: min(radius, 2)}
	for _, p := range a.probabilities {
		least, most := limits(p)
		a.least, a.most = append(a.least, least), append(a.most, most)
	}
	if radius != 0 && len(a.ids) > 1 {
		o.ambiguity = a
	}
	return o
}

// valid is false for a weight, level or radius out of its range.
func (a *ambiguity) valid() bool {
	for s, p := range a.probabilities {
		if !(a.least[s] >= 0 && a.least[s] <= p && p <= a.most[s]+1e-12) {
			return false
		}
	}
	return a.radius > 0
}

// worst is the q of greatest expected cost: it moves probability from the cheapest scenarios to the dearest.
func (a *ambiguity) worst(costs []float64) []float64 {
	q, order := slices.Clone(a.probabilities), make([]int, len(costs))
	for s := range order {
		order[s] = s
	}
	slices.SortFunc(order, func(s, t int) int { return cmp.Or(cmp.Compare(costs[s], costs[t]), s-t) })
	for left := a.radius / 2; len(order) > 1 && left > 0; {
		cheap, dear := order[0], order[len(order)-1]
		if costs[cheap] == costs[dear] {
			break
		}
		spare, room := q[cheap]-a.least[cheap], max(a.most[dear]-q[dear], 0)
		moved := min(spare, room, left)
		q[cheap], q[dear], left = max(q[cheap]-moved, a.least[cheap]), q[dear]+moved, left-moved
		if spare <= room {
			order = order[1:]
		} else {
			order = order[:len(order)-1]
		}
	}
	return q
}

// shifts are q − p for the worst q, given the values of the model's variables. They are nil with no ambiguity.
func (ms *master) shifts(values []float64) []float64 {
	a := ms.objective.ambiguity
	if a == nil {
		return nil
	}
	costs := make([]float64, len(a.ids))
	for condition, v := range ms.model.costs {
		costs[a.of[condition]] += values[v]
	}
	shifts := a.worst(costs)
	for s, p := range a.probabilities {
		shifts[s] -= p
	}
	return shifts
}

// weights are the factors of the conditions' cost variables in the objective, under the worst q at these values.
func (ms *master) weights(values []float64) []float64 {
	weights := slices.Clone(ms.weight)
	if shifts := ms.shifts(values); shifts != nil {
		for condition, s := range ms.objective.ambiguity.of {
			weights[condition] += shifts[s]
		}
	}
	return weights
}

// premium is what the worst q adds to the objective's terms.
func (ms *master) premium(values []float64) (total float64) {
	for condition, weight := range ms.weights(values) {
		total += (weight - ms.weight[condition]) * values[ms.model.costs[condition]]
	}
	return total
}

// premiumDual writes the premium into the whole model, as the dual of the choice of q:
//
//	min  Σ (most − p)·above + Σ (p − least)·below + radius/2 · band
//	     threshold − below_s ≤ cost_s ≤ threshold + band + above_s        each scenario s
func (w *wholeModel) premiumDual() {
	a, inf := w.master.objective.ambiguity, math.Inf(1)
	if a == nil {
		return
	}
	column := func(name string, lower, cost float64) int32 { return int32(w.AddColumn(name, lower, inf, cost, 0)) }
	threshold, band := column("threshold", -inf, 0), column("band", 0, a.radius/2)
	costs := make([][]int32, len(a.ids))
	for condition, s := range a.of {
		costs[s] = append(costs[s], int32(w.model.costs[condition]))
	}
	for s, p := range a.probabilities {
		above, below := column("above", 0, max(a.most[s]-p, 0)), column("below", 0, p-a.least[s])
		ones := slices.Repeat([]float64{1}, len(costs[s]))
		w.AddRow("dear_scenario", -inf, 0, slices.Concat(costs[s], []int32{threshold, band, above}), slices.Concat(ones, []float64{-1, -1, -1}))
		w.AddRow("cheap_scenario", 0, inf, slices.Concat(costs[s], []int32{threshold, below}), slices.Concat(ones, []float64{-1, 1}))
	}
}
