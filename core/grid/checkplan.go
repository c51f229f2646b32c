package grid

import "fmt"

// CheckPlan reports whether the plan builds only the case's candidates, each
// within its count. The error is a [Faults] in which each Value is an id of the plan.
func (c *Case) CheckPlan(plan Plan) error {
	maxCounts := make(map[string]int, len(c.Candidates))
	for _, k := range c.Candidates {
		maxCounts[k.ID] = k.MaxCount
	}
	var faults Faults
	for _, b := range plan.Builds() {
		switch maxCount, known := maxCounts[b.ID]; {
		case !known:
			faults = append(faults, Fault{
				Value: b.ID, Problem: "is not a candidate that this case can build", Remedy: "correct the id" + hint(faults, b.ID, maxCounts),
			})
		case b.Count < 0 || b.Count > maxCount:
			faults = append(faults, Fault{
				Value: b.ID, Problem: fmt.Sprintf("has a count of %d", b.Count), Remedy: fmt.Sprintf("give 0 to %d, its max_count", maxCount),
			})
		}
	}
	return faults.Err()
}
