package job

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/gridwright/gridwright/core/verify"
)

// Start runs f in the background. The function that it gives waits for f's
// outcome or, should its context end first, gives that error while f runs on.
func Start[T any](f func() (T, error)) func(context.Context) (T, error) {
	var value, none T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				err = Bug(cause)
			}
		}()
		value, err = f()
	}()
	return func(ctx context.Context) (T, error) {
		select {
		case <-done:
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return none, ctx.Err()
		}
		return value, err
	}
}

// Bug is the error for a recovered panic.
func Bug(cause any) error {
	return fmt.Errorf("a bug in gridwright: %v\n%s", cause, debug.Stack())
}

// checkPlan is verify.Check, but returns as soon as the context ends.
func checkPlan(ctx context.Context, req verify.Request) (*verify.Report, error) {
	return Start(func() (*verify.Report, error) { return verify.Check(ctx, req) })(ctx)
}

// after is a context that ends a while after ctx does.
func after(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() {
		stop()
		cancel()
	}
}
