package sequence

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp/dense"
)

// tree is the LP of some states that follow each other. Its first column is the excess: what the peak
// hour may shed beyond its cap. Limits on flows and on moves become rows only once they are broken.
type tree struct {
	*dense.LP
	w     *walker
	nodes []*node
	// shedCost prices shedding, where a dispatch is to be shown.
	shedCost float64
	// feasible is false where no excess will do.
	feasible bool
}

const excessColumn = 0

// limb is a path in a tree. One after a second loss grows from the trunk, which is that after the first.
type limb struct {
	path
	trunk *limb
	nodes []*node
}

// node is one state. Its columns are the sources, and then each bus's shedding.
type node struct {
	*outage
	hour, column int
	// before and base are the states from which (3) and (4) count, where those are in the tree.
	before, base *node
	// rooted marks a state that moves from the normal ones.
	rooted bool
	capRow int
	// sums are the rows over its injections: each island's balance, and flows.
	sums  []sum
	moves []move
}

type sum struct {
	row, branch int // the branch is nowhere for a balance
	perBus      []float64
}

type move struct {
	row, source int
	isRamp      bool
}

// newTree makes the excess least if it is elastic, and otherwise holds it where it is.
func (w *walker) newTree(elastic bool) *tree {
	t := &tree{LP: dense.New(), w: w}
	if elastic {
		t.AddColumn(w.excessMW, w.peakMW+1, 1, w.excessMW)
	} else {
		t.AddColumn(w.excessMW, w.excessMW, 0, w.excessMW)
	}
	return t
}

// grow gives a limb at least so many hours. They start from its path's outputs.
func (t *tree) grow(l *limb, hours int) {
	for i := len(l.nodes); i < hours; i++ {
		var before, base *node
		beforeMW, baseMW, hintMW := l.beforeMW, l.baseMW, l.baseMW
		if i > 0 {
			before, beforeMW, baseMW = l.nodes[i-1], nil, nil
		} else if l.trunk != nil {
			at := l.start - l.trunk.start
			if base, beforeMW, baseMW = l.trunk.nodes[at], nil, nil; at > 0 {
				before = l.trunk.nodes[at-1]
			}
		}
		if len(l.outputMW) > 0 {
			hintMW = l.outputMW[min(i, len(l.outputMW)-1)]
		}
		t.w.box(l.outage, l.start+i, beforeMW, baseMW)
		n := t.addBoxed(l.outage, l.start+i, hintMW)
		n.before, n.base, n.rooted = before, base, baseMW != nil
		l.nodes = append(l.nodes, n)
	}
}

// addBoxed adds a state within the walker's box.
func (t *tree) addBoxed(o *outage, hour int, hintMW []float64) *node {
	w := t.w
	n := &node{outage: o, hour: hour, column: 1 + len(t.nodes)*(len(w.sources)+len(w.c.Buses))}
	for g, mw := range hintMW {
		lowMW := smaller(w.lowMW[g], w.highMW[g])
		t.AddColumn(lowMW, w.highMW[g], 0, smaller(larger(mw, lowMW), w.highMW[g]))
	}
	fixedMW, perExcess := w.capMW(o, hour)
	_, mostExcessMW := t.ColumnBounds(excessColumn)
	index, value := w.index[:1], w.value[:1]
	index[0], value[0] = excessColumn, -perExcess
	for _, mw := range w.servedMW[hour] {
		if mw <= 0 || fixedMW+perExcess*mostExcessMW == 0 {
			t.AddColumn(0, 0, 0, 0)
		} else {
			index, value = append(index, int32(t.AddColumn(0, mw, t.shedCost, 0))), append(value, 1)
		}
	}
	n.capRow = t.AddRow(math.Inf(-1), fixedMW, index, value)
	for island := range o.Islands() {
		member := make([]float64, len(w.c.Buses))
		for bus := range member {
			if o.Island(bus) == island {
				member[bus] = 1
			}
		}
		t.addSum(n, sum{branch: nowhere, perBus: member}, 0, w.slackMW)
	}
	t.nodes = append(t.nodes, n)
	return n
}

// addSum adds |offsetMW + Σ perBus × injection| ≤ limitMW.
func (t *tree) addSum(n *node, s sum, offsetMW, limitMW float64) {
	w := t.w
	index, value := w.index[:0], w.value[:0]
	add := func(column int, factor float64) {
		if lower, upper := t.ColumnBounds(column); math.Abs(factor) > 1e-12 && (lower != 0 || upper != 0) {
			index, value = append(index, int32(column)), append(value, factor)
		}
	}
	for g := range w.sources {
		add(n.column+g, w.sources[g].worth(s.perBus))
	}
	for bus, factor := range s.perBus {
		add(n.column+len(w.sources)+bus, factor)
		offsetMW -= factor * w.servedMW[n.hour][bus]
	}
	s.row = t.AddRow(-limitMW-offsetMW, limitMW-offsetMW, index, value)
	n.sums = append(n.sums, s)
}

