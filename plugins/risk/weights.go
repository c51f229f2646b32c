package risk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

func (o *outage) hasOwnWeight() bool { return o.Listed != nil && o.Listed.Weight != nil }

// weigh sets every outage's weights, by (1), (2) or (3).
func (s *study) weigh(ctx context.Context) error {
	var unrated []string
	var indexed []*outage
	for _, o := range s.outages {
		var weight float64
		switch {
		case o.hasOwnWeight():
			weight = *o.Listed.Weight
		case s.Weights == equally:
			weight = 1 / float64(len(s.outages))
		case math.IsNaN(s.probability(o)):
			unrated = append(unrated, o.Name)
		case s.Weights == byProbability:
			weight = o.unavailability()
		case o.perYear > 0:
			indexed = append(indexed, o)
		}
		for condition := range o.Weights {
			o.Weights[condition] = weight
		}
	}
	s.warnOfUnrated(unrated)
	if err := s.findIndices(ctx, indexed); err != nil {
		return err
	}
	for _, o := range indexed {
		for condition, index := range o.indices {
			o.Weights[condition] = o.chance() * (index.mw + index.vq)
		}
	}
	return nil
}

func (s *study) warnOfUnrated(ids []string) {
	const remedy = "give outages_per_year and repair_hours, as columns or with --set, or use --set weights=equal"
	if len(ids) > 0 && len(ids) == len(s.outages) {
		s.warnings = append(s.warnings, "no outage has a rate or a weight, so the plan ignores them all; "+remedy)
	} else {
		s.warn(ids, "the outage has no rate and is taken never to happen; "+remedy)
	}
}

// heaviestTotal is the greatest sum of the weights of a plan's outages in any condition.
func (s *study) heaviestTotal(plan grid.Plan) float64 {
	totals := make([]float64, len(s.c.Conditions))
	for _, o := range s.outages {
		if !o.happensIn(plan) {
			continue
		}
		for condition, weight := range o.Weights {
			totals[condition] += weight
		}
	}
	return slices.Max(totals)
}

// probability is the one that goes into the outage's weight, or NaN.
func (s *study) probability(o *outage) float64 {
	if s.Weights == byIndex && !math.IsNaN(o.perYear) {
		return o.chance()
	}
	return s.shareOfTime(o)
}

// shareOfTime turns MW shed into energy not served. A contingency's own weight stands for it under
// weights = probability, and where there is no rate. It is NaN if neither is known.
func (s *study) shareOfTime(o *outage) float64 {
	if share := o.unavailability(); !o.hasOwnWeight() || s.Weights != byProbability && !math.IsNaN(share) {
		return share
	}
	return min(*o.Listed.Weight, 1)
}

// warn names the first few of the ids, if there are any.
func (s *study) warn(ids []string, problem string) {
	if len(ids) > 0 {
		s.warnOnce(someOf(ids) + ": " + problem)
	}
}

func (s *study) warnOnce(warning string) {
	if !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

func someOf(ids []string) string {
	switch len(ids) {
	case 1:
		return ids[0]
	case 2:
		return ids[0] + " and " + ids[1]
	}
	return fmt.Sprintf("%s, %s and %d more", ids[0], ids[1], len(ids)-2)
}
