package job

import (
	"context"
	"fmt"
	"maps"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/result"
)

// defaultSecondShare is epsilon where only timing is given.
const defaultSecondShare = 0.05

func sequenceValues(rules grid.Rules, sequence grid.Sequence) option.Values {
	values := ruleValues(rules, grid.Losses{})
	own, _ := option.Encode(sequence) // fails only where Specs does
	maps.Copy(values, own)
	return values
}

// requestValues are the options that say what a check means by secure.
func requestValues(req verify.Request) option.Values {
	if req.Sequence.IsSet() {
		return sequenceValues(req.Rules, req.Sequence)
	}
	return ruleValues(req.Rules, req.Losses)
}

// sequence reads the options as those of two losses in a row.
func (o CheckOptions) sequence() (grid.Sequence, error) {
	sequence := grid.Sequence{Epsilon: defaultSecondShare, Timing: o.Timing}
	switch {
	case o.K != nil || len(o.Epsilon) > 1:
		return sequence, grid.Faults{{
			Problem: "option timing is for two losses in a row, but k and a list for epsilon are for losses at once",
			Remedy:  "leave out k and give epsilon one share, or check a plan.csv, which brings no timing",
		}}
	case o.AC && o.Kind == grid.TimingHourly:
		return sequence, grid.Faults{{Problem: "the AC check cannot turn units off, as hourly timing does", Remedy: "check the plan.csv, or use --set timing=steady"}}
	case len(o.Epsilon) == 1:
		sequence.Epsilon = o.Epsilon[0]
	}
	return sequence, nil
}

// checkScheduled tries the schedule that came with a plan. Another schedule may hold where it does not, so that is no verdict.
func checkScheduled(ctx context.Context, r *result.Result, req verify.Request, schedule result.Schedule) (*verify.Report, error) {
	if req.Sequence.Kind != grid.TimingHourly {
		return checkPlan(ctx, req)
	}
	if schedule != nil {
		scheduled := req
		scheduled.Witness = schedule
		if report, err := checkPlan(ctx, scheduled); err != nil || report.WitnessHeld {
			return report, err
		}
		r.Warn("the result's schedule does not hold for this case, plan and options")
	}
	report, err := checkPlan(ctx, req)
	if err == nil && report.Admissible {
		r.NotChecked = append(r.NotChecked, "the units' minimum outputs, minimum times and ramps")
		r.Warn("with no schedule, each hour is checked alone and the plan has no price; gridwright solve n11 --plan finds a schedule or proves that there is none")
	}
	return report, err
}

func sequenceChecked(req verify.Request, report *verify.Report) string {
	states := "the normal state"
	switch {
	case report.Sets > 0:
		states += " and every loss and pair of losses"
	case report.Outages > 0:
		states += " and " + prose.Count(report.Outages, "outage", "outages")
	}
	switch n := len(req.Case.Conditions); {
	case req.Sequence.Kind == grid.TimingHourly && report.WitnessHeld:
		states += ", hour by hour; the schedule's minimum times and ramps"
	case req.Sequence.Kind == grid.TimingHourly:
		states += ", hour by hour"
	case n > 1:
		states += fmt.Sprintf(" in each of %d conditions", n)
	}
	return states
}

// addSequenceVerdict keeps a method's account of what fails, since the check knows neither the order of the losses nor their hours.
func addSequenceVerdict(ctx context.Context, r *result.Result, o *outcome) {
	findings, violations := r.Findings, r.Table("violations")
	addVerdict(ctx, r, o.request, o.report)
	if len(violations.Rows) > 0 {
		r.Findings = findings
		r.Put(violations)
	}
}
