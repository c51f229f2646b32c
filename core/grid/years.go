package grid

import (
	"cmp"
	"math"
	"slices"
)

// Year is one of the years that a case's conditions list.
type Year struct {
	Year int
	// Absent holds the ids of the existing elements that are retired by then, or not yet in service.
	Absent map[string]bool
	// These stand in for the rules' own in this year, where they are set.
	Budget, CarbonPrice, CarbonCapT, MinRenewableShare *float64
}

// Stage is one year of a case, as a problem of its own. A case without years has one stage.
type Stage struct {
	// Year is 0 in a case without years.
	Year int
	// Span is the number of years that it stands for, and Weight the present value of paying 1 in each of them.
	Span   int
	Weight float64
	// Case has only the conditions, the existing elements and the candidates of that year. Its contingencies may name others.
	Case  *Case
	Rules Rules
	// Conditions gives the index, in the whole case, of each of Case's.
	Conditions []int
}

// Stages lists a case's years in order.
func (c *Case) Stages(r Rules) []Stage {
	if len(c.Years) == 0 {
		s := Stage{Span: 1, Weight: 1, Case: c, Rules: r, Conditions: make([]int, len(c.Conditions))}
		for i := range s.Conditions {
			s.Conditions[i] = i
		}
		return []Stage{s}
	}
	stages := make([]Stage, len(c.Years))
	for n, y := range c.Years {
		s := Stage{Year: y.Year, Rules: r.in(y)}
		s.Span, s.Weight = r.weigh(c.Years, n)
		s.Case, s.Conditions = c.in(y)
		stages[n] = s
	}
	return stages
}

func (r Rules) weigh(years []Year, n int) (span int, weight float64) {
	if span = max(r.FinalYears, 1); n+1 < len(years) {
		span = years[n+1].Year - years[n].Year
	}
	for later := range span {
		weight += math.Pow(1+r.DiscountRate, -float64(years[n].Year+later-years[0].Year))
	}
	return span, weight
}

func (r Rules) in(y Year) Rules {
	r.Budget, r.CarbonPrice = cmp.Or(y.Budget, r.Budget), cmp.Or(y.CarbonPrice, r.CarbonPrice)
	r.CarbonCapT, r.MinRenewableShare = cmp.Or(y.CarbonCapT, r.CarbonCapT), cmp.Or(y.MinRenewableShare, r.MinRenewableShare)
	return r
}

func (c *Case) in(y Year) (_ *Case, conditions []int) {
	then := *c
	then.Years, then.Conditions = nil, nil
	for i, condition := range c.Conditions {
		if condition.Year == y.Year {
			then.Conditions, conditions = append(then.Conditions, condition), append(conditions, i)
		}
	}
	then.remove(y.Absent)
	then.Candidates = nil
	for _, k := range c.Candidates {
		if k.EarliestYear <= y.Year {
			k.Replaces = without(k.Replaces, func(id string) bool { return y.Absent[id] })
			then.Candidates = append(then.Candidates, k)
		}
	}
	return &then, conditions
}

// Plan is what stands of a plan in the stage's year, with no years of its own.
func (s Stage) Plan(plan Plan) Plan {
	if s.Year == 0 {
		return plan
	}
	possible := make(map[string]bool, len(s.Case.Candidates))
	for _, k := range s.Case.Candidates {
		possible[k.ID] = true
	}
	var standing []Build
	for _, b := range plan.builds {
		if b.Year <= s.Year && possible[b.ID] {
			standing = append(standing, Build{ID: b.ID, Count: b.Count})
		}
	}
	return summed(standing)
}

// Network is the planned network as it stands in one condition: in its year, and with its changes.
// It keeps all the case's conditions, so that their indices hold.
func (c *Case) Network(plan Plan, condition int) *Case {
	s := Stage{Year: c.Conditions[condition].Year, Case: c}
	if n := slices.IndexFunc(c.Years, func(y Year) bool { return y.Year == s.Year }); n >= 0 {
		s.Case, _ = c.in(c.Years[n])
		s.Case.Conditions = c.Conditions
	}
	return s.Case.With(s.Plan(plan)).During(c.Conditions[condition])
}

// Dated is the plan with a year for every build that has none and can have one: the first in which it can stand.
func (c *Case) Dated(plan Plan) Plan {
	if len(c.Years) == 0 {
		return plan
	}
	first := make(map[string]int, len(c.Candidates))
	for _, k := range c.Candidates {
		first[k.ID] = c.firstYear(k)
	}
	builds := plan.Builds()
	for i, b := range builds {
		builds[i].Year = cmp.Or(b.Year, first[b.ID])
	}
	return summed(builds)
}

// firstYear is the first of the case's years in which a candidate can stand, or 0.
func (c *Case) firstYear(k Candidate) int {
	for _, y := range c.Years {
		if y.Year >= k.EarliestYear {
			return y.Year
		}
	}
	return 0
}
