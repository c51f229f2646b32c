package job

import (
	"context"
	"time"

	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/background"
)

// checkPlan is verify.Check, but returns as soon as the context ends.
func checkPlan(ctx context.Context, req verify.Request) (*verify.Report, error) {
	return background.Start(func() (*verify.Report, error) { return verify.Check(ctx, req) })(ctx)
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
