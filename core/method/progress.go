package method

import "github.com/gridwright/gridwright/core/grid"

// Progress takes news of a running search.
type Progress interface {
	// Report never blocks and may be called often, from any goroutine. Steps that
	// come faster than they can be shown are merged. Nothing that a step points
	// to may be changed afterwards.
	Report(Step)
}

// ProgressFunc makes a function a [Progress].
type ProgressFunc func(Step)

// Report calls f.
func (f ProgressFunc) Report(step Step) { f(step) }

// Step is what has changed in a search. A field that is left out keeps its last value.
type Step struct {
	// Phase is a word or two, such as "branching".
	Phase string
	// Bound is a proven lower bound on the objective.
	Bound    *float64
	Counters []Counter
	// Best is a new best plan. The host checks it, and falls back on it if the
	// method does not answer a stop in time.
	Best *Incumbent
	// Checkpoint is what the method has learnt besides, in a form of its own. If the
	// solve is killed and resumed, the last one that was saved is in [Request.Checkpoint].
	Checkpoint []byte
}

// Counter counts work done, such as "nodes".
type Counter struct {
	Name  string
	Count int
}

// Incumbent is a plan found during a search. Its fields are those of [Result].
type Incumbent struct {
	Plan      grid.Plan
	Objective float64
	Costs     grid.Costs
	Claim     *Claim
}

// Then is the state of a search after s and then next.
func (s Step) Then(next Step) Step {
	if next.Phase != "" {
		s.Phase = next.Phase
	}
	if next.Bound != nil {
		s.Bound = next.Bound
	}
	if len(next.Counters) > 0 {
		s.Counters = next.Counters
	}
	if next.Best != nil {
		s.Best = next.Best
	}
	if len(next.Checkpoint) > 0 {
		s.Checkpoint = next.Checkpoint
	}
	return s
}
