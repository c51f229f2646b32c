package losses

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// walker goes depth first through one piece of the sets.
type walker struct {
	*search
	allowedMW float64
	memory    memory
	judge     Judge
	findings  []Finding
	leaders   []Finding
	judged    int

	// chosen are the elements lost so far, and cuts the branches among them.
	chosen []int
	cuts   []cut
	// limitsMW is next to 0 for a lost branch that has no factors.
	limitsMW []float64
	columns  [][]float64 // one for each depth
	// working are the certificates that serve the sets which differ only in their last loss, the last used first.
	working []trial
	spare   []float64
	// labels give each bus its island after a set.
	labels      []int32
	islandCount int
	// ahead is how many further elements an adapted dispatch tries to do without. It grows while that works.
	ahead int
}

// cut is a lost branch with its outage factors in the network that the earlier cuts leave.
// A branch that holds that network together has none: it must carry nothing anyway.
type cut struct {
	branch  int
	factors []float64
}

// trial is a certificate with its flows after all the losses but the last.
type trial struct {
	*certificate
	flowsMW []float64
}

const (
	// mostWorking is how many certificates stay at hand from one set to the next.
	mostWorking = 6
	// leastBypass is the share of a branch's flow that must have another way for its outage factors to be accurate.
	leastBypass = 1e-6
)

func (s *search) newWalker() *walker {
	branches := len(s.Case.Branches)
	w := &walker{
		search: s, allowedMW: s.allowedMW, memory: slices.Clone(s.memory), leaders: s.leaders, ahead: mostAhead / 2,
		limitsMW: make([]float64, branches), spare: make([]float64, branches), labels: make([]int32, len(s.Case.Buses)),
	}
	for l := range w.limitsMW {
		w.limitsMW[l] = w.limitMW(l)
	}
	for range s.Size {
		w.columns = append(w.columns, make([]float64, branches))
	}
	for _, seed := range slices.Backward(s.seeds[max(0, len(s.seeds)-mostWorking):]) {
		w.working = append(w.working, trial{seed, make([]float64, branches)})
	}
	return w
}

func (w *walker) limitMW(branch int) float64 {
	if b := &w.Case.Branches[branch]; b.Monitored {
		return b.EmergencyMW + w.ToleranceMW
	}
	return math.Inf(1)
}

func (w *walker) close() {
	if w.judge != nil {
		w.judge.Close()
	}
}

func (w *walker) full() bool {
	return w.MostFindings > 0 && len(w.findings) >= w.MostFindings || math.IsInf(w.allowedMW, 1)
}

