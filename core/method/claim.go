package method

import "github.com/gridwright/gridwright/core/grid"

// Claim says that a plan meets some rules at the stated costs. A false claim fails the run.
// Under an overload cost the plan need only be admissible: the host then lists the overloads that it leaves.
//
// Whatever the host takes on trust, it names in the result's not_checked.
type Claim struct {
	// Rules are those that the method was given. The zero value stands for the defaults.
	Rules grid.Rules
	// Losses, if set, replace the rules' single outages. The host then adds table worst.
	Losses grid.Losses
	// Sequence, if set, replaces them with two losses in a row. Under its hourly timing
	// the witness is needed, and a unit that it leaves out is off.
	Sequence grid.Sequence
	// Scope is how much of the rules the plan is said to meet.
	Scope Scope
	// Witness is each condition's dispatch, with the overloads that are paid for. It spares
	// the check its own optimisation, and is what the check prices. It may be left out.
	Witness []grid.Dispatch
	// Probabilities, if set, are those under which the costs are taken in place of the
	// case's, by scenario. They add up to 1 or to what those do, and a scenario that is left out has 0.
	Probabilities map[string]float64
	// Terms are costs that the host cannot check. They are in the objective, and
	// not in the [grid.Costs] that go with it: objective = costs + terms.
	Terms []Term
	// Candidates are new ones for the plan to build, as further rows of the case's tables
	// such as candidate_branches. The host validates them as input, and saves them with the result.
	Candidates []Table
	// NotChecked names what else the method asks of a plan, such as "the limits on
	// blackouts". It may then reject a fixed plan that meets the rules.
	NotChecked []string
}

// Scope is how much of the rules a claim covers. In every scope the host checks
// the plan's ids and counts, the project rules, the budget and the investment.
type Scope string

// The scopes.
const (
	// ScopeRules claims all of the rules, and the costs.
	ScopeRules Scope = ""
	// ScopeNormalState claims the normal state and its costs. What follows an outage
	// or a contingency is the method's word, and the verdict says so.
	ScopeNormalState Scope = "normal_state"
	// ScopeOwn claims a criterion and running costs of the method's own. The result has no
	// verdict; that of the rules is shown as information.
	ScopeOwn Scope = "own"
	// ScopeFinding is ScopeOwn, but the host's check under the rules gives the result
	// its verdict. An insecure plan is then a finding, and no failure.
	ScopeFinding Scope = "finding"
)

// Term is a named cost per year that is the method's word. It is listed in table cost_terms.
type Term struct {
	// Name is lower-case letters, digits, "_", "-" and ".", such as "start_ups", and no standard part's.
	Name   string
	Amount float64
	Part   Part
}

// Part is where a term is shown among a result's costs.
type Part string

// The parts.
const (
	PartOwn       Part = ""          // beside the standard parts, under the term's name
	PartOperation Part = "operation" // counted into the operating cost
	PartShedding  Part = "shedding"  // counted into the shedding cost
)
