package sequence

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Loss is an outage or a contingency that strikes in an hour, counted from 1. The zero value is none.
type Loss struct {
	Name string
	Hour int
}

// Sequence is a first loss that needs shedding, alone or with the worst second loss that can follow it.
type Sequence struct {
	First, Second Loss
	// Condition is the hour in which the greatest share of the load is shed.
	Condition string
	// ShedMW is +Inf where no shedding will do, as where units cannot come down far enough.
	ShedMW, AllowedMW, Share float64

	first, second           *event
	firstStart, secondStart int
	firstExcessMW, excessMW float64
}

// Size is the number of its losses.
func (q Sequence) Size() int {
	if q.second == nil {
		return 1
	}
	return 2
}

// Name reads like "A then B".
func (q Sequence) Name() string { return (&losses{first: q.first, second: q.second}).name() }

// Fails reports whether more is shed than is allowed.
func (q Sequence) Fails() bool { return q.ShedMW > q.AllowedMW+shownMW }

// shownMW is what amounts are rounded to, which hides the scan's tolerance.
const shownMW = 1e-3

func shown(mw float64) float64 { return math.Round(mw/shownMW)/(1/shownMW) + 0 }

// Analysis is how a plan and its dispatch fare.
type Analysis struct {
	// Sequences has the greatest share first. For each first loss it is exact: whatever the operator does
	// after it without knowing what comes next, some second loss sheds that share, and none need shed more.
	Sequences []Sequence
	// Count is the number of sequences, by elements and hours.
	Count float64

	op *operation
}

// Analyse finds the worst sequence that begins with each loss.
func (st *Study) Analyse(ctx context.Context, plan grid.Plan, dispatch []grid.Dispatch, threads int) (*Analysis, error) {
	op, err := st.operationOf(plan, dispatch)
	if err != nil {
		return nil, err
	}
	found := make([][]Sequence, len(op.present))
	err = inParallel(ctx, len(found), max(threads, 1), func(i int) (err error) {
		found[i], err = op.worstAfter(ctx, op.present[i])
		return err
	})
	a := &Analysis{Sequences: slices.Concat(found...), Count: op.count(), op: op}
	slices.SortStableFunc(a.Sequences, func(p, q Sequence) int { return cmp.Compare(shown(q.excessMW), shown(p.excessMW)) })
	return a, err
}

func (op *operation) count() float64 {
	chained, times := 0.0, 0.0
	for _, e := range op.present {
		if e.chained {
			chained++
		}
	}
	for t, h := range op.hours {
		for later := t + op.lag(); h.first && later <= h.last; later++ {
			if op.hours[later].second {
				times++
			}
		}
	}
	return chained * max(chained-1, 0) * times
}

// worstAfter measures the first loss alone, and then the second ones, with the first shedding what it must.
func (op *operation) worstAfter(ctx context.Context, first *event) (found []Sequence, _ error) {
	alone, err := op.measure(ctx, first, nil, nil)
	if err != nil {
		return nil, err
	}
	if alone.Fails() {
		found = append(found, alone)
	}
	if math.IsInf(alone.ShedMW, 1) {
		return found, nil
	}
	both, err := op.measure(ctx, first, op.present, new(alone.excessMW+roundingMW*min(alone.excessMW, 1)))
	if both.second != nil && both.ShedMW > 0 {
		found = append(found, both)
	}
	return found, err
}

// measure walks with an excess that rises from 0. The last state to raise it is the worst.
func (op *operation) measure(ctx context.Context, first *event, seconds []*event, firstExcessMW *float64) (worst Sequence, _ error) {
	w, err := op.newWalker(first, seconds)
	if err != nil {
		return worst, err
	}
	w.firstExcessMW = firstExcessMW
	w.onRise = func(f *failure) { worst = w.describe(f) }
	failures, err := w.walk(ctx)
	if len(failures) > 0 {
		w.excessMW = math.Inf(1)
		worst = w.describe(failures[0])
	}
	return worst, err
}

