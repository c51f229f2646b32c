package cluster

import (
	"errors"
	"fmt"
	"math/bits"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/host/internal/store"
)

const (
	workflowName = "gridwright"
	activityName = "work"

	// A task is given up after mostAttempts, or if its method fails from attempt mostFailures on.
	mostAttempts = 10
	mostFailures = 3
	// longestTask is as good as no limit, which Temporal does not offer. Silence is what ends an attempt.
	longestTask = 365 * 24 * time.Hour

	// The types of an activity's errors. Bad input has its faults as details.
	badInput   = "BadInput"
	failed     = "Failed"
	handedBack = "HandedBack"
)

// need is what a worker must have to take a task.
type need struct {
	// Pack is NAME@VERSION.
	Pack string
	// Cores is a power of two, which keeps the queues few.
	Cores int
}

func needOf(pack string, threads int) need {
	return need{pack, 1 << (bits.Len(uint(max(threads, 1))) - 1)}
}

// queue is polled only by workers that meet the need.
func (n need) queue() string {
	return fmt.Sprintf("gridwright@%s/%s/%d", result.Version, n.Pack, n.Cores)
}

// id is that of the task with this key. The versions are in it, so that no answer outlives an upgrade.
func (n need) id(key string) string { return store.Digest([]byte(n.queue() + " " + key)) }

// workflowQueue is polled by all that have the pack, even when they are busy.
func (n need) workflowQueue() string { return need{n.Pack, 1}.queue() }

// order is all that Temporal knows of a task.
type order struct {
	ID string
	// Task is its digest.
	Task      string
	Need      need
	LostAfter time.Duration
}

// carryOut is the workflow. It gives the digest of the answer.
func carryOut(ctx workflow.Context, o order) (digest string, err error) {
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		TaskQueue: o.Need.queue(), StartToCloseTimeout: longestTask, HeartbeatTimeout: o.LostAfter, DisableEagerExecution: true,
		RetryPolicy: &temporal.RetryPolicy{InitialInterval: time.Second, MaximumInterval: 30 * time.Second, MaximumAttempts: mostAttempts},
	})
	for !workflow.GetInfo(ctx).GetContinueAsNewSuggested() {
		// Work that a worker hands back has cost no attempt.
		if err = workflow.ExecuteActivity(ctx, activityName, o).Get(ctx, &digest); typeOf(err) != handedBack {
			return digest, err
		}
	}
	return "", workflow.NewContinueAsNewError(ctx, workflowName, o)
}

// typeOf is "" unless an activity gave the error.
func typeOf(err error) string {
	if e, ok := errors.AsType[*temporal.ApplicationError](err); ok {
		return e.Type()
	}
	return ""
}
