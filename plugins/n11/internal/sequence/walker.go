package sequence

import (
	"context"
	"slices"
)

// walker decides all the sequences that begin with one event.
type walker struct {
	*operation
	first *outage
	// seconds are the events to try after it, and outages their networks, made when first needed.
	seconds []*event
	outages []*outage
	// horizon is the last hour that counts.
	horizon int

	// excessMW is what the peak hour may shed beyond its cap, and any other in proportion to its load.
	excessMW float64
	// onRise, if set, lets the excess rise as far as it must, and is told of the failure that forced it.
	onRise func(*failure)
	// firstExcessMW, if set, is the excess after the first loss. excessMW is then all that a second may shed.
	firstExcessMW *float64
	solves        int

	limitMW, flowMW, injectionMW, lowMW, highMW, value []float64
	index                                              []int32
	islands                                            []island
}

func (op *operation) newWalker(first *event, seconds []*event) (_ *walker, err error) {
	sources, buses := len(op.sources), len(op.c.Buses)
	w := &walker{
		operation: op, seconds: slices.DeleteFunc(slices.Clone(seconds), func(e *event) bool { return !e.follows(first) }),
		outages: make([]*outage, len(seconds)), flowMW: make([]float64, len(op.c.Branches)), injectionMW: make([]float64, buses),
		lowMW: make([]float64, sources), highMW: make([]float64, sources),
		value: make([]float64, sources+buses+1), index: make([]int32, sources+buses+1),
	}
	for l := range op.c.Branches {
		w.limitMW = append(w.limitMW, limitMW(&op.c.Branches[l], true)+op.slackMW)
	}
	w.first, err = op.newOutage(first, nil)
	return w, err
}

// capMW is what a state may shed: fixedMW + perExcess × the excess.
func (w *walker) capMW(o *outage, t int) (fixedMW, perExcess float64) {
	h := &w.hours[t]
	if h.totalMW == 0 {
		return 0, 0
	}
	fixedMW, perExcess = o.allowedMW(h), h.totalMW/w.peakMW
	switch {
	case w.firstExcessMW == nil:
		return fixedMW, perExcess
	case o.second == nil:
		return fixedMW + perExcess**w.firstExcessMW, 0
	}
	return 0, perExcess
}

// failure is a first loss after which no dispatch will do, with the tree that proves it.
type failure struct {
	*tree
	trunk *limb
	limbs []*limb
}

// walk tries the first loss in each hour, from the last back. After a failure it looks
// only at the hours before it, so that each failure is about another hour.
func (w *walker) walk(ctx context.Context) (failures []*failure, err error) {
	for t := len(w.hours) - 1; t >= 0; t-- {
		h := &w.hours[t]
		if t == h.last {
			w.horizon = t
		}
		if !h.first || t > w.horizon {
			continue
		}
		_, f, err := w.strike(ctx, t)
		if err != nil {
			return nil, err
		}
		if f == nil {
			continue
		}
		if failures = append(failures, f); w.onRise != nil {
			break
		}
		if w.horizon = f.culprit().hour - 1; w.horizon >= t {
			t++
		}
	}
	return failures, nil
}

// strike finds a path after the first loss in one hour, from which every second loss can be met.
func (w *walker) strike(ctx context.Context, t int) (*path, *failure, error) {
	f := &failure{trunk: &limb{path: path{outage: w.first, start: t, beforeMW: w.beforeMW[t], baseMW: w.outputMW[t]}}}
	defer func() {
		if f.tree != nil {
			f.Close()
		}
	}()
	for trunk := &f.trunk.path; ; {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		done, err := w.extend(ctx, trunk)
		if err == nil && done {
			done, err = w.follow(ctx, f)
		} else if err == nil {
			w.treeOf(f).grow(f.trunk, len(trunk.outputMW)+1)
		}
		if done {
			trunk.remember()
		}
		if done || err != nil {
			return trunk, nil, err
		}
		if met, err := w.adjust(ctx, f); !met {
			return nil, f, err
		}
	}
}

func (w *walker) treeOf(f *failure) *tree {
	if f.tree == nil {
		f.tree = w.newTree(true)
	}
	return f.tree
}

// adjust solves the tree, and takes its outputs as the start of each path in it.
func (w *walker) adjust(ctx context.Context, f *failure) (met bool, err error) {
	if met, err = f.solve(ctx); err != nil || !met && (w.onRise == nil || !f.feasible) {
		return false, err
	}
	if !met {
		w.excessMW = f.Values()[excessColumn]
		w.onRise(f)
		f.SetColumnBounds(excessColumn, w.excessMW, w.peakMW+1)
	}
	for _, l := range append(f.limbs, f.trunk) {
		l.outputMW = f.outputs(l)
	}
	return true, nil
}

// mostStuck is how many second losses join a tree at once. One move of the trunk often frees many.
const mostStuck = 4

// follow tries the second losses along the trunk's path. Those that get stuck join the tree.
func (w *walker) follow(ctx context.Context, f *failure) (allMet bool, err error) {
	trunk, stuck := f.trunk, 0
	for i, second := range w.seconds {
		if w.outages[i] == nil {
			if w.outages[i], err = w.newOutage(w.first.first, second); err != nil {
				return false, err
			}
		}
		for at := len(trunk.outputMW) - 1; at >= w.lag(); at-- {
			if !w.hours[trunk.start+at].second {
				continue
			}
			p := trunk.branch(w.outages[i], at)
			held := slices.IndexFunc(f.limbs, func(l *limb) bool { return l.outage == p.outage && l.start == p.start })
			if held >= 0 {
				p.outputMW = slices.Clip(f.limbs[held].outputMW)
			}
			failedHours, err := w.complete(ctx, &p)
			if err != nil {
				return false, err
			}
			if failedHours == 0 {
				p.remember()
				continue
			}
			if held < 0 {
				held, f.limbs = len(f.limbs), append(f.limbs, &limb{path: p, trunk: trunk})
			}
			w.treeOf(f).grow(trunk, at+1)
			f.grow(f.limbs[held], failedHours)
			stuck++
			break
		}
		if stuck == mostStuck {
			break
		}
	}
	return stuck == 0, nil
}

// culprit is the state that is most to blame: the one whose cap weighs most or, where no cap does, the last of the proof.
func (f *failure) culprit() *node {
	support := f.support()
	culprit, most := support[len(support)-1], 0.0
	for _, n := range support {
		if _, perExcess := f.w.capMW(n.outage, n.hour); -f.RowDual(n.capRow)*perExcess > most {
			culprit, most = n, -f.RowDual(n.capRow)*perExcess
		}
	}
	return culprit
}

func (f *failure) limbOf(n *node) *limb {
	if i := slices.IndexFunc(f.limbs, func(l *limb) bool { return slices.Contains(l.nodes, n) }); i >= 0 {
		return f.limbs[i]
	}
	return f.trunk
}
