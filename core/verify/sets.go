package verify

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/losses"
)

const (
	// mostListed bounds the failing sets that are reported, for each size and condition.
	mostListed = 20
	// mostJoining is how many failing sets join the states of a condition at once.
	mostJoining = 200
)

// lossSets is the N-k criterion on the planned network.
type lossSets struct {
	*losses.Grid
	// shares of the load may be shed: one for each size from 1 up that has any sets.
	shares []float64
	// ranked asks for the worst sets, and not just for some that fail.
	ranked bool
}

func (sys *system) newLossSets(criterion grid.Losses, ranked bool) *lossSets {
	sets := &lossSets{Grid: losses.NewGrid(sys.Case, sys.network, sys.rules), ranked: ranked}
	for j, share := range criterion.Epsilon[:*criterion.K] {
		if sets.Sets(j+1) > 0 {
			sets.shares = append(sets.shares, share)
		}
	}
	return sets
}

func (sets *lossSets) name(lost losses.Set) string { return strings.Join(sets.IDs(lost), "+") }

func (c *condition) allowedShedMW(size int) float64 {
	return c.sys.sets.shares[size-1] * c.TotalLoadMW(c.sys.Buses)
}

// scan is what has been learnt of the sets of one condition.
type scan struct {
	judged int
	worst  []WorstSet
	// capped tells that more sets may fail than are listed.
	capped bool
}

// dispatchForSets is dispatch under an N-k criterion. Redispatch is free, so a set depends on the normal
// state only by what that sheds. Where it may shed, the sets that fail become states of its problem, until none does.
func (w *worker) dispatchForSets(c *condition) (verdict, error) {
	joined, judged := setKeys{}, 0
	for {
		v, err := w.dispatch(c)
		if err != nil {
			return v, err
		}
		if v.scan.judged = judged; !v.admissible || len(c.sheddable) == 0 {
			return w.withSets(v, joined)
		}
		failing, err := w.smallestFailing(&v, joined)
		if err != nil || len(failing) == 0 {
			return v, err
		}
		joined.add(failing)
		c, judged = c.withStates(failing), v.scan.judged
	}
}

// smallestFailing gives failing sets of the least size that has any: what cures them often cures the larger ones.
func (w *worker) smallestFailing(v *verdict, joined setKeys) ([]losses.Finding, error) {
	for size := 1; size <= len(v.condition.sys.sets.shares); size++ {
		for ranked := v.condition.sys.sets.ranked; ; ranked = false {
			found, err := w.failingSets(v, size, mostJoining, ranked, joined)
			isAll := len(found) < mostJoining
			if found = slices.DeleteFunc(found, func(f losses.Finding) bool { return joined.has(f.Set) }); err != nil || len(found) > 0 {
				return found, err
			}
			if isAll {
				break
			}
		}
	}
	return nil, nil
}

// withStates is the condition in a system of its own, whose outages include some sets.
func (c *condition) withStates(sets []losses.Finding) *condition {
	sys, with := *c.sys, *c
	sys.outages, with.sys = slices.Clip(sys.outages), &sys
	for _, f := range sets {
		sys.outages = append(sys.outages, with.setState(f.Set))
	}
	return &with
}

func (c *condition) setState(lost losses.Set) *state {
	s := &state{
		name: c.sys.sets.name(lost), branches: lost.Branches, assets: lost.Sources,
		maxShedMW: c.allowedShedMW(len(lost.Branches) + len(lost.Sources)), unbound: true,
	}
	c.sys.place(s, len(c.sys.outages))
	return s
}

// withSets completes a verdict by the sets of every size. Those that have joined its states are in it already.
func (w *worker) withSets(v verdict, joined setKeys) (verdict, error) {
	for size := 1; size <= len(v.condition.sys.sets.shares); size++ {
		if err := w.trySize(&v, size, joined.clone()); err != nil {
			return v, err
		}
	}
	return v, nil
}

