package cluster

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/remote"
)

// Submit implements [remote.Client].
func (s *session) Submit(ctx context.Context, solve remote.Solve) (remote.Pending, error) {
	threads, _ := solve.Options[job.ThreadsOption].(int64)
	m := solve.Method
	t := &ticket{label: m.Name, order: order{Need: needOf(m.Pack.ID(), int(threads))}}
	if solve.Key != "" {
		t.ID = t.Need.id(solve.Key)
	}
	return s.submit(ctx, t, func() (task, error) { return s.pack(ctx, solve) })
}

// pack puts all that a solve reads in the store.
func (s *session) pack(ctx context.Context, solve remote.Solve) (t task, err error) {
	m := solve.Method
	t = task{
		Method: m.Pack.Name + "/" + m.Name + "@" + m.Pack.Version, Path: solve.Path, Options: map[string]value{},
		Plan: buildsOf(solve.Plan), Start: buildsOf(solve.Start), Warnings: solve.Warnings, Trees: map[string]tree{},
	}
	if t.Build, err = buildOf(m, &s.files); err != nil {
		return t, err
	}
	for name, plain := range solve.Options {
		t.Options[name] = valueOf(plain)
	}
	roots := solve.Files
	if solve.Case == nil {
		roots = slices.Concat(roots, []string{solve.Path})
	} else if t.Case, err = putCase(ctx, s.store, solve.Case.Data); err != nil {
		return t, err
	} else if folder := t.Case.Folder; folder != "" {
		t.Trees[folder] = tree{filepath.Base(folder), map[string]string{".": ""}}
		for _, file := range solve.CaseFiles {
			if err := t.Trees[folder].addAll(ctx, s.store, filepath.Base(file), file); err != nil {
				return t, err
			}
		}
	}
	for _, root := range roots {
		if t.Trees[root], err = putTree(ctx, s.store, root); err != nil {
			return t, err
		}
	}
	return t, nil
}

// Dividing implements [remote.Client].
func (s *session) Dividing(ctx context.Context, c *grid.Case) context.Context {
	sendCase := sync.OnceValues(func() (*parcel, error) { return putCase(ctx, s.store, c.Data) })
	return verify.WithDelegate(ctx, c, func(ctx context.Context, parts [][]byte) ([][]byte, error) {
		sent, err := sendCase()
		if err != nil {
			return nil, err
		}
		return s.checkParts(ctx, sent, parts)
	})
}

// checkParts asks for the standard pack, which tells that a worker's check is this one.
func (s *session) checkParts(ctx context.Context, c *parcel, parts [][]byte) ([][]byte, error) {
	standard := s.config.Catalog.Standard
	if standard == nil {
		return nil, errors.New("a check cannot be divided without the standard pack")
	}
	answers := make([][]byte, len(parts))
	group, ctx := errgroup.WithContext(ctx)
	for i, part := range parts {
		group.Go(func() error {
			t := &ticket{label: "check", order: order{Need: needOf(standard.ID(), 1)}}
			pending, err := s.submit(ctx, t, func() (task, error) { return task{Case: c, Part: part}, nil })
			if err != nil {
				return err
			}
			answer, err := pending(ctx, nil)
			answers[i] = answer.Text
			return err
		})
	}
	return answers, group.Wait()
}

// submit starts a ticket's task, unless that has an answer already. A ticket with no id gets one from the task's digest.
func (s *session) submit(ctx context.Context, t *ticket, pack func() (task, error)) (remote.Pending, error) {
	s.enter(t)
	if err := s.sending.Acquire(ctx, 1); err != nil {
		s.leave(t)
		return nil, err
	}
	defer s.sending.Release(1)
	earlier, err := s.send(ctx, t, pack)
	if err != nil {
		if ctx.Err() == nil { // else it may have started, and is for Close to stop
			s.leave(t)
		}
		return nil, err
	}
	return func(ctx context.Context, wanted <-chan struct{}) (remote.Answer, error) {
		answer, err := earlier, error(nil)
		if !earlier.FromBefore {
			answer, err = s.await(ctx, t, wanted)
		}
		if err == nil && !answer.Finished {
			s.forgetLater(t.ID)
		}
		if err == nil || ctx.Err() == nil {
			s.leave(t)
		}
		return answer, err
	}, nil
}

func (s *session) send(ctx context.Context, t *ticket, pack func() (task, error)) (earlier remote.Answer, err error) {
	put := sync.OnceValues(func() (string, error) {
		packed, err := pack()
		if err != nil {
			return "", err
		}
		return putJSON(ctx, s.store, packed)
	})
	o := t.order
	if o.ID == "" {
		digest, err := put()
		if err != nil {
			return earlier, err
		}
		o.ID = o.Need.id(digest)
	}
	s.change(func() { t.ID = o.ID })
	if s.config.Fresh {
		err = cmp.Or(s.store.Remove(ctx, doneName(o.ID)), s.store.Remove(ctx, savedName(o.ID)))
	} else if digest, answer := earlierAnswer(ctx, s.store, o.ID); digest != "" {
		answer.FromBefore = true
		return answer, nil
	}
	if err == nil {
		o.Task, err = put()
	}
	if err != nil {
		return earlier, err
	}
	s.change(func() { t.Task, t.LostAfter = o.Task, s.config.LostAfter })
	return earlier, s.start(ctx, t)
}
