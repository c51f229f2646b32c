package peer

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"
)

// Close stops listening, once those that it has heard from have fetched their last messages or the context has ended.
// The cause is the error that ended the run, or nil. Only a run that its context stopped resumes from the log.
func (g *Group) Close(ctx context.Context, cause error) error {
	stopped := errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded)
	waiting, cancel := context.WithTimeout(ctx, g.patience)
	defer cancel()
	var err error
	switch {
	case cause == nil:
		for _, c := range g.others {
			if c.received > 0 {
				c.outbox.await(waiting, c.outbox.allFetched)
			}
		}
	case !stopped:
		err = g.seeOff(waiting)
	}
	for _, c := range g.others {
		c.hangUp()
	}
	// The last answers may still be on their way.
	sending, cancel := context.WithTimeout(ctx, 2*lastCall)
	defer cancel()
	defer context.AfterFunc(sending, g.server.Stop)()
	g.server.GracefulStop()
	g.listener.Close() // the server may not have got as far as taking it
	if !stopped {
		err = errors.Join(err, g.log.write(entry{End: true}))
	}
	return errors.Join(err, g.log.close())
}

// seeOff ends a run that has failed, and waits for no machine that has gone. The others may
// have failed too, and wait in the same way, so meanwhile it fetches all that they have left.
func (g *Group) seeOff(ctx context.Context) (err error) {
	heard := map[*contact]time.Time{}
	for _, c := range g.others {
		if c.outbox.change(func() { c.outbox.closed = true }); !c.lost && c.address != "" {
			heard[c] = time.Now()
		}
	}
	isOwed := func(c *contact) bool { return !c.outbox.holds(c.outbox.allFetched) }
	for ctx.Err() == nil && err == nil && slices.ContainsFunc(slices.Collect(maps.Keys(heard)), isOwed) {
		for c, last := range heard {
			calling, cancel := context.WithTimeout(ctx, longestPoll+lastCall)
			response, silence := g.call(calling, c)
			cancel()
			switch {
			case silence == nil:
				heard[c] = time.Now()
			case time.Since(last) > lastCall:
				delete(heard, c)
			default:
				time.Sleep(retryAfter)
			}
			if response.GetReady() && json.Valid(response.GetMessage()) {
				c.received, c.digest = c.received+1, chain(c.digest, response.GetMessage())
				err = errors.Join(err, g.log.write(entry{From: c.name, To: g.name, Message: response.GetMessage()}))
			}
		}
	}
	return err
}
