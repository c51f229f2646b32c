package region

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// Search steers a branch and bound.
type Search struct {
	// It ends once the best cost less the bound is below Gap, as a share, and GapCost, if that is set.
	Gap     float64
	GapCost *float64
	// MostNodes, if positive, ends it after so many, once it has a plan.
	MostNodes int
	// Start is a plan to try first.
	Start grid.Plan
	// Extensive leaves the search to HiGHS, with nothing left out of the model.
	Extensive bool
}

// Proposal is the best plan of a mixed-integer model. Its money is per year.
type Proposal struct {
	Plan grid.Plan
	// Cost is +Inf with no plan. Bound is proven.
	Cost, Bound float64
}

// tree is one branch and bound over a warm LP. HiGHS's own would start afresh each time that a plan breaks an outage.
type tree struct {
	*planning
	Search
	best Proposal
	// waiting is sorted, with the least bound last. closed is the least bound of the nodes that are done with.
	waiting []node
	closed  float64
}

type node struct {
	// fixed holds 0, 1 or loose for each binary.
	fixed []int8
	bound float64
	// The branching that made the node moved this binary by distance.
	binary   int
	distance float64
}

const loose = -1

// rise is the mean rise of the bound for each unit that branching moved a binary.
type rise struct{ sum, count float64 }

// search gives the best so far even with an error.
func (p *planning) search(ctx context.Context, objective sum, s Search) (Proposal, error) {
	p.model.minimise(objective.plus(objective.constant, p.unit))
	t := &tree{planning: p, Search: s, best: Proposal{Cost: inf}, closed: inf}
	t.waiting = []node{{fixed: slices.Repeat([]int8{loose}, len(p.binaries)), bound: -inf}}
	_, err := t.visit(ctx, node{fixed: p.fixings(s.Start), bound: -inf})
	for nodes := 0; err == nil && len(t.waiting) > 0 && (s.MostNodes == 0 || nodes < s.MostNodes || math.IsInf(t.best.Cost, 1)); {
		last := len(t.waiting) - 1
		dive := []node{t.waiting[last]}
		for t.waiting = t.waiting[:last]; len(dive) > 0 && err == nil; nodes++ {
			at := dive[0]
			if dive, err = t.visit(ctx, at); err != nil {
				t.wait(at)
			} else if len(dive) > 0 {
				t.wait(dive[1])
			}
		}
	}
	if t.best.Bound = min(t.closed, t.best.Cost); len(t.waiting) > 0 {
		t.best.Bound = min(t.best.Bound, t.waiting[len(t.waiting)-1].bound)
	}
	if err == nil && math.IsInf(t.best.Cost, 1) {
		err = ErrInfeasible
	}
	return t.best, err
}

func (t *tree) wait(n node) {
	at, _ := slices.BinarySearchFunc(t.waiting, n, func(a, b node) int { return cmp.Compare(b.bound, a.bound) })
	t.waiting = slices.Insert(t.waiting, at, n)
}

// cutsOff closes a node that cannot hold a plan worth having.
func (t *tree) cutsOff(bound float64) bool {
	allowed := max(t.Gap, 1e-9) * math.Abs(t.best.Cost)
	if t.GapCost != nil {
		allowed = min(allowed, *t.GapCost)
	}
	if math.IsInf(t.best.Cost, 1) || bound < t.best.Cost-allowed {
		return false
	}
	t.closed = min(t.closed, bound)
	return true
}

// visit gives a node's two children, the more promising first, or none.
func (t *tree) visit(ctx context.Context, n node) ([]node, error) {
	for i, value := range n.fixed {
		t.model.SetColumnBounds(t.binaries[i], float64(max(value, 0)), math.Abs(float64(value)))
	}
	for !t.cutsOff(n.bound) {
		solution, err := t.model.solve(ctx, t.solver)
		if errors.Is(err, ErrInfeasible) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		bound := solution.Objective * t.regions[0].Hours()
		if n.distance > 0 {
			r := &t.rises[n.binary][n.fixed[n.binary]]
			r.sum, r.count, n.distance = r.sum+max(0, bound-n.bound)/max(n.distance, 0.01), r.count+1, 0
		}
		if n.bound = bound; t.cutsOff(bound) {
			break
		}
		if children := t.branch(n, solution); children != nil {
			return children, nil
		}
		added, err := tighten(ctx, t.blocks, solution.Values)
		if err != nil {
			return nil, err
		}
		if !added {
			t.best.Plan, t.best.Cost = t.planAt(solution.Values), bound
		}
	}
	return nil, nil
}

// branch picks the fractional binary whose two branches promise the most. It gives nil for a whole solution.
func (t *tree) branch(n node, solution lp.Solution) (children []node) {
	const whole = 1e-9
	var all rise
	for _, r := range t.rises {
		all.sum, all.count = all.sum+r[0].sum+r[1].sum, all.count+r[0].count+r[1].count
	}
	usual, bestScore := cmp.Or(all.sum/max(all.count, 1), 1), -1.0
	expected := func(r rise, distance float64) float64 {
		if r.count == 0 {
			return 10 * usual * distance // so that each binary is soon tried
		}
		return max(r.sum/r.count, 1e-6*usual) * distance
	}
	for i, binary := range t.binaries {
		value := solution.Values[binary]
		down, up := expected(t.rises[i][0], value), expected(t.rises[i][1], 1-value)
		if n.fixed[i] != loose || value < whole || value > 1-whole || down*up <= bestScore {
			continue
		}
		bestScore = down * up
		children = []node{{slices.Clone(n.fixed), n.bound, i, value}, {slices.Clone(n.fixed), n.bound, i, 1 - value}}
		children[0].fixed[i], children[1].fixed[i] = 0, 1
		if up < down || math.IsInf(t.best.Cost, 1) {
			slices.Reverse(children)
		}
	}
	return children
}
