package verify

import (
	"math"

	"github.com/gridwright/gridwright/core/lp"
)

// mostLossColumns bounds the columns, and so the dense rows a round, that hold a condition's losses.
const mostLossColumns = 64

// lossColumn is held by tangents above the losses of some branches.
type lossColumn struct {
	branches []int
	column   lp.Column
}

func (m *dispatchModel) addLosses() {
	price, count := m.c.sys.rules.LossPrice(), 0
	for l := range m.c.sys.Branches {
		if price == 0 || !m.c.sys.Branches[l].Lossy() {
			continue
		}
		if count < mostLossColumns {
			m.losses = append(m.losses, lossColumn{column: m.AddColumn("losses", 0, inf, m.weight*price)})
		}
		k := &m.losses[count%mostLossColumns]
		k.branches, count = append(k.branches, l), count+1
	}
}

// refineLosses adds the tangents that the solution is short of, and counts them.
func (m *dispatchModel) refineLosses() (added int) {
	p, sys := m.in.point, m.c.sys
	for _, k := range m.losses {
		lossMW, perBus := 0.0, make([]float64, len(sys.Buses))
		for _, l := range k.branches {
			lossMW += sys.Branches[l].LossMW(p.flowMW[l], sys.BaseMVA)
		}
		if lossMW <= m.values[k.column]+negligibleMW {
			continue
		}
		for _, l := range k.branches {
			perMW, _ := sys.Branches[l].LossTangent(p.flowMW[l], sys.BaseMVA)
			addScaled(perBus, perMW, sys.intact.shiftFactors(l))
		}
		// The row is scaled up, so that the solver's tolerance on it costs next to nothing.
		const scale = 100
		terms, high := []lp.Term{{Column: k.column, Factor: -scale}}, -scale*lossMW
		for j, slope := range p.rigidSlopes(sys.normal, perBus) {
			if slope *= scale; math.Abs(slope) > leastFactor {
				terms, high = append(terms, lp.Term{Column: m.column(j), Factor: slope}), high+slope*m.values[m.column(j)]
			}
		}
		tangent := &failure{state: sys.normal, branch: none, weight: 1.0 / scale, perBus: perBus}
		m.securityRows, added = append(m.securityRows, securityRow{m.AddRow("losses", -inf, high, terms...), tangent}), added+1
	}
	return added
}

// lossMW is 0 unless losses have a price.
func (p *point) lossMW() (lossMW float64) {
	if sys := p.c.sys; sys.rules.LossCost != nil {
		for l, mw := range p.flowMW {
			lossMW += sys.Branches[l].LossMW(mw, sys.BaseMVA)
		}
	}
	return lossMW
}
