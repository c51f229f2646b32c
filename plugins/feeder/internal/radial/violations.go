package radial

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/core/flow/ac"
)

// hair is the share by which a limit may be missed: the power flow is no closer.
const hair = 1e-6

// The kinds of violations, besides those of [ac.Kind].
const (
	OverCapacity = "capacity"
	FewFeeders   = "feeders"
	HighSAIFI    = "saifi"
	HighSAIDI    = "saidi"
)

// Violation is a value beyond its limit.
type Violation struct {
	Kind, Scenario string
	// Bus is the index of the bus, or of the one that a span feeds. It is −1 for the whole network.
	Bus          int
	Value, Limit float64
	Unit         string
}

// Excess is the share of the limit by which it is missed.
func (v Violation) Excess() float64 { return math.Abs(v.Value-v.Limit) / max(v.Limit, 1e-9) }

func (m *Model) addViolations(a *Assessment) {
	type key struct {
		kind string
		bus  int
	}
	index := map[key]int{}
	check := func(sign float64, v Violation) {
		if sign*(v.Value-v.Limit) <= hair*v.Limit || math.IsInf(v.Limit, 1) {
			return
		}
		if i, seen := index[key{v.Kind, v.Bus}]; !seen {
			index[key{v.Kind, v.Bus}], a.Violations = len(a.Violations), append(a.Violations, v)
		} else if v.Excess() > a.Violations[i].Excess() {
			a.Violations[i] = v
		}
	}
	flows := m.Flows(a.Network)
	for s, state := range a.States {
		id := m.Scenarios[s].ID
		if state == nil {
			a.Violations = append(a.Violations, Violation{Kind: string(ac.NoSolution), Scenario: id, Bus: -1, Limit: 1})
		}
		for i, b := range a.Network {
			nominalMVA := cmplx.Abs(flows[i].MVA(s))
			if i < m.Substations {
				check(1, Violation{OverCapacity, id, i, nominalMVA, m.Site.Substations[i].CapacityMVA, "MVA"})
			} else {
				check(1, Violation{string(ac.Overload), id, i, m.ampsOf(nominalMVA), m.Rates[b.Conductor].RatingA, "A"})
			}
			if state == nil {
				continue
			}
			check(-1, Violation{string(ac.LowVoltage), id, i, state.VoltagePU[i], m.VMinPU, "pu"})
			check(1, Violation{string(ac.HighVoltage), id, i, state.VoltagePU[i], m.VMaxPU, "pu"})
			if i < m.Substations {
				check(1, Violation{OverCapacity, id, i, cmplx.Abs(state.UnitMVA[i]), m.Site.Substations[i].CapacityMVA, "MVA"})
			} else {
				check(1, Violation{string(ac.Overload), id, i, m.Amps(state, i), m.Rates[b.Conductor].RatingA, "A"})
			}
		}
	}
	check(-1, Violation{FewFeeders, "", -1, float64(len(a.Feeders)), float64(m.MinFeeders), "feeders"})
	if m.MaxSAIFI != nil {
		check(1, Violation{HighSAIFI, "", -1, a.SAIFI, *m.MaxSAIFI, "a year"})
	}
	if m.MaxSAIDIHours != nil {
		check(1, Violation{HighSAIDI, "", -1, a.SAIDIHours, *m.MaxSAIDIHours, "h a year"})
	}
	slices.SortStableFunc(a.Violations, func(v, w Violation) int { return cmp.Compare(w.Excess(), v.Excess()) })
}

// Breaks reports whether there is a violation of one of the kinds.
func (a *Assessment) Breaks(kinds ...string) bool {
	return slices.ContainsFunc(a.Violations, func(v Violation) bool { return slices.Contains(kinds, v.Kind) })
}

// Element is the id of the bus or span that a violation is at, given the buses' names. It is blank for the whole network.
func (m *Model) Element(v Violation, names []string) string {
	switch {
	case v.Bus < 0:
		return ""
	case v.Kind == string(ac.Overload):
		return m.SpanID(v.Bus)
	}
	return names[v.Bus]
}

// Words tells a violation in a sentence.
func (m *Model) Words(v Violation, n Network, names []string) string {
	switch element := m.Element(v, names); v.Kind {
	case string(ac.NoSolution):
		return fmt.Sprintf("In scenario %s the AC power flow has no solution: the voltage collapses.", v.Scenario)
	case string(ac.Overload):
		return fmt.Sprintf("In scenario %s, %s from %s to %s carries %.1f A, and is rated %g A.", v.Scenario, element, names[n[v.Bus].Up], names[v.Bus], v.Value, v.Limit)
	case OverCapacity:
		return fmt.Sprintf("In scenario %s, substation %s carries %.4g MVA, and its capacity is %g MVA.", v.Scenario, element, v.Value, v.Limit)
	case FewFeeders:
		return fmt.Sprintf("min_feeders is %g, and the network has %g.", v.Limit, v.Value)
	case HighSAIFI:
		return fmt.Sprintf("SAIFI is %.4g, and max_saifi is %g.", v.Value, v.Limit)
	case HighSAIDI:
		return fmt.Sprintf("SAIDI is %.4g hours, and max_saidi_hours is %g.", v.Value, v.Limit)
	default:
		return fmt.Sprintf("In scenario %s, the voltage at %s is %.4f pu, and the limit is %g.", v.Scenario, element, v.Value, v.Limit)
	}
}
