// Package parallel spreads numbered jobs over threads, with an outcome that does not depend on how many there are.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Each runs do(0) … do(count−1) on at most threads goroutines, the caller's among
// them. It returns the error of the first job that failed, by number.
func Each(ctx context.Context, count, threads int, do func(i int) error) error {
	errs := make([]error, count)
	var next atomic.Int64
	var failed atomic.Bool
	work := func() {
		for !failed.Load() {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}
			if errs[i] = ctx.Err(); errs[i] == nil {
				errs[i] = do(i)
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}
	var helpers sync.WaitGroup
	for range min(threads, count) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
