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
	state    *State
	envelope *envelope
	waiver   waiver
	angles   []int
	// waived is a column that can leave 0 only in plans where the state does not apply.
	waived int
	flows  []injection
}

func (angleForm) write(m *Model, state *State, s *supply) (_ lazyRows, err error) {
	a := &angleState{Model: m, state: state}
	if a.envelope, err = m.system.envelope(state); err != nil {
		return nil, err
	}
	if a.waiver, err = m.system.waiver(state, a.envelope); err != nil || a.waiver.never {
		return nil, err
	}
	a.angles = append(a.angles, m.sink.column("angle", linear.Affine{}, linear.Affine{}, 0, 0))
	for range len(m.system.Case.Buses) - 1 {
		a.angles = append(a.angles, m.sink.column("angle", noLowerBound, noUpperBound, 0, 0))
	}
	a.waiving()
	a.existingFlow()
	a.candidateFlow()
	a.busBalance(s)
	return nil, nil
}

func (a *angleState) share01(name string) int {
	return a.sink.column(name, linear.Affine{}, linear.Constant(1), 0, 0)
}

func unbuilt(variable int) linear.Affine { return unbuiltCount([]int{variable}) }

// waiving labels each island in [0, 1], with 0 at one end of a lost spur. A built
// corridor makes two labels equal, so the other end's is 0 wherever the spur is backed up.
func (a *angleState) waiving() {
	if len(a.waiver.unlessBuilt) > 0 {
		a.waived = a.share01("waived")
		for _, v := range a.waiver.unlessBuilt {
			a.sink.row("waived_if_unbuilt", noLowerBound, unbuilt(v), []int32{int32(a.waived)}, []float64{1})
		}
	}
	if a.waiver.spur < 0 {
		return
	}
	spur, island := &a.system.Case.Branches[a.waiver.spur], a.envelope.island
	labels := make([]int32, a.envelope.islands)
	for i := range labels {
		labels[i] = int32(a.share01("island_label"))
	}
	a.sink.row("label_root", linear.Affine{}, linear.Affine{}, []int32{labels[island[spur.From]]}, []float64{1})
	for _, c := range a.system.corridors {
		if from, to := island[c.From], island[c.To]; from != to {
			apart := unbuilt(c.built[0])
			a.sink.row("label_spread", apart.Times(-1), apart, []int32{labels[from], labels[to]}, []float64{1, -1})
		}
	}
	a.waived = int(labels[island[spur.To]])
	a.unlessWaived(a.flow(spur, linear.Constant(a.waiver.spurMW)), 0, a.waiver.spurMW)
}

func (a *angleState) flow(b *grid.Branch, limitMW linear.Affine) int32 {
	column := int32(a.sink.column("flow", limitMW.Times(-1), limitMW, 0, 0))
	a.flows = append(a.flows, injection{column, int32(b.To), int32(b.From)})
	return column
}

// unlessWaived adds |flow| ≤ limitMW + moreMW·waived.
func (a *angleState) unlessWaived(flow int32, limitMW, moreMW float64) {
	for _, sign := range []float64{1, -1} {
		a.sink.row("waivable_limit", noLowerBound, linear.Constant(limitMW), []int32{flow, int32(a.waived)}, []float64{sign, -moreMW})
	}
}

// voltageLaw adds |flow − b(θ_from − θ_to − shift)| ≤ slackMW.
func (a *angleState) voltageLaw(b *grid.Branch, flow int32, slackMW linear.Affine) {
	from, to := int32(a.angles[b.From]), int32(a.angles[b.To])
	if b.ReactancePU == 0 {
		a.sink.row("equal_angles", linear.Affine{}, linear.Affine{}, []int32{from, to}, []float64{1, -1})
		return
	}
	susceptancePU, shiftMW := 1/(b.ReactancePU*b.Tap), a.system.mwPerRad(b)*radians(b.ShiftDeg)
	a.sink.row("voltage_law", slackMW.Times(-1).Shifted(-shiftMW), slackMW.Shifted(-shiftMW),
		[]int32{flow, from, to}, []float64{1, -susceptancePU, susceptancePU})
}

func (a *angleState) existingFlow() {
	for l := range a.system.Case.Branches {
		if slices.Contains(a.state.lostBranches(), l) {
			continue
		}
		b := &a.system.Case.Branches[l]
		limitMW, moreMW := stateLimitMW(b, a.state), 0.0
		if a.waiver.moreMW != nil {
			moreMW = a.waiver.moreMW[l]
		}
		flow := a.flow(b, linear.Constant(limitMW+moreMW))
		a.voltageLaw(b, flow, linear.Affine{})
		if moreMW > 0 {
			a.unlessWaived(flow, limitMW, moreMW)
		}
	}
}

func (a *angleState) candidateFlow() {
	for k := range a.system.corridors {
		c := &a.system.corridors[k]
		limitMW, boundMW := a.system.corridorLimitsMW(k, a.state, a.envelope, a.waiver)
		for n, v := range c.built {
			if a.state.standing(k, n+1) == a.state.standing(k, n) {
				continue
			}
			flow := a.flow(&c.Branch, linear.Variable(v).Times(boundMW))
			a.voltageLaw(&c.Branch, flow, unbuilt(v).Times(a.envelope.unbuiltMW[k]))
			if limitMW < boundMW {
				a.unlessWaived(flow, limitMW, boundMW-limitMW)
			}
		}
	}
}

func (a *angleState) busBalance(s *supply) {
	index, value := make([][]int32, len(s.fixedMW)), make([][]float64, len(s.fixedMW))
	for _, i := range slices.Concat(s.moving, a.flows) {
		index[i.in], value[i.in] = append(index[i.in], i.column), append(value[i.in], 1)
		if i.out != nowhere {
			index[i.out], value[i.out] = append(index[i.out], i.column), append(value[i.out], -1)
		}
	}
	for bus, fixedMW := range s.fixedMW {
		if len(index[bus]) > 0 || math.Abs(fixedMW) > toleranceMW {
			a.sink.row("power_balance", linear.Constant(-fixedMW), linear.Constant(-fixedMW), index[bus], value[bus])
		}
	}
}
