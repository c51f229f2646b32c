package futures

import (
	"cmp"
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
)

// From pilotFrom scenarios, a search of at most pilotNodes over pilotScenarios of them comes first.
const pilotFrom, pilotScenarios, pilotNodes = 80, 10, 50

// pilot gives a plan to start from, or nil. Beside a good plan the search
// holds far fewer outages and rows than beside today's network.
func (s *study) pilot(ctx context.Context) (*grid.Plan, error) {
	if len(s.conditions) < pilotFrom || s.Algorithm != expand.Auto || s.Run != nil {
		return nil, nil
	}
	s.progress.Report(method.Step{Phase: "trying a few scenarios"})
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	outcome, err := s.search(ctx, s.sample(), expand.Settings{Threads: s.Options.Threads, OnProgress: func(p expand.Progress) {
		if p.Nodes > pilotNodes {
			stop()
		}
	}})
	if err != nil || outcome.Best == nil {
		return nil, err
	}
	return &outcome.Best.Plan, nil
}

// sample ranks the scenarios by their load, and lets the highest of each band stand for it.
func (s *study) sample() (sample []grid.Condition) {
	loadMWh := map[string]float64{}
	for _, c := range s.c.Conditions {
		loadMWh[c.Scenario] += c.Hours * c.TotalLoadMW(s.c.Buses)
	}
	ranked := slices.Clone(s.conditions)
	slices.SortStableFunc(ranked, func(a, b []grid.Condition) int { return cmp.Compare(loadMWh[b[0].Scenario], loadMWh[a[0].Scenario]) })
	for band := range slices.Chunk(ranked, (len(ranked)-1)/pilotScenarios+1) {
		probability := 0.0
		for _, conditions := range band {
			probability += conditions[0].Probability
		}
		sample = append(sample, withProbability(band[0], probability)...)
	}
	return sample
}

func withProbability(conditions []grid.Condition, probability float64) []grid.Condition {
	conditions = slices.Clone(conditions)
	for i := range conditions {
		conditions[i].Probability = probability
	}
	return conditions
}
