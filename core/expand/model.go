package expand

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/block"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// Var is a variable of the master.
type Var int

// Term is a multiple of a variable.
type Term struct {
	Var    Var
	Factor float64
}

// Row is Lower ≤ Σ Terms ≤ Upper, where an infinite side is no bound.
type Row struct {
	Name         string
	Terms        []Term
	Lower, Upper float64
}

// Coupling is a row that holds normal-state outputs too: Lower ≤ Σ Terms + Σ Outputs ≤ Upper.
type Coupling struct {
	Row
	// Outputs must all lie in one block.
	Outputs []Output
}

// Output is a multiple of the MW of a unit or a link in one condition.
type Output struct {
	Condition int // index into the case's conditions
	ID        string
	Factor    float64
}

type kind int

const (
	binary kind = iota
	linking
	money
)

type variable struct {
	name         string
	kind         kind
	lower, upper float64
}

// Model is the master problem and the shape of the blocks. Misuse of its methods is reported by [NewSearch].
type Model struct {
	system    *block.System
	variables []variable
	rows      []Row
	couplings []Coupling
	// investment is the annual cost of the builds or, with years, its present value.
	investment linear.Affine
	// costs and leader give each condition's cost variable, and the first condition of its block.
	costs  []Var
	leader []int
	err    error
}

// NewModel starts the model of a case: its candidates with their rules and budget in each year, and a block for
// each condition. Storage joins those of a period, a policy limit those of a scenario, and priced overloads all of a year.
func NewModel(c *grid.Case, rules grid.Rules) *Model {
	rules, _, rulesErr := rules.Resolve(c)
	system, err := block.NewSystem(c.Under(rules), rules)
	m := &Model{system: system, err: errors.Join(rulesErr, err)}
	m.addBuilds()
	for i, condition := range c.Conditions {
		m.costs, m.leader = append(m.costs, m.add(variable{name: "cost of " + condition.ID, kind: money})), append(m.leader, i)
	}
	for _, conditions := range system.Joined() {
		for _, i := range conditions {
			m.leader[i] = conditions[0]
		}
	}
	return m
}

func (m *Model) add(v variable) Var {
	if math.IsInf(v.lower, 0) || math.IsInf(v.upper, 0) || !(v.lower <= v.upper) {
		m.fail("variable %q needs finite bounds, in order", v.name)
	}
	m.variables = append(m.variables, v)
	return Var(len(m.variables) - 1)
}

func (m *Model) fail(format string, args ...any) {
	m.err = errors.Join(m.err, fmt.Errorf(format, args...))
}

// AddBinary adds a variable that is 0 or 1.
func (m *Model) AddBinary(name string) Var { return m.add(variable{name, binary, 0, 1}) }

// AddLinking adds a continuous variable that blocks may depend on, such as a tie's flow.
func (m *Model) AddLinking(name string, lower, upper float64) Var {
	return m.add(variable{name, linking, lower, upper})
}

// AddMoney adds a continuous variable for an [Objective] to work with, such as a value at risk.
func (m *Model) AddMoney(name string, lower, upper float64) Var {
	return m.add(variable{name, money, lower, upper})
}

// Built is the variable that is 1 if at least count circuits of the case's candidate-th candidate are built by its last year.
func (m *Model) Built(candidate, count int) Var {
	last, all := m.system.Stages[len(m.system.Stages)-1], m.system.Case.Candidates
	if candidate >= 0 && candidate < len(all) && count >= 1 && count <= all[candidate].MaxCount {
		if i := slices.IndexFunc(last.Case.Candidates, func(k grid.Candidate) bool { return k.ID == all[candidate].ID }); i >= 0 {
			return Var(last.Ladders[i][count-1])
		}
	}
	m.fail("candidate %d has no circuit %d", candidate, count)
	return 0
}

// Cost is the money variable that holds a condition's running and shedding cost over its
// hours, as a present value, before its probability. Joined conditions carry their whole cost on the first.
// With priced overloads that is the expected cost of them all, overloads included.
func (m *Model) Cost(condition int) Var {
	if !m.hasCondition(condition) {
		return 0
	}
	return m.costs[condition]
}

func (m *Model) hasCondition(condition int) bool {
	if condition < 0 || condition >= len(m.costs) {
		m.fail("there is no condition %d", condition)
		return false
	}
	return true
}

// AddRow adds a row over binary and linking variables.
func (m *Model) AddRow(row Row) {
	m.err = errors.Join(m.err, m.checkTerms(row.Name, row.Terms, false))
	m.rows = append(m.rows, row)
}

func (m *Model) checkTerms(name string, terms []Term, moneyAllowed bool) error {
	for _, t := range terms {
		switch {
		case t.Var < 0 || int(t.Var) >= len(m.variables):
			return fmt.Errorf("%s: there is no variable %d", name, t.Var)
		case math.IsNaN(t.Factor) || math.IsInf(t.Factor, 0):
			return fmt.Errorf("%s: the factor of %q is %v", name, m.variables[t.Var].name, t.Factor)
		case m.variables[t.Var].kind == money && !moneyAllowed:
			return fmt.Errorf("%s: the money variable %q can appear only in an objective", name, m.variables[t.Var].name)
		}
	}
	return nil
}

