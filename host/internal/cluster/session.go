package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"golang.org/x/sync/semaphore"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/filetree"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/internal/parallel"
)

const (
	mostSending = 8
	// mostWatched keeps one client's long polls well below the 1,200 that a server allows a namespace.
	mostWatched = 200
	// closingTime is how long each request may take with which a session ends.
	closingTime = 5 * time.Second
)

// session is one run's use of a cluster.
type session struct {
	link
	config   remote.ClientConfig
	sending  *semaphore.Weighted
	watching chan struct{}
	files    filetree.Digester
	// isCutOff tells that the server has stopped answering, and that the user knows.
	isCutOff    atomic.Bool
	stopShowing func()

	mu sync.Mutex
	// open are the tasks with no answer yet, out of all that were asked for.
	open  map[*ticket]bool
	asked int
	// unfinished are the ids of answers that serve only until this run is complete.
	unfinished []string
}

// ticket is one task. It changes only under the session's lock, and has been started if it has a Task.
type ticket struct {
	order
	label    string
	number   int
	since    time.Time
	isWanted bool
}

// Connect implements [remote.Backend].
func (Temporal) Connect(ctx context.Context, config remote.ClientConfig) (remote.Client, error) {
	l, err := dial(ctx, config.Config, processName())
	if err != nil {
		return nil, err
	}
	s := &session{
		link: l, config: config, sending: semaphore.NewWeighted(mostSending), watching: make(chan struct{}, mostWatched),
		open: map[*ticket]bool{},
	}
	s.stopShowing = s.showStatus(ctx)
	return s, nil
}

func (s *session) change(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

func (s *session) enter(t *ticket) {
	s.change(func() {
		s.asked++
		s.open[t], t.number, t.since = true, s.asked, time.Now()
	})
}

func (s *session) leave(t *ticket) { s.change(func() { delete(s.open, t) }) }

func (s *session) forgetLater(id string) {
	s.change(func() { s.unfinished = append(s.unfinished, id) })
}

// tickets are copies of the open ones, in order.
func (s *session) tickets() (open []ticket, asked int) {
	s.change(func() {
		for t := range s.open {
			open = append(open, *t)
		}
		asked = s.asked
	})
	slices.SortFunc(open, func(a, b ticket) int { return a.number - b.number })
	return open, asked
}

// start joins the task's workflow if that is running.
func (s *session) start(ctx context.Context, t *ticket) error {
	return s.persist(ctx, func() error {
		_, err := s.temporal.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
			ID: t.ID, TaskQueue: t.Need.workflowQueue(), StaticSummary: t.label,
			WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
		}, workflowName, t.order)
		return err
	})
}

func (s *session) await(ctx context.Context, t *ticket, wanted <-chan struct{}) (remote.Answer, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-wanted:
			s.change(func() { t.isWanted = true })
		case <-ctx.Done():
		}
	}()
	select {
	case s.watching <- struct{}{}:
		defer func() { <-s.watching }()
	case <-wanted:
	case <-ctx.Done():
	}
	for ctx.Err() == nil {
		var digest string
		err := s.persist(ctx, func() error { return s.temporal.GetWorkflow(ctx, t.ID, "").Get(ctx, &digest) })
		switch {
		case err == nil:
			return getAnswer(ctx, s.store, digest)
		case is[*serviceerror.NotFound](err), is[*temporal.TerminatedError](err):
			// The server has forgotten it, or another run that shared it has ended.
			if err := s.start(ctx, t); err != nil {
				return remote.Answer{}, err
			}
		default:
			return remote.Answer{}, explain(t.label, err)
		}
	}
	return remote.Answer{}, ctx.Err()
}

// explain puts the end of a workflow in a user's words.
func explain(label string, err error) error {
	if timeout, ok := errors.AsType[*temporal.TimeoutError](err); ok && timeout.TimeoutType() == enums.TIMEOUT_TYPE_HEARTBEAT {
		return fmt.Errorf("%s was given up after %d attempts, the last on a worker that was lost; it may need more memory than they have", label, mostAttempts)
	}
	e, ok := errors.AsType[*temporal.ApplicationError](err)
	var faults grid.Faults
	switch {
	case is[*temporal.CanceledError](err):
		return errors.New(label + " was cancelled at the server")
	case !ok:
		return err
	case e.Type() == badInput && e.Details(&faults) == nil:
		return faults
	}
	return errors.New(e.Message())
}

// persist repeats a request for as long as the server is away.
func (s *session) persist(ctx context.Context, request func() error) error {
	for {
		err := request()
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if !isPassing(err) {
			return err
		}
		s.noteContact(err)
		pause(ctx, time.Second)
	}
}

// noteContact tells the user when the server goes, and when it is back.
func (s *session) noteContact(err error) {
	if isAway := err != nil; s.isCutOff.Swap(isAway) == isAway {
		return
	}
	if err != nil {
		s.config.Screen.Warn("the cluster at " + s.config.Address + " does not answer; waiting for it")
	} else {
		s.config.Screen.Note("the cluster answers again")
	}
}

func isPassing(err error) bool {
	return is[*serviceerror.Unavailable](err) || is[*serviceerror.DeadlineExceeded](err) || is[*serviceerror.ResourceExhausted](err) ||
		is[*serviceerror.Internal](err) || is[*serviceerror.Canceled](err) || errors.Is(err, context.DeadlineExceeded)
}

// Close implements [remote.Client]. It terminates workflows, since to cancel one would need a worker.
func (s *session) Close(isComplete bool) {
	s.stopShowing()
	defer s.close()
	open, _ := s.tickets()
	open = slices.DeleteFunc(open, func(t ticket) bool { return t.Task == "" })
	err := eachBriefly(len(open), func(ctx context.Context, i int) error {
		if err := s.temporal.TerminateWorkflow(ctx, open[i].ID, "", "its run has ended"); !is[*serviceerror.NotFound](err) {
			return err
		}
		return nil
	})
	if err != nil {
		s.config.Screen.Warn("work may still be running on the cluster, which could not be told to stop: " + err.Error())
	}
	if !isComplete {
		return
	}
	var ids []string
	s.change(func() { ids = s.unfinished })
	if err := eachBriefly(len(ids), func(ctx context.Context, i int) error { return s.store.Remove(ctx, doneName(ids[i])) }); err != nil {
		s.config.Screen.Warn("the store could not be tidied: " + err.Error())
	}
}

func eachBriefly(count int, do func(context.Context, int) error) error {
	const atOnce = 16
	return parallel.Each(context.Background(), count, atOnce, func(i int) error {
		ctx, cancel := context.WithTimeout(context.Background(), closingTime)
		defer cancel()
		return do(ctx, i)
	})
}
