package verify

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp"
)

// Margins are the marginal costs of one condition's least-cost secure dispatch. Where that
// dispatch is degenerate, they are one choice between the costs of a MW less and a MW more.
type Margins struct {
	// PricePerMWh is, by bus, the cost of serving one more MW there, outages included.
	PricePerMWh []float64
	Limits      []BindingLimit
}

// BindingLimit is a branch's limit that raises the cost of dispatch.
type BindingLimit struct {
	// Contingency is "" for the normal state.
	Contingency, Element string
	// PerMWh is what one more MW of the limit would save in an hour.
	PerMWh float64
}

// securityRow is a tangent of (2) or (3), and the failure that it was taken from.
type securityRow struct {
	row     lp.Row
	failure *failure
}

// margins reads the duals of a search that has converged. One more MW of load at a bus
// raises its island's row (1) by 1, and each tangent's bound by ∂V/∂injection there.
func (m *dispatchModel) margins() *Margins {
	const leastPerMWh = 1e-7
	if !m.c.sys.wantsDetail || m.c.isStored() || m.weight == 0 || len(m.duals) < m.Rows() {
		return nil
	}
	sys := m.c.sys
	found := &Margins{PricePerMWh: make([]float64, len(sys.Buses))}
	for i, island := range sys.intact.islandOfBus {
		found.PricePerMWh[i] = m.duals[m.balanceRows[island]] / m.weight
	}
	for _, r := range m.securityRows {
		f := r.failure
		dual := m.duals[r.row] / (m.weight * f.weight)
		if math.Abs(dual*f.weight) < leastPerMWh {
			continue
		}
		perBus, limits := f.perBus, f.multipliers
		if f.branch != none {
			t, _ := f.state.topology() // it was made once already, for the tangent
			perBus, limits = make([]float64, len(sys.Buses)), []multiplier{{f.branch, 1}}
			addScaled(perBus, f.sign, t.shiftFactors(f.branch))
		}
		for i, slope := range perBus {
			if !f.state.cutsOff(i) {
				found.PricePerMWh[i] += dual * slope
			}
		}
		for _, limit := range limits {
			if perMWh := math.Abs(dual * limit.perMW); perMWh >= leastPerMWh {
				found.add(BindingLimit{f.state.name, sys.Branches[limit.branch].ID, perMWh})
			}
		}
	}
	for _, i := range m.c.sheddable {
		found.PricePerMWh[i] = min(found.PricePerMWh[i], m.c.shedPrice(i))
	}
	found.PricePerMWh = found.PricePerMWh[:sys.buses]
	return found
}

func (m *Margins) add(limit BindingLimit) {
	i := slices.IndexFunc(m.Limits, func(l BindingLimit) bool { return l.Contingency == limit.Contingency && l.Element == limit.Element })
	if i < 0 {
		m.Limits = append(m.Limits, limit)
	} else {
		m.Limits[i].PerMWh += limit.PerMWh
	}
}

// gatherDetail adds what an explanation needs, if that was asked for.
func (report *Report) gatherDetail(sys *system, verdicts []verdict) {
	if !sys.wantsDetail {
		return
	}
	for _, v := range verdicts {
		if report.Priced {
			report.Margins = append(report.Margins, v.margins)
		} else if v.point != nil {
			report.Nearest = append(report.Nearest, v.point.dispatch())
		}
	}
}
