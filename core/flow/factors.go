package flow

import (
	"fmt"
	"math"
	"slices"
)

// ShiftFactors writes (4): the MW on a branch for each MW that is injected at a
// bus and withdrawn at the reference of that bus's island.
func (n *Network) ShiftFactors(branch int, perBus []float64) {
	if n.isGauge(branch) {
		n.gaugeFactors(branch, nil, n.ShiftFactors, perBus)
		return
	}
	w := n.workspace()
	defer workspaces.Put(w)
	if n.isTie(branch) {
		n.ties.shares(branch, w.byMember)
		for _, f := range n.ties.feeds {
			a := n.arcs[f.branch]
			w.transfer(a, w.byMember[f.member]*f.sign*a.mwPerRad)
		}
	} else {
		w.transfer(n.arcs[branch], n.arcs[branch].mwPerRad)
	}
	n.solve(w)
	n.readAngles(w, perBus)
	for i, m := range n.ties.members {
		perBus[m.bus] += w.byMember[i]
	}
}

// leastDetour is the smallest denominator of (5) that is divided by; a smaller one would cost over five digits.
const leastDetour = 1e-5

// OutageFactors writes (5): the MW that each branch gains, for each MW that the
// given branch carried before it was lost. Its own factor is −1. It is an error
// if the branch is a bridge, and a [grid.Faults] error if what remains is singular.
func (n *Network) OutageFactors(branch int, perBranch []float64) error {
	if err := n.checkBranch(branch); err != nil {
		return err
	}
	switch {
	case len(perBranch) < len(n.arcs):
		return fmt.Errorf("flow: room for %d outage factors, but the case has %d branches", len(perBranch), len(n.arcs))
	case n.IsBridge(branch):
		return fmt.Errorf("flow: branch %s has no outage factors: its loss splits the network", n.c.Branches[branch].ID)
	case n.isLost(branch):
		clear(perBranch[:len(n.arcs)])
	case n.isTie(branch) || !n.factorsByUpdate(branch, perBranch):
		if err := n.factorsAfresh(branch, perBranch); err != nil {
			return err
		}
	}
	perBranch[branch] = -1
	n.Gauge(perBranch)
	return nil
}

// factorsByUpdate applies (5), and reports whether its denominator allowed that.
func (n *Network) factorsByUpdate(branch int, perBranch []float64) bool {
	w := n.workspace()
	defer workspaces.Put(w)
	lost := n.arcs[branch]
	w.transfer(lost, 1)
	n.solve(w)
	detour := 1 - lost.mwPerRad*(w.bySlot[lost.from]-w.bySlot[lost.to])
	if math.Abs(detour) < leastDetour {
		return false
	}
	scale := 1 / detour
	for s := range w.bySlot {
		w.bySlot[s] *= scale
	}
	n.readFlows(w, perBranch)
	perBranch[branch] = -1
	n.ties.recoverFlows(w.byMember, perBranch)
	return true
}

func (n *Network) factorsAfresh(branch int, perBranch []float64) error {
	rest, err := New(n.c, append(slices.Clip(n.lost), branch)...)
	if err == nil {
		rest.sendAcross(branch, perBranch)
	}
	return err
}

// sendAcross writes the flows of 1 MW that is sent between the ends of a lost branch.
func (n *Network) sendAcross(lost int, perBranch []float64) {
	w := n.workspace()
	defer workspaces.Put(w)
	w.transfer(n.arcs[lost], 1)
	for i, m := range n.ties.members {
		switch b := &n.c.Branches[lost]; int(m.bus) {
		case b.From:
			w.byMember[i] = 1
		case b.To:
			w.byMember[i] = -1
		}
	}
	n.solve(w)
	n.readFlows(w, perBranch)
	n.ties.recoverFlows(w.byMember, perBranch)
}
