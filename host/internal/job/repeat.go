package job

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/host/internal/result"
)

// Repeater solves a job again with changes. Each solve has the job's time limit anew. Specs are the method's options.
// It must be made before the job runs.
func Repeater(executor Executor, j Job, specs []option.Spec) explain.Solver {
	before := footprint(j, specs)
	return func(ctx context.Context, trial explain.Trial) (explain.Outcome, error) {
		if err := refuseRepeat(j, specs, before); err != nil {
			return explain.Outcome{}, err
		}
		again := Job{Method: j.Method, Case: trial.Case, Options: maps.Clone(j.Options), Plan: trial.Fixed}
		delete(again.Options, "start")
		for name, value := range trial.Options {
			if !slices.ContainsFunc(specs, func(s option.Spec) bool { return s.Name == name }) {
				return explain.Outcome{}, errors.ErrUnsupported
			}
			if again.Options[name] = value; value == nil {
				delete(again.Options, name)
			}
		}
		const longestS = 1e9 // a time.Duration overflows not far above
		limited := ctx
		if seconds, ok := j.number("time_limit_s"); ok && seconds < longestS {
			var cancel context.CancelFunc
			limited, cancel = context.WithTimeout(ctx, time.Duration(seconds*float64(time.Second)))
			defer cancel()
		}
		if ctx.Err() != nil {
			return explain.Outcome{}, ctx.Err()
		}
		// An answer that comes after the explanation's time is up is not waited for.
		r, err := background.Start(func() (*result.Result, error) {
			return executor.Solve(limited, again, method.ProgressFunc(func(method.Step) {}))
		})(ctx)
		if err != nil {
			return explain.Outcome{}, err
		}
		return outcomeOf(r), nil
	}
}

func outcomeOf(r *result.Result) explain.Outcome {
	o := explain.Outcome{Status: r.Status, Findings: r.Findings}
	if !r.Status.HasPlan() || r.Objective == nil {
		return o
	}
	o.Plan, o.Objective, o.Investment, o.OtherCosts = *r.Plan, *r.Objective, *r.Costs.Investment, map[string]float64{}
	for name, amount := range map[string]*float64{"operation": r.Costs.Operation, "shedding": r.Costs.Shedding, "overload": r.Costs.Overload} {
		if amount != nil {
			o.OtherCosts[name] = *amount
		}
	}
	for _, own := range r.Costs.Own {
		o.OtherCosts[own.Name] = own.Amount
	}
	// A method's term stands apart from the part that it is counted in: a weighted risk is no load shed.
	terms := r.Table("cost_terms")
	for _, term := range terms.Rows {
		name, part, amount := cellOf[string](terms, term, "name"), cellOf[string](terms, term, "counted_in"), cellOf[float64](terms, term, "amount")
		if _, isStandard := o.OtherCosts[part]; isStandard {
			o.OtherCosts[part] -= amount
			o.OtherCosts[name] += amount
		}
	}
	risks := r.Table("risks")
	o.OutageCosts = map[string]float64{}
	for _, risk := range risks.Rows {
		o.OutageCosts[cellOf[string](risks, risk, "contingency")] += cellOf[float64](risks, risk, "cost_after")
	}
	return o
}

// cellOf is zero where the table has no such column, or the cell is of another type.
func cellOf[T any](table method.Table, row []any, column string) (cell T) {
	if j := slices.IndexFunc(table.Columns, func(c method.Column) bool { return c.Name == column }); j >= 0 {
		cell, _ = row[j].(T)
	}
	return cell
}

// footprint gives, for each option that names files, when they were last written.
func footprint(j Job, specs []option.Spec) map[string]string {
	written := map[string]string{}
	for _, spec := range specs {
		if spec.Kind != option.KindPath {
			continue
		}
		for _, path := range textsOf(j.Options[spec.Name]) {
			if info, err := os.Stat(path); err == nil {
				written[spec.Name] += fmt.Sprintln(info.Size(), info.ModTime())
			}
		}
	}
	return written
}

// refuseRepeat keeps a solve that has reached beyond its result from doing so again. Before is its footprint at the start.
func refuseRepeat(j Job, specs []option.Spec, before map[string]string) error {
	after := footprint(j, specs)
	for _, spec := range specs {
		if spec.Kind == option.KindAddress && len(textsOf(j.Options[spec.Name])) > 0 || after[spec.Name] != before[spec.Name] {
			return fmt.Errorf("%w: with option %s, another solve would call other machines or write over a file", errors.ErrUnsupported, spec.Name)
		}
	}
	return nil
}

func textsOf(value any) (texts []string) {
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	for _, item := range items {
		if text, _ := item.(string); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}
