package verify

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
)

// scrutiny is how a point is inspected.
type scrutiny struct {
	withinMW float64
	// patience is the number of failed outages after which no more are relieved. With 0 there is no
	// such number, and every failure is measured as the least violation rather than only proven.
	patience int
	// capsMW, if any, are overloads that redispatch should not pass to lessen others.
	capsMW allowances
}

// inspection is what is known of the states of one point.
type inspection struct {
	scrutiny
	w        *worker
	sys      *system
	point    *point
	limits   limits
	done     []bool // by outage
	left     int
	failures []*failure
	// rescues are dispatches that survived an outage, the latest of use first.
	rescues []*point
	// unstruck is the best that redispatch does for the intact network, at its emergency limits. It may be nil.
	unstruck    *relieved
	unmonitored map[int]Violation // by branch
	flowMW      []float64         // scratch
}

// inspect tests the normal state's limits, (2) and (9). The outages are left to cover.
func (w *worker) inspect(p *point, limits limits, how scrutiny) *inspection {
	sys := p.c.sys
	in := &inspection{
		scrutiny: how, w: w, sys: sys, point: p, limits: limits, done: make([]bool, len(sys.outages)), left: len(sys.outages),
		unmonitored: map[int]Violation{}, flowMW: make([]float64, len(sys.Branches)),
	}
	in.testPools(sys.normal, sys.intact, p)
	in.settleRigid(sys.normal, in.overloads(sys.normal, p.flowMW))
	return in
}

// overload is a branch over its limit, monitored or not.
type overload struct {
	branch           int
	flowMW, excessMW float64
}

func (in *inspection) overloads(s *state, flowMW []float64) (found []overload) {
	limitMW := in.limits.in(s)
	for l, mw := range flowMW {
		if excessMW := math.Abs(mw) - limitMW[l]; excessMW > in.withinMW {
			found = append(found, overload{l, mw, excessMW})
		}
	}
	return found
}

// worstMW is the greatest excess of a monitored branch, or 0.
func (in *inspection) worstMW(overloads []overload) (worstMW float64) {
	for _, o := range overloads {
		if in.sys.Branches[o.branch].Monitored {
			worstMW = max(worstMW, o.excessMW)
		}
	}
	return worstMW
}

// trouble is an outage that needs redispatch.
type trouble struct {
	state *state
	mw    float64
}

// cover tests (3) for those of the outages that are not done. It may leave some so once it has found failures.
func (in *inspection) cover(outages []*state) error {
	outages = slices.DeleteFunc(slices.Clone(outages), func(s *state) bool { return in.done[s.index] })
	screened, err := in.screen(outages)
	if err != nil {
		return err
	}
	var troubles []trouble
	for _, s := range outages {
		if err := in.w.ctx.Err(); err != nil {
			return err
		}
		var troubleMW float64
		if s.meshed {
			troubleMW = in.settle(s, screened[s.branches[0]])
		} else if troubleMW, err = in.testUnmoved(s); err != nil {
			return err
		}
		if troubleMW > 0 {
			troubles = append(troubles, trouble{s, troubleMW})
		} else {
			in.finish(s)
		}
	}
	// What rescues a bad outage tends to rescue the mild ones.
	slices.SortStableFunc(troubles, func(a, b trouble) int { return cmp.Compare(b.mw, a.mw) })
	return in.rescueAll(troubles)
}

func (in *inspection) finish(s *state) { in.done[s.index], in.left = true, in.left-1 }

// screen gives the overloads after the meshed outages, by lost branch.
func (in *inspection) screen(outages []*state) (map[int][]overload, error) {
	var lost []int
	for _, s := range outages {
		if s.meshed {
			lost = append(lost, s.branches[0])
		}
	}
	if len(lost) == 0 {
		return nil, nil
	}
	slices.Sort(lost)
	limitMW := slices.Clone(in.limits.emergencyMW)
	for l := range limitMW {
		limitMW[l] += in.withinMW
	}
	threads := max(1, in.sys.threads/len(in.sys.Conditions))
	found, err := in.sys.network.Screen(in.w.ctx, slices.Compact(lost), [][]float64{in.point.flowMW}, limitMW, threads)
	return in.byOutage(found), err
}

func (in *inspection) byOutage(found []flow.Overload) map[int][]overload {
	all, grouped, first := make([]overload, len(found)), map[int][]overload{}, 0
	for i, o := range found {
		all[i] = overload{o.Branch, o.FlowMW, math.Abs(o.FlowMW) - in.limits.emergencyMW[o.Branch]}
		if i+1 == len(found) || found[i+1].Outage != o.Outage {
			grouped[o.Outage], first = all[first:i+1], i+1
		}
	}
	return grouped
}

// testUnmoved tests an outage by power flow, before anything moves. It returns the MW left to redispatch.
func (in *inspection) testUnmoved(s *state) (troubleMW float64, err error) {
	t, err := s.topology()
	if err != nil {
		return 0, err
	}
	p := in.point.struck(s, t)
	if troubleMW = in.testPools(s, t, p); troubleMW > 0 {
		return troubleMW, nil
	}
	if p.c.isStored() || t.balances(p.injectionMW, in.withinMW) {
		t.flows(p, in.flowMW)
		return in.settle(s, in.overloads(s, in.flowMW)), nil
	}
	for island, surplusMW := range t.surpluses(p.injectionMW) {
		switch {
		case math.Abs(surplusMW) <= in.withinMW:
		case in.decided(s):
			in.failures = append(in.failures, in.point.unbalanced(s, t, island, surplusMW))
		default:
			troubleMW = max(troubleMW, math.Abs(surplusMW))
		}
	}
	return troubleMW, nil
}

// decided reports whether a power flow says all that is wanted of a state.
// Measuring an economic dispatch's imbalance takes an LP even where nothing moves, to place it.
func (in *inspection) decided(s *state) bool {
	return in.point.c.rigid(s) && (s.meshed || in.patience > 0 || in.sys.stored)
}

// settle records a balanced state, unless it needs redispatch: then it returns the worst overload.
func (in *inspection) settle(s *state, overloads []overload) (troubleMW float64) {
	if troubleMW = in.worstMW(overloads); troubleMW > 0 && !in.decided(s) {
		return troubleMW
	}
	in.settleRigid(s, overloads)
	return 0
}

func (in *inspection) settleRigid(s *state, overloads []overload) {
	for _, o := range overloads {
		if in.sys.Branches[o.branch].Monitored {
			in.failures = append(in.failures, overloaded(s, o))
		}
	}
	in.noteUnmonitored(s, overloads)
}

func (in *inspection) noteUnmonitored(s *state, overloads []overload) {
	for _, o := range overloads {
		b := &in.sys.Branches[o.branch]
		// Among equals, the state that was met first stays: the normal one, if it is among them.
		if excessMW := o.excessMW; !b.Monitored && excessMW > in.unmonitored[o.branch].ExcessMW+toleranceMW {
			in.unmonitored[o.branch] = Violation{in.point.c.ID, s.name, b.ID, excessMW}
		}
	}
}

func (in *inspection) listUnmonitored() (list []Violation) {
	for _, l := range slices.Sorted(maps.Keys(in.unmonitored)) {
		list = append(list, in.unmonitored[l])
	}
	return list
}
