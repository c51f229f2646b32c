package flow

import "slices"

// isGauge reports whether a branch stands for an interface, as in a case made by [grid.Case.Gauged].
func (n *Network) isGauge(k int) bool { return len(n.gauges) > 0 && n.c.Branches[k].Sum != nil }

// Gauge sets the flow of each interface from those of its members. Every method that writes flows has done so.
func (n *Network) Gauge(flowMW []float64) {
	for _, k := range n.gauges {
		flowMW[k] = 0
		for _, s := range n.c.Branches[k].Sum {
			flowMW[k] += s.Factor * flowMW[s.Branch]
		}
	}
}

// gaugeFactors sums the shift factors of an interface's members, but for those that are lost.
func (n *Network) gaugeFactors(k int, lost []int, shiftFactors func(int, []float64), perBus []float64) {
	member := make([]float64, len(n.slot))
	clear(perBus)
	for _, s := range n.c.Branches[k].Sum {
		if !slices.Contains(lost, s.Branch) {
			shiftFactors(s.Branch, member)
			addScaled(perBus, s.Factor, member)
		}
	}
}
