package job

import (
	"context"
	"reflect"

	"github.com/gridwright/gridwright/core/method"
)

// checker checks plans one at a time. Of those that arrive meanwhile, only the latest waits.
type checker struct {
	ctx context.Context
	job Job

	running *check
	waiting *method.Incumbent
	// latest is the last plan offered, and passed the last that was borne out.
	latest *method.Incumbent
	passed *outcome
}

type check struct {
	best   *method.Incumbent
	done   chan outcome
	cancel context.CancelFunc
}

// offer queues a plan from a search, which keeps all cores but one.
func (c *checker) offer(best *method.Incumbent) {
	c.latest, c.waiting = best, best
	if c.running == nil {
		c.startWaiting(1)
	}
}

// offerLast puts a result's plan in place of all others, unless its check is done or under way.
func (c *checker) offerLast(best *method.Incumbent) {
	c.latest, c.waiting = best, nil
	if c.running != nil && sameClaim(c.running.best, best) {
		return
	}
	c.drop()
	if c.passed == nil || !sameClaim(c.passed.best, best) {
		c.waiting = best
		c.startWaiting(c.job.threads())
	}
}

func (c *checker) startWaiting(threads int) {
	ctx, cancel := context.WithCancel(c.ctx)
	next := &check{best: c.waiting, done: make(chan outcome, 1), cancel: cancel}
	c.running, c.waiting = next, nil
	go func() { next.done <- audit(ctx, c.job, next.best, threads) }()
}

// done gives the running check's outcome, which goes to finish. With none it is nil.
func (c *checker) done() <-chan outcome {
	if c.running == nil {
		return nil
	}
	return c.running.done
}

// finish starts the next check, and reports whether the finished one passed.
func (c *checker) finish(o outcome) bool {
	c.running.cancel()
	c.running = nil
	if c.waiting != nil {
		c.startWaiting(1)
	}
	if o.err == nil {
		c.passed = &o
	}
	return o.err == nil
}

// drop abandons the plans that are not yet checked.
func (c *checker) drop() {
	if c.running != nil {
		c.running.cancel()
	}
	c.running, c.waiting = nil, nil
}

// unfinished reports whether the last plan offered is still without a verdict.
func (c *checker) unfinished() bool {
	return c.latest != nil && (c.passed == nil || !sameClaim(c.passed.best, c.latest))
}

// sameClaim reports whether the check of one plan serves for the other. The witness is only a means to it.
func sameClaim(a, b *method.Incumbent) bool {
	return a.Plan.Equal(b.Plan) && a.Objective == b.Objective && a.Costs == b.Costs && reflect.DeepEqual(unwitnessed(a.Claim), unwitnessed(b.Claim))
}

func unwitnessed(claim *method.Claim) *method.Claim {
	if claim == nil {
		return nil
	}
	bare := *claim
	bare.Witness = nil
	return &bare
}