// Join puts conditions of one scenario and year into one block, so that couplings and states can span them.
func (m *Model) Join(conditions ...int) {
	var leaders []int
	for _, i := range conditions {
		if !m.hasCondition(i) {
			return
		}
		if all := m.system.Case.Conditions; all[i].Scenario != all[conditions[0]].Scenario || all[i].Year != all[conditions[0]].Year {
			m.fail("conditions %q and %q are of different scenarios or years", all[i].ID, all[conditions[0]].ID)
		}
		leaders = append(leaders, m.leader[i])
	}
	for i, leader := range m.leader {
		if slices.Contains(leaders, leader) {
			m.leader[i] = slices.Min(leaders)
		}
	}
}

// Commit lets a unit, or a circuit of a candidate unit, run in a condition and the states after it only if on is 1.
func (m *Model) Commit(condition int, unit string, on Var) {
	if !m.hasCondition(condition) {
		return
	}
	switch source, built, found := m.system.Source(condition, unit); {
	case m.system.Rules.Dispatch == grid.DispatchStored:
		m.fail("cannot commit %q under a stored dispatch", unit)
	case !found:
		m.fail("cannot commit %q: there is no such unit", unit)
	case on < 0 || int(on) >= len(m.variables) || m.variables[on].kind != binary:
		m.fail("cannot commit %q: variable %d is no binary", unit, on)
	default:
		m.system.Commit(condition, source, int(on))
		for _, t := range built.Terms {
			m.AddRow(Row{Name: "runs only if built", Terms: []Term{{on, 1}, {Var(t.Var), -1}}, Lower: math.Inf(-1)})
		}
	}
}

// Couple adds a coupling to the block of its outputs.
func (m *Model) Couple(c Coupling) {
	m.err = errors.Join(m.err, m.checkTerms(c.Name, c.Terms, false))
	m.couplings = append(m.couplings, c)
}

// specs gives the blocks, by their first condition.
func (m *Model) specs() (map[int]*block.Spec, error) {
	specs := map[int]*block.Spec{}
	for condition, leader := range m.leader {
		if specs[leader] == nil {
			specs[leader] = &block.Spec{}
		}
		specs[leader].Conditions = append(specs[leader].Conditions, condition)
	}
	for _, c := range m.couplings {
		others := affine(c.Terms).Times(-1)
		coupling := block.Coupling{Name: c.Name, Lower: side(others, c.Lower), Upper: side(others, c.Upper)}
		for _, o := range c.Outputs {
			source, found := 0, m.hasCondition(o.Condition)
			if found {
				source, _, found = m.system.Source(o.Condition, o.ID)
			}
			if !found || m.leader[o.Condition] != m.leader[c.Outputs[0].Condition] {
				return nil, fmt.Errorf("%s: %q in condition %d is no unit or link of the coupling's block", c.Name, o.ID, o.Condition)
			}
			coupling.Outputs = append(coupling.Outputs, block.Output{Condition: o.Condition, Source: source, Factor: o.Factor})
		}
		if len(c.Outputs) == 0 {
			return nil, fmt.Errorf("%s: a coupling needs an output", c.Name)
		}
		spec := specs[m.leader[c.Outputs[0].Condition]]
		spec.Couplings = append(spec.Couplings, coupling)
	}
	return specs, nil
}

func side(terms linear.Affine, bound float64) linear.Affine {
	if math.IsInf(bound, 0) {
		return linear.Constant(bound)
	}
	return terms.Shifted(bound)
}

func affine(terms []Term) linear.Affine {
	var a linear.Affine
	for _, t := range terms {
		a.Terms = append(a.Terms, linear.Term{Var: int(t.Var), Factor: t.Factor})
	}
	return a.Plus(linear.Affine{})
}

// excesses are the row as expressions that must not be positive.
func (r Row) excesses() []linear.Affine {
	var sides []linear.Affine
	sum := affine(r.Terms)
	if !math.IsInf(r.Upper, 1) {
		sides = append(sides, sum.Shifted(-r.Upper))
	}
	if !math.IsInf(r.Lower, -1) {
		sides = append(sides, sum.Times(-1).Shifted(r.Lower))
	}
	return sides
}

// holds reports whether a point meets the row, rounding aside.
func (r Row) holds(point []float64) bool {
	sum, size := 0.0, 0.0
	for _, t := range r.Terms {
		sum, size = sum+t.Factor*point[t.Var], size+math.Abs(t.Factor*point[t.Var])
	}
	return sum >= r.Lower-1e-12*size && sum <= r.Upper+1e-12*size
}
