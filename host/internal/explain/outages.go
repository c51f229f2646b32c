package explain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// outage is a single loss, named after what is lost, or a listed contingency. The zero outage is none.
type outage struct {
	grid.Contingency
	listed bool
}

func single(id string) outage {
	return outage{Contingency: grid.Contingency{ID: id, Elements: []string{id}}}
}

func (o outage) isNone() bool { return o.ID == "" }

func (o outage) loses(id string) bool { return slices.Contains(o.Elements, id) }

// listOutages lists the single losses and the contingencies that the rules apply.
func (n *network) listOutages() (all []outage) {
	for l, b := range n.Branches {
		isSkipped := n.rules.Radial == grid.RadialSkip && !b.Built && n.factors.IsBridge(l)
		if n.rules.BranchesFail() && b.Secured && !isSkipped {
			all = append(all, single(b.ID))
		}
	}
	for _, h := range n.Links {
		if n.rules.BranchesFail() && h.Secured {
			all = append(all, single(h.ID))
		}
	}
	for _, u := range n.Units {
		if n.rules.UnitsFail() && u.Secured {
			all = append(all, single(u.ID))
		}
	}
	for _, k := range n.Contingencies {
		if !k.Cascade {
			all = append(all, outage{k, true})
		}
	}
	return all
}

// stress is the most loaded branch of a state, before any redispatch. After an outage, it is one whose flow the outage raises.
type stress struct {
	element         string
	flowMW, limitMW float64
}

func (s stress) loading() float64 {
	if s.element == "" {
		return 0
	}
	return s.flowMW / s.limitMW
}

func (s stress) excessMW() float64 { return max(s.flowMW-s.limitMW, 0) }

// stresses gives, by contingency, the stress of the normal state and of each outage that loads a branch beyond a share of its limit.
func (n *network) stresses(ctx context.Context, h *hour, share float64, threads int) (map[string]stress, error) {
	normal, err := n.state(h.Condition, h.dispatch, outage{})
	if err != nil {
		return nil, err
	}
	found := map[string]stress{}
	note := func(o outage, l int, flowMW float64) {
		if s := (stress{n.Branches[l].ID, math.Abs(flowMW), n.limitMW(l, o)}); s.loading() > max(found[o.ID].loading(), share) {
			found[o.ID] = s
		}
	}
	const leastRise = 1e-3 // of the limit
	raisedMW := make([]float64, len(n.Branches))
	for l, mw := range normal.flowMW {
		note(outage{}, l, mw)
		limitMW := n.limitMW(l, single(n.Branches[l].ID))
		raisedMW[l] = max(share*limitMW, math.Abs(mw)+leastRise*limitMW)
	}
	var meshed []int
	for _, o := range n.outages {
		if l, isBranch := n.branchByID[o.ID]; isBranch && !o.listed && !n.factors.IsBridge(l) {
			meshed = append(meshed, l)
			continue
		}
		after, err := n.state(h.Condition, h.dispatch, o)
		if err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		for l, mw := range after.flowMW {
			if math.Abs(mw) > raisedMW[l] {
				note(o, l, mw)
			}
		}
	}
	raised, err := n.factors.Screen(ctx, meshed, [][]float64{normal.flowMW}, raisedMW, threads)
	for _, r := range raised {
		note(outage{Contingency: grid.Contingency{ID: n.Branches[r.Outage].ID}}, r.Branch, r.FlowMW)
	}
	return found, err
}
