package explain

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// negligibleMW is below what the check tolerates, and what anyone would read.
const negligibleMW = 1e-3

// network is a planned network in one year, factorised. Its interfaces are among its branches.
type network struct {
	*grid.Case
	rules      grid.Rules
	factors    *flow.Network
	branchByID map[string]int
	outages    []outage
}

// networks holds a plan's network by year, which is 0 in a case without years.
type networks map[int]*network

func newNetworks(c *grid.Case, plan grid.Plan, rules grid.Rules) (_ networks, err error) {
	all := networks{}
	for _, s := range c.Stages(rules) {
		n := &network{Case: s.Case.Under(rules).With(s.Plan(plan)).Gauged(), rules: rules, branchByID: map[string]int{}}
		for l, b := range n.Branches {
			n.branchByID[b.ID] = l
		}
		if n.factors, err = flow.New(n.Case); err != nil {
			return nil, err
		}
		n.outages, all[s.Year] = n.listOutages(), n
	}
	return all, nil
}

// during is the network of a condition's year, with that condition's limits. It is nil if there are no networks.
func (all networks) during(c grid.Condition) *network {
	if all == nil {
		return nil
	}
	n := *all[c.Year]
	n.Case = n.During(c)
	return &n
}

// state is the flows of a dispatch, intact or after an outage.
type state struct {
	flowMW, linkMW []float64
	unservedMW     float64
}

// state carries a dispatch that may have been made for another network, and so need not balance this one's islands.
func (n *network) state(c grid.Condition, d grid.Dispatch, o outage) (state, error) {
	var lost []int
	for _, id := range o.Elements {
		if l, ok := n.branchByID[id]; ok && !slices.Contains(lost, l) {
			lost = append(lost, l)
		}
	}
	after, err := n.factors.Without(lost...)
	if err != nil {
		return state{}, err
	}
	s := state{flowMW: make([]float64, len(n.Branches)), linkMW: make([]float64, len(n.Links))}
	injectionMW := make([]float64, len(n.Buses))
	for i, b := range n.Buses {
		injectionMW[i] = d.ShedMW[b.ID] - c.LoadMW(b)
	}
	for h, link := range n.Links {
		if !o.loses(link.ID) {
			s.linkMW[h] = d.OutputMW[link.ID]
			injectionMW[link.From] -= s.linkMW[h]
			injectionMW[link.To] += s.linkMW[h]
		}
	}
	n.runUnits(c, d, o, after, injectionMW)
	s.unservedMW = cutBack(after, injectionMW)
	if o.listed && n.rules.Radial == grid.RadialSkip {
		idleCutOff(after, o, injectionMW)
	}
	n.factors.Solve(injectionMW, nil, s.flowMW)
	after.Flows(s.flowMW)
	return s, nil
}

// runUnits adds the units' output. All but the stores share their island's imbalance: by their
// maximum under a stored dispatch, as in the check, and otherwise by the room that they have.
func (n *network) runUnits(c grid.Condition, d grid.Dispatch, o outage, after *flow.Outage, injectionMW []float64) {
	const boundlessMW = 1e7
	for _, u := range n.Units {
		if !o.loses(u.ID) {
			injectionMW[u.Bus] += d.OutputMW[u.ID]
		}
	}
	shortMW, roomMW := make([]float64, after.Islands()), make([]float64, after.Islands())
	for i, mw := range injectionMW {
		shortMW[after.Island(i)] -= mw
	}
	stored, ownMW := n.rules.Dispatch == grid.DispatchStored, make([]float64, len(n.Units))
	for g, u := range n.Units {
		_, maxMW := c.RangeMW(u)
		switch maxMW = min(maxMW, boundlessMW); {
		case o.loses(u.ID) || u.Store != nil:
		case stored:
			ownMW[g] = max(maxMW, 0)
		case shortMW[after.Island(u.Bus)] > 0:
			ownMW[g] = max(maxMW-d.OutputMW[u.ID], 0)
		default:
			ownMW[g] = max(d.OutputMW[u.ID], 0)
		}
		roomMW[after.Island(u.Bus)] += ownMW[g]
	}
	for g, u := range n.Units {
		if island := after.Island(u.Bus); ownMW[g] > 0 {
			share := shortMW[island] / roomMW[island]
			injectionMW[u.Bus] += ownMW[g] * min(max(share, -1), 1)
		}
	}
}

// cutBack balances each island by scaling down whichever is the greater, what it takes or what it gives. It returns the load lost.
func cutBack(after *flow.Outage, injectionMW []float64) (unservedMW float64) {
	givenMW, takenMW := make([]float64, after.Islands()), make([]float64, after.Islands())
	for i, mw := range injectionMW {
		givenMW[after.Island(i)] += max(mw, 0)
		takenMW[after.Island(i)] += max(-mw, 0)
	}
	for i, mw := range injectionMW {
		given, taken := givenMW[after.Island(i)], takenMW[after.Island(i)]
		if mw > 0 && given > taken {
			injectionMW[i] *= taken / given
		} else if mw < 0 && taken > given {
			injectionMW[i] *= given / taken
			unservedMW += injectionMW[i] - mw
		}
	}
	if unservedMW < negligibleMW {
		return 0
	}
	return unservedMW
}

func idleCutOff(after *flow.Outage, o outage, injectionMW []float64) {
	isCutOff := after.CutOff(o.Elements)
	for i := range injectionMW {
		if isCutOff != nil && isCutOff[after.Island(i)] {
			injectionMW[i] = 0
		}
	}
}

// limitMW is +Inf for a branch that is not monitored.
func (n *network) limitMW(branch int, o outage) float64 {
	switch b := &n.Branches[branch]; {
	case !b.Monitored:
		return math.Inf(1)
	case o.isNone():
		return b.RatingMW
	default:
		return b.EmergencyMW
	}
}
