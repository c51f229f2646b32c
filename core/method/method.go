package method

import (
	"context"
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
)

// Info is what a method says about itself.
type Info struct {
	Name    string
	Version string
	// Summary is one line for the list of methods.
	Summary string
	// Features are those of [grid.Data.Features] that the method honours. The
	// host refuses a case that uses any other.
	Features []string
	Input    Input
}

// Input is the kind of case that a method takes.
type Input int

// The kinds of input.
const (
	InputGrid  Input = iota // a network, which the host reads and validates
	InputFiles              // a file or folder, which the host leaves to the method
)

// Request is one problem to solve.
type Request[O any] struct {
	// Case is nil for a method that takes [InputFiles].
	Case *grid.Case
	// Path is the absolute path of the case, for a method that takes [InputFiles].
	Path    string
	Options O
	// Plan, if set, is fixed: the method only evaluates it.
	Plan *grid.Plan
	// Start, if set, is the plan in the file that [Controls.Start] names, or the best of a solve that is resumed. It need not be secure.
	Start *grid.Plan
	// Checkpoint, if set, is a [Step.Checkpoint] of the same version of the method. The case and
	// the options were the same too, but perhaps for threads, time_limit_s, gap and gap_cost.
	Checkpoint []byte
}

// Controls are the options that steer a search. A method embeds them in its own options.
type Controls struct {
	Gap     float64     `option:"gap" default:"1e-4" min:"0" doc:"Search until objective minus bound is below this share of the objective."`
	GapCost *float64    `option:"gap_cost" min:"0" doc:"Search until objective minus bound is also below this much money."`
	Start   option.Path `option:"start" doc:"A plan.csv or result.json to start the search from."`
	// TimeLimitS needs no attention from a method: it is the deadline of the context.
	TimeLimitS *float64 `option:"time_limit_s" min:"0" doc:"Stop with the best plan so far after this many seconds, counted from the start of the command."`
	// Threads is at least 1 in a request from the host.
	Threads int `option:"threads" min:"1" doc:"Cores to use; the plan does not depend on it. Default: all."`
	Seed    int `option:"seed" default:"1" doc:"Seed of every random choice."`
}

// Method is a method that is ready to be served.
type Method struct {
	info    Info
	options []option.Spec
	// err is a mistake in the options' tags, which [Serve] reports.
	err   error
	solve func(context.Context, Request[option.Values], Progress) (Result, error)
}

// New makes a method whose options are the tagged fields of the struct O.
func New[O any](info Info, solve func(context.Context, Request[O], Progress) (Result, error)) Method {
	specs, err := option.Describe[O]()
	if err != nil {
		err = fmt.Errorf("options of method %s: %w", info.Name, err)
	}
	typed := func(ctx context.Context, req Request[option.Values], progress Progress) (Result, error) {
		options, err := option.Decode[O](req.Options)
		if err != nil {
			return Result{}, err
		}
		return solve(ctx, Request[O]{Case: req.Case, Path: req.Path, Options: options, Plan: req.Plan, Start: req.Start, Checkpoint: req.Checkpoint}, progress)
	}
	return Method{info: info, options: specs, err: err, solve: typed}
}
