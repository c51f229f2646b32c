package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/background"
)

// Subject is a plan to explain.
type Subject struct {
	verify.Request
	// Report is the request's check, made with Detail. With none, the check is made here.
	Report *verify.Report
	// Judge is set where a method asks more of a plan than the request does, or prices it
	// otherwise. It evaluates fixed plans, and Judged is what it made of this one.
	Judge  Solver
	Judged Outcome
	// Screened is set where a method weighs outages that the request does not secure. The flows are then those of its outages.
	Screened *verify.Request
}

// Explanation is tables, and the words that go with them.
type Explanation struct {
	Tables []method.Table
	Notes  []Note
}

// Note is a sentence or two on a topic.
type Note struct{ Topic, Text string }

// The topics of notes.
const (
	TopicNetwork      = "network"
	TopicAlternatives = "alternatives"
	TopicShortfall    = "shortfall"
	// TopicLeftOut tells what there was no time for.
	TopicLeftOut = "left_out"
)

func (e *Explanation) note(topic, format string, args ...any) {
	e.Notes = append(e.Notes, Note{topic, fmt.Sprintf(format, args...)})
}

func (e *Explanation) add(tables ...method.Table) {
	e.Tables = append(e.Tables, slices.DeleteFunc(tables, func(t method.Table) bool { return len(t.Rows) == 0 })...)
}

// Plan gives the tables reasons, congestion, binding_outages and prices, where they have rows, and the flows for a map.
func Plan(ctx context.Context, s Subject) (e Explanation, _ *Flows, err error) {
	if s, err = s.checked(ctx); err != nil {
		return e, nil, err
	}
	run, err := operate(ctx, s)
	if err != nil {
		return e, nil, err
	}
	if s.Report == nil {
		e.note(TopicLeftOut, "There was no time to find the flows.")
		return e, run.flows(nil), nil
	}
	reasons, err := run.sketchReasons(ctx)
	if err != nil {
		return e, nil, err
	}
	views := run.chooseViews(reasons)
	moved := background.Start(func() (struct{}, error) { return struct{}{}, run.redispatch(ctx, views) })
	least, err := s.leastCost(ctx)
	if err == nil {
		err = s.settle(ctx, run, least, reasons)
	}
	_, moveErr := moved(context.WithoutCancel(ctx))
	if err == nil && moveErr == nil && lacksBlamed(views, reasons) {
		fuller := run.chooseViews(reasons)
		if moveErr = run.redispatch(ctx, fuller); moveErr == nil {
			views = fuller
		}
	}
	for _, err := range []error{err, moveErr} {
		if failure(ctx, err) != nil {
			return e, nil, err
		}
	}
	e.addReasons(s, reasons)
	if len(run.hours) > 0 {
		run.addMargins(least)
		e.addNetwork(run)
	}
	if ctx.Err() != nil && (least == nil || !run.isScreened()) {
		e.note(TopicLeftOut, "There was no time for the prices, or for all of the binding outages.")
	}
	return e, run.flows(views), nil
}

// Map gives the flows of [Plan] alone.
func Map(ctx context.Context, s Subject) (*Flows, error) {
	s, err := s.checked(ctx)
	if err != nil {
		return nil, err
	}
	run, err := operate(ctx, s)
	if err != nil {
		return nil, err
	}
	views := run.chooseViews(nil)
	if err := run.redispatch(ctx, views); failure(ctx, err) != nil {
		return nil, err
	}
	return run.flows(views), nil
}

// checked has a report, unless the time is up.
func (s Subject) checked(ctx context.Context) (_ Subject, err error) {
	if s.Witness, s.Worst, s.Detail = nil, false, true; s.Report == nil {
		s.Report, err = check(ctx, s.Request)
	}
	return s, failure(ctx, err)
}

// leastCost checks the plan with no witness, so that it is priced exactly as the plans that it is compared with.
func (s Subject) leastCost(ctx context.Context) (*verify.Report, error) {
	if !s.Report.WitnessHeld {
		return s.Report, nil
	}
	return check(ctx, s.Request)
}

// failure is an error, unless the end of the context may have caused it.
func failure(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}

// check returns as soon as the context ends, which a large LP may not.
func check(ctx context.Context, r verify.Request) (*verify.Report, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return background.Start(func() (*verify.Report, error) { return verify.Check(ctx, r) })(ctx)
}
