package method

import (
	"sync"
	"time"
)

// stepInterval is the least time between two steps on the wire.
const stepInterval = 50 * time.Millisecond

// relay is the Progress of a served method. It merges steps, so that the solver never waits for the host.
type relay struct {
	mu      sync.Mutex
	pending Step
	waiting bool

	news, quit, done chan struct{}
	err              error
}

func startRelay(send func(Step) error) *relay {
	r := &relay{news: make(chan struct{}, 1), quit: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(r.done)
		r.err = r.forward(send)
	}()
	return r
}

func (r *relay) Report(step Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending = r.pending.Then(step)
	if !r.waiting {
		r.waiting = true
		r.news <- struct{}{}
	}
}

func (r *relay) take() Step {
	r.mu.Lock()
	defer r.mu.Unlock()
	step := r.pending
	r.pending, r.waiting = Step{}, false
	return step
}

func (r *relay) forward(send func(Step) error) error {
	for {
		select {
		case <-r.quit:
			return nil
		case <-r.news:
		}
		if err := send(r.take()); err != nil {
			return err
		}
		select {
		case <-r.quit:
			return nil
		case <-time.After(stepInterval):
		}
	}
}

// stop frees the stream for the result. What is unsent stays to be taken.
func (r *relay) stop() error {
	close(r.quit)
	<-r.done
	return r.err
}
