package conformance

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// patience is the time limit of a trial that sets none.
const patience = 30 * time.Second

// sample is a case to try a method on: a grid, or the path of a method's own files.
type sample struct {
	name string
	c    *grid.Case
	path string
}

// trial is one solve.
type trial struct {
	sample
	// set overrides the case's options and the defaults.
	set   option.Values
	plan  *grid.Plan
	limit time.Duration
	// interrupt stops the method at its first sign of progress.
	interrupt bool
}

// solved is a trial's result, which has passed the host's check.
type solved struct {
	sample
	*result.Result
	timedOut bool
}

func (s *subject) try(ctx context.Context, t trial) (solved, error) {
	manifest, err := job.Job{Case: t.c, Path: t.path}.Manifest()
	if err != nil {
		return solved{}, err
	}
	options, _, err := settings.Resolve(settings.Schema{Name: s.Name, Specs: s.description.Options}, settings.Sources{Case: manifest})
	if err != nil {
		return solved{}, err
	}
	maps.Copy(options, t.set)
	// This starts the process that the solve will take, so that the limit does not count that.
	if _, err := s.executor.Describe(ctx, s.Method); err != nil {
		return solved{}, err
	}
	ctx, stop := context.WithTimeout(ctx, cmp.Or(t.limit, patience))
	defer stop()
	r, err := s.executor.Solve(ctx, job.Job{Method: s.Method, Case: t.c, Path: t.path, Options: options, Plan: t.plan},
		method.ProgressFunc(func(method.Step) {
			if t.interrupt {
				stop()
			}
		}))
	return solved{t.sample, r, ctx.Err() != nil}, err
}

// isRefusal reports whether a method, or the host for it, has properly declined a job.
func isRefusal(err error) bool {
	_, refused := errors.AsType[grid.Faults](err)
	return refused
}

func (s *subject) hasOption(name string) bool {
	return slices.Contains(settings.Names(s.description.Options), name)
}

// planned are the solved cases that gave a plan in time.
func (s *subject) planned() ([]solved, error) {
	planned := slices.DeleteFunc(slices.Clone(s.solved), func(r solved) bool { return r.timedOut || !r.Status.HasPlan() })
	if len(planned) == 0 {
		return nil, skip("no case gave a plan in time")
	}
	return planned, nil
}
