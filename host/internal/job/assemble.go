package job

import (
	"context"
	"fmt"
	"maps"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

// assemble makes a solve's result from the method's word and the check behind it, which may be nil.
func assemble(ctx context.Context, j Job, word method.Result, o *outcome, isOutOfTime bool) *result.Result {
	r := newResult(j.Method.Name, j.Case, j.Options)
	r.Status, r.Findings = word.Status, word.Findings
	r.Versions.Pack, r.Versions.Solver = j.Method.Pack.Name+" "+j.Method.Pack.Version, word.Solver
	r.Versions.PackDigest, _ = j.Method.Pack.Verify() // it passed before the launch
	r.Warn(word.Warnings...)
	maps.Copy(r.Metrics, word.Metrics)
	r.Put(word.Tables...)

	if word.Status != method.Infeasible {
		r.Bound = word.Bound
	}
	switch {
	case word.Status.HasPlan():
		r.Plan = &word.Plan
		setCosts(r, word.Objective, word.Costs)
	case word.Status == method.Infeasible:
		r.Plan = j.Plan
	}
	asked, c := criterionIn(j.Options), j.Case
	if o != nil && o.claim != nil {
		asked, c = o.criterion, o.extended
		addOutcome(ctx, r, o)
	} else if o != nil && o.report != nil && o.report.Secure {
		r.Checked = []string{"the plan's ids and counts", "that it is secure in " + securityChecked(o.request, o.report)}
	}
	rules := asked.Rules
	if j.Case != nil {
		addPlan(r, c, rules)
		addCaseDefaults(r, j.Case, asked)
	} else {
		addFilesDigest(r, j.Path)
	}
	addGap(r, word)
	if j.Case != nil && j.Plan == nil {
		warnOfGap(r, j.Case, rules, isOutOfTime)
	}
	addNotChecked(r, j)
	r.Draw(word.Charts...)
	r.Files = word.Files
	return r
}

// newResult starts a result that has every table of a verdict, empty. The case may be nil.
func newResult(name string, c *grid.Case, options option.Values) *result.Result {
	r := &result.Result{
		Method: name, Options: option.Values{}, Metrics: map[string]float64{},
		Versions: result.Versions{Gridwright: result.Version},
	}
	maps.Copy(r.Options, options)
	r.Put(buildsTable(&grid.Case{}, grid.Plan{}, grid.Rules{}))
	r.Put(method.ReportTables(&verify.Report{})...)
	if c != nil {
		r.Case, r.Digest = c.Name, c.Data.Digest()
		r.Warn(c.Warnings...)
	}
	return r
}

// addCaseDefaults records the rules whose defaults depend on the case, even with no verdict. A method with no rules has none.
func addCaseDefaults(r *result.Result, c *grid.Case, asked criterion) {
	losses, rules, _, err := asked.Losses.Resolve(c, asked.Rules)
	if _, hasRules := r.Options["radial"]; !hasRules || err != nil {
		return
	}
	r.Options["dispatch"], r.Options["redispatch_mw"] = rules.Dispatch, *rules.RedispatchMW
	if losses.IsSet() {
		maps.Copy(r.Options, ruleValues(rules, losses))
	}
}

// withWorst repeats a check of sets of losses, to find the worst of them. Only the final plan is worth that time.
func withWorst(ctx context.Context, r *result.Result, req verify.Request, verdict *verify.Report) *verify.Report {
	if !req.Losses.IsSet() {
		return verdict
	}
	req.Worst, req.Witness = true, verdict.Dispatch
	report, err := checkPlan(ctx, req)
	switch {
	case err != nil && ctx.Err() != nil:
		r.Warn("table worst is left out, since there was no time for it after the stop; gridwright check gives it")
	case err != nil:
		r.Warn("table worst is left out: " + err.Error())
	default:
		return report
	}
	return verdict
}

func setCosts(r *result.Result, objective float64, costs grid.Costs) {
	r.Objective = &objective
	r.Costs = result.Costs{Investment: &costs.Investment, Operation: &costs.Operation, Shedding: &costs.Shedding}
	if _, priced := r.Options["overload_cost"]; priced || costs.Overload != 0 {
		r.Costs.Overload = &costs.Overload
	}
}

// addGap keeps the rounding between the method's sums and the check's out of the gap.
func addGap(r *result.Result, word method.Result) {
	if r.Objective == nil || r.Bound == nil {
		return
	}
	if *r.Bound >= min(word.Objective, *r.Objective) {
		r.Bound = r.Objective
	}
	r.Metrics[result.MetricGapCost] = *r.Objective - *r.Bound
}

func warnOfGap(r *result.Result, c *grid.Case, rules grid.Rules, isOutOfTime bool) {
	cheapest, id := math.Inf(1), ""
	for _, k := range c.Candidates {
		if cost := rules.AnnualCost(k); k.MaxCount > 0 && cost < cheapest {
			cheapest, id = cost, k.ID
		}
	}
	if gapCost := r.Metrics[result.MetricGapCost]; gapCost > cheapest+costHair {
		remedy := "the method ended without closing the gap"
		if r.Status == method.Optimal {
			remedy = "set gap_cost to search further"
		} else if isOutOfTime {
			remedy = "allow more time to search further"
		}
		r.Warn(fmt.Sprintf("gap_cost is %s, more than the %s that candidate %s costs, so a better plan may build differently; %s",
			prose.Money(gapCost), prose.Money(cheapest), id, remedy))
	}
}

func addNotChecked(r *result.Result, j Job) {
	if r.Status.HasPlan() && len(r.Checked) == 0 {
		if j.Case != nil {
			r.Checked = append(r.Checked, "the plan's ids and counts")
		}
		r.NotChecked = append(r.NotChecked, "security", "costs")
	}
	switch {
	case r.Bound != nil:
		r.NotChecked = append(r.NotChecked, result.TheBound)
	case r.Status == method.Infeasible && !j.IsFixed():
		r.NotChecked = append(r.NotChecked, "that no plan exists")
	case r.Status == method.Infeasible && r.Secure == nil:
		r.NotChecked = append(r.NotChecked, "the method's reason for rejecting the plan")
	}
}
