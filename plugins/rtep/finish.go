package rtep

import (
	"context"
	"fmt"

	"github.com/gridwright/gridwright/core/method"
)

// finish adds the cascades and the frontier or, with no plan, what came nearest.
func (s *search) finish(ctx context.Context, result *method.Result) {
	if s.spent && !s.isProven() {
		result.Warnings = append(result.Warnings, "the search ended without a proof, having done as much work as it may; raise max_plans, or set time_limit_s, to go on")
	}
	if s.best != nil {
		s.describe(result, s.best, s.report, s.frontier())
		result.Charts = append(result.Charts, boundsChart())
		if s.Frontier > 1 && s.triedAll {
			result.Findings = append(result.Findings, "Every plan was tried, so no plan dominates those of the frontier.")
		} else if s.Frontier > 1 {
			result.Findings = append(result.Findings, fmt.Sprintf("The frontier is drawn from the %d plans tried; others may do better.", len(s.tried)))
		}
		return
	}
	if s.closed {
		result.Status, result.Bound = method.Infeasible, nil
	}
	if nearest := s.least(func(t *trial) float64 { return t.excessMW }); nearest != nil {
		s.explain(ctx, result, nearest)
	}
}

// explain shows the secure plan that came nearest to the limits.
func (s *search) explain(ctx context.Context, result *method.Result, nearest *trial) {
	verdict := "No plan was found that meets the limits on blackouts, though one may exist."
	if s.closed && s.Budget != nil {
		verdict = "Secure plans exist within the budget, but none of them meets the limits on blackouts."
	} else if s.closed {
		verdict = "Secure plans exist, but none meets the limits on blackouts."
	}
	result.Findings = append(result.Findings, verdict, "The nearest found is in table nearest_plan: "+s.broken(nearest.worstMW, nearest.meanMW)+".")
	builds := method.NewTable("nearest_plan", method.Text("id"), method.Integer("count"))
	for _, b := range nearest.plan.Builds() {
		builds.Add(b.ID, b.Count)
	}
	result.Tables = append(result.Tables, builds)
	if report, err := s.simulate(ctx, nearest.plan, s.Threads); err == nil { // there is no time for it after a stop
		result.Findings = append(result.Findings, s.story(report)...)
		result.Tables = append(result.Tables, s.cascadesTable(report), s.stepsTable(report))
		result.Charts = append(result.Charts, stepsChart())
	}
}
