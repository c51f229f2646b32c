package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/host/internal/store"
)

// attempt is one worker's try at one task.
type attempt struct {
	*server
	order
	task  task
	cores int

	mu    sync.Mutex
	state method.Step
}

var errBusy = errors.New("its cores were taken meanwhile")

// work is the activity. It gives the digest of the answer.
func (s *server) work(ctx context.Context, g *gate, o order) (digest string, err error) {
	s.working.Add(1)
	defer s.working.Done()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.life, cancel)()

	a := &attempt{server: s, order: o}
	go a.beat(ctx)
	if digest, err = a.run(ctx, g); err != nil {
		return "", a.report(ctx, err)
	}
	return digest, nil
}

// beat goes by the clock and not by progress: only the reply to a heartbeat tells of a cancellation.
func (a *attempt) beat(ctx context.Context) {
	const beatsBeforeLost, longest = 5, 5 * time.Second
	for wait := time.Second; ; wait = min(2*wait, longest) {
		if pause(ctx, min(wait, a.LostAfter/beatsBeforeLost)); ctx.Err() != nil {
			return
		}
		a.mu.Lock()
		n := newsOf(a.state)
		a.mu.Unlock()
		activity.RecordHeartbeat(ctx, n)
	}
}

// Report implements [method.Progress].
func (a *attempt) Report(step method.Step) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.state = a.state.Then(step)
}

func (a *attempt) run(ctx context.Context, g *gate) (digest string, err error) {
	// The server may have missed the end of an earlier attempt.
	if digest, _ := earlierAnswer(ctx, a.store, a.ID); digest != "" {
		return digest, nil
	}
	if err := getJSON(ctx, a.store, a.Task, &a.task); err != nil {
		return "", err
	}
	most := 1
	if threads := a.task.Options[job.ThreadsOption].Integer; threads != nil {
		most = cmp.Or(int(*threads), g.all)
	}
	if a.cores = g.take(most); a.cores == 0 {
		return "", errBusy
	}
	defer g.give(a.cores)

	began := time.Now()
	a.log("%s: started; cores: %d", a.title(), a.cores)
	answer, err := a.answer(ctx)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return "", err
	}
	if digest, err = putAnswer(ctx, a.store, a.ID, answer); err == nil {
		a.log("%s: done in %.2f s", a.title(), time.Since(began).Seconds())
	}
	return digest, err
}

func (a *attempt) answer(ctx context.Context) (answer remote.Answer, err error) {
	if a.task.Part != nil {
		answer.Text, err = a.checkPart(ctx)
		return answer, err
	}
	mismatch, err := a.compareBuilds()
	if err != nil {
		return answer, err
	} else if mismatch != "" {
		a.task.Warnings = append(a.task.Warnings, mismatch)
	}
	answer, err = a.solve(ctx)
	answer.Finished = answer.Finished && mismatch == ""
	return answer, err
}

func (a *attempt) title() string {
	if a.task.Part != nil {
		return fmt.Sprintf("%.12s part of a check", a.ID)
	}
	return fmt.Sprintf("%.12s %s", a.ID, cmp.Or(a.task.Method, "task"))
}

// report tells the server whether another attempt could do better.
func (a *attempt) report(ctx context.Context, err error) error {
	const mostFaults, mostCharacters = 200, 20_000 // a server refuses a large failure
	faults, isBadInput := errors.AsType[grid.Faults](err)
	switch {
	case errors.Is(err, errBusy):
		return temporal.NewNonRetryableApplicationError(err.Error(), handedBack, nil)
	case ctx.Err() != nil:
		a.log("%s: stopped", a.title())
		return temporal.NewNonRetryableApplicationError("worker "+a.name+" has stopped it", handedBack, nil)
	case isBadInput:
		a.log("%s: bad input", a.title())
		return temporal.NewNonRetryableApplicationError("bad input", badInput, nil, faults[:min(len(faults), mostFaults)])
	case errors.Is(err, store.ErrMissing):
		err = fmt.Errorf("%w at %s; give the client and every worker the same --store", err, a.config.Store)
	}
	a.log("%s: %v", a.title(), err)
	return temporal.NewApplicationErrorWithOptions(fmt.Sprintf("on worker %s: %.*v", a.name, mostCharacters, err), failed,
		temporal.ApplicationErrorOptions{NonRetryable: activity.GetInfo(ctx).Attempt >= mostFailures})
}
