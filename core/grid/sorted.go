package grid

import (
	"cmp"
	"slices"

	"github.com/gridwright/gridwright/core/prose"
)

// mostFaults keeps the report of a thoroughly wrong file to about a screen.
const mostFaults = 50

// Sorted is the faults by file and line. Past the first 50, one last entry counts the rest.
func (faults Faults) Sorted() Faults {
	sorted := slices.Clone(faults)
	slices.SortStableFunc(sorted, func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.Source.File, b.Source.File), cmp.Compare(a.Source.Line, b.Source.Line))
	})
	if rest := len(sorted) - mostFaults; rest > 0 {
		sorted = append(sorted[:mostFaults], Fault{Problem: "and " + prose.Count(rest, "more fault", "more faults")})
	}
	return sorted
}
