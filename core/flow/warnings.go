package flow

import (
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

func (a *analysis) warn(format string, args ...any) {
	a.report.Warnings = append(a.report.Warnings, fmt.Sprintf(format, args...))
}

func (a *analysis) warnOfDispatch() {
	isSet := func(u grid.Unit) bool { return u.StoredMW != 0 }
	if len(a.c.Units) > 1 && !slices.ContainsFunc(a.c.Units, isSet) {
		a.warn("no unit has a stored output (p_mw), so one bus in each island supplies all its load")
	}
	shuntMW := 0.0
	for _, b := range a.c.Buses {
		shuntMW += b.ShuntMW
	}
	if shuntMW != 0 {
		a.warn("the load includes %.6g MW drawn by shunt conductance", shuntMW)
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
