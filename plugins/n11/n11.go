// Package n11 plans lines and units to survive two losses in a row, with the operator's adjustment
// between them, under unit commitment or in steady state. Package [sequence] has the model.
package n11

import (
	"context"
	"slices"
	"time"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/core/sequence"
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
}

func solve(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	o := &request.Options
	criterion, rules, warnings, err := o.Sequence.Resolve(request.Case, o.Rules)
	if err != nil {
		return method.Result{}, err
	}
	o.Sequence, o.Rules = criterion, rules
	s := &study{Study: sequence.New(request.Case, rules, criterion), Request: request, progress: progress}
	problem := planning.Problem{
		Model: expand.NewModel(request.Case, rules), Algorithm: expand.Algorithm(o.Algorithm), Controls: o.Controls,
		Claim: method.Claim{Rules: rules, Sequence: criterion}, Finish: s.report, Explain: s.explain,
	}
	if !s.hourly() {
		problem.Criterion = s.Criterion(problem.Model)
	}
	problem.Run = func(ctx context.Context, search *expand.Search, settings expand.Settings) (expand.Outcome, error) {
		ctx, cancel := leavingTimeToAnalyse(ctx)
		defer cancel()
		if s.hourly() {
			return s.Search(ctx, settings)
		}
		return search.Run(ctx, problem.Model.ExpectedCost(), settings)
	}
	result, err := planning.Solve(ctx, request, problem, progress)
	if s.hourly() { // its search holds cuts, and no states
		result.Tables = slices.DeleteFunc(result.Tables, func(t method.Table) bool { return t.Name == "states" })
	}
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}

func (s *study) hourly() bool { return s.Options.Kind == grid.TimingHourly }

// leavingTimeToAnalyse ends a little before a time limit, so that the best plan so far comes with its worst sequences.
func leavingTimeToAnalyse(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/10, 30*time.Second)))
}
