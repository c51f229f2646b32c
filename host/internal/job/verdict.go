package job

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

const perYear = "money/year"

// addVerdict puts what the check found in place of anything that a method said of the same.
func addVerdict(ctx context.Context, r *result.Result, req verify.Request, report *verify.Report) {
	r.Secure, r.Basis = &report.Secure, &result.Basis{Request: req, Report: report}
	r.Warn(report.Warnings...)
	maps.Copy(r.Options, requestValues(req))
	r.Metrics[result.MetricOutages] = float64(report.Outages)
	if req.Losses.IsSet() || req.Sequence.IsSet() {
		r.Metrics[result.MetricSets], r.Metrics[result.MetricSetsNeedingLP] = report.Sets, float64(report.SetsNeedingLP)
	}
	r.Put(method.ReportTables(report)...)
	if len(report.Findings) > 0 {
		r.Findings = report.Findings
	}
	r.Checked = []string{"the plan's ids and counts", securityChecked(req, report), "investment"}
	if unchecked := req.Unchecked(); unchecked != "" && report.Admissible {
		r.NotChecked = append(r.NotChecked, unchecked)
	}
	r.Objective, r.Costs = nil, result.Costs{Investment: &report.Costs.Investment}
	if report.Priced {
		setCosts(r, report.Costs.Total(), report.Costs)
		r.Checked = append(r.Checked, "running and shedding cost")
	}
	addEnergy(r, req, report)
	if table, has := storageTable(req, report); has {
		r.Put(table)
	}
	if report.Priced && req.Rules.OverloadCost != nil {
		r.Checked = append(r.Checked, "overload cost")
		r.Put(overloadsTable(req.Case, report, *req.Rules.OverloadCost))
	}
	addUnmonitored(ctx, r, req, report)
}

// overloadsTable gives the worst row of each branch and year in the violations, which may be very many, and what is paid for it.
func overloadsTable(c *grid.Case, report *verify.Report, perMW float64) method.Table {
	table := method.NewTable("overloads", method.Text("element"), method.Text("condition"), method.Text("contingency"),
		method.Number("excess_mw", "MW"), method.Number("annual_cost", perYear))
	place := make(map[string]int, len(c.Conditions))
	for i, condition := range c.Conditions {
		place[condition.ID] = i
	}
	type overload struct {
		element string
		year    int
	}
	seen := map[overload]bool{}
	for _, v := range report.Violations { // worst first
		i := place[v.Condition]
		if key := (overload{v.Element, c.Conditions[i].Year}); !seen[key] {
			seen[key] = true
			table.Add(v.Element, v.Condition, v.Contingency, v.ExcessMW, perMW*report.Dispatch[i].OverloadMW[v.Element])
		}
	}
	return table
}

func securityChecked(req verify.Request, report *verify.Report) string {
	if req.Sequence.IsSet() {
		return sequenceChecked(req, report)
	}
	c, states := req.Case, "the normal state"
	if report.Sets > 0 {
		states += " and every set of up to " + prose.Count(*req.Losses.K, "loss", "losses")
	}
	if report.Outages > 0 {
		states += " and " + prose.Count(report.Outages, "outage", "outages")
	}
	if len(c.Conditions) > 1 {
		states += fmt.Sprintf(" in each of %d conditions", len(c.Conditions))
	}
	return states
}

// addUnmonitored sets the overloads that the plan ignores beside those of today's network.
func addUnmonitored(ctx context.Context, r *result.Result, req verify.Request, planned *verify.Report) {
	if !slices.ContainsFunc(req.Case.Under(req.Rules).With(req.Plan).Branches, func(b grid.Branch) bool { return !b.Monitored }) {
		return
	}
	today, err := planned, error(nil)
	if len(req.Plan.Builds()) > 0 {
		req.Plan, req.Worst = grid.Plan{}, false
		if req.Losses.IsSet() {
			req.Losses.K = new(0) // the sets of losses list no such overloads
		}
		if req.Sequence.IsSet() {
			req.Sequence, req.Losses.K = grid.Sequence{}, new(0)
			req.Rules.RedispatchMW = nil
		}
		today, err = checkPlan(ctx, req)
	}
	table := method.NewTable("unmonitored", method.Text("when"),
		method.Text("condition"), method.Text("contingency"), method.Text("element"), method.Number("excess_mw", "MW"))
	add := func(when string, overloads []verify.Violation) {
		for _, v := range overloads {
			table.Add(when, v.Condition, v.Contingency, v.Element, v.ExcessMW)
		}
	}
	if err != nil {
		r.Warn("table unmonitored lacks today's network, whose check did not finish: " + err.Error())
	} else {
		add("before", today.Unmonitored)
	}
	add("after", planned.Unmonitored)
	r.Put(table)
}

// addPlan lists what the result's plan builds, if it has one, and counts the limits that the network lacks.
func addPlan(r *result.Result, c *grid.Case, rules grid.Rules) {
	var plan grid.Plan
	if r.Plan != nil {
		plan = c.Dated(*r.Plan)
		r.Plan = &plan
	}
	r.Put(buildsTable(c, plan, rules))
	addUnrated(r, c.Under(rules).With(plan))
}

func addUnrated(r *result.Result, planned *grid.Case) {
	unrated := 0
	for _, b := range planned.Branches {
		if b.Monitored && math.IsInf(b.RatingMW, 1) {
			unrated++
		}
	}
	r.Metrics[result.MetricUnrated] = float64(unrated)
	if unrated > 0 {
		r.Warn(prose.Count(unrated, "monitored branch has", "monitored branches have") + " no rating, and so no limit")
	}
}
