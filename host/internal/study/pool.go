package study

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/client"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	threadsOption = "threads"
	// mostQueued bounds the cases that wait in this process, which the script's memory limit does not cover.
	mostQueued = 256
)

// task is a job as a study gives it. Its threads option is 0 where the pool may choose.
type task struct {
	job.Job
	// awaited tells that the script does nothing meanwhile.
	awaited  bool
	warnings []string
	// files are those that its options name.
	files []string
}

// pool runs a study's solves within the machine's cores. One goroutine calls its methods.
type pool struct {
	ctx      context.Context
	cancel   context.CancelFunc
	executor *warm
	cache    *cache

	cores, queue *semaphore.Weighted
	running      sync.WaitGroup
	descriptions map[pack.Method]client.Description
	jobs         map[int]func(context.Context) (outcome, error)
	lastID       int
	// lastTurn is closed once the latest task needs no more cores.
	lastTurn chan struct{}

	mu    sync.Mutex
	tally tally
}

// tally counts solves by how they ended.
type tally struct{ solved, kept, stopped int }

func newPool(ctx context.Context, c *cache) *pool {
	ctx, cancel := context.WithCancel(ctx)
	return &pool{
		ctx: ctx, cancel: cancel, executor: newWarm(ctx), cache: c,
		cores: semaphore.NewWeighted(coreCount()), queue: semaphore.NewWeighted(mostQueued + coreCount()),
		descriptions: map[pack.Method]client.Description{}, jobs: map[int]func(context.Context) (outcome, error){},
	}
}

func coreCount() int64 { return int64(runtime.GOMAXPROCS(0)) }

func (p *pool) describe(ctx context.Context, m pack.Method) (client.Description, error) {
	if description, ok := p.descriptions[m]; ok {
		return description, nil
	}
	description, err := p.executor.Describe(ctx, m)
	if err == nil {
		p.descriptions[m] = description
	}
	return description, err
}

// submit waits only while the queue is full.
func (p *pool) submit(t task) (id int, err error) {
	if err := p.queue.Acquire(p.ctx, 1); err != nil {
		return 0, err
	}
	p.lastID++
	previous, own := p.lastTurn, make(chan struct{})
	p.lastTurn = own
	p.running.Add(1)
	p.jobs[p.lastID] = job.Start(func() (outcome, error) {
		defer p.running.Done()
		defer p.queue.Release(1)
		pass := sync.OnceFunc(func() { close(own) })
		defer pass()
		o, err := p.recallOrSolve(t, previous, pass)
		p.count(o)
		return o, err
	})
	return p.lastID, nil
}

// wait gives an outcome once, as the script keeps it, and an error any number of times.
func (p *pool) wait(ctx context.Context, id int) (outcome, error) {
	await := p.jobs[id]
	if await == nil {
		return outcome{}, fmt.Errorf("there is no job %d", id)
	}
	o, err := await(ctx)
	if err == nil {
		p.forget(id)
	}
	return o, err
}

func (p *pool) forget(id int) { delete(p.jobs, id) }

func (p *pool) count(o outcome) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case o.fromBefore:
		p.tally.kept++
	case p.ctx.Err() != nil && !o.cached:
		p.tally.stopped++
	default:
		p.tally.solved++
	}
}

// close stops the solves that still run, and waits until every process has ended.
func (p *pool) close() tally {
	p.cancel()
	p.running.Wait()
	p.executor.Close()
	return p.tally
}

// recallOrSolve takes cores only after the previous task, which may be nil, has passed on its turn.
func (p *pool) recallOrSolve(t task, previous <-chan struct{}, pass func()) (outcome, error) {
	key := p.cache.key(t)
	if previous != nil {
		<-previous
	}
	if o, ok := p.cache.get(key); ok {
		return o, nil
	}
	cores, err := p.takeCores(t)
	pass()
	if err != nil {
		return outcome{}, err
	}
	defer p.cores.Release(cores)

	began, limit := time.Now(), timeLimit(t)
	ctx, cancel := context.WithCancel(p.ctx)
	defer cancel()
	if limit > 0 {
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	r, err := p.executor.Solve(ctx, t.Job, method.ProgressFunc(func(method.Step) {}))
	if err != nil {
		return outcome{}, err
	}
	o, err := outcomeOf(r, t.warnings, began)
	if err == nil && ctx.Err() == nil && isFinished(r, limit) {
		p.cache.put(key, o)
	}
	return o, err
}

// takeCores waits for a task's share of the machine, and sets its threads to that.
func (p *pool) takeCores(t task) (cores int64, err error) {
	asked, hasThreads := t.Options[threadsOption].(int64)
	cores = min(max(asked, 1), coreCount())
	if err := p.cores.Acquire(p.ctx, cores); err != nil {
		return 0, err
	}
	if hasThreads && asked == 0 {
		for t.awaited && p.cores.TryAcquire(1) {
			cores++
		}
		t.Options[threadsOption] = cores
	}
	return cores, nil
}

// timeLimit is 0 for none.
func timeLimit(t task) time.Duration {
	const longestS = 1e9 // a time.Duration overflows not far above
	if seconds, ok := t.Options["time_limit_s"].(float64); ok && seconds < longestS {
		return max(time.Duration(seconds*float64(time.Second)), 1)
	}
	return 0
}

// isFinished reports whether more time would have changed nothing. A method may give up a little before its limit.
func isFinished(r *result.Result, limit time.Duration) bool {
	if r.Status == method.Feasible {
		return limit == 0 || r.Seconds < limit.Seconds()/2
	}
	return r.Status != method.Stopped
}
