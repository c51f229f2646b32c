// Package remote is what the commands know of a cluster. The libraries that reach one are slow to start,
// so only the program gridwright-cluster links a [Backend], and gridwright hands over to that.
package remote

import (
	"context"
	"time"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/display"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/pack"
)

// Config says how to reach a cluster, and what this machine has.
type Config struct {
	Address, Namespace string
	// Store is a folder or an s3:// address.
	Store string
	TLS   bool
	// Certs is a folder that may hold ca.pem, and cert.pem with key.pem.
	Certs, ServerName, APIKey string

	Catalog pack.Catalog
	Screen  *display.Screen
}

// ClientConfig is for the machine that asks.
type ClientConfig struct {
	Config
	// LostAfter is how long a worker may be silent before its work goes to another.
	LostAfter time.Duration
	// Fresh ignores what earlier runs have left in the store.
	Fresh bool
}

// WorkerConfig is for a machine that solves.
type WorkerConfig struct {
	Config
	Cores int
	// IdleLimit, unless it is 0, ends a worker that has had nothing to do for so long.
	IdleLimit time.Duration
}

// Backend reaches clusters.
type Backend interface {
	Connect(context.Context, ClientConfig) (Client, error)
	// Serve works until the context ends, and then hands back what it was doing.
	Serve(context.Context, WorkerConfig) error
}

// Client gives work to a cluster. Its methods may be called from several goroutines.
type Client interface {
	// Submit returns once the solve would survive this process. It keeps no hold on the case.
	Submit(context.Context, Solve) (Pending, error)
	// Dividing gives a context in which large checks of the case are shared among the workers.
	Dividing(context.Context, *grid.Case) context.Context
	// Close stops what has not finished. Unless the run is complete, the next one picks up all that has.
	Close(isComplete bool)
}

// Solve is a job for a worker. With a threads option of 0 it takes the cores that its worker has free.
type Solve struct {
	job.Job
	// Key is the same for solves that must give the same result. It may be "".
	Key string
	// Files are the files and folders that options name, and CaseFiles those of the case's folder that go with it.
	Files, CaseFiles []string
	// Warnings go into the result.
	Warnings []string
}

// Pending waits for a solve. Wanted is closed once somebody needs the answer to go on. Bad input is a [grid.Faults].
type Pending func(ctx context.Context, wanted <-chan struct{}) (Answer, error)

// Answer is a result as JSON.
type Answer struct {
	Text     []byte
	Warnings []string
	// Finished tells that more time would have changed nothing, and FromBefore that an earlier run had asked for it.
	Finished, FromBefore bool
}
