package stochastic

import (
	"fmt"
	"slices"
)

// FilterOptions give numbers to what the paper leaves to judgement.
type FilterOptions struct {
	Similarity float64 `option:"filter_similarity" default:"0.7" min:"0" max:"1" doc:"For filter: two scenarios are alike if this share of the outages that overload either overloads both."`
	Large      float64 `option:"filter_large" default:"5" min:"0" doc:"For filter: the mean number of outages in a scenario from which the medium level applies."`
	Delta      float64 `option:"filter_delta" default:"3" min:"1" doc:"For filter: the relaxation factor of the medium level. A larger one keeps only worse overloads."`
	BoundNodes int     `option:"filter_bound_nodes" default:"10" min:"0" doc:"For filter: the nodes of branch and bound that are spent on the bound."`
}

const (
	// The relaxation factors of the high level, and of the low level the first time. After that it is 1.
	highDelta, lowDelta = 1.2, 1.5
	lastMediumRound     = 3
)

// The levels of the filter.
const (
	high   = "high"
	medium = "medium"
	low    = "low"
)

// selection is one pass of the filter over the lists. It marks what it drops.
type selection struct {
	FilterOptions
	statistics
	lists  []*list
	level  string
	delta  float64
	reason string
}

// filter is the paper's Algorithm 1. before is the selection of the round before, or nil.
func (o FilterOptions) filter(lists []*list, round int, before *selection, seed int) *selection {
	s := &selection{FilterOptions: o, statistics: statisticsOf(lists, seed), lists: lists, delta: 1}
	standsOut := func(l *list) bool { return float64(len(l.outages)) >= s.mean+s.deviation }
	switch {
	case round == 1 && s.isii() && slices.ContainsFunc(lists, standsOut):
		s.highLevel(standsOut)
	case round <= lastMediumRound && s.mean >= o.Large:
		s.mediumLevel()
	default:
		s.level, s.reason = low, "the lists are short, or the early rounds are over"
		if before == nil || before.level != low {
			s.relax(lowDelta)
		}
	}
	// This is what makes the rounds end.
	if kept := s.kept(); kept < s.important() && (kept == 0 || before != nil && kept < before.kept()) {
		s.each(func(_ *list, o *outage) { o.droppedBy = "" })
		s.delta, s.reason = 1, s.reason+"; that left nothing, or less than the round before, so all are kept"
	}
	return s
}

func (s *selection) highLevel(standsOut func(*list) bool) {
	s.level = high
	var important []*list
	for _, l := range s.lists {
		if standsOut(l) {
			important = append(important, l)
		} else {
			l.drop("its scenario does not stand out")
		}
	}
	if len(important) == 1 {
		s.reason = "one scenario stands out"
		s.relax(highDelta)
		return
	}
	s.reason = fmt.Sprintf("%d scenarios stand out", len(important))
	s.eliminateSimilar(important)
}

func (s *selection) mediumLevel() {
	s.level, s.reason = medium, "the lists are long"
	if s.eliminateSimilar(s.lists); float64(s.kept()) >= s.Large*float64(len(s.lists)) {
		s.reason += ", even without similar scenarios"
		s.relax(s.Delta)
	}
}

// eliminateSimilar is SSE: of scenarios that are alike, the one with the longest list stands for all.
func (s *selection) eliminateSimilar(lists []*list) {
	lists = slices.DeleteFunc(slices.Clone(lists), func(l *list) bool { return len(l.outages) == 0 })
	slices.SortStableFunc(lists, func(a, b *list) int { return len(b.outages) - len(a.outages) })
	var kept []*list
	for _, l := range lists {
		if like := slices.IndexFunc(kept, func(k *list) bool { return l.similarity(k) >= s.Similarity }); like >= 0 {
			l.drop("its scenario is like " + kept[like].scenario)
		} else {
			kept = append(kept, l)
		}
	}
}

// relax is the updated variable contingency list: it keeps the outages with CII ≥ α·δ.
func (s *selection) relax(delta float64) {
	s.delta = delta
	s.each(func(_ *list, o *outage) {
		if delta > 1 && o.droppedBy == "" && o.cii < o.alpha*delta {
			o.droppedBy = fmt.Sprintf("its index is below %.3g", o.alpha*delta)
		}
	})
}

func (l *list) drop(reason string) {
	for _, o := range l.outages {
		o.droppedBy = reason
	}
}

func (s *selection) each(visit func(*list, *outage)) {
	for _, l := range s.lists {
		for _, o := range l.outages {
			visit(l, o)
		}
	}
}

func (s *selection) important() (count int) {
	s.each(func(*list, *outage) { count++ })
	return count
}

func (s *selection) kept() (count int) {
	s.each(func(_ *list, o *outage) {
		if o.droppedBy == "" {
			count++
		}
	})
	return count
}