// walk tries every set that goes on from the chosen losses with an element from first up to end.
func (w *walker) walk(ctx context.Context, first, end int) error {
	isLast := len(w.chosen) == w.Size-1
	if isLast {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.working = slices.DeleteFunc(w.working, func(t trial) bool { return !w.prepare(t) })
	}
	end = min(end, len(w.elements)-(w.Size-1-len(w.chosen))) // leaves enough for the losses to come
	for e := first; e < end && !w.full(); e++ {
		if !w.follows(w.chosen, e) {
			continue
		}
		var err error
		if isLast {
			err = w.settle(ctx, e)
		} else {
			w.push(e)
			err = w.walk(ctx, e+1, len(w.elements))
			w.pop()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) push(e int) {
	if lost := w.elements[e]; !lost.isSource {
		c := cut{lost.index, w.factors(lost.index)}
		if w.cuts = append(w.cuts, c); c.factors == nil {
			w.limitsMW[c.branch] = w.ToleranceMW
		}
	}
	w.chosen = append(w.chosen, e)
}

func (w *walker) pop() {
	last := len(w.chosen) - 1
	if lost := w.elements[w.chosen[last]]; !lost.isSource {
		w.cuts, w.limitsMW[lost.index] = w.cuts[:len(w.cuts)-1], w.limitMW(lost.index)
	}
	w.chosen = w.chosen[:last]
}

// factors is how the flows change with what is taken off a branch, after the cuts, up to the scale of its own entry.
func (w *walker) factors(branch int) []float64 {
	intact := w.Grid.columns[branch]()
	if intact == nil {
		return nil
	}
	column := w.columns[len(w.chosen)]
	copy(column, intact)
	if w.applyCuts(column); math.Abs(column[branch]) < leastBypass {
		return nil
	}
	return column
}

func (w *walker) applyCuts(flows []float64) {
	for _, c := range w.cuts {
		if c.factors != nil {
			vec.AddScaled(flows, -flows[c.branch]/c.factors[c.branch], c.factors)
		}
	}
}

// needs is a quick reason why a certificate cannot do without an element: it runs that source, or loads that bridge.
func (w *walker) needs(c *certificate, lost element) bool {
	if lost.isSource {
		return c.OutputMW[lost.index] != 0
	}
	return lost.isBridge && math.Abs(c.flowsMW[lost.index]) > w.ToleranceMW
}

// prepare fills in a trial's flows, and reports whether it can serve any set that starts with the chosen losses.
func (w *walker) prepare(t trial) bool {
	if t.shedMW > w.allowedMW+w.ToleranceMW {
		return false
	}
	for _, e := range w.chosen {
		if w.needs(t.certificate, w.elements[e]) {
			return false
		}
	}
	copy(t.flowsMW, t.certificate.flowsMW)
	w.applyCuts(t.flowsMW)
	return !slices.ContainsFunc(w.cuts, func(c cut) bool { return math.Abs(t.flowsMW[c.branch]) > w.ToleranceMW })
}

// serves reports whether a prepared trial survives one more loss, whose factors are given if it has any.
func (w *walker) serves(t trial, last element, factors []float64) bool {
	for _, source := range t.mustLose {
		isIt := func(lost element) bool { return lost.isSource && lost.index == source }
		if !isIt(last) && !slices.ContainsFunc(w.chosen, func(e int) bool { return isIt(w.elements[e]) }) {
			return false
		}
	}
	step := 0.0
	switch {
	case last.isSource && t.OutputMW[last.index] != 0:
		return false
	case factors != nil:
		step = -t.flowsMW[last.index] / factors[last.index]
	case !last.isSource && math.Abs(t.flowsMW[last.index]) > w.ToleranceMW:
		return false
	default:
		factors = t.flowsMW
	}
	limitsMW, factors := w.limitsMW[:len(t.flowsMW)], factors[:len(t.flowsMW)]
	for l, flowMW := range t.flowsMW {
		if !(math.Abs(flowMW+step*factors[l]) <= limitsMW[l]) {
			return false
		}
	}
	return true
}

// settle decides the set of the chosen losses and one more, by the cheapest means that will.
func (w *walker) settle(ctx context.Context, e int) error {
	last := w.elements[e]
	var factors []float64
	if !last.isSource {
		factors = w.factors(last.index)
	}
	for i, t := range w.working {
		if w.serves(t, last, factors) {
			copy(w.working[1:i+1], w.working[:i])
			w.working[0] = t
			return nil
		}
	}
	try := func(c *certificate) bool {
		t := trial{c, w.spare}
		if c == nil || w.needs(c, last) || !w.prepare(t) || !w.serves(t, last, factors) {
			return false
		}
		w.keep(t, e)
		return true
	}
	if slices.ContainsFunc(w.memory[e], try) || slices.ContainsFunc(w.chosen, func(earlier int) bool { return slices.ContainsFunc(w.memory[earlier], try) }) {
		return nil
	}
	lost, maySplit := w.set(append(slices.Clip(w.chosen), e)), !last.isSource && factors == nil
	adapted := func(lost Set, templates []*certificate) bool {
		w.labelIslands(lost, maySplit)
		return slices.ContainsFunc(templates, func(from *certificate) bool { return try(w.certify(w.adapt(from, lost))) })
	}
	if wider := w.lookAhead(e); len(wider) > 0 {
		if adapted(w.set(slices.Concat(w.chosen, []int{e}, wider)), w.seeds[:1]) {
			w.ahead = min(2*w.ahead, mostAhead)
			return nil
		}
		w.ahead /= 2
	}
	if adapted(lost, w.templates(e)) {
		w.ahead = max(w.ahead, 1)
		return nil
	}
	d, err := w.askJudge(ctx, lost)
	try(w.certify(d))
	return err
}

// labelIslands labels the islands that a set leaves. A branch that has factors splits none.
func (w *walker) labelIslands(lost Set, lastMaySplit bool) {
	if lastMaySplit || slices.ContainsFunc(w.cuts, func(c cut) bool { return c.factors == nil }) {
		w.islandCount = w.islands(lost.Branches, w.labels)
		return
	}
	w.islandCount = w.Network.Islands()
	for bus := range w.labels {
		w.labels[bus] = int32(w.Network.Island(bus))
	}
}

// keep puts a trial that has served first in line, and remembers it.
func (w *walker) keep(t trial, e int) {
	if len(w.working) == mostWorking {
		w.spare, w.working = w.working[mostWorking-1].flowsMW, w.working[:mostWorking-1]
	} else {
		w.spare = make([]float64, len(w.spare))
	}
	w.working = slices.Insert(w.working, 0, t)
	w.memory.promote(e, t.certificate)
	if len(w.chosen) > 0 {
		w.memory.promote(w.chosen[len(w.chosen)-1], t.certificate)
	}
}

func (w *walker) askJudge(ctx context.Context, lost Set) (d *Dispatch, err error) {
	if w.judge == nil {
		if w.judge, err = w.NewJudge(); err != nil {
			return nil, err
		}
	}
	w.judged++
	d, shedMW, err := w.judge.Judge(ctx, lost, w.allowedMW)
	if err == nil && shedMW > w.allowedMW+w.ToleranceMW {
		w.findings = append(w.findings, Finding{lost, shedMW})
		w.raise(Finding{lost, shedMW})
	}
	return d, err
}
