package explain

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
)

// remedy looks for what would make an infeasible case feasible.
type remedy struct {
	Explanation
	request verify.Request
	solve   Solver
	cures   method.Table
}

// Cures explains a case that has no plan. Table least_shortfall is the least load that any plan must
// shed, and table cures the changes that were each found to be enough. The request's plan is
// the nearest known; the plan returned is the one that leaves the shortfall, or else that one.
func Cures(ctx context.Context, request verify.Request, solve Solver) (Explanation, grid.Plan, error) {
	r := &remedy{request: request, solve: solve,
		cures: method.NewTable("cures", method.Text("cure"), method.Number("investment", periodOf(request.Case).unit), method.Text("plan"))}
	var err error
	for _, try := range []func(context.Context) error{
		r.shedLoad, r.raiseLimits, r.raiseBudget, r.liftPolicy, r.allowRedispatch, r.skipSpurs, r.allowCircuits, r.buildEarlier,
	} {
		if err = failure(ctx, skipped(try(ctx))); ctx.Err() != nil {
			r.note(TopicLeftOut, "There was no time to try every cure.")
		}
		if err != nil || ctx.Err() != nil {
			break
		}
	}
	r.add(r.cures)
	return r.Explanation, r.request.Plan, err
}

func (r *remedy) cure(plan grid.Plan, c *grid.Case, format string, args ...any) {
	r.cures.Add(fmt.Sprintf(format, args...), r.request.Rules.Investment(c, plan), planCell(plan))
}

// raiseLimits finds the fewest MW by which the nearest plan's branches would have to be uprated.
func (r *remedy) raiseLimits(ctx context.Context) error {
	request := r.request
	request.Rules.OverloadCost, request.Rules.OperatingWeight = new(1e6), 0
	report, err := check(ctx, request)
	if err != nil || !report.Admissible || len(report.Violations) == 0 {
		return err
	}
	raiseMW := map[string]float64{}
	for _, d := range report.Dispatch {
		for id, mw := range d.OverloadMW {
			raiseMW[id] = max(raiseMW[id], mw)
		}
	}
	var uprates []string
	normal, emergency := newEdit("branches", "rating_mw"), newEdit("branches", "emergency_mw")
	planned := request.Case.Whole().Gauged().Branches
	for _, id := range largestFirst(raiseMW) {
		mw := math.Ceil(10*raiseMW[id]-negligibleMW) / 10
		b := planned[slices.IndexFunc(planned, func(b grid.Branch) bool { return b.ID == id })]
		id = ownerOf(id, b.Built)
		if _, isListed := emergency.cells[id]; mw > 0 && !isListed {
			uprates = append(uprates, fmt.Sprintf("%s by %s MW", id, prose.Quantity(mw)))
			normal.set(id, b.RatingMW+mw)
			emergency.set(id, b.EmergencyMW+mw)
		}
	}
	uprated, err := edited(request.Case, normal, emergency, normal.in("interfaces"), emergency.in("interfaces"))
	if err != nil {
		return err
	}
	return r.try(ctx, Trial{Case: uprated, Fixed: &request.Plan}, "Raise the limits of "+prose.List(uprates, 30)+".")
}

// lifted is the trial without a limit that an option or some years set. It is unsupported where none does.
func (r *remedy) lifted(name string, limit func(grid.Rules) *float64) (Trial, error) {
	stages, years := r.request.Case.Stages(r.request.Rules), yearEdit(name)
	if !slices.ContainsFunc(stages, func(s grid.Stage) bool { return limit(s.Rules) != nil }) {
		return Trial{}, errors.ErrUnsupported
	}
	for _, s := range stages {
		years.clear(strconv.Itoa(s.Year))
	}
	c, err := edited(r.request.Case, years)
	return Trial{Case: c, Options: option.Values{name: nil}}, err
}

