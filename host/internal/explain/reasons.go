package explain

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// assumedVollPerMWh prices what a line prevents where the rules allow no load to be shed.
const assumedVollPerMWh = 9000.0

const cent = 0.01

// need is why a thing is built. It is "" until the plan has been checked without it.
type need string

const (
	needSecurity need = "security" // without it no dispatch is secure
	needMethod   need = "method"   // without it the method rejects the plan
	needRule     need = "rule"     // a min_count calls for it
	needSupply   need = "supply"   // it pays, and spares load from being shed
	needCost     need = "cost"     // it pays
	needNone     need = "none"     // it does not pay
)

// reason is what follows from leaving one thing out of the plan.
type reason struct {
	omission
	cost  float64
	need  need
	cause cause
	// otherOutages counts those that fail besides that of the cause.
	otherOutages int
	// finding stands in for the cause where that is no overload.
	finding string
	// firstYear is the first that is not secure without it, or 0.
	firstYear int
	// suppliedMWh is what its units and stores give in a year, and nil for lines.
	suppliedMWh *float64

	// benefit is nil where it is unknown.
	benefit               *float64
	extraShedMWh          float64
	assumesVoll, isJudged bool
	rejection             string
	// parts are those of the benefit, by the name of the cost.
	parts map[string]float64
	// dearestOutage is the one whose cost rises most, by dearestRise, where such rises are most of the benefit.
	dearestOutage string
	dearestRise   float64
}

// sketchReasons finds by power flow what each thing relieves, at the plan's own dispatch.
func (run *operation) sketchReasons(ctx context.Context) ([]*reason, error) {
	var reasons []*reason
	for _, o := range omissions(run.Case, run.Plan) {
		r := &reason{omission: o, cost: run.Rules.Investment(run.Case, run.Plan) - run.Rules.Investment(run.Case, o.rest)}
		if err := run.sketch(ctx, r); failure(ctx, err) != nil {
			return nil, err
		}
		reasons = append(reasons, r)
	}
	return reasons, nil
}

