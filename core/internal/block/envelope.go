package block

import (
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// envelope holds bounds that every plan's flows meet in a state, whatever the condition.
type envelope struct {
	// island numbers the parts of the existing network that the state leaves.
	island  []int32
	islands int
	// pushMW bounds b·|θ_from − θ_to| on any branch of positive reactance.
	pushMW float64
	// negativeMW bounds the flow on the existing branches of negative reactance that have no limit.
	negativeMW map[int]float64
	// unbuiltMW is each corridor's M: a bound on what one circuit would carry.
	unbuiltMW []float64
}

func (s *stage) envelope(state *State) (*envelope, error) {
	key := "normal"
	if state != nil {
		key = keyOf(state.branches)
	}
	return s.envelopes.get(key, func() (*envelope, error) {
		e := &envelope{}
		e.island, e.islands = s.islands(state.lostBranches())
		if s.builds == 0 {
			e.pushMW = math.Inf(1)
			return e, nil
		}
		if err := s.boundPush(e, state); err != nil {
			return nil, err
		}
		s.boundUnbuilt(e, state)
		return e, nil
	})
}

// boundPush rests on this: over positive reactances power runs downhill in
// angle, so it never circles, and no branch carries more than all injections
// together. Phase shifts and branches of negative reactance count as injections.
func (s *stage) boundPush(e *envelope, state *State) error {
	e.pushMW = s.mostTransferMW
	count := func(b *grid.Branch, circuits int) {
		if b.ReactancePU < 0 {
			e.pushMW += float64(circuits) * s.loosestLimitMW(b, state)
		} else if b.ShiftDeg != 0 {
			e.pushMW += float64(circuits) * math.Abs(s.mwPerRad(b)*radians(b.ShiftDeg))
		}
	}
	var unlimited []int
	for l := range s.Case.Branches {
		if b := &s.Case.Branches[l]; b.ReactancePU >= 0 || !math.IsInf(s.loosestLimitMW(b, state), 1) {
			count(b, 1)
		} else if !slices.Contains(state.lostBranches(), l) {
			unlimited = append(unlimited, l)
		}
	}
	for k := range s.corridors {
		count(&s.corridors[k].Branch, len(s.corridors[k].built))
	}
	if len(unlimited) == 0 && len(state.lostBranches()) == 0 {
		return nil
	}
	if err := s.boundNegative(e, state, unlimited); err != nil || state == nil {
		return err
	}
	// Where the state is waived, the flows are the normal state's.
	normal, err := s.envelope(nil)
	if err != nil {
		return err
	}
	e.pushMW = max(e.pushMW, normal.pushMW)
	for l, mostMW := range e.negativeMW {
		e.negativeMW[l] = max(mostMW, s.mostExistingMW(normal, l, nil))
	}
	return nil
}

// boundNegative bounds unlimited branches of negative reactance by their shift
// factors in the existing network, to which candidates' flows are injections.
// An unlimited candidate's flow is bounded by pushMW in turn, which closes only if that loop's gain is below 1.
func (s *stage) boundNegative(e *envelope, state *State, unlimited []int) error {
	if len(unlimited) == 0 {
		return nil
	}
	network, err := flow.New(s.Case, state.lostBranches()...)
	if err != nil {
		return err
	}
	factors, circlingMW := make([]float64, len(s.Case.Buses)), make([]float64, len(s.Case.Branches))
	network.Solve(factors, nil, circlingMW)
	fixedMW, gains := make([]float64, len(unlimited)), make([]float64, len(unlimited))
	totalGain := 0.0
	for n, l := range unlimited {
		network.ShiftFactors(l, factors)
		fixedMW[n] = math.Abs(circlingMW[l]) + (slices.Max(factors)-slices.Min(factors))*s.mostTransferMW
		for _, k := range s.corridors {
			effect, circuits := math.Abs(factors[k.From]-factors[k.To]), float64(len(k.built))
			if limitMW := s.loosestLimitMW(&k.Branch, state); math.IsInf(limitMW, 1) {
				gains[n] += effect
				fixedMW[n] += effect * circuits * math.Abs(k.mwPerRad*k.shiftRad)
			} else {
				fixedMW[n] += effect * circuits * limitMW
			}
		}
		e.pushMW += fixedMW[n]
		totalGain += gains[n]
	}
	closes := totalGain < 1 && !math.IsInf(e.pushMW, 0) && !math.IsNaN(e.pushMW)
	if e.pushMW /= 1 - totalGain; !closes {
		e.pushMW = math.Inf(1)
	}
	e.negativeMW = map[int]float64{}
	for n, l := range unlimited {
		e.negativeMW[l] = math.Inf(1)
		if closes {
			e.negativeMW[l] = fixedMW[n] + gains[n]*e.pushMW
		}
	}
	return nil
}

// mostExistingMW bounds the flow on an existing branch.
func (s *stage) mostExistingMW(e *envelope, branch int, state *State) float64 {
	b := &s.Case.Branches[branch]
	if b.ReactancePU < 0 {
		if mostMW, derived := e.negativeMW[branch]; derived {
			return mostMW
		}
	}
	return s.mostFlowMW(e, b, s.loosestLimitMW(b, state))
}

// mostFlowMW bounds the flow on a branch that is in service.
func (s *stage) mostFlowMW(e *envelope, b *grid.Branch, limitMW float64) float64 {
	switch {
	case b.ReactancePU < 0:
		return limitMW
	case b.ShiftDeg == 0:
		return min(limitMW, e.pushMW)
	}
	return min(limitMW, e.pushMW+math.Abs(s.mwPerRad(b)*radians(b.ShiftDeg)))
}

// spanRad bounds the angle across a branch that is in service.
func (s *stage) spanRad(e *envelope, b *grid.Branch, limitMW float64) float64 {
	if b.ReactancePU == 0 {
		return 0
	}
	return s.mostFlowMW(e, b, limitMW)/math.Abs(s.mwPerRad(b)) + math.Abs(radians(b.ShiftDeg))
}

// boundUnbuilt takes each corridor's M from the angles that can add up along a path between its ends.
func (s *stage) boundUnbuilt(e *envelope, state *State) {
	spanRad := make([]float64, len(s.Case.Branches))
	for l := range spanRad {
		spanRad[l] = s.spanRad(e, &s.Case.Branches[l], s.mostExistingMW(e, l, state))
	}
	for _, l := range state.lostBranches() {
		spanRad[l] = math.Inf(1)
	}
	paths := s.newPaths(e, state, spanRad)
	e.unbuiltMW = make([]float64, len(s.corridors))
	for k, c := range s.corridors {
		e.unbuiltMW[k] = math.Abs(c.mwPerRad) * (paths.widestRad(c.From, c.To) + math.Abs(c.shiftRad))
	}
}

// ErrUnbounded says that some flow has no bound over all plans, as can happen beside a link or a negative
// reactance with no rating. Only a block for one plan can then be written.
var ErrUnbounded = errors.New("a flow has no bound")
