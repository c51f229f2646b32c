package explain

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// omission is a plan with one thing left out: a whole project, or the last circuit of a candidate outside one.
type omission struct {
	// name is the thing's, and count the circuits of it that the plan builds. A project counts as 1.
	name  string
	count int
	// ids are the thing's candidates, and replaced the existing elements that come back without it.
	ids, replaced []string
	// dependants names the other things that require it, and so go with it.
	dependants []string
	// isRequired tells that no plan may leave it out, by a min_count.
	isRequired bool
	// supplies tells that a unit or a store goes.
	supplies bool
	rest     grid.Plan
}

// omissions follows the case's order.
func omissions(c *grid.Case, plan grid.Plan) (all []omission) {
	required := c.Completed(grid.Plan{})
	built := slices.DeleteFunc(slices.Clone(c.Candidates), func(k grid.Candidate) bool { return plan.Count(k.ID) == 0 })
	for _, k := range built {
		if slices.ContainsFunc(all, func(o omission) bool { return slices.Contains(o.ids, k.ID) }) {
			continue
		}
		o := omission{name: k.Name(), count: 1, rest: c.Without(plan, k.ID)}
		if n := plan.Count(k.ID); n > 1 && k.Project == "" {
			o.count, o.rest = n, plan.With(k.ID, n-1)
		}
		for _, other := range built {
			left := o.rest.Count(other.ID)
			switch {
			case left == plan.Count(other.ID):
				continue
			case other.ID == k.ID || k.Project != "" && other.Project == k.Project:
				o.ids = append(o.ids, other.ID)
			case !slices.Contains(o.dependants, other.Name()):
				o.dependants = append(o.dependants, other.Name())
			}
			o.supplies = o.supplies || other.Unit != nil
			if o.isRequired = o.isRequired || left < required.Count(other.ID); left == 0 {
				o.replaced = append(o.replaced, other.Replaces...)
			}
		}
		all = append(all, o)
	}
	return all
}
