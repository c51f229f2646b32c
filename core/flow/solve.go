package flow

import "sync"

// workspace is the scratch memory of one solve.
type workspace struct {
	bySlot   []float64 // injections before the solve, angles after it
	byMember []float64
}

// One pool serves all networks, since a search makes many and uses each briefly.
var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// workspace is all zeros. Return it to workspaces.
func (n *Network) workspace() *workspace {
	w := workspaces.Get().(*workspace)
	w.bySlot, w.byMember = zeroed(w.bySlot, int(n.ground)+1), zeroed(w.byMember, len(n.ties.members))
	return w
}

// Solve writes the angles and the flows that the injections and the phase shifts
// give, by (3) and (1). Each island's reference takes up its mismatch. Either output may be nil.
func (n *Network) Solve(injectionMW, angleRad, flowMW []float64) {
	w := n.workspace()
	defer workspaces.Put(w)
	n.inject(w, injectionMW)
	for i, m := range n.ties.members {
		w.byMember[i] = injectionMW[m.bus]
	}
	for _, s := range n.shifters {
		w.transfer(n.arcs[s.branch], -s.flowMW)
	}
	n.solve(w)
	if angleRad != nil {
		n.readAngles(w, angleRad)
	}
	if flowMW != nil {
		n.readFlows(w, flowMW)
		for _, s := range n.shifters {
			flowMW[s.branch] += s.flowMW
		}
		n.ties.recoverFlows(w.byMember, flowMW)
		n.Gauge(flowMW)
	}
}

// Angles writes B⁻¹ times the injections: their effect alone, without the phase
// shifts. B is symmetric, so weights on the angles in place of injections give
// the sensitivity of their sum to each bus's injection. The two slices may be the same.
func (n *Network) Angles(injectionMW, angleRad []float64) {
	w := n.workspace()
	defer workspaces.Put(w)
	n.inject(w, injectionMW)
	n.solve(w)
	n.readAngles(w, angleRad)
}

func (n *Network) inject(w *workspace, injectionMW []float64) {
	bySlot, injectionMW := w.bySlot, injectionMW[:len(n.slot)]
	for bus, s := range n.slot {
		bySlot[s] += injectionMW[bus]
	}
}

// transfer injects power at the start of an arc and withdraws it at the end.
func (w *workspace) transfer(a arc, mw float64) {
	if a.from != a.to {
		w.bySlot[a.from] += mw
		w.bySlot[a.to] -= mw
	}
}

func (n *Network) solve(w *workspace) {
	n.factors.Solve(w.bySlot)
	w.bySlot[n.ground] = 0
}

func (n *Network) readAngles(w *workspace, angleRad []float64) {
	bySlot, angleRad := w.bySlot, angleRad[:len(n.slot)]
	for bus, s := range n.slot {
		angleRad[bus] = bySlot[s]
	}
}

// readFlows leaves out the phase shifts, and gives the ties 0.
func (n *Network) readFlows(w *workspace, flowMW []float64) {
	bySlot, flowMW := w.bySlot, flowMW[:len(n.arcs)]
	for k, a := range n.arcs {
		flowMW[k] = a.mwPerRad * (bySlot[a.from] - bySlot[a.to])
	}
}
