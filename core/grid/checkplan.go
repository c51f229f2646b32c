package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// CheckPlan reports whether a plan can be built: it passes [Case.CheckBuilds], and keeps the project
// rules in every year. The error is a [Faults] in which each Value is a candidate's id.
func (c *Case) CheckPlan(plan Plan) error {
	if err := c.CheckBuilds(plan); err != nil {
		return err
	}
	for _, s := range c.Stages(Rules{}) {
		faults := s.Case.ruleFaults(s.Plan(plan))
		for i := range faults {
			if s.Year != 0 {
				faults[i].Problem += ", in " + strconv.Itoa(s.Year)
			}
		}
		if len(faults) > 0 {
			return faults
		}
	}
	return nil
}

// CheckBuilds reports whether a plan builds only the case's candidates, each within its count and
// in a year in which it can. The error is a [Faults] in which each Value is an id of the plan.
func (c *Case) CheckBuilds(plan Plan) error {
	byID := make(map[string]*Candidate, len(c.Candidates))
	for i, k := range c.Candidates {
		byID[k.ID] = &c.Candidates[i]
	}
	var faults Faults
	for _, b := range plan.builds {
		f := Fault{Value: b.ID}
		switch k := byID[b.ID]; {
		case k == nil:
			f.Problem, f.Remedy = "is not a candidate that this case can build", "correct the id"+hint(faults, b.ID, byID)
		case b.Count < 0:
			f.Problem, f.Remedy = fmt.Sprintf("has a count of %d", b.Count), fmt.Sprintf("give 0 to %d, its max_count", k.MaxCount)
		case plan.Count(b.ID) > k.MaxCount:
			f.Problem, f.Remedy = fmt.Sprintf("has a count of %d", plan.Count(b.ID)), fmt.Sprintf("give 0 to %d, its max_count", k.MaxCount)
		default:
			f.Problem, f.Remedy = c.yearProblem(*k, b.Year)
		}
		if f.Problem != "" {
			faults = append(faults, f)
		}
	}
	return slices.Compact(faults).Err()
}

func (c *Case) yearProblem(k Candidate, year int) (problem, remedy string) {
	first := c.firstYear(k)
	switch {
	case year == 0 && (first != 0 || len(c.Years) == 0):
		return "", ""
	case len(c.Years) == 0:
		return fmt.Sprintf("is built in %d, but the case has no years", year), "clear the year, or give conditions.csv a column year"
	case first == 0:
		return fmt.Sprintf("cannot be built before %d, which is after the case's last year", k.EarliestYear), "leave it out"
	case !slices.ContainsFunc(c.Years, func(y Year) bool { return y.Year == year }):
		return fmt.Sprintf("is built in %d, which is not one of the case's years", year), "choose from " + c.listYears()
	case year < first:
		return fmt.Sprintf("is built in %d, but it or what it needs has an earliest_year of %d", year, k.EarliestYear), fmt.Sprintf("give %d or later", first)
	}
	return "", ""
}

func (c *Case) listYears() string {
	years := make([]string, len(c.Years))
	for n, y := range c.Years {
		years[n] = strconv.Itoa(y.Year)
	}
	return strings.Join(years, ", ")
}

// ruleFaults tests what stands in one year.
func (c *Case) ruleFaults(plan Plan) (faults Faults) {
	var built []int
	for i, needs := range c.needs() {
		k := c.Candidates[i]
		if count := plan.Count(k.ID); count < k.MinCount {
			faults = append(faults, Fault{Value: k.ID, Problem: fmt.Sprintf("has a count of %d, below its min_count", count), Remedy: fmt.Sprintf("give at least %d", k.MinCount)})
		} else if count == 0 {
			continue
		}
		built = append(built, i)
		for _, j := range needs {
			switch other := c.Candidates[j]; {
			case plan.Count(k.ID) == 0 || plan.Count(other.ID) > 0:
			case k.Project != "" && k.Project == other.Project:
				faults = append(faults, Fault{Value: k.ID, Problem: "is built without " + strconv.Quote(other.ID) + " of the same project " + strconv.Quote(k.Project), Remedy: "build both or neither"})
			default:
				faults = append(faults, Fault{Value: k.ID, Problem: "is built without " + strconv.Quote(other.ID) + ", which it requires", Remedy: "build that too, no later"})
			}
		}
	}
	if a, b, group := c.clash(built); group != "" && len(faults) == 0 {
		faults = append(faults, Fault{Value: b.ID, Problem: "is built beside " + strconv.Quote(a.ID) + " of the same group " + strconv.Quote(group), Remedy: "build at most one of them"})
	}
	return faults
}
