package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Redispatch gives, by contingency, the entries of a report's dispatch that must change after
// the outages which it survives only by moving. The moves are small, and aim for 90% of the limits.
func Redispatch(ctx context.Context, r Request, dispatch grid.Dispatch) (map[string]grid.Dispatch, error) {
	if r.Case == nil {
		return nil, errors.New("verify: the request has no case")
	}
	r, err := r.resolved()
	if err != nil {
		return nil, err
	}
	stages := r.Case.Stages(r.Rules)
	own := slices.IndexFunc(stages, func(s grid.Stage) bool {
		return slices.ContainsFunc(s.Case.Conditions, func(c grid.Condition) bool { return c.ID == dispatch.Condition })
	})
	sys, err := newSystem(r.inStage(stages[max(own, 0)]))
	if err != nil {
		return nil, err
	}
	p, err := sys.pointOf(dispatch)
	if err != nil {
		return nil, err
	}
	w := &worker{ctx: ctx}
	defer w.close()
	moves := map[string]grid.Dispatch{}
	for _, s := range sys.outages {
		after, err := w.movedPoint(p, s)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if after != nil {
			moves[s.name] = after.changesFrom(p)
		}
	}
	return moves, nil
}

func (sys *system) pointOf(dispatch grid.Dispatch) (*point, error) {
	at := slices.IndexFunc(sys.Conditions, func(c grid.Condition) bool { return c.ID == dispatch.Condition })
	if at < 0 {
		return nil, fmt.Errorf("verify: the case has no condition %q", dispatch.Condition)
	}
	outputMW, shedMW := make([]float64, len(sys.assets)), make([]float64, len(sys.Buses))
	for g, a := range sys.assets {
		outputMW[g] = dispatch.OutputMW[a.id]
	}
	for i, b := range sys.Buses {
		shedMW[i] = dispatch.ShedMW[b.ID]
	}
	return sys.newCondition(at).newPoint(outputMW, shedMW), nil
}

// movedPoint is nil where nothing needs to move, or nothing can.
func (w *worker) movedPoint(p *point, s *state) (*point, error) {
	if p.c.rigid(s) {
		return nil, nil
	}
	t, err := s.topology()
	if err != nil {
		return nil, err
	}
	r := p.outageRelief(s, t)
	if r.start.survives(t) {
		return nil, nil
	}
	best, err := w.relieve(r)
	if err != nil {
		return nil, err
	}
	if moved := best.point.changesFrom(r.start); len(moved.OutputMW)+len(moved.ShedMW) == 0 {
		return nil, nil
	}
	return best.point, nil
}

// survives reports whether a point balances, and keeps the emergency limits, in the network after an outage.
func (p *point) survives(t *topology) bool {
	if !t.balances(p.injectionMW, toleranceMW) {
		return false
	}
	flowMW := make([]float64, len(p.flowMW))
	t.flows(p, flowMW)
	for l, mw := range flowMW {
		if b := &p.c.sys.Branches[l]; b.Monitored && math.Abs(mw) > b.EmergencyMW+toleranceMW {
			return false
		}
	}
	return true
}

func (p *point) changesFrom(before *point) grid.Dispatch {
	changes := grid.Dispatch{Condition: p.c.ID, OutputMW: map[string]float64{}, ShedMW: map[string]float64{}}
	for g, mw := range p.outputMW {
		if math.Abs(mw-before.outputMW[g]) > precisionMW {
			changes.OutputMW[p.c.sys.assets[g].id] = mw
		}
	}
	for i, mw := range p.shedMW {
		if math.Abs(mw-before.shedMW[i]) > precisionMW {
			changes.ShedMW[p.c.sys.Buses[i].ID] = mw
		}
	}
	return changes
}
