// Package background runs work that may not heed its context, so that a stop need not wait for it.
package background

import (
	"context"
	"fmt"
	"runtime/debug"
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
