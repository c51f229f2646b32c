package ac

import (
	"math"
	"slices"
)

// flow writes out a solved state.
func (s *solver) flow(lostBranches []int) *Flow {
	buses, branches, base := len(s.node), len(s.branches), complex(s.c.BaseMVA, 0)
	f := &Flow{
		VoltagePU: make([]float64, buses), AngleDeg: make([]float64, buses),
		FromMVA: make([]complex128, branches), ToMVA: make([]complex128, branches), UnitMVA: s.unitOutputs(),
	}
	for bus, node := range s.node {
		f.VoltagePU[bus], f.AngleDeg[bus] = s.magnitude[node], s.angleDeg(node)
		if s.limit[node].side != 0 {
			f.Limited++
		}
	}
	for l := range s.branches {
		if !slices.Contains(lostBranches, l) {
			from, to := s.branchPower(l, s.voltage)
			f.FromMVA[l], f.ToMVA[l] = from*base, to*base
			f.LossesMW += real(f.FromMVA[l] + f.ToMVA[l])
		}
	}
	for k, p := range s.parts {
		p.MismatchMW = s.pickup[k] * s.c.BaseMVA
		f.Islands = append(f.Islands, p.Island)
	}
	return f
}

func (s *solver) unitOutputs() []complex128 {
	outputs, holders := make([]complex128, len(s.units)), map[int][]int{}
	for g, u := range s.units {
		if !s.runs(s.schedule, g) {
			continue
		}
		bus := s.c.Units[g].Bus
		outputs[g] = complex(s.unitMW[g]+s.unitShare[g]*s.pickup[s.partOf[s.node[bus]]]*s.c.BaseMVA, 0)
		if u.holds {
			holders[bus] = append(holders[bus], g)
		} else {
			outputs[g] += complex(0, u.fixedMvar)
		}
	}
	for k := range s.regulators {
		r := &s.regulators[k]
		s.divide(s.reactivePU(r)*s.c.BaseMVA, holders[r.bus], outputs)
	}
	return outputs
}

// divide shares a bus's reactive output. Each unit starts as near 0 as it may, and moves in proportion to its room.
func (s *solver) divide(mvar float64, units []int, outputs []complex128) {
	for _, g := range units {
		nearest := min(max(0, s.units[g].minMvar), s.units[g].maxMvar)
		outputs[g] += complex(0, nearest)
		mvar -= nearest
	}
	roomMvar, totalMvar := make([]float64, len(units)), 0.0
	for k, g := range units {
		edge := s.units[g].maxMvar
		if mvar < 0 {
			edge = s.units[g].minMvar
		}
		roomMvar[k] = min(max(math.Abs(edge-imag(outputs[g])), 1/huge), huge)
		totalMvar += roomMvar[k]
	}
	for k, g := range units {
		outputs[g] += complex(0, mvar*roomMvar[k]/totalMvar)
	}
}