func (r *remedy) raiseBudget(ctx context.Context) error {
	trial, err := r.lifted("budget", func(rules grid.Rules) *float64 { return rules.Budget })
	if err != nil {
		return err
	}
	trial.Options["operating_weight"] = 0.0
	o, err := r.solve(ctx, trial)
	if !o.Status.HasPlan() {
		return err
	}
	var sums []string
	for _, s := range r.request.Case.Stages(r.request.Rules) {
		sum := s.Rules.Investment(s.Case, s.Plan(o.Plan))
		switch {
		case s.Rules.WithinBudget(sum):
		case s.Year == 0:
			sums = append(sums, prose.Money(sum)+" a year")
		default:
			sums = append(sums, fmt.Sprintf("%s in %d", prose.Money(sum), s.Year))
		}
	}
	r.cure(o.Plan, trial.Case, "Raise the budget to %s.", prose.List(sums, len(sums)))
	return err
}

func (r *remedy) liftPolicy(ctx context.Context) error {
	for _, policy := range []struct {
		name  string
		limit func(grid.Rules) *float64
	}{
		{"carbon_cap_t", func(rules grid.Rules) *float64 { return rules.CarbonCapT }},
		{"min_renewable_share", func(rules grid.Rules) *float64 { return rules.MinRenewableShare }},
	} {
		trial, err := r.lifted(policy.name, policy.limit)
		if err == nil {
			err = r.try(ctx, trial, "Lift "+policy.name+".")
		}
		if skipped(err) != nil {
			return err
		}
	}
	return nil
}

func (r *remedy) allowRedispatch(ctx context.Context) error {
	if math.IsInf(r.request.Rules.MoveMW(nil), 1) {
		return nil
	}
	return r.try(ctx, Trial{Case: r.request.Case, Options: option.Values{"redispatch_mw": math.Inf(1)}}, "Let units move freely after an outage (redispatch_mw = inf).")
}

func (r *remedy) skipSpurs(ctx context.Context) error {
	if r.request.Rules.Radial == grid.RadialSkip || r.request.Losses.IsSet() {
		return nil
	}
	return r.try(ctx, Trial{Case: r.request.Case, Options: option.Values{"radial": grid.RadialSkip}}, "Accept the loss of what hangs on one existing branch (radial = skip).")
}

func (r *remedy) try(ctx context.Context, trial Trial, cure string) error {
	o, err := r.solve(ctx, trial)
	if o.Status.HasPlan() {
		r.cure(o.Plan, trial.Case, "%s", cure)
	}
	return err
}

func (r *remedy) allowCircuits(ctx context.Context) error {
	const furtherCircuits = 2
	c, counts := r.request.Case, candidateEdit("max_count")
	for _, k := range c.Candidates {
		if k.MaxCount > 0 {
			counts.set(k.ID, float64(k.MaxCount+furtherCircuits))
		}
	}
	wider, err := edited(c, counts)
	if err != nil || len(counts.cells) == 0 {
		return err
	}
	o, err := r.solve(ctx, Trial{Case: wider})
	var raised []string
	for _, k := range c.Candidates {
		if n := o.Plan.Count(k.ID); n > k.MaxCount {
			raised = append(raised, fmt.Sprintf("%s to %d", k.ID, n))
		}
	}
	if o.Status.HasPlan() && len(raised) > 0 {
		r.cure(o.Plan, wider, "Raise the max_count of %s.", prose.List(raised, 30))
	}
	return err
}

func (r *remedy) buildEarlier(ctx context.Context) error {
	c, years := r.request.Case, candidateEdit("earliest_year")
	for _, k := range c.Candidates {
		if len(c.Years) > 0 && k.EarliestYear > c.Years[0].Year {
			years.clear(k.ID)
		}
	}
	sooner, err := edited(c, years)
	if err != nil || len(years.cells) == 0 {
		return err
	}
	o, err := r.solve(ctx, Trial{Case: sooner})
	var early []string
	for _, k := range c.Candidates {
		if builds := only(o.Plan, k.ID); len(builds) > 0 && builds[0].Year < k.EarliestYear {
			early = append(early, fmt.Sprintf("%s to %d", k.ID, builds[0].Year))
		}
	}
	if o.Status.HasPlan() && len(early) > 0 {
		r.cure(o.Plan, sooner, "Bring forward the earliest_year of %s.", prose.List(early, 30))
	}
	return err
}
