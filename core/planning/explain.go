package planning

import (
	"context"
	"fmt"
	"strings"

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

// nearest looks for the plan within budget that leaves the fewest MW of violations.
type nearest struct {
	request verify.Request
	best    *attempt
	// checksLeft counts work, not time, so that the explanation repeats.
	checksLeft int
}

// explain says what the nearest plan that it can find still fails. A new line can
// make things worse, so building everything is only where it starts.
func explain(ctx context.Context, result *method.Result, c *grid.Case, claim method.Claim, threads int) error {
	n := &nearest{
		request:    verify.Request{Case: c, Rules: claim.Rules, Losses: claim.Losses, Threads: threads},
		checksLeft: 2 + 100_000/(len(c.Conditions)*(len(c.Branches)+20)*(len(c.Branches)+20)),
	}
	err := n.search(ctx)
	if err != nil && ctx.Err() == nil {
		return err
	}
	if n.best == nil {
		result.Warnings = append(result.Warnings, "the run was stopped before it could say why no plan exists")
		return nil
	}
	result.Findings = append([]string{n.heading()}, n.best.report.Findings...)
	result.Tables = append(result.Tables, method.ReportTables(n.best.report)...)
	builds := method.NewTable("nearest_plan", method.Text("id"), method.Integer("count"))
	for _, b := range n.best.plan.Builds() {
		builds.Add(b.ID, b.Count)
	}
	result.Tables = append(result.Tables, builds)
	return nil
}

func (n *nearest) search(ctx context.Context) error {
	c := n.request.Case
	for _, plan := range []grid.Plan{c.Everything(), {}} {
		if err := n.try(ctx, plan); err != nil {
			return err
		}
	}
	for from := (*attempt)(nil); from != n.best; {
		from = n.best
		for _, k := range c.Candidates {
			for _, count := range []int{from.plan.Count(k.ID) - 1, from.plan.Count(k.ID) + 1} {
				if count < 0 || count > k.MaxCount || n.checksLeft <= 0 {
					continue
				}
				if err := n.try(ctx, from.plan.With(k.ID, count)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (n *nearest) try(ctx context.Context, plan grid.Plan) error {
	request := n.request
	if rules := request.Rules; !rules.WithinBudget(rules.Investment(request.Case, plan)) || n.best != nil && plan.Equal(n.best.plan) {
		return nil
	}
	n.checksLeft--
	request.Plan = plan
	report, err := verify.Check(ctx, request)
	if err != nil {
		return err
	}
	if report.Admissible {
		return fmt.Errorf("the search found no plan, but the independent check accepts one that builds %s", describe(plan))
	}
	a := &attempt{plan: plan, report: report}
	for _, v := range report.Violations {
		a.excessMW += v.ExcessMW
	}
	// Of two plans that do as well, the one that builds less is the clearer example.
	const sameMW = 1e-6
	cost := func(plan grid.Plan) float64 { return request.Rules.Investment(request.Case, plan) }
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
	case n.best.plan.Equal(c.Everything()):
		return "Even with every candidate built:"
	case n.request.Rules.Budget != nil:
		return "The nearest plan found within the budget builds " + describe(n.best.plan) + ", and fails:"
	}
	return "The nearest plan found builds " + describe(n.best.plan) + ", and fails:"
}

func describe(plan grid.Plan) string {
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
		names = append(names, b.ID)
	}
	if len(builds) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(builds)-mostNamed)
	}
	return strings.Join(names, ", ")
}
