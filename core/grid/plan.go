package grid

import (
	"maps"
	"slices"
	"strconv"
)

// Plan says how many circuits of each candidate are built. The zero Plan builds
// nothing. A Plan never changes, so it can be shared.
type Plan struct{ counts map[string]int }

// Build is one entry of a plan.
type Build struct {
	ID    string
	Count int
}

// NewPlan makes a plan. Of two builds with one id, the later holds.
func NewPlan(builds ...Build) Plan {
	counts := make(map[string]int, len(builds))
	for _, b := range builds {
		counts[b.ID] = b.Count
	}
	maps.DeleteFunc(counts, func(_ string, count int) bool { return count == 0 })
	return Plan{counts}
}

// Count is the number of circuits of a candidate that the plan builds.
func (p Plan) Count(id string) int { return p.counts[id] }

// With is the plan with one candidate's count changed.
func (p Plan) With(id string, count int) Plan {
	return NewPlan(append(p.Builds(), Build{ID: id, Count: count})...)
}

// Builds lists what is built, sorted by id.
func (p Plan) Builds() []Build {
	builds := make([]Build, 0, len(p.counts))
	for _, id := range slices.Sorted(maps.Keys(p.counts)) {
		builds = append(builds, Build{ID: id, Count: p.counts[id]})
	}
	return builds
}

// Equal reports whether two plans build the same.
func (p Plan) Equal(other Plan) bool { return maps.Equal(p.counts, other.counts) }

// CircuitID names the n-th circuit of a candidate, counting from 1.
func CircuitID(candidate string, n int) string { return candidate + "#" + strconv.Itoa(n) }

// Everything is the plan that builds every circuit of every candidate.
func (c *Case) Everything() Plan {
	builds := make([]Build, len(c.Candidates))
	for i, k := range c.Candidates {
		builds[i] = Build{ID: k.ID, Count: k.MaxCount}
	}
	return NewPlan(builds...)
}

// With is the planned network: a case with no candidates, in which the plan's
// circuits follow the existing branches and units, in the order of the
// candidates. Contingencies still name unbuilt circuits; those are to be ignored.
func (c *Case) With(plan Plan) *Case {
	planned := *c
	planned.Candidates = nil
	planned.Branches = slices.Clip(c.Branches)
	planned.Units = slices.Clip(c.Units)
	for _, k := range c.Candidates {
		for n := 1; n <= plan.Count(k.ID); n++ {
			if k.Branch != nil {
				circuit := *k.Branch
				circuit.ID, circuit.Built = CircuitID(k.ID, n), true
				planned.Branches = append(planned.Branches, circuit)
			} else {
				unit := *k.Unit
				unit.ID, unit.Built = CircuitID(k.ID, n), true
				planned.Units = append(planned.Units, unit)
			}
		}
	}
	return &planned
}
