package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/prose"
)

const (
	// mostExplained is the number of states that get a finding and shortfalls.
	mostExplained = 5
	// mostNamed is the length at which a list in a sentence is cut.
	mostNamed = 3
)

// failedState is the breaches of one state in one condition.
type failedState struct {
	verdict  *verdict
	state    *state
	breaches []breach
	totalMW  float64
}

// explain adds the findings and the shortfalls.
func (report *Report) explain(ctx context.Context, sys *system, verdicts []verdict) error {
	w := &worker{ctx: ctx}
	defer w.close()
	if !report.Priced && sys.rules.OverloadCost != nil && slices.ContainsFunc(verdicts, verdict.unbalanced) {
		verdicts = imbalancesOnly(verdicts)
		report.Findings = append(report.Findings, "Overloads have a price, but every island must balance:")
	}
	failed := worstStates(verdicts)
	for _, f := range failed[:min(len(failed), mostExplained)] {
		shortfalls, err := w.shortfalls(*f.verdict, f.state)
		if err != nil {
			return err
		}
		// The least total overload may put some on a normal state that is sound by itself.
		if f.state.isNormal() && len(shortfalls) == 0 && len(failed) > 1 && !f.verdict.admissible && !f.verdict.condition.isStored() {
			continue
		}
		report.Shortfalls = append(report.Shortfalls, shortfalls...)
		report.Findings = append(report.Findings, f.describe(shortfalls))
	}
	report.Findings = append(report.Findings, describeMisses(verdicts)...)
	rest := len(failed) - mostExplained
	if slices.ContainsFunc(verdicts, func(v verdict) bool { return v.scan.capped }) {
		report.Findings = append(report.Findings, "More sets of losses may fail than are listed.")
	} else if rest > 0 {
		report.Findings = append(report.Findings, describeRest(rest, report.Priced))
	}
	if report.OverBudget {
		report.Findings = append(report.Findings,
			fmt.Sprintf("The plan costs %s a year, which is over the budget of %s.",
				prose.Decimals(report.Costs.Investment, 2), prose.Decimals(*sys.rules.Budget, 2)))
	}
	report.LPs += w.solved
	return nil
}

func imbalancesOnly(verdicts []verdict) []verdict {
	verdicts = slices.Clone(verdicts)
	for i, v := range verdicts {
		verdicts[i].breaches = slices.DeleteFunc(slices.Clone(v.breaches), func(b breach) bool { return b.kind == overLimit })
	}
	return verdicts
}

func describeRest(outages int, priced bool) string {
	switch {
	case priced && outages == 1:
		return "1 more outage leaves an overload."
	case priced:
		return prose.Decimals(float64(outages), 2) + " more outages leave overloads."
	case outages == 1:
		return "1 more outage is not survived."
	}
	return fmt.Sprintf("%d more outages are not survived.", outages)
}

// worstStates gives each failed state in its worst condition, worst first.
// The normal state leads, since the outages mostly repeat what is wrong with it.
func worstStates(verdicts []verdict) (failed []*failedState) {
	for i := range verdicts {
		byState := map[*state]*failedState{}
		for _, b := range verdicts[i].breaches {
			f := byState[b.state]
			if f == nil {
				f = &failedState{verdict: &verdicts[i], state: b.state}
				byState[b.state], failed = f, append(failed, f)
			}
			f.breaches, f.totalMW = append(f.breaches, b), f.totalMW+b.excessMW
		}
	}
	rank := func(f *failedState) int { return min(f.state.index, 0) }
	slices.SortStableFunc(failed, func(a, b *failedState) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(b.totalMW, a.totalMW))
	})
	// Each condition has its own state for a set of losses.
	type key struct {
		name   string
		listed bool
	}
	seen := map[key]bool{}
	return slices.DeleteFunc(failed, func(f *failedState) bool {
		k := key{f.state.name, f.state.listed}
		repeated := seen[k]
		seen[k] = true
		return repeated
	})
}

