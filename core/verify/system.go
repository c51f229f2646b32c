package verify

import (
	"math"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

const none = -1

var inf = math.Inf(1)

// system is the planned network under its rules: what all conditions share.
type system struct {
	*grid.Case
	rules       grid.Rules
	threads     int
	stored      bool // the dispatch is
	wantsDetail bool
	network     *flow.Network
	intact      *topology
	limits      limits
	// assets are the units, and then the links.
	assets  []asset
	normal  *state
	outages []*state
	skipped []Skip
	// sets is nil without an N-k criterion.
	sets *lossSets
}

// asset is a unit or a link. Its output arrives at one bus; a link's is taken from another.
type asset struct {
	id       string
	from, to int
	moveMW   float64
	secured  bool
}

func (a asset) isUnit() bool { return a.from == none }

// across is what a quantity per MW injected at each bus comes to per MW of the asset's output.
func (a asset) across(perBus []float64) float64 {
	if a.isUnit() {
		return perBus[a.to]
	}
	return perBus[a.to] - perBus[a.from]
}

func (a asset) inject(injectionMW []float64, outputMW float64) {
	injectionMW[a.to] += outputMW
	if !a.isUnit() {
		injectionMW[a.from] -= outputMW
	}
}

func newSystem(r Request) (*system, error) {
	criterion, rules, _, err := r.Losses.Resolve(r.Case, r.Rules)
	if err != nil {
		return nil, err
	}
	if err := r.Case.CheckPlan(r.Plan); err != nil {
		return nil, err
	}
	sys := &system{
		Case: r.Case.Under(rules).With(r.Plan), rules: rules, threads: r.Threads, wantsDetail: r.Detail,
		stored: rules.Dispatch == grid.DispatchStored, normal: &state{index: none},
	}
	if sys.network, err = flow.New(sys.Case); err != nil {
		return nil, err
	}
	if sys.intact, err = sys.newTopology(sys.normal); err != nil {
		return nil, err
	}
	for _, b := range sys.Branches {
		sys.limits.normalMW, sys.limits.emergencyMW = append(sys.limits.normalMW, b.RatingMW), append(sys.limits.emergencyMW, b.EmergencyMW)
	}
	for _, u := range sys.Units {
		sys.assets = append(sys.assets, asset{u.ID, none, u.Bus, rules.MoveMW(u.RedispatchMW), u.Secured})
	}
	for _, h := range sys.Links {
		sys.assets = append(sys.assets, asset{h.ID, h.From, h.To, rules.MoveMW(h.RedispatchMW), h.Secured})
	}
	if criterion.IsSet() {
		sys.sets = sys.newLossSets(criterion, r.Worst)
	}
	return sys, sys.listStates(r.Case.Candidates)
}

func (sys *system) unratedBranches() (count int) {
	for _, b := range sys.Branches {
		if b.Monitored && b.RatingMW == inf {
			count++
		}
	}
	return count
}
