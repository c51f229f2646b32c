package cluster

import (
	"context"
	"sync"
	"time"

	"go.temporal.io/sdk/worker"
)

// cores are a worker's, which all its queues share.
type cores struct {
	mu        sync.Mutex
	all, free int
	// changed is closed at every change, and replaced.
	changed chan struct{}
	lastUse time.Time
}

func newCores(count int) *cores {
	return &cores{all: count, free: count, changed: make(chan struct{}), lastUse: time.Now()}
}

func (c *cores) change(do func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	do()
	close(c.changed)
	c.changed = make(chan struct{})
}

// idleFor is 0 while any is in use.
func (c *cores) idleFor() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.free < c.all {
		return 0
	}
	return time.Since(c.lastUse)
}

// gate is a [worker.SlotSupplier] that lets one queue be polled only while its tasks would find their cores.
// A poll holds none, or an empty queue would keep the others waiting. So a task may still come too late, and is then handed back.
type gate struct {
	*cores
	need int
	// slots are the polls and the tasks, and running those of the tasks that have their cores.
	slots, running int
}

// take gives a task its need and, as far as they are free, up to most. It gives 0 if the need is not free.
func (g *gate) take(most int) (taken int) {
	g.change(func() {
		if g.free >= g.need {
			taken = min(max(most, g.need), g.free)
			g.free, g.running = g.free-taken, g.running+1
		}
	})
	return taken
}

func (g *gate) give(taken int) {
	g.change(func() { g.free, g.running, g.lastUse = g.free+taken, g.running-1, time.Now() })
}

func (g *gate) ReserveSlot(ctx context.Context, _ worker.SlotReservationInfo) (*worker.SlotPermit, error) {
	for {
		g.mu.Lock()
		isOpen, changed := g.free >= g.need && g.slots == g.running, g.changed
		if isOpen {
			g.slots++
		}
		g.mu.Unlock()
		if isOpen {
			return &worker.SlotPermit{}, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (g *gate) ReleaseSlot(worker.SlotReleaseInfo) { g.change(func() { g.slots-- }) }

func (*gate) TryReserveSlot(worker.SlotReservationInfo) *worker.SlotPermit { return nil }
func (*gate) MarkSlotUsed(worker.SlotMarkUsedInfo)                         {}
func (g *gate) MaxSlots() int                                              { return g.all / g.need }
