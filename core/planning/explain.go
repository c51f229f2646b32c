package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// attempt is an insecure plan and what the check says of it.
type attempt struct {
	plan     grid.Plan
	report   *verify.Report
	excessMW float64
}

// admissible is a plan that meets the rules although the search found none. That is an error unless the method asks for more.
type admissible struct{ plan grid.Plan }

func (a admissible) Error() string {
	return "the search found no plan, but the independent check accepts one that builds " + Describe(a.plan)
}

// nearest looks for the plan within budget that leaves the fewest MW of violations.
type nearest struct {
	request verify.Request
	best    *attempt
	// sketch is a quick and partial account, for a run that is stopped before a full one.
	sketch *attempt
	// budgetToBlame says that building everything would do.
	budgetToBlame bool
	// checksLeft counts work, not time, so that the explanation repeats.
	checksLeft int
}

// explain says what the nearest plan that it can find still fails. A new line can
// make things worse, so building everything is only where it starts.
func explain(ctx context.Context, result *method.Result, claim method.Claim, request verify.Request, states []expand.State) error {
	if least := request.Case.Completed(grid.Plan{}); !request.Rules.Affords(request.Case, least) {
		result.Findings = append(result.Findings, "The budget is too small for what min_count asks: "+Describe(least)+".")
		return nil
	}
	size := len(request.Case.Branches) + 20
	n := &nearest{request: request, checksLeft: 1 + 100_000/(len(request.Case.Conditions)*size*size)}
	err := n.drawSketch(ctx, states)
	if err == nil {
		err = n.search(ctx)
	}
	if a, ok := errors.AsType[admissible](err); ok && (claim.Scope != method.ScopeRules || len(claim.NotChecked) > 0) {
		demands := cmp.Or(strings.Join(claim.NotChecked, "; "), "its criterion")
		result.Findings = append(result.Findings, "Building "+Describe(a.plan)+" meets the standard rules, but no plan meets what the method asks: "+demands+".")
		return nil
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	if n.best == nil {
		result.Warnings = append(result.Warnings, "the run was stopped before it could say in full why no plan exists")
		if n.best = n.sketch; n.best == nil {
			return nil
		}
	}
	if n.budgetToBlame {
		result.Findings = append(result.Findings, "The budget is too small: without it, a plan exists.")
	}
	result.Findings = slices.Concat(result.Findings, []string{n.heading()}, n.best.report.Findings)
	builds := method.NewTable("nearest_plan", method.Text("id"), method.Integer("count"))
	if len(request.Case.Years) > 0 {
		builds.Columns = append(builds.Columns, method.Integer("year"))
	}
	for _, b := range n.best.plan.Builds() {
		builds.Add([]any{b.ID, b.Count, b.Year}[:len(builds.Columns)]...)
	}
	result.Tables = slices.Concat(result.Tables, method.ReportTables(n.best.report), []method.Table{builds})
	return nil
}

// drawSketch checks the plan that builds everything against only the outages that the proof used. They all apply to it.
func (n *nearest) drawSketch(ctx context.Context, states []expand.State) error {
	const smallBranches = 200 // a full check is then as quick
	request, c := n.request, *n.request.Case
	if request.Plan = fullest(&c); len(c.Branches) < smallBranches || request.Losses.IsSet() || request.Rules.Budget != nil {
		return nil
	}
	c.Contingencies = nil
	for _, state := range states {
		seen := slices.ContainsFunc(c.Contingencies, func(k grid.Contingency) bool { return k.ID == state.Name })
		if !seen && state.Parent == nil {
			c.Contingencies = append(c.Contingencies, grid.Contingency{ID: state.Name, Elements: state.Lost, MaxShedMW: state.MaxShedMW})
		}
	}
	request.Case, request.Rules.Outages = &c, grid.OutagesNone
	report, err := verify.Check(ctx, request)
	if err == nil && !report.Admissible {
		n.sketch = &attempt{plan: request.Plan, report: report}
	}
	return err
}

// fullest builds as much as the project rules allow, as early as it can.
func fullest(c *grid.Case) grid.Plan {
	plan := c.Dated(c.Everything())
	if c.CheckPlan(plan) == nil {
		return plan
	}
	plan = c.Completed(grid.Plan{})
	for _, k := range c.Candidates {
		if more := c.Completed(plan.With(k.ID, k.MaxCount)); c.CheckPlan(more) == nil {
			plan = more
		}
	}
	return plan
}

func withoutBudgets(c *grid.Case) *grid.Case {
	free := *c
	free.Years = slices.Clone(c.Years)
	for i := range free.Years {
		free.Years[i].Budget = nil
	}
	return &free
}

func (n *nearest) search(ctx context.Context) error {
	c := n.request.Case
	if err := n.try(ctx, fullest(c)); err != nil {
		return err
	}
	if n.best == nil || n.checksLeft > 0 {
		if err := n.try(ctx, c.Completed(grid.Plan{})); err != nil {
			return err
		}
	}
	for before := (*attempt)(nil); before != n.best; {
		before = n.best
		for _, k := range c.Candidates {
			from := n.best.plan
			for _, count := range []int{from.Count(k.ID) - 1, from.Count(k.ID) + 1} {
				if count < 0 || count > k.MaxCount || n.checksLeft <= 0 {
					continue
				}
				next := c.Completed(from.With(k.ID, count))
				if count == 0 {
					next = c.Without(from, k.ID)
				}
				if err := n.try(ctx, next); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (n *nearest) try(ctx context.Context, plan grid.Plan) error {
	request := n.request
	cost := func(plan grid.Plan) float64 { return request.Rules.Investment(request.Case, plan) }
	affordable := request.Rules.Affords(request.Case, plan)
	isAllowed := request.Case.CheckPlan(plan) == nil
	if n.best != nil && (!affordable || plan.Equal(n.best.plan)) || !isAllowed {
		return nil
	}
	n.checksLeft--
	request.Case, request.Plan, request.Rules.Budget = withoutBudgets(request.Case), plan, nil
	report, err := verify.Check(ctx, request)
	switch {
	case err != nil:
		return err
	case !affordable:
		n.budgetToBlame = report.Admissible
		return nil
	case report.Admissible:
		return admissible{plan}
	}
	a := &attempt{plan: plan, report: report}
	for _, v := range report.Violations {
		a.excessMW += v.ExcessMW
	}
	// Of two plans that do as well, the one that builds less is the clearer example.
	const sameMW = 1e-6
	if n.best == nil || a.excessMW < n.best.excessMW-sameMW || a.excessMW <= n.best.excessMW && cost(plan) < cost(n.best.plan) {
		n.best = a
	}
	return nil
}

func (n *nearest) heading() string {
	c := n.request.Case
	switch {
	case len(c.Candidates) == 0:
		return "The case has no candidates, and today's network fails:"
	case n.best.plan.Equal(c.Dated(c.Everything())):
		return "Even with every candidate built:"
	case n.request.Rules.Budget != nil:
		return "The nearest plan found within the budget builds " + Describe(n.best.plan) + ", and fails:"
	}
	return "The nearest plan found builds " + Describe(n.best.plan) + ", and fails:"
}

// Describe names what a plan builds, for a sentence.
func Describe(plan grid.Plan) string {
	const mostNamed = 6
	builds := plan.Builds()
	if len(builds) == 0 {
		return "nothing"
	}
	var names []string
	for _, b := range builds[:min(len(builds), mostNamed)] {
		if b.Count > 1 {
			b.ID += fmt.Sprintf(" ×%d", b.Count)
		}
		if b.Year != 0 {
			b.ID += fmt.Sprintf(" in %d", b.Year)
		}
		names = append(names, b.ID)
	}
	if len(builds) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(builds)-mostNamed)
	}
	return strings.Join(names, ", ")
}
