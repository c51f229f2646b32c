package stochastic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
)

// outage is one entry of a scenario's important contingency list (ICL).
type outage struct {
	name string
	// states are its own, in those of the scenario's conditions where it overloads something.
	states []expand.State
	// cii is the contingency identification index in the worst of them: the mean of (flow − rating) / rating
	// over the branches beyond their emergency rating. alpha is the mean of (emergency − rating) / rating over those.
	cii, alpha float64
	// droppedBy says why the filter left it out, if it did.
	droppedBy string
}

// list is a scenario's ICL.
type list struct {
	scenario string
	outages  []*outage
}

// leastAlpha is the paper's α. Without such a floor, δ could not tell outages apart where the two ratings are equal.
const leastAlpha = 0.05

// importantLists gives each scenario's ICL, for δ = 1.
func importantLists(c *grid.Case, overloads []expand.Overload) []*list {
	var lists []*list
	listOf := map[string]*list{}
	for _, condition := range c.Conditions {
		if listOf[condition.Scenario] == nil {
			listOf[condition.Scenario] = &list{scenario: condition.Scenario}
			lists = append(lists, listOf[condition.Scenario])
		}
	}
	for len(overloads) > 0 {
		state, count, cii, alpha := overloads[0].State, 0.0, 0.0, 0.0
		for ; len(overloads) > 0 && overloads[0].Name == state.Name && overloads[0].Condition == state.Condition; overloads = overloads[1:] {
			over := overloads[0]
			ratingMW := max(min(over.RatingMW, over.EmergencyMW), 1e-3)
			count, cii, alpha = count+1, cii+math.Abs(over.FlowMW)/ratingMW-1, alpha+over.EmergencyMW/ratingMW-1
		}
		l := listOf[c.Conditions[state.Condition].Scenario]
		if !l.has(state.Name) {
			l.outages = append(l.outages, &outage{name: state.Name})
		}
		o := l.outages[l.index(state.Name)]
		if o.states = append(o.states, state); cii/count > o.cii {
			o.cii, o.alpha = cii/count, max(alpha/count, leastAlpha)
		}
	}
	return lists
}

func (l *list) index(name string) int {
	return slices.IndexFunc(l.outages, func(o *outage) bool { return o.name == name })
}

func (l *list) has(name string) bool { return l.index(name) >= 0 }

// similarity is the share of the outages in either list that are in both.
func (l *list) similarity(other *list) float64 {
	both := 0
	for _, o := range l.outages {
		if other.has(o.name) {
			both++
		}
	}
	return float64(both) / float64(len(l.outages)+len(other.outages)-both)
}

// statistics describe the lengths of the lists, which the paper calls CS.
type statistics struct {
	mean, deviation float64
	// jarqueBera is the test's statistic, and normality the chance that a normal sample gives one as large.
	jarqueBera, normality float64
}

func statisticsOf(lists []*list, seed int) statistics {
	lengths := make([]float64, len(lists))
	for i, l := range lists {
		lengths[i] = float64(len(l.outages))
	}
	var s statistics
	s.mean, s.deviation, s.jarqueBera = moments(lengths)
	s.normality = normality(s.jarqueBera, len(lengths), seed)
	return s
}

// isii is the important scenario identification index: whether some scenarios stand out from the rest.
func (s statistics) isii() bool {
	const significance = 0.05
	return s.deviation > 0 && (s.normality < significance || s.deviation >= s.mean/2)
}

// moments gives Jarque and Bera's n/6 × (skewness² + (kurtosis − 3)²/4), which is 0 for a sample too small or even to tell.
func moments(sample []float64) (mean, deviation, jarqueBera float64) {
	n := float64(len(sample))
	for _, x := range sample {
		mean += x
	}
	mean /= n
	var m2, m3, m4 float64
	for _, x := range sample {
		d := x - mean
		m2, m3, m4 = m2+d*d/n, m3+d*d*d/n, m4+d*d*d*d/n
	}
	if m2 == 0 {
		return mean, 0, 0
	}
	if excess := m4/(m2*m2) - 3; n > 2 {
		jarqueBera = n / 6 * (m3*m3/(m2*m2*m2) + excess*excess/4)
	}
	return mean, math.Sqrt(m2 * n / (n - 1)), jarqueBera
}

// normality is found by simulation, as the statistic's χ² limit is far off below some hundred values.
func normality(jarqueBera float64, size, seed int) float64 {
	const trials = 4000
	if jarqueBera == 0 {
		return 1
	}
	random, sample, larger := rand.New(rand.NewPCG(uint64(seed), 0)), make([]float64, size), 0.0
	for range trials {
		for i := range sample {
			sample[i] = random.NormFloat64()
		}
		if _, _, simulated := moments(sample); simulated >= jarqueBera {
			larger++
		}
	}
	return larger / trials
}
