package verify

import (
	"context"
	"sync"

	"github.com/gridwright/gridwright/core/internal/losses"
)

// judge solves the sets of losses that no known dispatch survives. It keeps nothing from one to the next.
type judge struct {
	sys     *system
	problem *losses.Problem
	// settled sets are known to the caller, and pass.
	settled setKeys
	// start is where every LP begins: a lightly loaded dispatch of the intact network.
	start []float64
	once  sync.Once
}

func newJudges(sys *system, p *losses.Problem, settled setKeys) func() (losses.Judge, error) {
	j := &judge{sys: sys, problem: p, settled: settled}
	return func() (losses.Judge, error) { return j, nil }
}

func (*judge) Close() {}

// Judge implements [losses.Judge].
func (j *judge) Judge(ctx context.Context, lost losses.Set, allowedMW float64) (*losses.Dispatch, float64, error) {
	if j.settled.has(lost) {
		return nil, 0, nil
	}
	j.once.Do(func() { j.findStart(ctx) })
	s := &state{branches: lost.Branches, assets: lost.Sources}
	t, err := j.sys.newTopology(s)
	if err != nil {
		return nil, 0, err
	}
	for _, goal := range []setGoal{{lighten: true, mostShedMW: allowedMW}, {mostShedMW: inf}, {mostShedMW: inf, leewayMW: toleranceMW / 2}} {
		if d, err := j.solve(ctx, s, t, goal); d != nil || err != nil {
			return d, totalShedMW(d), err
		}
	}
	return nil, inf, nil
}

// findStart begins with the units sharing the load by their size, and keeps that if it finds nothing better.
func (j *judge) findStart(ctx context.Context) {
	loadMW, capacityMW := 0.0, 0.0
	for _, mw := range j.problem.DemandMW {
		loadMW += mw
	}
	j.start = make([]float64, len(j.sys.assets))
	for g := range j.sys.Units {
		_, maxMW := j.problem.RangeMW(g)
		j.start[g] = max(0, min(maxMW, loadMW))
		capacityMW += j.start[g]
	}
	for g := range j.sys.Units {
		j.start[g] *= loadMW / max(capacityMW, loadMW, 1)
	}
	// An error here comes again with the first set.
	if d, _ := j.solve(ctx, j.sys.normal, j.sys.intact, setGoal{lighten: true}); d != nil {
		j.start = d.OutputMW
	}
}

func totalShedMW(d *losses.Dispatch) (totalMW float64) {
	if d == nil {
		return 0
	}
	for _, mw := range d.ShedMW {
		totalMW += mw
	}
	return totalMW
}
