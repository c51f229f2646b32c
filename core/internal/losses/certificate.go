package losses

import (
	"math"
	"slices"
)

// certificate is a dispatch that is within its bounds and balances the intact network, with its flows there.
type certificate struct {
	*Dispatch
	shedMW  float64
	flowsMW []float64
	// mustLose are the sources that it leaves idle although they cannot be.
	mustLose []int
}

// certify returns nil for a dispatch that cannot serve. It takes nobody's word for one.
func (s *search) certify(d *Dispatch) *certificate {
	if d == nil {
		return nil
	}
	c := &certificate{Dispatch: d, flowsMW: make([]float64, len(s.Case.Branches))}
	injectionMW := s.injectionMW(d)
	sound := true
	for source, mw := range d.OutputMW {
		// An idle source may be below its minimum, which fits only the sets that lose it.
		sound = sound && (mw == 0 || mw >= s.minMW[source]-s.ToleranceMW && mw <= s.maxMW[source]+s.ToleranceMW)
	}
	mismatchMW := make([]float64, s.Network.Islands())
	for bus, mw := range d.ShedMW {
		sound = sound && mw >= -s.ToleranceMW && mw <= max(s.DemandMW[bus], 0)+s.ToleranceMW
		c.shedMW += mw
		mismatchMW[s.Network.Island(bus)] += injectionMW[bus]
	}
	if !sound || slices.ContainsFunc(mismatchMW, func(mw float64) bool { return !(math.Abs(mw) <= s.ToleranceMW) }) {
		return nil
	}
	for source, mw := range d.OutputMW {
		if mw == 0 && (s.minMW[source] > s.ToleranceMW || s.maxMW[source] < -s.ToleranceMW) {
			c.mustLose = append(c.mustLose, source)
		}
	}
	s.Network.Solve(injectionMW, nil, c.flowsMW)
	return c
}

func (s *search) injectionMW(d *Dispatch) []float64 {
	injectionMW := make([]float64, len(s.DemandMW))
	for bus, demandMW := range s.DemandMW {
		injectionMW[bus] = d.ShedMW[bus] - demandMW
	}
	units := s.Case.Units
	for i := range units {
		injectionMW[units[i].Bus] += d.OutputMW[i]
	}
	for i, link := range s.Case.Links {
		injectionMW[link.From] -= d.OutputMW[len(units)+i]
		injectionMW[link.To] += d.OutputMW[len(units)+i]
	}
	return injectionMW
}

// memory holds, for each element, the certificates that last served a set with it, newest first.
type memory [][]*certificate

// remembered is how many certificates an element keeps.
const remembered = 24

// promote leaves the old list as it is, since other walkers may hold it.
func (m memory) promote(element int, c *certificate) {
	list := m[element]
	if len(list) > 0 && list[0] == c {
		return
	}
	fresh := append(make([]*certificate, 0, min(len(list)+1, remembered)), c)
	for _, other := range list {
		if other != c && len(fresh) < remembered {
			fresh = append(fresh, other)
		}
	}
	m[element] = fresh
}

// adopt takes in the newest of what a walker has learnt since it took a copy of an earlier memory.
func (m memory) adopt(learnt, earlier memory) {
	for element, list := range learnt {
		if slices.Equal(list, earlier[element]) {
			continue
		}
		for _, c := range slices.Backward(list[:min(len(list), remembered/roundSize)]) {
			m.promote(element, c)
		}
	}
}
