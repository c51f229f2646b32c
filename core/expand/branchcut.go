package expand

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/simplex"
	"github.com/gridwright/gridwright/core/internal/tree"
)

const (
	// The root stops cutting after mostRootRounds, or once tailRounds have raised the
	// bound by less than tailShare of the gap.
	mostRootRounds = 100
	tailRounds     = 5
	tailShare      = 0.002
	// firstCore is how far everything is built at the first point that the root prices.
	firstCore = 0.3
)

// oneTree is the oracle of the search that keeps a single tree, and adds states and cuts to it as it goes.
type oneTree struct {
	*run
	tree *tree.Tree
	// trial is set while the tree is confined to one plan, so that its bound says nothing of the others.
	trial bool
	// core is the last point priced at the root.
	core       []float64
	rootBounds []float64
	// rounded holds the plans that rounding has tried, and nextRounding is the node at which it tries again.
	rounded      map[string]bool
	nextRounding int
}

func (r *run) branchAndCut(ctx context.Context) error {
	if err := r.openBlocks(ctx, *r.firstPlan()); err != nil {
		return err
	}
	program := simplex.New(r.settings.Solver)
	defer program.Close()
	if r.settings.Algorithm == ShiftFactor {
		if err := r.writeInline(simplexMaster{program}, r.model.system.NewBase(r.model.system.Case.Everything())); err != nil {
			return err
		}
	} else {
		program.DenseColumns = true
		r.master.write(simplexMaster{program})
	}
	o := &oneTree{run: r, tree: tree.New(program, r.master.Variables), rounded: map[string]bool{}}
	r.rows, o.tree.DiveUpFrom = o.tree, 0.3
	if r.settings.Fixed == nil {
		o.trial = true
		if _, err := o.tree.Search(ctx, o, r.fixings(r.firstPlan())); err != nil {
			return err
		}
		o.trial = false
	}
	bound, err := o.tree.Search(ctx, o, r.fixings(r.settings.Fixed))
	r.raise(bound)
	return err
}

func (o *oneTree) Cutoff() float64 { return o.cutoff() / o.master.moneyUnit }

func (o *oneTree) Advance(bound float64) {
	if !o.trial {
		o.raise(bound)
	}
}

func (o *oneTree) Settle(ctx context.Context, at tree.Visit) (bool, error) {
	return o.settle(ctx, at.Point)
}

func (o *oneTree) Tighten(ctx context.Context, at tree.Visit) (added bool, err error) {
	for _, tangent := range o.master.tangents(at.Point) {
		added = o.tree.AddCut(tangent, at.Point) || added
	}
	allInline := true
	values := o.tree.LP.Values()
	for _, b := range o.blocks[:len(o.specs)] {
		if b.inline == nil {
			allInline = false
		} else if b.inline.Separate(values, at.Point) {
			added = true
		}
	}
	switch {
	case added || allInline || o.trial || o.settings.Fixed != nil:
		return added, nil
	case at.Depth == 0:
		return o.tightenRoot(ctx, at)
	case at.Whole:
		return false, nil
	case at.Round > 0: // further rounds of cuts at a node cost more than they save
		return o.tryRounding(ctx, at)
	}
	return o.cutAt(ctx, at.Point, at)
}

// tryRounding judges the plan nearest to a node's solution, at ever longer intervals, so that
// a good plan is known long before a dive would reach one. It reports whether it did.
func (o *oneTree) tryRounding(ctx context.Context, at tree.Visit) (bool, error) {
	if o.tree.Nodes < o.nextRounding || o.hasLinking() {
		return false, nil
	}
	point := slices.Clone(at.Point)
	for _, ladder := range o.master.Ladders {
		count := 0.0
		for _, v := range ladder {
			count += point[v]
		}
		for n, v := range ladder {
			if point[v] = 0; count-float64(n) > max(o.tree.DiveUpFrom, 0.05) {
				point[v] = 1
			}
		}
	}
	key := o.key(point)
	if o.rounded[key] || o.judged[key] {
		return false, nil
	}
	o.rounded[key], o.nextRounding = true, o.tree.Nodes+min(2+o.tree.Nodes/4, 25)
	_, err := o.judge(ctx, point)
	return true, err
}

// cutAt prices a point, and reports whether that cuts off the node's solution.
func (o *oneTree) cutAt(ctx context.Context, point []float64, at tree.Visit) (bool, error) {
	feasible, err := o.priceBlocks(ctx, point)
	if err != nil {
		return false, err
	}
	if !feasible {
		o.tree.DiveUpFrom = 0 // building is then the likelier way to a feasible plan
	}
	return o.addCuts(at.Point), nil
}

// tightenRoot prices between the master's solution and the last point priced,
// which damps the swings of plain cutting planes (Ben-Ameur and Neto, Networks 49(1), 2007).
func (o *oneTree) tightenRoot(ctx context.Context, at tree.Visit) (bool, error) {
	o.rootBounds = append(o.rootBounds, at.Bound)
	if n := len(o.rootBounds); n > mostRootRounds || n > tailRounds && at.Bound-o.rootBounds[n-1-tailRounds] < tailShare*min(math.Abs(at.Bound), o.Cutoff()-at.Bound) {
		return false, nil
	}
	if o.core == nil {
		o.core = slices.Clone(at.Point)
		for _, ladder := range o.master.Ladders {
			for _, v := range ladder {
				o.core[v] = firstCore
			}
		}
	}
	for _, share := range []float64{0.5, 0.5, 1} {
		for v := range o.core {
			o.core[v] += share * (at.Point[v] - o.core[v])
		}
		if ok, err := o.cutAt(ctx, o.core, at); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
}
