package block

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// angleForm is the textbook disjunctive model, in full.
type angleForm struct{}

// angleState is one state in that form. Its angles are radians times the base MVA.
type angleState struct {
	*Model
	*scene
	angles []quantity
	flows  []injection
	byLine [][]quantity
}

func (angleForm) write(m *Model, sc *scene, s *supply) (lines, error) {
	a := &angleState{Model: m, scene: sc, angles: make([]quantity, len(m.system.Case.Buses))}
	a.byLine = make([][]quantity, len(m.system.Case.Branches)+len(m.system.corridors))
	for bus := 1; bus < len(a.angles); bus++ {
		a.angles[bus] = m.variable("angle", noLowerBound, noUpperBound)
	}
	a.existingFlow()
	a.candidateFlow()
	a.busBalance(s)
	return a, nil
}

func (a *angleState) flow(line int, limitMW linear.Affine) quantity {
	b, flow := a.system.line(line), a.variable("flow", limitMW.Times(-1), limitMW)
	a.byLine[line] = append(a.byLine[line], flow)
	a.flows = append(a.flows, injection{int32(flow.column), int32(b.To), int32(b.From)})
	return flow
}

// voltageLaw adds |flow − b(θ_from − θ_to − shift)| ≤ slackMW.
func (a *angleState) voltageLaw(b *grid.Branch, flow quantity, slackMW linear.Affine) {
	from, to := a.angles[b.From], a.angles[b.To]
	if b.ReactancePU == 0 {
		a.within("equal_angles", zero, from, to.times(-1))
		return
	}
	susceptancePU, shiftMW := 1/(b.ReactancePU*b.Tap), a.system.mwPerRad(b)*radians(b.ShiftDeg)
	a.within("voltage_law", slackMW, flow, from.times(-susceptancePU), to.times(susceptancePU), constant(shiftMW))
}

func (a *angleState) existingFlow() {
	for l := range a.system.Case.Branches {
		if slices.Contains(a.state.lostBranches(), l) {
			continue
		}
		b := &a.system.Case.Branches[l]
		waived := a.waivedRoom(l, b)
		limitMW := a.limits.in(a.state)[l] + waived.fixed
		if math.IsInf(limitMW, 1) || waived.isConstant() && !a.system.pricesOverloads() {
			a.voltageLaw(b, a.flow(l, linear.Constant(limitMW)), zero)
			continue
		}
		flow := a.flow(l, noUpperBound)
		a.voltageLaw(b, flow, zero)
		a.withinMore("branch_limit", linear.Constant(limitMW), []quantity{waived, a.allowance(l)}, flow)
	}
}

func (a *angleState) candidateFlow() {
	for k := range a.system.corridors {
		c := &a.system.corridors[k]
		limits := a.circuitLimits(a.scene, k)
		for n, v := range c.built {
			if a.state.standing(k, n+1) == a.state.standing(k, n) {
				continue
			}
			built := linear.Variable(v)
			flow := a.flow(len(a.system.Case.Branches)+k, built.Times(limits.boundMW))
			a.voltageLaw(&c.Branch, flow, built.Times(-1).Shifted(1).Times(a.envelope.unbuiltMW[k]))
			if limits.limitMW < limits.boundMW {
				a.withinMore("circuit_limit", built.Times(limits.limitMW), limits.more, flow)
			}
		}
	}
}

func (a *angleState) busBalance(s *supply) {
	terms := make([][]quantity, len(s.fixedMW))
	for _, i := range slices.Concat(s.moving, a.standIns, a.flows) {
		if terms[i.in] = append(terms[i.in], i.quantity()); i.out != nowhere {
			terms[i.out] = append(terms[i.out], i.quantity().times(-1))
		}
	}
	for _, sp := range s.spreads {
		for n, bus := range sp.buses {
			terms[bus] = append(terms[bus], quantity{column: sp.column, factor: sp.shares[n]})
		}
	}
	for bus, fixedMW := range s.fixedMW {
		a.within("power_balance", zero, append(terms[bus], constant(fixedMW))...)
	}
}