// trySize lists failing sets of one size. It searches on for as long as all that it finds are within the tolerance.
func (w *worker) trySize(v *verdict, size int, settled setKeys) error {
	for ranked := v.condition.sys.sets.ranked; ; ranked = false {
		found, err := w.failingSets(v, size, mostListed, ranked, settled)
		if err == nil {
			err = w.listFailing(v, found, settled)
		}
		if err != nil || !v.admissible || len(found) < mostListed {
			return err
		}
	}
}

// failingSets gives at most so many sets that need too much shedding: the worst ones if ranked, else the first that are not settled.
func (w *worker) failingSets(v *verdict, size, most int, ranked bool, settled setKeys) ([]losses.Finding, error) {
	if ranked {
		return w.rank(v, size, most)
	}
	_, found, err := w.searchSets(v, setQuestion{Size: size, Most: most, Settled: settled})
	v.scan.judged += found.Judged
	return found.Findings[:min(len(found.Findings), most)], err
}

// rank notes the worst set of a size, and gives the worst of those that need too much shedding.
func (w *worker) rank(v *verdict, size, most int) ([]losses.Finding, error) {
	p, found, err := w.searchSets(v, setQuestion{Size: size, Most: most, Ranked: true})
	worst := WorstSet{Size: size, Condition: v.condition.ID, AllowedMW: p.AllowedMW}
	if len(found.Findings) > 0 {
		worst.Elements, worst.ShedMW = p.IDs(found.Findings[0].Set), found.Findings[0].ShedMW
	}
	v.scan.judged, v.scan.worst = v.scan.judged+found.Judged, append(v.scan.worst, worst)
	if worst.ShedMW <= p.AllowedMW+toleranceMW {
		return nil, err
	}
	return found.Findings, err
}

// listFailing measures sets as any other outage is measured, which has the last word on the tolerance, and settles them.
func (w *worker) listFailing(v *verdict, found []losses.Finding, settled setKeys) error {
	failed := false
	for _, f := range found {
		if settled.has(f.Set) {
			continue
		}
		s := v.condition.setState(f.Set)
		t, err := s.topology()
		if err != nil {
			return err
		}
		best, err := w.relieve(v.point.outageRelief(s, t))
		if err != nil {
			return err
		}
		breaches := slices.DeleteFunc(best.breaches, breach.tolerated)
		v.breaches, failed = append(v.breaches, breaches...), failed || len(breaches) > 0
	}
	settled.add(found)
	v.admissible, v.scan.capped = v.admissible && !failed, v.scan.capped || failed && len(found) == mostListed
	return nil
}

// problem is that of the sets of one size, on the load that the verdict's normal state is to serve.
func (v *verdict) problem(size int, settled setKeys) *losses.Problem {
	c := v.condition
	p := &losses.Problem{
		Grid: c.sys.sets.Grid, Condition: c.Condition, DemandMW: slices.Clone(c.loadMW), Size: size,
		AllowedMW: c.allowedShedMW(size), MayDrop: c.allowedShedMW(size) > 0, ToleranceMW: toleranceMW,
		Threads: (c.sys.threads + len(c.sys.Conditions) - 1) / len(c.sys.Conditions),
	}
	addScaled(p.DemandMW, -1, v.point.shedMW)
	p.NewJudge = newJudges(c.sys, p, settled)
	return p
}

// gatherSets takes the worst of each size over the conditions, the first among equals.
func (report *Report) gatherSets(sys *system, verdicts []verdict) {
	if sys.sets == nil {
		return
	}
	for j := range sys.sets.shares {
		report.Sets += sys.sets.Sets(j + 1)
	}
	if sys.sets.ranked {
		report.Worst = []WorstSet{}
	}
	for _, v := range verdicts {
		report.SetsNeedingLP += v.scan.judged
		for j, worst := range v.scan.worst {
			if v.admissible { // within the tolerance on limits, which can be worth more than that in shedding
				worst.ShedMW = min(worst.ShedMW, worst.AllowedMW)
			}
			report.noteWorst(j, worst)
		}
	}
}

func (report *Report) noteWorst(j int, worst WorstSet) {
	if j == len(report.Worst) {
		report.Worst = append(report.Worst, worst)
	} else if worst.ShedMW > report.Worst[j].ShedMW+toleranceMW {
		report.Worst[j] = worst
	}
}
