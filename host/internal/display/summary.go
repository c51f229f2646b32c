package display

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/host/internal/settings"
)

const (
	mostBuilds     = 25
	mostViolations = 8
	mostFindings   = 8
)

// Plan summarises a solve or a check: the verdict, what to build, what it costs, and how sure that is.
// Fixed tells that the plan was given, and stop why the run was cut short, if it was.
func (s *Screen) Plan(r *result.Result, fixed bool, stop string) {
	s.title(r)
	st, text := verdict(r, fixed)
	if stop != "" && (r.Status == method.Feasible && !fixed || r.Status == method.Stopped) {
		text += " (" + stop + ")"
	}
	s.line(st, text)
	s.findings(r.Findings)
	if r.LeavesOverloads() {
		s.overloads(r.Table("overloads"))
	} else if isOfNetwork(r) {
		s.violations(r.Table("violations"))
	}
	s.worst(r.Table("worst"))
	s.frontier(r.Table("frontier"))
	if r.Plan != nil {
		if isOfNetwork(r) {
			s.builds(r)
		}
		s.costs(r)
	}
	s.blank()
	s.assurance(r, fixed)
}

// isOfNetwork is false for a method that reads its own files, whose costs need not be yearly and whose findings say what it builds.
func isOfNetwork(r *result.Result) bool {
	_, counted := r.Metrics[result.MetricUnrated]
	return counted
}

func (s *Screen) title(r *result.Result) {
	fmt.Fprintln(s.out, s.paint(bold, r.Case)+s.paint(faint, " · "+r.Method+" · "+duration(r.Seconds)))
}

func verdict(r *result.Result, fixed bool) (style, string) {
	subject := "The plan"
	if r.Plan != nil && len(r.Plan.Builds()) == 0 {
		subject = "Today's network"
	}
	switch {
	case r.Status == method.Stopped && fixed:
		return yellow, "Stopped before a verdict"
	case r.Status == method.Stopped:
		return yellow, "Stopped before any plan was found"
	case r.Status == method.Infeasible && fixed && r.Secure == nil:
		return red, subject + " is rejected, by the method's word"
	case r.Status == method.Infeasible && fixed:
		return red, subject + " is not secure"
	case r.Status == method.Infeasible:
		return red, "Infeasible: no plan meets the rules"
	case r.Secure == nil:
		return yellow, "A plan that is " + string(r.Status) + " by the method's word, and " + standardVerdict(r)
	case r.LeavesOverloads():
		return red, overloadVerdict(r, subject, fixed)
	case r.IsInsecure():
		return red, "The method's plan is not secure under the standard rules"
	case r.NormalStateOnly:
		return green, "A plan that is " + string(r.Status) + " by the method's word, and keeps the limits of the normal state"
	case fixed:
		return green, subject + " is secure"
	case r.Status == method.Optimal:
		return green, "A secure plan, proven optimal"
	}
	return yellow, "A secure plan, feasible but not proven optimal"
}

func standardVerdict(r *result.Result) string {
	switch secure, checked := r.Metrics[result.MetricStandardSecure]; {
	case !checked:
		return "not checked"
	case secure == 0:
		return "not secure under the standard rules (table standard_violations)"
	}
	return "secure under the standard rules"
}

func overloadVerdict(r *result.Result, subject string, fixed bool) string {
	switch {
	case fixed:
	case r.Status == method.Optimal:
		subject = "The best plan, proven optimal,"
	default:
		subject = "The best plan found, not proven optimal,"
	}
	return subject + " is not secure: it leaves " + count(len(r.Table("overloads").Rows), "branch", "branches") + " overloaded"
}

func (s *Screen) overloads(table method.Table) {
	s.excerpt(table, mostViolations, "lllrr", []string{"Overloaded", "Condition", "Worst outage", "Excess MW", "Cost a year"}, func(v row) []string {
		return []string{
			v.text("element"), v.text("condition"), cmp.Or(v.text("contingency"), "(none)"), quantity(v.number("excess_mw")), money(v.number("annual_cost")),
		}
	})
}

func (s *Screen) findings(findings []string) {
	if len(findings) > 0 {
		s.blank()
	}
	for _, finding := range findings[:min(len(findings), mostFindings)] {
		if strings.HasSuffix(finding, ":") { // it introduces those that follow
			s.hanging(plain, indent, finding)
		} else {
			s.hanging(plain, indent+"- ", finding)
		}
	}
	if more := len(findings) - mostFindings; more > 0 {
		s.line(faint, fmt.Sprintf("%sand %d more (--json)", indent, more))
	}
}

func (s *Screen) violations(table method.Table) {
	s.excerpt(largestFirst(table, "excess_mw"), mostViolations, "lllr", []string{"Condition", "Outage", "Element", "Excess MW"}, func(v row) []string {
		return []string{v.text("condition"), cmp.Or(v.text("contingency"), "(none)"), v.text("element"), quantity(v.number("excess_mw"))}
	})
}

