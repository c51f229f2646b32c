package method

import "github.com/gridwright/gridwright/core/grid"

// Status is why a search ended.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // within the gap of a proven bound
	Feasible   Status = "feasible"   // a plan, without that proof
	Infeasible Status = "infeasible" // proven: no plan exists, or the fixed plan is not admissible
	Stopped    Status = "stopped"    // no plan yet
)

// HasPlan reports whether a result of this status holds a plan.
func (s Status) HasPlan() bool { return s == Optimal || s == Feasible }

// Result is a method's answer. The host adds the verdict of its own check, the
// gap, the metrics shed_mwh and gap_cost, and the tables builds, skipped and unmonitored.
type Result struct {
	Status Status
	// Plan, Objective and Costs count only where the status has a plan.
	Plan      grid.Plan
	Objective float64
	Costs     grid.Costs
	// Bound is a proven lower bound on the objective; nil or not finite if none is known.
	Bound *float64
	// Claim is what the host checks; with none, the plan is shown as unchecked. Give
	// it for an insecure fixed plan too: the host then finds the violations itself.
	Claim   *Claim
	Metrics map[string]float64
	// Warnings need not repeat those of the case.
	Warnings []string
	// Findings are sentences for the summary, such as why a case is infeasible.
	Findings []string
	Tables   []Table
	// Charts are the pictures that report.html draws from the tables.
	Charts []Chart
	// Files are what is no table, such as a map layer.
	Files []File
	// Solver is the name and version of the solver, such as "HiGHS 1.15.1".
	Solver string
}
