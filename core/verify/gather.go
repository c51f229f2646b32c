package verify

import (
	"cmp"
	"slices"

	"github.com/gridwright/gridwright/core/internal/unitlimits"
)

func (report *Report) gather(verdicts []verdict) {
	for _, v := range verdicts {
		report.Unmonitored = append(report.Unmonitored, v.unmonitored...)
		report.Violations = slices.Grow(report.Violations, len(v.breaches))
		for _, b := range v.breaches {
			report.Violations = append(report.Violations, Violation{v.condition.ID, b.state.name, b.element, b.excessMW})
		}
		for _, m := range v.missed {
			report.Violations = append(report.Violations, Violation{v.condition.ID, "", m.element, m.amount})
		}
	}
	report.Violations, report.Unmonitored = worstFirst(report.Violations), worstFirst(report.Unmonitored)
	report.Priced = allAdmissible(verdicts)
	report.Admissible = report.Priced && !report.OverBudget
	report.Secure = report.Admissible && len(report.Violations) == 0
}

// worstFirst keeps the order of equals. It sorts keys, since a stable sort of a million rows takes seconds.
func worstFirst(violations []Violation) []Violation {
	type key struct {
		excessMW float64
		row      int
	}
	keys := make([]key, len(violations))
	for row, v := range violations {
		keys[row] = key{v.ExcessMW, row}
	}
	slices.SortFunc(keys, func(a, b key) int { return cmp.Or(cmp.Compare(b.excessMW, a.excessMW), a.row-b.row) })
	sorted := slices.Grow([]Violation(nil), len(keys))
	for _, k := range keys {
		sorted = append(sorted, violations[k.row])
	}
	return sorted
}

func (report *Report) price(sys *system, verdicts []verdict, allowed allowances) {
	if !report.Priced {
		return
	}
	report.Costs.Overload = sys.overloadCost(allowed)
	overloadMW := sys.allowancesByID(allowed)
	for _, v := range verdicts {
		running, shedding := v.point.perHour()
		hours := v.condition.WeightHours()
		report.Costs.Operation += hours * running
		report.Costs.Shedding += hours * shedding
		report.add(hours, v.point.energy())
		d := v.point.dispatch()
		d.OverloadMW = overloadMW
		report.Dispatch = append(report.Dispatch, d)
	}
}

// warnOfUnitLimits tells of the condition in which a stored dispatch takes its units furthest out of their ranges.
func (report *Report) warnOfUnitLimits(sys *system, verdicts []verdict) {
	if !sys.stored {
		return
	}
	worstMW := 0.0
	for _, v := range verdicts {
		warning, mw := unitlimits.Passed(sys.Units, v.condition.Condition, v.point.outputMW)
		if len(verdicts) > 1 {
			warning += ", in condition " + v.condition.ID
		}
		if mw > worstMW {
			worstMW, report.Warnings = mw, []string{warning}
		}
	}
}
