package grid

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
)

// Plan says how many circuits of each candidate are built, and when. The zero Plan builds
// nothing. A Plan never changes, so it can be shared.
type Plan struct {
	builds []Build // sorted by id, then year
	counts map[string]int
}

// Build is one entry of a plan.
type Build struct {
	ID    string
	Count int
	// Year is when these circuits are added. With 0 they stand from the first year in which they can.
	Year int
}

// NewPlan makes a plan. Of two builds with one id and year, the later holds.
func NewPlan(builds ...Build) Plan {
	order := func(a, b Build) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Year, b.Year)) }
	builds = slices.Clone(builds)
	slices.Reverse(builds)
	slices.SortStableFunc(builds, order)
	builds = slices.CompactFunc(builds, func(a, b Build) bool { return order(a, b) == 0 })
	p := Plan{slices.DeleteFunc(builds, func(b Build) bool { return b.Count == 0 }), map[string]int{}}
	for _, b := range p.builds {
		p.counts[b.ID] += b.Count
	}
	return p
}

// summed is the plan in which builds with one id and year add up.
func summed(builds []Build) Plan {
	totals := map[Build]int{}
	for _, b := range builds {
		totals[Build{ID: b.ID, Year: b.Year}] += b.Count
	}
	builds = slices.Collect(maps.Keys(totals))
	for i, b := range builds {
		builds[i].Count = totals[b]
	}
	return NewPlan(builds...)
}

// Count is the number of circuits of a candidate that the plan builds, in all years.
func (p Plan) Count(id string) int { return p.counts[id] }

// With is the plan with one candidate's count changed. The latest circuits go first, and new ones have no year.
func (p Plan) With(id string, count int) Plan {
	builds := p.Builds()
	for i := range builds {
		if b := &builds[i]; b.ID == id {
			b.Count = max(min(b.Count, count), 0)
			count -= b.Count
		}
	}
	return summed(append(builds, Build{ID: id, Count: count}))
}

// Plus is the plan with one more circuit of a candidate, added in a year or with none.
func (p Plan) Plus(id string, year int) Plan { return summed(append(p.Builds(), Build{id, 1, year})) }

// Builds lists what is built, sorted by id and then year.
func (p Plan) Builds() []Build { return append(make([]Build, 0, len(p.builds)), p.builds...) }

// Equal reports whether two plans build the same, in the same years.
func (p Plan) Equal(other Plan) bool { return slices.Equal(p.builds, other.builds) }

// CircuitID names the n-th circuit of a candidate, counting from 1.
func CircuitID(candidate string, n int) string { return candidate + "#" + strconv.Itoa(n) }

// Everything is the plan that builds every circuit of every candidate, whatever the project rules say.
func (c *Case) Everything() Plan {
	builds := make([]Build, len(c.Candidates))
	for i, k := range c.Candidates {
		builds[i] = Build{ID: k.ID, Count: k.MaxCount}
	}
	return NewPlan(builds...)
}
