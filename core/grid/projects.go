package grid

import (
	"maps"
	"slices"
)

// Name is what a planner calls a candidate: its project, if it has one.
func (k Candidate) Name() string {
	if k.Project != "" {
		return k.Project
	}
	return k.ID
}

// needs gives, for each candidate, the indices of those that it cannot be built without, directly.
func (c *Case) needs() [][]int {
	index, lastOf := map[string]int{}, map[string]int{}
	for i, k := range c.Candidates {
		index[k.ID], lastOf[k.Project] = i, i
	}
	needs := make([][]int, len(c.Candidates))
	for i, k := range c.Candidates {
		if k.Project != "" { // a ring through the project's rows
			needs[i], lastOf[k.Project] = append(needs[i], lastOf[k.Project]), i
		}
		for _, id := range k.Requires {
			if j, known := index[id]; known {
				needs[i] = append(needs[i], j)
			}
		}
	}
	return needs
}

// reached lists, in order, some candidates and all that edges lead to from them.
func reached(edges [][]int, from ...int) []int {
	seen := map[int]bool{}
	for open := slices.Clone(from); len(open) > 0; {
		i := open[len(open)-1]
		if open = open[:len(open)-1]; !seen[i] {
			seen[i], open = true, append(open, edges[i]...)
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// Completed is a plan with what its builds require, the rest of their projects, and every min_count, each
// as late as the rules allow. It can still break a group. From the zero plan it gives the least that any plan builds.
func (c *Case) Completed(plan Plan) Plan {
	needs, builds := c.needs(), c.Dated(plan).Builds()
	for _, s := range c.Stages(Rules{}) {
		standing := s.Plan(summed(builds))
		var wanted []int
		for i, k := range c.Candidates {
			if standing.Count(k.ID) > 0 || k.MinCount > 0 && (s.Year == 0 || k.EarliestYear <= s.Year) {
				wanted = append(wanted, i)
			}
		}
		for _, i := range reached(needs, wanted...) {
			k := c.Candidates[i]
			if lacking := max(k.MinCount, 1) - standing.Count(k.ID); lacking > 0 {
				builds = append(builds, Build{ID: k.ID, Count: lacking, Year: s.Year})
			}
		}
	}
	return summed(builds)
}

// Without is a plan less one candidate, the rest of its project, and whatever requires those.
func (c *Case) Without(plan Plan, id string) Plan {
	neededBy, gone := make([][]int, len(c.Candidates)), map[string]bool{}
	for i, needs := range c.needs() {
		for _, j := range needs {
			neededBy[j] = append(neededBy[j], i)
		}
	}
	if first := slices.IndexFunc(c.Candidates, func(k Candidate) bool { return k.ID == id }); first >= 0 {
		for _, i := range reached(neededBy, first) {
			gone[c.Candidates[i].ID] = true
		}
	}
	return NewPlan(without(plan.builds, func(b Build) bool { return gone[b.ID] })...)
}

// clash finds two of some candidates that are alternatives in a group. Rows of one project count as one.
func (c *Case) clash(among []int) (a, b Candidate, group string) {
	holder := map[string]Candidate{}
	for _, i := range among {
		k := c.Candidates[i]
		for _, group := range k.Groups {
			if first, taken := holder[group]; taken && (k.Project == "" || k.Project != first.Project) && k.ID != first.ID {
				return first, k, group
			}
			holder[group] = k
		}
	}
	return a, b, ""
}
