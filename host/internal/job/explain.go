package job

import (
	"context"
	"errors"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/host/internal/result"
)

// AllBuilds stands, among an inquiry's Without, for everything that the plan builds.
const AllBuilds = "all"

// Inquiry is what is asked about a result.
type Inquiry struct {
	Case *grid.Case
	// Solver repeats the solve with changes. It is nil for a check.
	Solver   explain.Solver
	Without  []string
	NextBest int
}

// Explain adds the reasons for a result's plan, or the cures for its having none. It gives the plan that a map should
// show, and its flows. What fails or is cut short is noted in the result, which is never lost to its explanation.
func (q Inquiry) Explain(ctx context.Context, r *result.Result) (*grid.Case, grid.Plan, *explain.Flows) {
	subject, isKnown := q.subject(r)
	if !isKnown {
		return subject.Case, subject.Plan, nil
	}
	if r.Plan == nil {
		plan, flows := q.cure(ctx, r, subject)
		return subject.Case, plan, flows
	}
	e, flows, err := explain.Plan(ctx, subject)
	addExplanation(r, e, err)
	return subject.Case, subject.Plan, flows
}

// cure maps the method's nearest plan first, since the search for a nearer one may take all the time.
func (q Inquiry) cure(ctx context.Context, r *result.Result, nearest explain.Subject) (grid.Plan, *explain.Flows) {
	flows, mapErr := explain.Map(ctx, nearest)
	e, plan, err := explain.Cures(ctx, nearest.Request, q.Solver)
	if !plan.Equal(nearest.Plan) {
		nearest.Plan, nearest.Report = plan, nil
		flows, mapErr = explain.Map(ctx, nearest)
		e.Notes = append(e.Notes, explain.Note{
			Topic: explain.TopicShortfall, Text: "The map shows that plan. Table violations, and what is said to fail, are of another attempt: the one in table nearest_plan.",
		})
	}
	addExplanation(r, e, errors.Join(err, mapErr))
	return plan, flows
}

// subject is not known where the method has no rules, or there is nothing to explain.
func (q Inquiry) subject(r *result.Result) (_ explain.Subject, isKnown bool) {
	if b := r.Basis; b != nil {
		s := explain.Subject{Request: b.Request, Report: b.Report}
		if b.IsPartial && r.Status.HasPlan() && r.Objective != nil {
			s.Judge, s.Judged = q.Solver, outcomeOf(r)
		}
		if r.NormalStateOnly {
			c, screened := *s.Case, s.Request
			c.Contingencies = q.Case.Contingencies
			screened.Case, screened.Rules.Outages = &c, criterionIn(r.Options).Outages
			s.Screened = &screened
		}
		return s, r.Plan != nil || q.Solver != nil
	}
	s := explain.Subject{Request: verify.Request{Case: q.Case, Threads: Job{Options: r.Options}.threads()}}
	isHopeless := r.Plan == nil && r.Status == method.Infeasible && q.Solver != nil
	switch {
	case r.Plan != nil:
		s.Plan = *r.Plan
	case isHopeless:
		s.Plan = nearestPlan(q.Case, r)
	}
	asked := criterionIn(r.Options)
	losses, rules, _, err := asked.Losses.Resolve(q.Case, asked.Rules)
	s.Losses, s.Rules = losses, rules
	_, hasRules := r.Options["redispatch_mw"]
	return s, err == nil && hasRules && !isOfOneRegion(r) && r.Status != method.Stopped && (r.Plan != nil || isHopeless)
}

// isOfOneRegion reports a result of a part of a case that was split. Without the other parts, its flows mean nothing and it cannot be solved again.
func isOfOneRegion(r *result.Result) bool {
	region, _ := r.Options["region"].(string)
	return region != ""
}

// nearestPlan is that of a method's table nearest_plan, or none.
func nearestPlan(c *grid.Case, r *result.Result) grid.Plan {
	var plan grid.Plan
	for _, row := range r.Table("nearest_plan").Rows {
		row = slices.Concat(row, make([]any, 3))
		id, _ := row[0].(string)
		count, _ := row[1].(int)
		year, _ := row[2].(int)
		plan = grid.NewPlan(append(plan.Builds(), grid.Build{ID: id, Count: count, Year: year})...)
	}
	if c.CheckPlan(plan) != nil {
		return grid.Plan{}
	}
	return plan
}

// Compare adds the alternatives that were asked for.
func (q Inquiry) Compare(ctx context.Context, r *result.Result) {
	if !r.Status.HasPlan() || r.Objective == nil || q.Solver == nil {
		return
	}
	if isOfOneRegion(r) {
		if len(q.Without) > 0 || q.NextBest > 0 {
			r.Warn("the alternatives are left out: one region cannot solve them alone")
		}
		return
	}
	best, built := outcomeOf(r), explain.Names(q.Case, *r.Plan)
	if names := q.Without; len(names) > 0 {
		if slices.Contains(names, AllBuilds) {
			names = built
		}
		if unbuilt := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(built, name) }); len(unbuilt) > 0 {
			r.Warn("the plan already does without " + prose.List(unbuilt, len(unbuilt)))
		}
		e, err := explain.Without(ctx, q.Case, best, names, q.Solver)
		addExplanation(r, e, err)
	}
	if q.NextBest > 0 {
		e, err := explain.NextBest(ctx, q.Case, best, q.NextBest, q.Solver)
		addExplanation(r, e, err)
	}
}

// addExplanation leaves a method's own table of the same name as it is.
func addExplanation(r *result.Result, e explain.Explanation, err error) {
	if err != nil {
		r.Warn("the explanation is not complete: " + err.Error())
	}
	for _, table := range e.Tables {
		if r.Table(table.Name).Name == "" {
			r.Put(table)
		}
	}
	for _, note := range e.Notes {
		r.Note(note.Topic, note.Text)
	}
}
