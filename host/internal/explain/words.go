package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/prose"
)

const mostNamed = 8

// period is how a case's sums are meant: by the year or, in a case with years, as present values.
type period struct {
	unit, words string
	// yearly goes with an energy.
	yearly string
}

func periodOf(c *grid.Case) period {
	if len(c.Years) > 0 {
		return period{"money", "in present value", "in an average year"}
	}
	return period{"money/year", "a year", "a year"}
}

// describe reads like: a, b ×2 and c in 2035.
func describe(plan grid.Plan) string {
	var names []string
	for _, b := range plan.Builds() {
		if b.Count > 1 {
			b.ID += fmt.Sprintf(" ×%d", b.Count)
		}
		if b.Year != 0 {
			b.ID += fmt.Sprintf(" in %d", b.Year)
		}
		names = append(names, b.ID)
	}
	if len(names) == 0 {
		return "nothing"
	}
	return prose.List(names, mostNamed)
}

// planCell reads like a=1;b=2, or with years a=1@2030;a=1@2035.
func planCell(plan grid.Plan) string {
	var entries []string
	for _, b := range plan.Builds() {
		entry := b.ID + "=" + strconv.Itoa(b.Count)
		if b.Year != 0 {
			entry += "@" + strconv.Itoa(b.Year)
		}
		entries = append(entries, entry)
	}
	return strings.Join(entries, ";")
}

// change reads like: drops a and 1 of b; adds c ×2 and 1 more d; builds e in 2030 instead.
func change(from, to grid.Plan) string {
	var dropped, added, moved []string
	for _, b := range totals(from) {
		if left := to.Count(b.ID); left == 0 {
			dropped = append(dropped, describe(grid.NewPlan(b)))
		} else if left < b.Count {
			dropped = append(dropped, fmt.Sprintf("%d of %s", b.Count-left, b.ID))
		}
	}
	for _, b := range totals(to) {
		before, after := only(from, b.ID), only(to, b.ID)
		switch more := b.Count - from.Count(b.ID); {
		case before == nil:
			added = append(added, describe(grid.NewPlan(after...)))
		case more > 0:
			added = append(added, fmt.Sprintf("%d more %s", more, b.ID))
		case more == 0 && !slices.Equal(before, after):
			moved = append(moved, describe(grid.NewPlan(after...)))
		}
	}
	var clauses []string
	for i, names := range [][]string{dropped, added, moved} {
		if len(names) > 0 {
			clauses = append(clauses, fmt.Sprintf([]string{"drops %s", "adds %s", "builds %s instead"}[i], prose.List(names, mostNamed)))
		}
	}
	return strings.Join(clauses, "; ")
}

// energy has decimals only where they matter.
func energy(mwh float64) string {
	if mwh >= 100 {
		return prose.Grouped(mwh, 0)
	}
	return prose.Quantity(mwh)
}

// totals has one build for each candidate, with no year.
func totals(plan grid.Plan) []grid.Build {
	builds := plan.Builds()
	for i, b := range builds {
		builds[i] = grid.Build{ID: b.ID, Count: plan.Count(b.ID)}
	}
	return slices.Compact(builds)
}

func only(plan grid.Plan, id string) (builds []grid.Build) {
	for _, b := range plan.Builds() {
		if b.ID == id {
			builds = append(builds, b)
		}
	}
	return builds
}

func blankIfZero[T int | float64](number T) any {
	if number == 0 {
		return nil
	}
	return number
}
