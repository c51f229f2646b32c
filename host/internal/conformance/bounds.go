package conformance

import (
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	// mostPlans is the most that a case may have for all of them to be tried.
	mostPlans = 32
	// A method prices plans itself, at a process each, only until so many have been tried.
	enoughPlans = 24
)

// checkBounds tests what no solve can: that no plan lies below a bound, and that none exists where that is said.
// The host prices the plans of a method that keeps to the standard model. Any other is held to its own prices.
func (s *subject) checkBounds(ctx context.Context) (string, error) {
	var p problems
	tried := 0
	for _, r := range s.solved {
		if r.c == nil || r.Bound == nil && r.Status != method.Infeasible || !isStandard(r) && tried >= enoughPlans {
			continue
		}
		for _, plan := range everyPlan(r.c) {
			cost, err := s.price(ctx, r, plan)
			if isRefusal(err) {
				continue
			}
			switch tried++; {
			case err != nil:
				p.addf("%s, plan %v: %v", r.name, plan.Builds(), err)
			case cost == nil:
			case r.Status == method.Infeasible:
				p.addf("%s: it says that no plan exists, but accepts %v", r.name, plan.Builds())
			case isBelow(*cost, *r.Bound):
				p.addf("%s: it claims a bound of %.12g, but plan %v costs %.12g", r.name, *r.Bound, plan.Builds(), *cost)
			}
		}
	}
	if tried == 0 {
		return "", skip("it gave no bound that trying every plan could test")
	}
	return prose.Count(tried, "plan", "plans") + " priced", p.err()
}

// isStandard reports whether the host could check all of a result but its bound, and can price another plan, which takes no schedule.
func isStandard(r solved) bool {
	return r.Secure != nil && r.Options["timing"] != grid.TimingHourly && slices.Equal(r.NotChecked, []string{result.TheBound})
}

// price is nil for a plan that is not acceptable.
func (s *subject) price(ctx context.Context, r solved, plan grid.Plan) (*float64, error) {
	var priced *result.Result
	var err error
	if isStandard(r) {
		priced, err = job.Check(ctx, r.c, plan, nil, checkOptions(r.Options))
	} else {
		var own solved
		own, err = s.try(ctx, trial{sample: r.sample, plan: &plan})
		priced = own.Result
	}
	if err != nil || !priced.Status.HasPlan() {
		return nil, err
	}
	return priced.Objective, nil
}

// checkOptions picks the rules out of the options in force.
func checkOptions(inForce option.Values) option.Values {
	specs, rules := job.Specs[grid.Rules](), option.Values{}
	if inForce["k"] != nil && inForce["epsilon"] != nil {
		specs = append(specs, job.Specs[grid.Losses]()...)
	}
	if inForce["timing"] != nil {
		specs, rules["epsilon"] = append(specs, job.Specs[grid.Timing]()...), []any{inForce["epsilon"]}
	}
	for _, spec := range specs {
		if value := inForce[spec.Name]; value != nil {
			rules[spec.Name] = value
		}
	}
	return rules
}

// everyPlan gives none for a case that has too many.
func everyPlan(c *grid.Case) []grid.Plan {
	plans := []grid.Plan{{}}
	for _, k := range c.Candidates {
		if len(plans)*(min(k.MaxCount, mostPlans)+1) > mostPlans {
			return nil
		}
		for _, plan := range slices.Clone(plans) {
			for n := 1; n <= k.MaxCount; n++ {
				plans = append(plans, plan.With(k.ID, n))
			}
		}
	}
	return slices.DeleteFunc(plans, func(plan grid.Plan) bool { return c.CheckPlan(plan) != nil })
}
