package cascade

import "github.com/gridwright/gridwright/core/flow"

// network is what is left of the planned network. Its flows and shift factors hold for injections that balance each island.
type network interface {
	Islands() int
	Island(bus int) int
	ShiftFactors(branch int, perBus []float64)
	Solve(injectionMW, angleRad, flowMW []float64)
}

// without updates the intact network's factors while few branches are lost, as in most cascades, and factorises afresh after that.
func (s *start) without(lost []int) (network, error) {
	const few = 4
	if len(lost) > few {
		return flow.New(s.planned, lost...)
	}
	outage, err := s.intact.Without(lost...)
	return updated{outage, s.intact}, err
}

// updated is a network as an outage of the intact one. It has no angles.
type updated struct {
	*flow.Outage
	intact *flow.Network
}

func (u updated) Solve(injectionMW, _, flowMW []float64) {
	u.intact.Solve(injectionMW, nil, flowMW)
	u.Flows(flowMW)
}
