package flow

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/unitlimits"
)

func (a *analysis) warn(format string, args ...any) {
	a.report.Warnings = append(a.report.Warnings, fmt.Sprintf(format, args...))
}

func (a *analysis) warnOfDispatch() {
	isSet := func(u grid.Unit) bool { return u.StoredMW != 0 }
	switch {
	case a.shares():
		a.warnOfUnitLimits()
	case len(a.c.Units) > 1 && !slices.ContainsFunc(a.c.Units, isSet):
		a.warn("no unit has a stored output (p_mw), so one bus in each island supplies all its load; --set dispatch=stored shares it among the units")
	case a.Rules.Dispatch == "" && a.c.DefaultDispatch() == grid.DispatchStored:
		a.warnOfMismatch()
	}
}

// warnOfMismatch tells that the check of a plan sees other flows, if some island's mismatch is large enough to show
// or an outage makes one.
func (a *analysis) warnOfMismatch() {
	const leastShare = 1e-3 // of the island's load
	sharers := make([]bool, len(a.intact.parts))
	for _, u := range a.units {
		i := a.intact.partOf[u.bus]
		sharers[i] = sharers[i] || u.maxMW > 0 && u.bus != a.intact.parts[i].Reference
	}
	for i, p := range a.intact.parts {
		if sharers[i] && math.Abs(p.MismatchMW) > leastShare*math.Abs(p.LoadMW)+toleranceMW {
			a.warn("bus %s takes up a mismatch of %.6g MW, which check and solve share among the units; use --set dispatch=stored to see their flows",
				a.c.Buses[p.Reference].ID, p.MismatchMW)
			return
		}
	}
	if id, found := a.lossOfOutput(); found {
		a.warn("after outage %s one bus makes up for the lost output, which check and solve share among the units that are left; "+
			"use --set dispatch=stored to see their flows", id)
	}
}

// lossOfOutput finds an outage that loses a unit with a stored output.
func (a *analysis) lossOfOutput() (id string, found bool) {
	if !a.Rules.BranchesFail() && !a.Rules.UnitsFail() {
		return "", false
	}
	for _, e := range append(a.injectionOutages(), a.contingencies()...) {
		if slices.ContainsFunc(e.lost.units, func(g int) bool { return a.c.Units[g].StoredMW != 0 }) {
			return e.id, true
		}
	}
	return "", false
}

func (a *analysis) warnOfUnitLimits() {
	outputMW := make([]float64, len(a.units))
	for g, u := range a.units {
		outputMW[g] = a.intact.parts[a.intact.partOf[u.bus]].pool.outputMW(u)
	}
	if warning, _ := unitlimits.Passed(a.c.Units, a.c.Conditions[a.Condition], outputMW); warning != "" {
		a.warn("%s", warning)
	}
}

// warnOfIslands names all that is left out because its island has no supply.
func (a *analysis) warnOfIslands() {
	s := &a.intact
	buses, idle := make([][]string, len(s.parts)), make([]bool, len(s.parts))
	for bus, i := range s.partOf {
		if s.parts[i].dead {
			buses[i] = append(buses[i], a.c.Buses[bus].ID)
			idle[i] = idle[i] || a.loadMW[bus] < 0 || a.storedMW[bus] != 0
		}
	}
	for i, p := range s.parts {
		const cause = "has no reference bus and no running unit"
		if p.UnservedMW > 0 {
			a.warn("the island of bus %s %s: %.6g MW of load is unserved", listed(buses[i]), cause, p.UnservedMW)
		}
		if idle[i] {
			a.warn("the island of bus %s %s: its negative load and stored output are left out", listed(buses[i]), cause)
		}
	}
	for _, link := range a.c.Links {
		if link.StoredMW != 0 && !s.carries(link) {
			a.warn("link %s ends in an island with no supply: it carries nothing, not its stored %.6g MW", link.ID, link.StoredMW)
		}
	}
}
