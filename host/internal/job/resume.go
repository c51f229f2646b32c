package job

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	// saveEvery is also how long a solve runs before anything is saved.
	saveEvery = 2 * time.Second
	// metricResumed is 1 in the result of a solve that was.
	metricResumed = "resumed"
)

// Keeper holds the progress of one solve where that outlives the process.
type Keeper interface {
	// Load gives nil if nothing is saved.
	Load() []byte
	Save([]byte)
	Remove()
}

// saved is a solve's progress.
type saved struct {
	// Objective is nil until a plan has passed the check.
	Objective  *float64
	Builds     []grid.Build
	Checkpoint []byte
}

// load takes what is damaged for nothing.
func load(k Keeper) (s saved) {
	if json.Unmarshal(k.Load(), &s) != nil {
		return saved{}
	}
	return s
}

// then is the progress after more: the better plan, and the later checkpoint.
func (s saved) then(more saved) saved {
	if more.Objective != nil && (s.Objective == nil || *more.Objective <= *s.Objective) {
		s.Objective, s.Builds = more.Objective, more.Builds
	}
	if more.Checkpoint != nil {
		s.Checkpoint = more.Checkpoint
	}
	return s
}

// Resumable runs one job so that a kill loses little of it.
type Resumable struct {
	Executor Executor
	// Specs are the method's options.
	Specs  []option.Spec
	Keeper Keeper
	// Resume starts from what the keeper has.
	Resume bool
}

// Solve is [Executor.Solve]. The progress stays with the keeper unless the method came to its own end.
func (e Resumable) Solve(ctx context.Context, j Job, progress method.Progress) (*result.Result, error) {
	return e.solve(ctx, ctx, j, progress)
}

// SolveInTime holds a job to its time limit from now, and keeps no progress past that either.
// It tells whether the result is finished: whether more time would have changed nothing.
func (e Resumable) SolveInTime(ctx context.Context, j Job, progress method.Progress) (r *result.Result, isFinished bool, err error) {
	const longestS = 1e9 // a time.Duration overflows not far above
	began, limited := time.Now(), ctx
	limitS, isLimited := j.number("time_limit_s")
	if isLimited = isLimited && limitS < longestS; isLimited {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, time.Duration(limitS*float64(time.Second)))
		defer cancel()
	}
	if r, err = e.solve(ctx, limited, j, progress); err != nil || limited.Err() != nil {
		return r, false, err
	}
	if r.Status == method.Feasible { // a method may give up a little before its limit
		return r, !isLimited || time.Since(began).Seconds() < limitS/2, nil
	}
	return r, r.Status != method.Stopped, nil
}

// solve runs until limited ends, and keeps the progress if ctx has ended.
func (e Resumable) solve(ctx, limited context.Context, j Job, progress method.Progress) (*result.Result, error) {
	note := ""
	if e.Resume {
		j, note = e.resumed(j)
	}
	s := startSaver(e.Keeper, progress)
	r, err := e.Executor.Solve(limited, j, s)
	hasSaved := s.stop()
	switch deadline, isLimited := ctx.Deadline(); {
	case err != nil || ctx.Err() != nil || isLimited && r.Status != method.Optimal && time.Until(deadline) < saveEvery:
		if hasSaved || note != "" {
			s.save()
		}
	case hasSaved || note != "":
		e.Keeper.Remove()
	}
	if err == nil && note != "" {
		r.Warn(note)
		r.Metrics[metricResumed] = 1
	}
	return r, err
}

// resumed gives no note where nothing was saved that the method can use.
func (e Resumable) resumed(j Job) (_ Job, note string) {
	from := load(e.Keeper)
	if j.Checkpoint = from.Checkpoint; from.Checkpoint != nil {
		note = "this solve was resumed from a saved checkpoint"
	}
	takesStart := slices.ContainsFunc(e.Specs, func(s option.Spec) bool { return s.Name == "start" })
	// A plan that builds a method's own candidates cannot be named in a request.
	if plan := grid.NewPlan(from.Builds...); from.Objective != nil && takesStart && j.Plan == nil && j.Case != nil && j.Case.CheckPlan(plan) == nil {
		j.Start, note = &plan, fmt.Sprintf("this solve was resumed from a saved plan that costs %.2f", *from.Objective)
	}
	return j, note
}

// saver is a [method.Progress] that passes steps on, and saves them now and then.
type saver struct {
	keeper Keeper
	next   method.Progress
	// stop reports whether anything was saved.
	stop func() bool

	mu      sync.Mutex
	state   saved
	hasNews bool
}

func startSaver(k Keeper, next method.Progress) *saver {
	s, quit, hasSaved := &saver{keeper: k, next: next}, make(chan struct{}), make(chan bool)
	s.stop = func() bool {
		close(quit)
		return <-hasSaved
	}
	go func() {
		for has := false; ; {
			select {
			case <-quit:
				hasSaved <- has
				return
			case <-time.After(saveEvery):
				has = s.save() || has
			}
		}
	}()
	return s
}

func (s *saver) Report(step method.Step) {
	s.next.Report(step)
	more := saved{Checkpoint: step.Checkpoint}
	if step.Best != nil {
		more.Objective, more.Builds = &step.Best.Objective, step.Best.Plan.Builds()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state, s.hasNews = s.state.then(more), s.hasNews || step.Best != nil || step.Checkpoint != nil
}

// save never puts a worse plan in place of one that an earlier solve has left.
func (s *saver) save() (hadNews bool) {
	s.mu.Lock()
	state, hadNews := s.state, s.hasNews
	s.hasNews = false
	s.mu.Unlock()
	if hadNews {
		if text, err := json.Marshal(load(s.keeper).then(state)); err == nil {
			s.keeper.Save(text)
		}
	}
	return hadNews
}