func (s *Screen) builds(r *result.Result) {
	table := r.Table("builds")
	if len(table.Rows) == 0 {
		table = method.NewTable("plan", method.Text("id"), method.Integer("count"))
		for _, build := range r.Plan.Builds() {
			table.Add(build.ID, build.Count)
		}
		s.excerpt(table, mostBuilds, "lr", []string{"Build", "Count"}, func(b row) []string { return []string{b.text("id"), quantity(b.number("count"))} })
	} else {
		align, headings := "lrlrr", []string{"Build", "Count", "Where", "Each a year", "Cost a year"}
		if r.HasYears() {
			align, headings = align+"r", append(headings, "From")
		}
		s.excerpt(table, mostBuilds, align, headings, func(b row) []string {
			where := "bus " + b.text("from")
			if b.text("to") != "" {
				where += " to " + b.text("to")
			}
			if replaced := b.text("replaces"); replaced != "" {
				where += ", in place of " + strings.ReplaceAll(replaced, ";", ", ")
			}
			return []string{
				b.text("id"), quantity(b.number("count")), where, money(b.number("annual_cost")), money(b.number("total_annual_cost")), fmt.Sprint(b.number("year")),
			}[:len(headings)]
		})
	}
	if len(table.Rows) == 0 && r.Status.HasPlan() {
		s.blank()
		s.line(plain, indent+"Build nothing.")
	}
}

func (s *Screen) costs(r *result.Result) {
	var rows [][]string
	add := func(name string, amount *float64) {
		if amount != nil {
			rows = append(rows, []string{pad(name), money(*amount)})
		}
	}
	add("Investment", r.Costs.Investment)
	add("Operation", r.Costs.Operation)
	add("Shedding", r.Costs.Shedding)
	add("Overloads", r.Costs.Overload)
	for _, own := range r.Costs.Own {
		add(own.Name, &own.Amount)
	}
	switch {
	case r.HasYears():
		add("Present value", r.Objective)
	case isOfNetwork(r):
		add("Total a year", r.Objective)
	default:
		add("Total", r.Objective)
	}
	if len(rows) > 0 {
		s.blank()
		s.columnar("lr", false, rows)
	}
}

func pad(label string) string { return fmt.Sprintf("%-12s", label) }

func (s *Screen) fact(label, text string) {
	if text != "" {
		s.hanging(faint, indent+pad(label)+"   ", text)
	}
}

func (s *Screen) assurance(r *result.Result, fixed bool) {
	if !fixed {
		s.fact("Bound", bound(r))
	}
	if shedMWh, ok := r.Metrics[result.MetricShedMWh]; ok {
		text := quantity(shedMWh) + " MWh a year"
		if r.NormalStateOnly {
			text += ", before outages"
		}
		s.fact("Load shed", text)
	}
	if tonnes, ok := r.Metrics["emissions_t"]; ok {
		s.fact("Emissions", quantity(math.Round(tonnes))+" t a year")
	}
	if share, ok := r.Metrics["renewable_share"]; ok && !math.IsNaN(share) {
		s.fact("Renewable", percent(share)+" of generation")
	}
	if lossesMWh, ok := r.Metrics["losses_mwh"]; ok {
		s.fact("Losses", quantity(math.Round(lossesMWh))+" MWh a year")
	}
	if isOfNetwork(r) {
		s.fact("Rules", rules(r))
	}
	s.fact("Checked", strings.Join(r.Checked, "; "))
	s.fact("Loss sets", lossSets(r))
	s.fact("Not checked", strings.Join(r.NotChecked, "; "))
	if n := len(r.Table("skipped").Rows); n > 0 {
		s.fact("Skipped", count(n, "outage", "outages")+", listed in table skipped")
	}
	if n := len(r.Table("unmonitored").Rows); n > 0 {
		s.fact("Unmonitored", count(n, "overload", "overloads")+" before or after the plan, listed in table unmonitored")
	}
	s.unrated(r)
}

func (s *Screen) unrated(r *result.Result) {
	if n, ok := r.Metrics[result.MetricUnrated]; ok {
		s.fact("Unrated", count(int(n), "monitored branch has", "monitored branches have")+" no rating")
	}
}

func bound(r *result.Result) string {
	if r.Bound == nil {
		return ""
	}
	text := "no plan costs less than " + money(*r.Bound)
	if gap := result.Gap(r.Objective, r.Bound); gap != nil {
		text += "; gap " + percent(*gap)
	}
	if gapCost := r.Metrics[result.MetricGapCost]; money(gapCost) != "0" {
		if text += ", or " + money(gapCost); !r.HasYears() && isOfNetwork(r) {
			text += " a year"
		}
	}
	return text
}

// rules names the options that decide what secure means.
func rules(r *result.Result) string {
	var parts []string
	for _, name := range []string{"outages", "k", "epsilon", "timing", "first_hour", "second_hour",
		"redispatch_mw", "radial", "dispatch", "area", "voll", "overload_cost", "budget",
		"carbon_price", "carbon_cap_t", "min_renewable_share", "loss_cost", "condition"} {
		if value, ok := r.Options[name]; ok && value != grid.DispatchEconomic {
			parts = append(parts, name+"="+strings.ReplaceAll(settings.Format(value), `"`, ""))
		}
	}
	return strings.Join(parts, ", ")
}

// Saved says where the result's files are.
func (s *Screen) Saved(folder string) { s.fact("Saved in", folder) }