// settle checks the plan without each thing. Least is the plan's own check at least cost.
func (s Subject) settle(ctx context.Context, run *operation, least *verify.Report, reasons []*reason) error {
	if !canRun(least) && s.Judge == nil {
		return nil // nothing is known to be secure, with it or without
	}
	threads := cmp.Or(s.Threads, runtime.GOMAXPROCS(0))
	s.Threads, s.Detail = max(1, threads/max(1, len(reasons))), false
	find := func(ctx context.Context, least *verify.Report, r *reason) error {
		return s.findNeed(ctx, run, least, r)
	}
	// Every need is found before any is priced, which matters where time is short.
	for _, step := range []func(context.Context, *verify.Report, *reason) error{find, s.priceNeed} {
		var group errgroup.Group
		group.SetLimit(threads)
		for _, r := range reasons {
			group.Go(func() error { return step(ctx, least, r) })
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
	return nil
}

// canRun reports whether every condition has a dispatch that meets the rules.
func canRun(report *verify.Report) bool { return report.Priced || report.Admissible }

func (s Subject) findNeed(ctx context.Context, run *operation, least *verify.Report, r *reason) error {
	if !canRun(least) {
		return s.judge(ctx, r)
	}
	s.Plan, s.Detail = r.rest, !r.supplies && hasMargins(least)
	without, err := check(ctx, s.Request)
	isPriced := err == nil && least.Priced && without.Priced
	switch {
	case err != nil:
		return err
	case !canRun(without):
		r.need = needSecurity
		r.blame(s.Case.With(r.rest).Gauged(), without)
		return nil
	case s.Judge != nil:
		err = s.judge(ctx, r)
	case isPriced:
		r.compare(least, without)
		r.weigh()
	}
	// The check's limits explain a method's benefit only where the check finds most of it.
	if err != nil || !isPriced || !r.saves() || 2*(without.Costs.Total()-least.Costs.Total()+r.cost) < *r.benefit {
		return err
	}
	return run.trace(r, least, without)
}

// saves reports a benefit that can be read in a report.
func (r *reason) saves() bool { return r.benefit != nil && *r.benefit >= cent }

// blame takes the worst of the violations, and counts the states that have any.
func (r *reason) blame(planned *grid.Case, without *verify.Report) {
	if i := slices.IndexFunc(without.Years, func(y verify.Year) bool { return !y.Priced }); i >= 0 {
		r.firstYear = without.Years[i].Year
	}
	if r.cause = (cause{evidence: byCheck}); len(without.Violations) > 0 {
		r.cause.Violation = without.Violations[0]
	}
	others := map[string]bool{}
	for _, v := range without.Violations {
		if v.Contingency != "" && v.Contingency != r.cause.Contingency {
			others[v.Contingency] = true
		}
	}
	r.otherOutages = len(others)
	r.cause.listed = isListed(planned, r.cause.Contingency)
	if slices.ContainsFunc(planned.Branches, func(b grid.Branch) bool { return b.ID == r.cause.Element }) {
		return
	}
	// A finding that ends in a colon only leads to the next.
	if i := slices.IndexFunc(without.Findings, func(text string) bool { return !strings.HasSuffix(text, ":") }); i >= 0 {
		r.finding, r.otherOutages = without.Findings[i], 0 // it may tell of another state
	}
}

func (r *reason) compare(with, without *verify.Report) {
	r.benefit = new(without.Costs.Total() - with.Costs.Total() + r.cost)
	r.extraShedMWh, r.parts = without.ShedMWh-with.ShedMWh, rises(otherCosts(with.Costs), otherCosts(without.Costs))
}

func otherCosts(c grid.Costs) map[string]float64 {
	return map[string]float64{"operation": c.Operation, "shedding": c.Shedding, "overload": c.Overload}
}

func (r *reason) weigh() {
	const noticeableMWh = 0.1
	if !r.saves() {
		r.cause = cause{}
	}
	switch {
	case r.isRequired:
		r.need = needRule
	case *r.benefit < r.cost:
		r.need = needNone
	case r.extraShedMWh > noticeableMWh || r.isJudged && r.parts["shedding"] >= 1:
		r.need = needSupply
	default:
		r.need = needCost
	}
}

func (s Subject) judge(ctx context.Context, r *reason) error {
	if r.isRequired { // no method takes a plan without it
		r.need, r.cause = needRule, cause{}
		return nil
	}
	outcome, err := s.Judge(ctx, Trial{Case: s.Case, Fixed: &r.rest})
	switch {
	case err != nil || ctx.Err() != nil:
		return cmp.Or(ctx.Err(), skipped(err))
	case outcome.Status == method.Infeasible:
		if r.need, r.cause = needMethod, (cause{}); len(outcome.Findings) > 0 {
			r.rejection = outcome.Findings[0]
		}
	case outcome.Status.HasPlan():
		r.benefit, r.isJudged = new(outcome.Objective-s.Judged.Objective+r.cost), true
		r.parts = rises(s.Judged.OtherCosts, outcome.OtherCosts)
		r.weigh()
		r.blameOutage(rises(s.Judged.OutageCosts, outcome.OutageCosts))
	}
	return nil
}

func rises(from, to map[string]float64) map[string]float64 {
	changes := map[string]float64{}
	maps.Copy(changes, to)
	for name, amount := range from {
		changes[name] -= amount
	}
	return changes
}

func (r *reason) blameOutage(rise map[string]float64) {
	names, sum := largestFirst(rise), 0.0
	for _, name := range names {
		sum += rise[name]
	}
	if !r.saves() || 2*sum < *r.benefit {
		return
	}
	if r.dearestOutage, r.dearestRise = names[0], rise[names[0]]; r.cause.Contingency != r.dearestOutage {
		r.cause = cause{Violation: verify.Violation{Contingency: r.dearestOutage}}
	}
}

// priceNeed asks how much load would have to be shed beforehand to do without a thing that security needs.
func (s Subject) priceNeed(ctx context.Context, least *verify.Report, r *reason) error {
	if r.need != needSecurity || !least.Priced || s.Rules.VollPerMWh != nil {
		return nil
	}
	s.Plan, s.Rules.VollPerMWh = r.rest, new(assumedVollPerMWh)
	without, err := check(ctx, s.Request)
	if err == nil && without.Priced {
		r.assumesVoll = true
		r.compare(least, without)
	}
	return err
}
