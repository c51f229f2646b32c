package sequence

import (
	"github.com/gridwright/gridwright/core/grid"
)

// Study is a case under the N-1-1 criterion.
type Study struct {
	original *grid.Case // as the rules study it
	rules    grid.Rules
	sequence grid.Sequence
	// losses is how many of the two count. Fewer serve to explain a plan that fails.
	losses int
	// keepsRunning rewards running capacity above all cost.
	keepsRunning bool
}

// New takes the criterion and the rules that [grid.Sequence.Resolve] gives.
func New(c *grid.Case, rules grid.Rules, sequence grid.Sequence) *Study {
	return &Study{original: c.Under(rules), rules: rules, sequence: sequence, losses: 2}
}

func (st *Study) hourly() bool { return st.sequence.Kind == grid.TimingHourly }

// operationOf is a plan under a given dispatch.
func (st *Study) operationOf(plan grid.Plan, dispatch []grid.Dispatch) (*operation, error) {
	s := st.newSystem(st.original.With(plan))
	return s.operate(s.scheduleOf(dispatch), nil)
}