// worth is a source's part in a weighted sum of injections.
func (src *source) worth(perBus []float64) float64 {
	if src.out == nowhere {
		return perBus[src.in]
	}
	return perBus[src.in] - perBus[src.out]
}

// solve reports whether all states can be met with no more than the walker's excess.
func (t *tree) solve(ctx context.Context) (met bool, err error) {
	for {
		t.w.solves++
		if t.feasible, err = t.Solve(ctx); !t.feasible {
			return false, err
		}
		added := 0
		for _, n := range t.nodes {
			added += t.addMoves(n, n.before, true) + t.addMoves(n, n.base, false) + t.addFlows(n)
		}
		if added == 0 {
			return t.Values()[excessColumn] <= t.w.excessMW+roundingMW, nil
		}
	}
}

func (t *tree) addMoves(n, from *node, isRamp bool) (added int) {
	if from == nil {
		return 0
	}
	w, values := t.w, t.Values()
	for g, r := range w.rooms[n.hour] {
		src, upMW, downMW := &w.sources[g], r.upMW, r.downMW
		if !isRamp {
			upMW, downMW = src.moveMW, src.moveMW
		}
		if n.drops(src) {
			downMW = math.Inf(1)
		}
		upMW, downMW = upMW+w.slackMW, downMW+w.slackMW
		if mw := values[n.column+g] - values[from.column+g]; mw <= upMW+roundingMW && -mw <= downMW+roundingMW || slices.Contains(n.sources, g) {
			continue
		}
		row := t.AddRow(-downMW, upMW, []int32{int32(from.column + g), int32(n.column + g)}, []float64{-1, 1})
		n.moves, added = append(n.moves, move{row, g, isRamp}), added+1
	}
	return added
}

// addFlows adds the limits that are broken nearly as far as the worst.
func (t *tree) addFlows(n *node) (added int) {
	w := t.w
	if w.inject(n.hour, t.Values()[n.column:n.column+len(w.sources)], t.shedMW(n)); w.withinLimits(n.outage) {
		return 0
	}
	// Where an island's slack is taken up depends on the factors, so a limit that has its row may still seem broken.
	overMW := func(l int) float64 {
		mw := math.Abs(w.flowMW[l]) - w.limitMW[l]
		if mw <= roundingMW || slices.ContainsFunc(n.sums, func(s sum) bool { return s.branch == l }) {
			return 0
		}
		return mw
	}
	worstMW := 0.0
	for l := range w.flowMW {
		worstMW = larger(worstMW, overMW(l))
	}
	for l, offsetMW := range w.flowMW {
		if worstMW == 0 || overMW(l) < worstMW/2 {
			continue
		}
		perBus := make([]float64, len(w.c.Buses))
		n.ShiftFactors(l, perBus)
		for bus, factor := range perBus {
			offsetMW -= factor * w.injectionMW[bus]
		}
		t.addSum(n, sum{branch: l, perBus: perBus}, offsetMW, w.limitMW[l])
		added++
	}
	return added
}

func (t *tree) outputMW(n *node) []float64 {
	return slices.Clone(t.Values()[n.column : n.column+len(t.w.sources)])
}

func (t *tree) shedMW(n *node) []float64 {
	return t.Values()[n.column+len(t.w.sources):][:len(t.w.c.Buses)]
}

func (t *tree) outputs(l *limb) (outputMW [][]float64) {
	for _, n := range l.nodes {
		outputMW = append(outputMW, t.outputMW(n))
	}
	return outputMW
}

// weight is how much a state counts in the last solve's proof.
func (t *tree) weight(n *node) float64 {
	weight := math.Abs(t.RowDual(n.capRow))
	for _, s := range n.sums {
		weight = max(weight, math.Abs(t.RowDual(s.row)))
	}
	for _, m := range n.moves {
		weight = max(weight, math.Abs(t.RowDual(m.row)))
	}
	return weight
}

// support lists the states that the proof rests on.
func (t *tree) support() []*node {
	return slices.DeleteFunc(slices.Clone(t.nodes), func(n *node) bool { return t.weight(n) == 0 })
}
