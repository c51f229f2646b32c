package sequence

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// scanner looks for the sequences that an operation fails, and remembers where it has found them.
type scanner struct {
	threads int
	// suspects has, by the key of a first loss, the second losses that have failed after it.
	suspects map[string][]string
	// turn is the event at which the next full scan begins.
	turn   int
	solves int
}

func newScanner(threads int) *scanner {
	return &scanner{threads: max(threads, 1), suspects: map[string][]string{}}
}

// roundSize is how many first losses a full scan tries at once. It is fixed, so that the threads change nothing.
const roundSize = 8

// scan gives some failures, the worst first, or none if every sequence is met. It tries the suspects first.
func (sc *scanner) scan(ctx context.Context, op *operation) ([]*failure, error) {
	failures, err := sc.scanSuspects(ctx, op)
	for done := 0; done < len(op.present) && len(failures) == 0 && err == nil; done += roundSize {
		var firsts []*event
		for range min(roundSize, len(op.present)-done) {
			sc.turn = (sc.turn + 1) % len(op.present)
			firsts = append(firsts, op.present[(sc.turn+len(op.present)-1)%len(op.present)])
		}
		failures, err = sc.walk(ctx, op, firsts, func(*event) []*event { return op.present })
	}
	return failures, err
}

func (sc *scanner) scanSuspects(ctx context.Context, op *operation) ([]*failure, error) {
	firsts := slices.DeleteFunc(slices.Clone(op.present), func(e *event) bool { return sc.suspects[e.key] == nil })
	return sc.walk(ctx, op, firsts, func(first *event) []*event {
		return slices.DeleteFunc(slices.Clone(op.present), func(e *event) bool { return !slices.Contains(sc.suspects[first.key], e.key) })
	})
}

func (sc *scanner) walk(ctx context.Context, op *operation, firsts []*event, secondsOf func(*event) []*event) ([]*failure, error) {
	found, solves := make([][]*failure, len(firsts)), make([]int, len(firsts))
	err := inParallel(ctx, len(firsts), sc.threads, func(i int) error {
		w, err := op.newWalker(firsts[i], secondsOf(firsts[i]))
		if err == nil {
			found[i], err = w.walk(ctx)
			solves[i] = w.solves
		}
		return err
	})
	for _, n := range solves {
		sc.solves += n
	}
	failures := slices.Concat(found...)
	slices.SortStableFunc(failures, func(a, b *failure) int { return cmp.Compare(b.Bound(), a.Bound()) })
	return failures, err
}

// suspect remembers a failure that was worth acting on.
func (sc *scanner) suspect(f *failure) {
	first := f.w.first.first.key
	keys := append([]string{}, sc.suspects[first]...)
	for _, n := range f.support() {
		if n.second != nil && !slices.Contains(keys, n.second.key) {
			keys = append(keys, n.second.key)
		}
	}
	sc.suspects[first] = keys
}

// inParallel runs every job, and gives the error of the first by number, so that the threads change nothing.
func inParallel(ctx context.Context, jobs, threads int, do func(job int) error) error {
	var group errgroup.Group
	group.SetLimit(threads)
	errs := make([]error, jobs)
	for job := 0; job < jobs && ctx.Err() == nil; job++ {
		group.Go(func() error {
			errs[job] = do(job)
			return nil
		})
	}
	return cmp.Or(group.Wait(), cmp.Or(errs...), ctx.Err())
}
