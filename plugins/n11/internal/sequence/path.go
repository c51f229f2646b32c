package sequence

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
)

// outage is the network after some losses, with what is known of running it.
type outage struct {
	losses
	*flow.Outage
	// known has, by hour, outputs from which the rest of the day can be met, or nil.
	known [][]float64
}

func (op *operation) newOutage(first, second *event) (_ *outage, err error) {
	o := &outage{losses: op.after(first, second), known: make([][]float64, len(op.hours))}
	o.Outage, err = op.network.Without(o.branches...)
	return o, err
}

// path is the outputs of consecutive hours after a loss.
type path struct {
	*outage
	start int
	// beforeMW ran in the hour before the loss, and baseMW would have run in its hour.
	beforeMW, baseMW []float64
	outputMW         [][]float64
}

func (p *path) remember() { copy(p.known[p.start:], p.outputMW) }

// branch begins the path of a second loss, so many hours into this one.
func (p *path) branch(o *outage, at int) path {
	second := path{outage: o, start: p.start + at, baseMW: p.outputMW[at]}
	if at > 0 {
		second.beforeMW = p.outputMW[at-1]
	}
	return second
}

// box sets the walker's bounds to where each source can be in an hour, coming from fixed outputs. Either may be nil.
func (w *walker) box(o *outage, t int, beforeMW, baseMW []float64) {
	for g, r := range w.rooms[t] {
		src, lowMW, highMW := &w.sources[g], r.lowMW, r.highMW
		if beforeMW != nil {
			lowMW, highMW = larger(lowMW, beforeMW[g]-r.downMW-w.slackMW), smaller(highMW, beforeMW[g]+r.upMW+w.slackMW)
		}
		if baseMW != nil {
			lowMW, highMW = larger(lowMW, baseMW[g]-src.moveMW-w.slackMW), smaller(highMW, baseMW[g]+src.moveMW+w.slackMW)
		}
		if o.drops(src) {
			lowMW = smaller(r.lowMW, 0)
		}
		w.lowMW[g], w.highMW[g] = lowMW, highMW
	}
	for _, g := range o.sources {
		w.lowMW[g], w.highMW[g] = 0, 0
	}
}

// smaller and larger are min and max without their care for NaN, which costs several times as much.
func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// roundingMW is what an LP may leave of a violation.
const roundingMW = 1e-6

func (w *walker) inBox(outputMW []float64) bool {
	for g, mw := range outputMW {
		if mw < w.lowMW[g]-roundingMW || mw > w.highMW[g]+roundingMW {
			return false
		}
	}
	return true
}

// extend adds hours to a path, one at a time, until it meets a known state or the horizon.
// It reports whether it got there; otherwise the hour after the path's last is a dead end.
func (w *walker) extend(ctx context.Context, p *path) (bool, error) {
	for t := p.start + len(p.outputMW); t <= w.horizon; t++ {
		beforeMW, baseMW, hintMW := p.beforeMW, p.baseMW, p.baseMW
		if t > p.start {
			beforeMW, baseMW = p.outputMW[len(p.outputMW)-1], nil
			if hintMW = p.known[t]; hintMW == nil {
				hintMW = beforeMW
			}
		}
		w.box(p.outage, t, beforeMW, baseMW)
		if known := p.known[t]; known != nil && w.inBox(known) {
			p.outputMW = append(p.outputMW, known)
			break
		}
		outputMW, err := w.settle(ctx, p.outage, t, hintMW)
		if outputMW == nil {
			return false, err
		}
		p.outputMW = append(p.outputMW, outputMW)
	}
	return true, nil
}

// settle finds outputs within the box that meet one hour, near a hint, or nil if there are none.
func (w *walker) settle(ctx context.Context, o *outage, t int, hintMW []float64) ([]float64, error) {
	outputMW := make([]float64, len(hintMW))
	for g, mw := range hintMW {
		if w.lowMW[g] > w.highMW[g]+roundingMW {
			return nil, nil
		}
		if t < w.horizon && o.known[t+1] != nil { // leans towards the state that it would like to reach next
			nextMW, r := o.known[t+1][g], &w.rooms[t+1][g]
			mw = smaller(larger(mw, nextMW-r.upMW), nextMW+r.downMW)
		}
		outputMW[g] = smaller(larger(mw, w.lowMW[g]), w.highMW[g])
	}
	if w.rebalance(o, t, outputMW) && w.withinLimits(o) {
		return outputMW, nil
	}
	tree := w.newTree(false)
	defer tree.Close()
	n := tree.addBoxed(o, t, outputMW)
	if met, err := tree.solve(ctx); !met {
		return nil, err
	}
	return tree.outputMW(n), nil
}