// describe reads like: After the loss of B, bus 2 lacks 40 MW; A is the limit. With nothing cut back, A is 40 MW over its limit.
func (f *failedState) describe(shortfalls []Shortfall) string {
	slices.SortStableFunc(f.breaches, func(a, b breach) int { return cmp.Compare(b.excessMW, a.excessMW) })
	if len(shortfalls) == 0 {
		return f.setting() + ", " + describeBreaches(f.breaches) + "."
	}
	text := f.setting() + ", " + describeShortfalls(shortfalls) + "."
	if overloads := slices.DeleteFunc(slices.Clone(f.breaches), func(b breach) bool { return b.kind != overLimit }); len(overloads) > 0 {
		text += " With nothing cut back, " + describeBreaches(overloads) + "."
	}
	return text
}

func (f *failedState) setting() string {
	setting := "After the loss of " + f.state.name
	if f.state.isNormal() {
		setting = "With no outage"
	} else if f.state.listed {
		setting = "After contingency " + f.state.name
	}
	if c := f.verdict.condition; len(c.sys.Conditions) > 1 {
		setting += " in condition " + c.ID
	}
	if f.state.unbound && f.state.maxShedMW > 0 {
		setting += ", beyond the " + megawatts(f.state.maxShedMW) + " that may be shed"
	}
	return setting
}

func describeShortfalls(shortfalls []Shortfall) string {
	var clauses, limits []string
	for _, s := range shortfalls {
		switch {
		case s.ShortMW > 0:
			clauses = append(clauses, "bus "+s.Bus+" lacks "+megawatts(s.ShortMW))
		case len(s.Units) > 0:
			clauses = append(clauses, "bus "+s.Bus+" has a surplus of "+megawatts(s.SurplusMW)+" from the minimum output of "+enumerate(s.Units, "units"))
		default:
			clauses = append(clauses, "bus "+s.Bus+" has a surplus of "+megawatts(s.SurplusMW))
		}
		for _, id := range s.Limits {
			if !slices.Contains(limits, id) {
				limits = append(limits, id)
			}
		}
	}
	return enumerate(clauses, "buses fall short or have a surplus") + describeCause(limits, shortfalls[0])
}

func describeCause(limits []string, worst Shortfall) string {
	switch {
	case len(limits) == 1:
		return "; " + limits[0] + " is the limit"
	case len(limits) > 1:
		return "; " + enumerate(limits, "branches") + " are the limit"
	case worst.ShortMW > 0:
		return "; no connected unit can give more"
	}
	return "; no connected load can take more"
}

func describeBreaches(breaches []breach) string {
	clauses := make([]string, len(breaches))
	for i, b := range breaches {
		mw := megawatts(b.excessMW)
		switch b.kind {
		case overLimit:
			clauses[i] = b.element + " is " + mw + " over its limit"
		case unservedLoad:
			clauses[i] = "bus " + b.element + " lacks " + mw
		case trappedInjection:
			clauses[i] = "bus " + b.element + " has a surplus of " + mw
		case islandShort:
			clauses[i] = "the island of bus " + b.element + " lacks " + mw
		case islandInSurplus:
			clauses[i] = "the island of bus " + b.element + " has a surplus of " + mw
		case stuckAsset:
			clauses[i] = b.element + " would have to move " + mw + " further than it may"
		}
	}
	return enumerate(clauses, "limits are broken")
}

// enumerate reads like: a, b, c and 4 more rest.
func enumerate(items []string, rest string) string {
	if len(items) > mostNamed+1 {
		items = append(items[:mostNamed:mostNamed], fmt.Sprintf("%d more %s", len(items)-mostNamed, rest))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func megawatts(mw float64) string {
	if math.Abs(mw) < 0.1 {
		return strconv.FormatFloat(math.Round(mw*1e4)/1e4, 'f', -1, 64) + " MW"
	}
	return prose.Decimals(mw, 2) + " MW"
}
