// Package cluster runs solves, and the parts of large checks, on workers that meet at a Temporal server.
//
// Each task is a workflow of its own with one activity, so no study is too long for a history. The workflow's
// id is a digest of the task: a client that is started again asks for the same ids, and so finds its work.
// Temporal carries only digests. The store holds
//
//	blobs/     tasks, tables, files and answers, by digest
//	done/ID    the digest of a task's answer
//	saved/ID   the best plan and the checkpoint of a solve that has not finished
package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"time"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/host/internal/store"
)

// Temporal is the [remote.Backend].
type Temporal struct{}

const dialTime = 20 * time.Second

// link is one machine's way to the server and the store.
type link struct {
	temporal client.Client
	store    *store.Store
}

func doneName(id string) string  { return "done/" + id }
func savedName(id string) string { return "saved/" + id }

// processName tells this process from all others.
func processName() string {
	host, _ := os.Hostname() // only people read it
	return fmt.Sprintf("%s:%d", host, os.Getpid())
}

func isHostAndPort(address string) bool {
	_, port, _ := net.SplitHostPort(address) // it is "" in a bad address
	number, err := strconv.ParseUint(port, 10, 16)
	return err == nil && number > 0
}

func dial(ctx context.Context, config remote.Config, identity string) (l link, err error) {
	if !isHostAndPort(config.Address) {
		return l, grid.Faults{{Source: grid.Source{File: "--cluster"}, Value: config.Address, Problem: "is not HOST:PORT", Remedy: "write it like localhost:7233"}}
	}
	options := client.Options{
		HostPort: config.Address, Namespace: config.Namespace, Identity: identity,
		Logger: log.NewStructuredLogger(slog.New(slog.DiscardHandler)), WorkerHeartbeatInterval: -1,
	}
	if options.ConnectionOptions.TLS, err = tlsConfig(config); err != nil {
		return l, err
	}
	if config.APIKey != "" {
		options.Credentials = client.NewAPIKeyStaticCredentials(config.APIKey)
	}
	options.ConnectionOptions.GetSystemInfoTimeout = dialTime
	if l.temporal, err = client.DialContext(ctx, options); err != nil {
		return l, fmt.Errorf("the cluster at %s cannot be reached: %w", config.Address, err)
	}
	if err = l.checkNamespace(ctx, config); err == nil {
		l.store, err = store.Open(ctx, config.Store)
	}
	if err != nil {
		l.temporal.Close()
	}
	return l, err
}

func (l link) checkNamespace(ctx context.Context, config remote.Config) error {
	ctx, cancel := context.WithTimeout(ctx, dialTime)
	defer cancel()
	_, err := l.temporal.WorkflowService().DescribeNamespace(ctx, &workflowservice.DescribeNamespaceRequest{Namespace: config.Namespace})
	if is[*serviceerror.NamespaceNotFound](err) {
		return grid.Faults{{Source: grid.Source{File: "--namespace"}, Value: config.Namespace, Problem: "is not a namespace of " + config.Address, Remedy: "ask its operator for the name"}}
	} else if err != nil {
		return fmt.Errorf("the cluster at %s does not serve namespace %s: %w", config.Address, config.Namespace, err)
	}
	return nil
}

func (l link) close() {
	l.temporal.Close()
	l.store.Close()
}

func is[E error](err error) bool {
	_, found := errors.AsType[E](err)
	return found
}

// pause ends early with the context.
func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