// island is an island's need, and its room to meet it.
type island struct{ needMW, upMW, downMW, servedMW float64 }

// rebalance moves each island's units in proportion to their room, and sheds what they cannot give in
// proportion to load. It leaves the injections with the walker, and reports whether that is allowed.
func (w *walker) rebalance(o *outage, t int, outputMW []float64) bool {
	w.inject(t, outputMW, nil)
	w.islands = append(w.islands[:0], make([]island, o.Islands())...)
	for bus, mw := range w.injectionMW {
		is := &w.islands[o.Island(bus)]
		is.needMW, is.servedMW = is.needMW-mw, is.servedMW+larger(w.servedMW[t][bus], 0)
	}
	for g := range w.c.Units {
		is := &w.islands[o.Island(w.sources[g].in)]
		is.upMW, is.downMW = is.upMW+w.highMW[g]-outputMW[g], is.downMW+larger(outputMW[g]-w.lowMW[g], 0)
	}
	shedMW := 0.0
	for _, is := range w.islands {
		if is.needMW > is.upMW+is.servedMW+roundingMW || -is.needMW > is.downMW+roundingMW {
			return false
		}
		shedMW += larger(is.needMW-is.upMW, 0)
	}
	if fixedMW, perExcess := w.capMW(o, t); shedMW > fixedMW+perExcess*w.excessMW+roundingMW {
		return false
	}
	for g := range w.c.Units {
		bus, moveMW := w.sources[g].in, 0.0
		if is := &w.islands[o.Island(bus)]; is.needMW > 0 && is.upMW > 0 {
			moveMW = (w.highMW[g] - outputMW[g]) * smaller(is.needMW/is.upMW, 1)
		} else if is.needMW < 0 && is.downMW > 0 {
			moveMW = larger(outputMW[g]-w.lowMW[g], 0) * larger(is.needMW/is.downMW, -1)
		}
		outputMW[g] += moveMW
		w.injectionMW[bus] += moveMW
	}
	for bus := 0; shedMW > 0 && bus < len(w.injectionMW); bus++ {
		if is := &w.islands[o.Island(bus)]; is.needMW > is.upMW && is.servedMW > 0 {
			w.injectionMW[bus] += larger(w.servedMW[t][bus], 0) * (is.needMW - is.upMW) / is.servedMW
		}
	}
	return true
}

// inject sets the walker's injections. shedMW may be nil.
func (w *walker) inject(t int, outputMW, shedMW []float64) {
	for bus, mw := range w.servedMW[t] {
		w.injectionMW[bus] = -mw
	}
	for bus, mw := range shedMW {
		w.injectionMW[bus] += mw
	}
	for g, mw := range outputMW {
		src := &w.sources[g]
		if w.injectionMW[src.in] += mw; src.out != nowhere {
			w.injectionMW[src.out] -= mw
		}
	}
}

// withinLimits sets the walker's flows from its injections, and reports whether they meet the limits.
func (w *walker) withinLimits(o *outage) bool {
	w.network.Solve(w.injectionMW, nil, w.flowMW)
	o.Flows(w.flowMW)
	for l, mw := range w.flowMW {
		if !(math.Abs(mw) <= w.limitMW[l]+roundingMW) {
			return false
		}
	}
	return true
}

// complete extends a path after a second loss, and at a dead end goes back over all its hours by an LP.
// If that fails too, it gives the hours that the path would need and cannot have; otherwise 0.
func (w *walker) complete(ctx context.Context, p *path) (failedHours int, err error) {
	for {
		if done, err := w.extend(ctx, p); done || err != nil {
			return 0, err
		}
		hours := len(p.outputMW) + 1
		if hours == 1 {
			return hours, nil
		}
		if met, err := w.redo(ctx, p, hours); !met {
			return hours, err
		}
	}
}

func (w *walker) redo(ctx context.Context, p *path, hours int) (met bool, err error) {
	tree := w.newTree(false)
	defer tree.Close()
	limb := &limb{path: *p}
	tree.grow(limb, hours)
	if met, err = tree.solve(ctx); met {
		p.outputMW = slices.Clip(tree.outputs(limb))
	}
	return met, err
}
