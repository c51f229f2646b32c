package flow

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Overload is a branch over its limit after an outage.
type Overload struct {
	// Outage and Branch index the case's branches, and Point the vectors of flows.
	Outage, Point, Branch int
	FlowMW                float64
}

// Screen applies (5) to each listed outage that is no bridge, at each point: a
// vector of flows in the network as it stands. It returns every surviving branch
// whose flow then exceeds limitMW in either direction, whether or not it did
// before. A limit of +Inf is none, and no tolerance is added.
//
// No factor is dropped: work is skipped only where a bound proves that nothing
// can be over. The order is that of outages, then points, then branches, and
// nothing depends on threads, of which 0 is all cores. Errors are those of
// [Network.OutageFactors], and the context's.
func (n *Network) Screen(ctx context.Context, outages []int, flowsMW [][]float64, limitMW []float64, threads int) ([]Overload, error) {
	if err := n.checkScreen(outages, flowsMW, limitMW); err != nil {
		return nil, err
	}
	if len(outages) == 0 || len(flowsMW) == 0 {
		return nil, ctx.Err()
	}
	s := screenings.Get().(*screening)
	defer s.release()
	s.n, s.outages, s.flowsMW, s.limitMW = n, outages, flowsMW, limitMW
	s.fillQueue()
	if n.factors.Symmetric() {
		s.watch.prepare(n, flowsMW, limitMW)
	}
	s.run(ctx, threads)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.collect()
}

func (n *Network) checkScreen(outages []int, flowsMW [][]float64, limitMW []float64) error {
	for _, k := range outages {
		if err := n.checkBranch(k); err != nil {
			return err
		}
	}
	if len(limitMW) < len(n.arcs) {
		return fmt.Errorf("flow: %d limits for %d branches", len(limitMW), len(n.arcs))
	}
	for point, flows := range flowsMW {
		if len(flows) < len(n.arcs) {
			return fmt.Errorf("flow: point %d has %d flows for %d branches", point, len(flows), len(n.arcs))
		}
	}
	return nil
}

// screening is one call of Screen.
type screening struct {
	n       *Network
	outages []int
	flowsMW [][]float64
	limitMW []float64

	watch    watchList
	queue    []queued
	taken    atomic.Int64 // from the queue
	findings []finding    // by position in outages
	workers  []*screener
}

// queued is a position in the list of outages, in the low half, under a key to sort by.
type queued uint64

func (q queued) position() int { return int(uint32(q)) }

// finding is what one outage gave: a run of its worker's overloads, or an error.
type finding struct {
	worker     *screener
	first, end int
	err        error
}

var screenings = sync.Pool{New: func() any { return new(screening) }}

func (s *screening) release() {
	s.n, s.outages, s.flowsMW, s.limitMW = nil, nil, nil, nil
	screenings.Put(s)
}

// fillQueue puts outages that are close in the elimination tree side by side, since they disturb the same subtrees.
func (s *screening) fillQueue() {
	s.queue, s.findings = s.queue[:0], zeroed(s.findings, len(s.outages))
	s.taken.Store(0)
	beyond := s.n.searched().beyond
	for position, k := range s.outages {
		if a := s.n.arcs[k]; beyond[k] == none {
			s.queue = append(s.queue, queued(min(a.from, a.to))<<32|queued(position))
		}
	}
	slices.Sort(s.queue)
}

func (s *screening) run(ctx context.Context, threads int) {
	const leastWork = 50_000 // outages times branches that repay starting a goroutine
	if threads < 1 {
		threads = runtime.GOMAXPROCS(0)
	}
	threads = min(threads, 1+len(s.queue)*len(s.n.arcs)/leastWork, 1+len(s.queue)/width)
	for len(s.workers) < threads {
		s.workers = append(s.workers, &screener{screening: s})
	}
	if threads == 1 {
		s.workers[0].work(ctx)
		return
	}
	var group sync.WaitGroup
	for _, w := range s.workers[:threads] {
		group.Go(func() { w.work(ctx) })
	}
	group.Wait()
}

// take gives the next block of the queue, which is empty at the end.
func (s *screening) take() []queued {
	end := int(s.taken.Add(width))
	return s.queue[min(end-width, len(s.queue)):min(end, len(s.queue))]
}

func (s *screening) collect() ([]Overload, error) {
	count := 0
	for _, f := range s.findings {
		if f.err != nil {
			return nil, f.err
		}
		count += f.end - f.first
	}
	all := slices.Grow([]Overload(nil), count)
	for _, f := range s.findings {
		if f.end > f.first {
			all = append(all, f.worker.found[f.first:f.end]...)
		}
	}
	return all, nil
}
