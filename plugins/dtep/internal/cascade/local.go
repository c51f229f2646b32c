package cascade

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"

	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// RunLocally runs regions, sorted by name, side by side in one process, with up to threads of them at work.
// They share nothing but their messages. Only the first reports its rounds.
func RunLocally(ctx context.Context, regions []*region.Region, settings Settings, threads int) ([]Outcome, error) {
	o := newOffice(regions, threads)
	outcomes, errs := make([]Outcome, len(regions)), make([]error, len(regions))
	var running sync.WaitGroup
	for i, r := range regions {
		own := settings
		if i > 0 {
			own.OnRound = nil
		}
		running.Go(func() {
			o.desks <- struct{}{}
			defer func() { <-o.desks }()
			outcomes[i], errs[i] = Run(ctx, r, clerk{o, r.Name}, own)
		})
	}
	running.Wait()
	for _, err := range errs {
		if _, isEcho := errors.AsType[*QuitError](err); err != nil && !isEcho {
			return outcomes, err
		}
	}
	return outcomes, nil
}

type office struct {
	names []string
	// boxes are by sender and receiver.
	boxes map[[2]string]chan []byte
	// desks holds a token for each region at work.
	desks chan struct{}
}

func newOffice(regions []*region.Region, threads int) *office {
	o := &office{boxes: map[[2]string]chan []byte{}, desks: make(chan struct{}, max(threads, 1))}
	for _, from := range regions {
		o.names = append(o.names, from.Name)
		for _, to := range regions {
			// No region gets further ahead than two messages and a farewell.
			o.boxes[[2]string{from.Name, to.Name}] = make(chan []byte, 4)
		}
	}
	return o
}

// clerk is one region's [Mail] within a process.
type clerk struct {
	*office
	name string
}

func (c clerk) Regions() []string { return c.names }

func (c clerk) Send(to string, message []byte) error {
	c.boxes[[2]string{c.name, to}] <- message
	return nil
}

func (c clerk) Receive(ctx context.Context, from string) ([]byte, error) {
	<-c.desks
	defer func() { c.desks <- struct{}{} }()
	select {
	case message := <-c.boxes[[2]string{from, c.name}]:
		return message, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c clerk) Secret() (secret [32]byte) {
	rand.Read(secret[:])
	return secret
}
