package sequence

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

type relaxation struct {
	point        []float64
	cost         float64
	reducedCosts []float64
}

// boundWith is the least cost with one build at another value, among the plans that the relaxation was of.
func (r relaxation) boundWith(v int, value float64) float64 {
	return r.cost + max(r.reducedCosts[v]*(value-r.point[v]), 0)
}

// part is a set of plans.
type part struct {
	// fixed has a value for each build, or free.
	fixed []float64
	bound float64
	stage stage
	// stalls counts its MILPs that have brought nothing new.
	stalls int
}

// stage is what a part needs next.
type stage int

const (
	branching stage = iota
	exploring
	committing
)

// partOf holds one plan alone.
func (s *search) partOf(plan grid.Plan) *part {
	p := &part{fixed: make([]float64, s.builds), bound: math.Inf(-1)}
	for v, id := range s.circuits {
		if v-slices.Index(s.circuits, id) < plan.Count(id) {
			p.fixed[v] = 1
		}
	}
	return p
}

// next is the part to work on: the newest until there is a solution, and then one of the least bounds.
func (s *search) next() *part {
	s.open = slices.DeleteFunc(s.open, func(p *part) bool {
		done := p.bound >= s.cutoff() || p.stalls == mostStalls
		if done {
			s.closed = min(s.closed, p.bound)
		}
		return done
	})
	if len(s.open) == 0 {
		return nil
	}
	if s.best == nil {
		return s.open[len(s.open)-1]
	}
	p := slices.MinFunc(s.open, func(a, b *part) int { return cmp.Compare(a.bound, b.bound) })
	if len(s.committed) >= mostCommitted && len(s.open) > 1 {
		p = &part{fixed: slices.Repeat([]float64{free}, s.builds), bound: p.bound, stage: committing}
		s.open = []*part{p}
	}
	// An LP takes longer the further its plan is from the last, so a part with a good bound and a near plan goes first.
	goodBound := p.bound + nearlyBest*(s.cutoff()-p.bound)
	for _, other := range s.open {
		if other.stage != committing && other.bound <= goodBound && p.stage != committing && s.distance(other) < s.distance(p) {
			p = other
		}
	}
	return p
}

// nearlyBest is the share of the way from the least bound to the cutoff within which a bound counts as good.
const nearlyBest = 0.5

// distance is the cost of the builds in which a part differs from the last LP.
func (s *search) distance(p *part) (cost float64) {
	for v, value := range p.fixed {
		if value != free {
			cost += s.cost[v] * math.Abs(value-s.last.point[v])
		}
	}
	return cost
}

// branch splits a part at a build that is not whole or, if all are, into that plan and the rest.
func (s *search) branch(ctx context.Context, p *part) error {
	s.nodes++
	point, err := s.relax(ctx, p)
	if point == nil {
		return err
	}
	s.open = slices.DeleteFunc(s.open, func(other *part) bool { return other == p })
	split := func(v int, value float64) {
		other := &part{fixed: slices.Clone(p.fixed), bound: max(p.bound, s.last.boundWith(v, 1-value))}
		other.fixed[v], p.fixed[v] = 1-value, value
		s.open = append(s.open, other)
	}
	for v, value := range point[:s.builds] {
		if whole := math.Round(value); p.fixed[v] == free && s.last.boundWith(v, 1-whole) >= s.cutoff() {
			split(v, whole)
		}
	}
	if v := s.fractional(point); v >= 0 {
		split(v, 1)
	} else {
		for _, v := range s.byCost() {
			if p.fixed[v] == free {
				split(v, math.Round(point[v]))
			}
		}
		p.stage = exploring
		s.plans++
	}
	s.open = append(s.open, p)
	return nil
}

// byCost lists the builds, the dearest first.
func (s *search) byCost() []int {
	order := slices.Clone(s.binaries[:s.builds])
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.cost[b], s.cost[a]) })
	return order
}

// fractional is the build that has most money undecided, or -1 if all are whole.
func (s *search) fractional(point []float64) int {
	chosen, most := -1, 0.0
	for v, value := range point[:s.builds] {
		if open := math.Abs(value - math.Round(value)); open > wholeTolerance && open*(1+s.cost[v]) > most {
			chosen, most = v, open*(1+s.cost[v])
		}
	}
	return chosen
}
