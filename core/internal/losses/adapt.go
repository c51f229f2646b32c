package losses

import "slices"

// templates are the certificates worth adapting to a set that ends with an element.
func (w *walker) templates(e int) (from []*certificate) {
	if len(w.working) > 0 {
		from = append(from, w.working[0].certificate)
	}
	for _, c := range slices.Concat(w.memory[e][:min(len(w.memory[e]), 1)], w.seeds) {
		if !slices.Contains(from, c) {
			from = append(from, c)
		}
	}
	return from
}

// mostAhead bounds the further elements that an adapted dispatch does without.
const mostAhead = 32

// lookAhead gives the next sources after a source, or the next bridges after a bridge. Each
// would need a dispatch of its own, so one that does without them all saves as many.
func (w *walker) lookAhead(e int) (next []int) {
	last := w.elements[e]
	if len(w.seeds) == 0 || !last.isSource && !last.isBridge {
		return nil
	}
	for e++; e < len(w.elements) && len(next) < w.ahead; e++ {
		other := w.elements[e]
		if last.isBridge && other.isBridge || other.isSource && w.minMW[other.index] <= 0 {
			next = append(next, e)
		}
	}
	return next
}

// balance is an island's need, and its room to meet it.
type balance struct{ needMW, upMW, downMW, servedMW, shedMW float64 }

// adapt rebalances a dispatch in each island that a set leaves, which labels gives. Units move in proportion to
// their room, and what they cannot give is shed in proportion. It returns nil where that will not do.
func (w *walker) adapt(from *certificate, lost Set) *Dispatch {
	d := &Dispatch{slices.Clone(from.OutputMW), slices.Clone(from.ShedMW)}
	for source, mw := range d.OutputMW {
		if d.OutputMW[source] = min(max(mw, w.minMW[source]), w.maxMW[source]); slices.Contains(lost.Sources, source) {
			d.OutputMW[source] = 0
		}
	}
	islands := make([]balance, w.islandCount)
	for bus, mw := range w.injectionMW(d) {
		b := &islands[w.labels[bus]]
		b.needMW, b.servedMW, b.shedMW = b.needMW-mw, b.servedMW+max(w.DemandMW[bus]-d.ShedMW[bus], 0), b.shedMW+d.ShedMW[bus]
	}
	eachUnit := func(visit func(source int, b *balance)) {
		for source := range w.Case.Units {
			if !slices.Contains(lost.Sources, source) {
				visit(source, &islands[w.labels[w.Case.Units[source].Bus]])
			}
		}
	}
	// No unit has more useful room than its island's need, which also keeps an unlimited one finite.
	upMW := func(source int, b *balance) float64 {
		return min(w.maxMW[source]-d.OutputMW[source], max(b.needMW, b.servedMW))
	}
	eachUnit(func(source int, b *balance) {
		b.upMW, b.downMW = b.upMW+upMW(source, b), b.downMW+d.OutputMW[source]-w.minMW[source]
	})
	eachUnit(func(source int, b *balance) {
		if b.needMW > 0 && b.upMW > 0 {
			d.OutputMW[source] += upMW(source, b) * min(b.needMW/b.upMW, 1)
		} else if b.needMW < 0 && b.downMW > 0 {
			d.OutputMW[source] -= (d.OutputMW[source] - w.minMW[source]) * min(-b.needMW/b.downMW, 1)
		}
	})
	totalMW := 0.0
	for bus, shedMW := range d.ShedMW {
		b := &islands[w.labels[bus]]
		if b.needMW > b.upMW && b.servedMW > 0 {
			d.ShedMW[bus] += max(w.DemandMW[bus]-shedMW, 0) * (b.needMW - b.upMW) / b.servedMW
		} else if -b.needMW > b.downMW && b.shedMW > 0 {
			d.ShedMW[bus] -= shedMW * (-b.needMW - b.downMW) / b.shedMW
		}
		totalMW += d.ShedMW[bus]
	}
	if totalMW > w.allowedMW+w.ToleranceMW {
		return nil
	}
	return d
}
