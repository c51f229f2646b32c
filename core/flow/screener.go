package flow

import (
	"context"
	"math"
	"slices"
)

// screener is one thread of a screening.
type screener struct {
	*screening
	sweep    sweep
	factors  []float64 // by branch; after a sweep, only the suspects' are set
	byMember []float64
	limited  []int32
	found    []Overload
}

func (w *screener) work(ctx context.Context) {
	w.found, w.factors = w.found[:0], zeroed(w.factors, len(w.n.arcs))
	w.sweep.reset(w.n, &w.watch)
	for block := w.take(); len(block) > 0 && ctx.Err() == nil; block = w.take() {
		if w.n.factors.Symmetric() {
			w.screenBlock(block)
			continue
		}
		for _, q := range block {
			w.screenAlone(q.position())
		}
	}
}

// screenBlock finds the branches that any outage of the block might overload, and tests those for each.
func (w *screener) screenBlock(block []queued) {
	var lost [width]arc
	var mostMW lanes
	for lane, q := range block {
		k := w.outages[q.position()]
		lost[lane] = w.n.arcs[k]
		// A floor keeps the factors, which are divided by this, from being lost with a flow of 0.
		mostMW[lane] = 1e-9
		for _, flows := range w.flowsMW {
			mostMW[lane] = max(mostMW[lane], math.Abs(flows[k]))
		}
	}
	solved := w.sweep.run(lost[:len(block)], &mostMW)
	slices.Sort(w.sweep.suspects)
	for lane, q := range block {
		if !solved[lane] {
			w.screenAlone(q.position())
			continue
		}
		w.suspectFactors(w.outages[q.position()], lane, 1/mostMW[lane])
		w.record(q.position(), w.sweep.suspects)
	}
}

// suspectFactors reads one outage's factors from the sweep.
func (w *screener) suspectFactors(outage, lane int, perMW float64) {
	angles := w.sweep.angles
	for _, l := range w.sweep.suspects {
		a := w.n.arcs[l]
		w.factors[l] = a.mwPerRad * (angles[a.from][lane] - angles[a.to][lane]) * perMW
	}
	if w.watch.tiesLimited {
		w.factors[outage], w.byMember = -1, zeroed(w.byMember, len(w.n.ties.members))
		w.n.ties.recoverFlows(w.byMember, w.factors)
		w.n.Gauge(w.factors)
	}
}

// screenAlone serves the outages that a sweep cannot.
func (w *screener) screenAlone(position int) {
	if err := w.n.OutageFactors(w.outages[position], w.factors); err != nil {
		w.findings[position].err = err
		return
	}
	limited := w.limited[:0]
	for l := range w.n.arcs {
		if !w.n.isLost(l) && !math.IsInf(w.limitMW[l], 1) {
			limited = append(limited, int32(l))
		}
	}
	w.limited = limited
	w.record(position, limited)
}

// record tests some branches, whose factors are set, at every point.
func (w *screener) record(position int, branches []int32) {
	outage, first := w.outages[position], len(w.found)
	factors, limitMW := w.factors, w.limitMW
	for point, before := range w.flowsMW {
		lostMW := before[outage]
		for _, l := range branches {
			if after := before[l] + factors[l]*lostMW; math.Abs(after) > limitMW[l] && int(l) != outage {
				w.found = append(w.found, Overload{Outage: outage, Point: point, Branch: int(l), FlowMW: after})
			}
		}
	}
	w.findings[position] = finding{worker: w, first: first, end: len(w.found)}
}
