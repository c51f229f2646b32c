// Package n11 plans lines and units to survive two losses in a row, with the operator's adjustment
// between them, under unit commitment or in steady state. Package [sequence] has the model.
package n11

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/plugins/n11/internal/sequence"
)

type options struct {
	grid.Sequence
	grid.Rules `defaults:"outages=all; radial=include"`
	method.Controls
	Algorithm string `option:"algorithm" default:"auto" choices:"auto,benders,extensive" doc:"How to search. All find the same optimum: auto is the fastest, and extensive hands the whole model to HiGHS as a baseline."`
}

// Method is n11, ready to be served.
func Method() method.Method {
	return method.New(method.Info{
		Name: "n11", Version: "0.1.0", Summary: "The least-cost plan that survives two losses in a row, under unit commitment",
		Features: []string{grid.FeatureLinks, grid.FeatureCandidateGenerators, grid.FeatureContingencies, grid.FeatureCostCurves},
	}, solve)
}

// study is one request, with the options in force.
type study struct {
	*sequence.Study
	method.Request[options]
	progress method.Progress
	warnings []string
}

func solve(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	o := &request.Options
	criterion, rules, warnings, err := o.Sequence.Resolve(request.Case, o.Rules)
	if err != nil {
		return method.Result{}, err
	}
	o.Sequence, o.Rules = criterion, rules
	s := &study{Study: sequence.New(request.Case, rules, criterion), Request: request, progress: progress, warnings: warnings}
	problem := planning.Problem{
		Model: expand.NewModel(request.Case, rules), Algorithm: expand.Algorithm(o.Algorithm), Controls: o.Controls,
		Claim: method.Claim{Rules: rules, Sequence: criterion}, Finish: s.report, Explain: s.explain,
	}
	if !s.hourly() {
		problem.Criterion = s.Criterion(problem.Model)
	}
	problem.Run = func(ctx context.Context, search *expand.Search, settings expand.Settings) (expand.Outcome, error) {
		return s.search(ctx, search, problem.Model, settings)
	}
	result, err := planning.Solve(ctx, request, problem, progress)
	if s.hourly() { // its search holds cuts, and no states
		result.Tables = slices.DeleteFunc(result.Tables, func(t method.Table) bool { return t.Name == "states" })
	}
	result.Warnings = append(s.warnings, result.Warnings...)
	return result, err
}

func (s *study) hourly() bool { return s.Options.Kind == grid.TimingHourly }

// search runs either search. Under a time limit it ends a little early once it has a plan, which then comes with its worst sequences.
func (s *study) search(ctx context.Context, steady *expand.Search, model *expand.Model, settings expand.Settings) (outcome expand.Outcome, err error) {
	inner, stop := context.WithCancel(ctx)
	defer stop()
	if deadline, limited := ctx.Deadline(); limited {
		late, cancel := context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/10, 30*time.Second)))
		defer cancel()
		report, stopWhenLate := settings.OnProgress, sync.OnceFunc(func() { context.AfterFunc(late, stop) })
		settings.OnProgress = func(p expand.Progress) {
			if report(p); p.Best != nil {
				stopWhenLate()
			}
		}
	}
	if s.hourly() {
		outcome, err = s.Search(inner, settings)
	} else {
		outcome, err = steady.Run(inner, model.ExpectedCost(), settings)
	}
	switch {
	case err != nil || outcome.Proven:
	case inner.Err() == nil:
		s.warnings = append(s.warnings, "the search ended without a proof: the case's reactances or prices may lie too far apart for the arithmetic")
	case s.Plan != nil && outcome.Best != nil:
		s.warnings = append(s.warnings, "the search was stopped, so this plan may have a cheaper schedule")
	case ctx.Err() == nil:
		s.warnings = append(s.warnings, "the search was stopped shortly before the time limit, to leave time for the worst sequences")
	}
	return outcome, err
}
