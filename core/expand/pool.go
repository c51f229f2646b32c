package expand

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
	"github.com/gridwright/gridwright/core/internal/simplex"
	"github.com/gridwright/gridwright/core/internal/tree"
	"github.com/gridwright/gridwright/core/internal/vec"
)

const (
	// mostUnpooled is the number of blocks up to which each has its cuts in the master's LP.
	mostUnpooled = 32
	// mostPooledCuts is how many cuts the pool keeps for one block.
	mostPooledCuts = 150
	// poolSlack is the share of a node's gap by which the LP may lag behind the pool.
	poolSlack = 0.01
)

// pool keeps the cuts on the blocks' costs out of the master's LP, whose work would grow with the square of
// their number. The LP has one variable for the cost of them all, and is given sums of the blocks' best
// cuts, weighted as the objective weighs them at that point. So the bound is as strong as with every cut in the LP.
type pool struct {
	*run
	tree *tree.Tree
	cuts [][]pooledCut // by condition
	// sums counts the sums taken, and dates each cut's last use.
	sums int
}

// pooledCut is cost ≥ constant + factors·x, in the LP's units.
type pooledCut struct {
	constant float64
	factors  vec.Runs
	lastUsed int
}

// newTree makes the tree over a master's LP, and sends the cuts there.
func (r *run) newTree(program *simplex.LP) *tree.Tree {
	t := tree.New(program, r.master.Variables)
	if r.rows = t; r.master.pooled {
		r.pool = &pool{run: r, tree: t, cuts: make([][]pooledCut, len(r.model.costs))}
		t.Recall = r.pool.recall
	}
	return t
}

// add takes a block's cut, as expression ≤ 0 with the factor −1 on its cost variable.
func (p *pool) add(b *part, expression linear.Affine) {
	expression, needed := p.tree.Strengthen(expression)
	if !needed {
		return
	}
	cut := pooledCut{constant: expression.Constant, lastUsed: p.sums}
	for _, t := range expression.Terms {
		if t.Var != b.cost {
			cut.factors.Append(int32(t.Var), t.Factor)
		}
	}
	cuts := &p.cuts[b.spec.Conditions[0]]
	if len(*cuts) == mostPooledCuts {
		oldest := slices.MinFunc(*cuts, func(a, b pooledCut) int { return cmp.Compare(a.lastUsed, b.lastUsed) }).lastUsed
		at := slices.IndexFunc(*cuts, func(c pooledCut) bool { return c.lastUsed == oldest })
		*cuts = slices.Delete(*cuts, at, at+1)
	}
	*cuts = append(*cuts, cut)
}

// sum is the strongest cut on the total cost that the pool gives at a point, as expression ≤ 0.
func (p *pool) sum(point []float64) linear.Affine {
	ms := p.master
	p.sums++
	costs, best := slices.Clone(ms.Lower), make([]*pooledCut, len(p.cuts))
	for condition, cuts := range p.cuts {
		cost := &costs[p.model.costs[condition]]
		for i := range cuts {
			if value := cuts[i].constant + cuts[i].factors.Dot(point); value > *cost {
				*cost, best[condition] = value, &cuts[i]
			}
		}
	}
	constant, factors := 0.0, make([]float64, len(ms.cost))
	for condition, weight := range ms.weights(costs) {
		if cut := best[condition]; cut == nil {
			constant += weight * ms.Lower[p.model.costs[condition]]
		} else {
			constant, cut.lastUsed = constant+weight*cut.constant, p.sums
			cut.factors.AddTo(factors, weight)
		}
	}
	factors[ms.total()] = -1
	return linear.FromDense(constant, factors)
}

// recall adds the pool's sum to the LP if its solution falls far enough short of it, and reports whether it did.
func (p *pool) recall(point []float64, bound float64) bool {
	sum := p.sum(point)
	gap := min(p.cutoff()/p.master.moneyUnit-bound, math.Abs(bound))
	return sum.At(point) > poolSlack*gap && p.tree.AddCut(sum, point)
}