func (w *walker) describe(f *failure) Sequence {
	n := f.culprit()
	h := &w.hours[n.hour]
	fixedMW, perExcess := w.capMW(n.outage, n.hour)
	q := Sequence{
		First: Loss{n.first.name, w.hours[f.trunk.start].number}, Condition: h.ID, ShedMW: w.excessMW, AllowedMW: shown(n.allowedMW(h)), Share: w.excessMW,
		first: n.first, second: n.second, firstStart: f.trunk.start, excessMW: w.excessMW,
	}
	if !math.IsInf(w.excessMW, 1) {
		q.ShedMW = shown(fixedMW + perExcess*w.excessMW)
		q.Share = q.ShedMW / h.totalMW
	}
	if n.second != nil {
		q.secondStart, q.firstExcessMW = f.limbOf(n).start, *w.firstExcessMW
		q.Second = Loss{n.second.name, w.hours[q.secondStart].number}
	}
	return q
}

// Step is the dispatch of one hour, after 0, 1 or 2 losses.
type Step struct {
	Condition    string
	Hour, Losses int
	// OutputMW has the planned network's units, and then its links. ChangeMW is what that adds to the normal state's.
	OutputMW, ChangeMW []float64
	// ShedMW is beyond that of the normal state.
	LoadMW, ShedMW float64
}

// Trace gives what runs in each hour of the day of one of the analysis's sequences, whose shedding must be finite. Between
// the losses that is a dispatch which serves every second loss. Under steady timing all three states are of one condition.
func (a *Analysis) Trace(ctx context.Context, q Sequence) (steps []Step, _ error) {
	op := a.op
	paths, err := op.retrace(ctx, q)
	if err != nil {
		return nil, err
	}
	h := &op.hours[q.firstStart]
	dawn := q.firstStart - h.number + 1
	paths = slices.Insert(paths, 0, &path{start: dawn, outputMW: op.outputMW[dawn : h.last+1]})
	for losses, p := range paths {
		for i, outputMW := range p.outputMW {
			if t := p.start + i; losses == len(paths)-1 || t <= paths[losses+1].start-op.lag() {
				steps = append(steps, op.step(t, losses, outputMW))
			}
		}
	}
	return steps, nil
}

// retrace finds a sequence's paths again, to the end of the day. The last sheds as little energy as it can.
func (op *operation) retrace(ctx context.Context, q Sequence) (paths []*path, _ error) {
	w, err := op.newWalker(q.first, op.present)
	if err != nil {
		return nil, err
	}
	w.horizon, w.excessMW, w.onRise = op.hours[q.firstStart].last, q.excessMW, func(*failure) {}
	last := &limb{path: path{outage: w.first, start: q.firstStart, beforeMW: op.beforeMW[q.firstStart], baseMW: op.outputMW[q.firstStart]}}
	if q.second != nil {
		w.firstExcessMW = &q.firstExcessMW
		trunk, f, err := w.strike(ctx, q.firstStart)
		if err != nil || f != nil {
			return nil, cmp.Or(err, errLostTrack)
		}
		o, err := op.newOutage(q.first, q.second)
		if err != nil {
			return nil, err
		}
		paths, last.path = append(paths, trunk), trunk.branch(o, q.secondStart-q.firstStart)
	}
	w.excessMW += toleranceMW
	tree := w.newTree(false)
	defer tree.Close()
	tree.shedCost = 1
	tree.grow(last, w.horizon-last.start+1)
	if met, err := tree.solve(ctx); !met {
		return nil, cmp.Or(err, errLostTrack)
	}
	last.outputMW = tree.outputs(last)
	return append(paths, &last.path), nil
}

var errLostTrack = errors.New("sequence: rounding keeps the worst sequence from being traced")

func (op *operation) step(t, losses int, outputMW []float64) Step {
	h := &op.hours[t]
	s := Step{Condition: h.ID, Hour: h.number, Losses: losses, LoadMW: shown(h.totalMW)}
	for _, mw := range op.servedMW[t] {
		s.ShedMW += mw
	}
	for g, mw := range outputMW {
		s.OutputMW, s.ChangeMW = append(s.OutputMW, shown(mw)), append(s.ChangeMW, shown(mw-op.outputMW[t][g]))
		if op.sources[g].unit != nil {
			s.ShedMW -= mw
		}
	}
	s.ShedMW = max(shown(s.ShedMW), 0)
	return s
}
