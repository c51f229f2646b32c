package job

import (
	"context"
	"maps"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

// addOutcome puts in the result what the check of a claim found, and names what stays the method's word.
func addOutcome(ctx context.Context, r *result.Result, o *outcome) {
	claim := o.claim
	switch {
	case o.report == nil:
		addStandardVerdict(ctx, r, o)
	case o.request.Sequence.IsSet():
		addSequenceVerdict(ctx, r, o)
	default:
		addVerdict(ctx, r, o.request, withExpectedEnergy(ctx, r, o, withWorst(ctx, r, o.request, o.report)))
		r.NormalStateOnly = claim.Scope == method.ScopeNormalState
	}
	maps.Copy(r.Options, ruleValues(o.criterion.Rules, o.criterion.Losses))
	if r.NormalStateOnly {
		r.NotChecked = append(r.NotChecked, result.NotCheckedOutages)
	}
	r.NotChecked = append(r.NotChecked, claim.NotChecked...)
	if r.Basis == nil {
		r.Basis = &result.Basis{Request: o.request}
	}
	r.Basis.IsPartial = claim.Scope != method.ScopeRules || len(claim.Probabilities)+len(claim.Terms)+len(claim.NotChecked) > 0 ||
		o.request.Unchecked() != "" || o.request.Sequence.Kind == grid.TimingHourly
	if !r.Status.HasPlan() {
		return
	}
	if len(claim.Probabilities) > 0 {
		r.NotChecked = append(r.NotChecked, "the choice of the scenario probabilities under which the costs are taken")
	}
	if len(claim.Candidates) > 0 {
		r.NotChecked = append(r.NotChecked, "the data and prices of the candidates that the method adds")
		r.Put(claim.Candidates...)
	}
	addTerms(r, claim.Terms)
}

// addStandardVerdict checks a plan under rules that its method did not promise to meet.
func addStandardVerdict(ctx context.Context, r *result.Result, o *outcome) {
	r.Checked = []string{"the plan's ids and counts", "investment"}
	r.NotChecked = append(r.NotChecked, "the method's own criterion", "its running and shedding cost")
	report, err := checkPlan(ctx, o.request)
	switch {
	case err != nil && ctx.Err() != nil:
		r.Warn("the verdict under the standard rules is left out, since there was no time for it after the stop; gridwright check gives it")
		return
	case err != nil:
		r.Warn("the verdict under the standard rules is left out: " + err.Error())
		return
	}
	r.Basis = &result.Basis{Request: o.request, Report: report}
	if report.Priced {
		r.Metrics[result.MetricStandardObjective] = report.Costs.Total()
	}
	tables := method.ReportTables(report)
	if o.claim.Scope == method.ScopeFinding {
		r.Secure, r.Findings = &report.Secure, append(report.Findings, r.Findings...)
		r.Checked = append(r.Checked, securityChecked(o.request, report))
		r.Warn(report.Warnings...)
		r.Put(tables...)
		addUnmonitored(ctx, r, o.request, report)
		return
	}
	r.Metrics[result.MetricStandardSecure] = 0
	if report.Secure {
		r.Metrics[result.MetricStandardSecure] = 1
	}
	violations := tables[0]
	violations.Name = "standard_violations"
	r.Put(violations)
}

// withExpectedEnergy is a report with its energies under the case's own probabilities, whichever its costs are taken under.
func withExpectedEnergy(ctx context.Context, r *result.Result, o *outcome, weighted *verify.Report) *verify.Report {
	if len(o.claim.Probabilities) == 0 || !weighted.Priced {
		return weighted
	}
	intact, req := *o.extended, o.request
	intact.Contingencies = nil
	req.Case, req.Rules.Outages, req.Losses, req.Witness = &intact, grid.OutagesNone, grid.Losses{}, weighted.Dispatch
	// Adding up a given dispatch is quick enough to follow a stop.
	expected, err := checkPlan(context.WithoutCancel(ctx), req)
	if err != nil || !expected.WitnessHeld {
		r.Warn("energies and emissions are taken under the method's probabilities, not the case's")
		return weighted
	}
	report := *weighted
	report.Energy, report.Years = expected.Energy, slices.Clone(report.Years)
	for n := range report.Years {
		report.Years[n].Energy = expected.Years[n].Energy
	}
	return &report
}

func addTerms(r *result.Result, terms []method.Term) {
	if len(terms) == 0 {
		return
	}
	table := method.NewTable("cost_terms", method.Text("name"), method.Text("counted_in"), method.Number("amount", perYear))
	for _, term := range terms {
		table.Add(term.Name, string(term.Part), term.Amount)
		r.NotChecked = append(r.NotChecked, "the cost of "+term.Name)
		switch term.Part {
		case method.PartOperation:
			r.Costs.Operation = new(*r.Costs.Operation + term.Amount)
		case method.PartShedding:
			r.Costs.Shedding = new(*r.Costs.Shedding + term.Amount)
		case method.PartOwn:
			r.Costs.Own = append(r.Costs.Own, result.OwnCost{Name: term.Name, Amount: term.Amount})
		}
	}
	r.Objective = new(*r.Costs.Investment + *r.Costs.Operation + *r.Costs.Shedding)
	if r.Costs.Overload != nil {
		*r.Objective += *r.Costs.Overload
	}
	for _, own := range r.Costs.Own {
		*r.Objective += own.Amount
	}
	r.Put(table)
}
