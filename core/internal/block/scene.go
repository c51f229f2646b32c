package block

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// scene is what a state's supply and its network both need to know.
//
// A state can be waived in some plans: as a whole, if it is the loss of a spur that nothing
// backs up or of circuits that are not built; or in the islands that it cuts off.
// What is waived is allowed to run on as in the normal state, which every feasible plan can do.
type scene struct {
	during   int // the condition
	limits   *lineLimits
	state    *State
	envelope *envelope // nil where the plan is fixed
	parts    *partition
	// waived can leave 0 only in plans where the whole state does not apply.
	waived quantity
	// cutOff, where not nil, is 1 for each part that is cut off, and anyCutOff can leave 0 only if one is.
	cutOff    []quantity
	anyCutOff quantity
	// standIns are the injections that take the place of what was lost, where that is waived.
	standIns []injection
	// moreMW, where not nil, is how much more than its emergency limit each existing branch may carry in the normal state.
	moreMW []float64
}

// newScene returns nil for a state that applies in no plan.
func (m *Model) newScene(condition int, state *State) (sc *scene, err error) {
	s := m.system
	if state != nil && state.void {
		return nil, nil
	}
	sc = &scene{during: condition, limits: s.limits[s.Case.Conditions[condition].Changes], state: state}
	var island []int32
	var islands int
	switch {
	case m.fixed == nil:
		if sc.envelope, err = s.envelope(state); err != nil {
			return nil, err
		}
		if slices.Contains(sc.envelope.unbuiltMW, math.Inf(1)) {
			return nil, ErrUnbounded
		}
		island, islands = sc.envelope.island, sc.envelope.islands
	case s.stored() || state != nil && state.Split == CutsOff:
		island, islands = s.islands(state.lostBranches())
	default:
		return sc, nil
	}
	sc.parts = m.partition(state, island, islands)
	if len(sc.parts.joins) > 0 && math.IsInf(s.mostTransferMW, 1) && (s.stored() || state != nil && state.Split == CutsOff) {
		return nil, ErrUnbounded
	}
	if state == nil {
		return sc, nil
	}
	if state.Split == CutsOff {
		err = m.cutOffIslands(sc, island, islands)
	}
	if state.Split == Waives && m.fixed == nil {
		if applies, err := m.waiveSpur(sc); err != nil || !applies {
			return nil, err
		}
	}
	// Unless an emergency limit is the lower one, the normal flows need no more than the stand-ins.
	if err == nil && s.lowEmergency && m.fixed == nil {
		if m.waiveUnbuilt(sc); sc.waivable() && s.builds > 0 {
			sc.moreMW, err = s.moreMW(sc.limits)
		}
	}
	return sc, err
}

func (sc *scene) waivable() bool { return sc.waived != constant(0) || sc.cutOff != nil }

// excuse can leave 0 only where nothing is asked of a bus and its branches.
func (sc *scene) excuse(bus int) quantity {
	if sc.cutOff != nil {
		return sc.cutOff[sc.parts.of[bus]]
	}
	return sc.waived
}

// waiveSpur labels each part in [0, 1], with 0 at one end of the lost branch and equal
// labels in an island. So the other end's label is 0 wherever the branch is backed up.
func (m *Model) waiveSpur(sc *scene) (applies bool, err error) {
	spur := m.system.lostLines(sc.state)[0]
	from, to := sc.parts.of[spur.From], sc.parts.of[spur.To]
	group, _ := sc.parts.groups()
	if from == to || group[from] != group[to] {
		return from == to, nil
	}
	labels := make([]quantity, sc.parts.count)
	for part := range labels {
		if group[part] == group[from] && int32(part) != from {
			labels[part] = m.share01("island_label")
		}
	}
	m.equalInIslands("island_label", sc.parts, labels, 1)
	sc.waived = labels[to]
	// All power that crosses a bridge is injected on one side of it.
	mostMW := min(m.system.loosestLimitMW(spur, nil), m.system.mostTransferMW)
	if math.IsInf(mostMW, 1) {
		return false, ErrUnbounded
	}
	sc.standIns = append(sc.standIns, injection{int32(m.gated("spur_flow", mostMW, sc.waived).column), int32(spur.To), int32(spur.From)})
	return true, nil
}

// waiveUnbuilt waives a state that loses only candidates, or what they replace, in the plans that have none of them.
func (m *Model) waiveUnbuilt(sc *scene) {
	if len(sc.state.branches) > 0 {
		return
	}
	var built []linear.Affine
	for _, i := range sc.state.sources {
		if built = append(built, m.system.sources[i].built); built[len(built)-1].IsConstant() {
			return
		}
	}
	for _, lost := range sc.state.circuits {
		built = append(built, linear.Variable(m.system.corridors[lost.index].built[lost.circuit-1]))
	}
	asSpur := sc.waived
	sc.waived = m.share01("waived")
	for _, b := range built {
		m.constrain("waived_if_unbuilt", noLowerBound, b.Times(-1).Shifted(1), sc.waived, asSpur.times(-1))
	}
}

func (s *stage) moreMW(limits *lineLimits) ([]float64, error) {
	normal, err := s.envelope(nil)
	if err != nil {
		return nil, err
	}
	moreMW := make([]float64, len(s.Case.Branches))
	for l := range moreMW {
		if limits.emergencyMW[l] < limits.normalMW[l] {
			moreMW[l] = max(min(limits.normalMW[l], s.mostExistingMW(normal, l, nil))-limits.emergencyMW[l], 0)
			if math.IsInf(moreMW[l], 1) {
				return nil, ErrUnbounded
			}
		}
	}
	return moreMW, nil
}
