package block

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// toleranceMW is the violation from which a row is added.
const toleranceMW = 1e-6

// Spec says what a block holds before any state is added.
type Spec struct {
	// Conditions have their normal states here. A block without any takes independent states only.
	Conditions []int
	Couplings  []Coupling
}

// Coupling is a row over the normal states of a block: Lower ≤ Σ Outputs ≤ Upper.
type Coupling struct {
	Name         string
	Outputs      []Output
	Lower, Upper linear.Affine
}

// Output is a multiple of one source's MW in one condition.
type Output struct {
	Condition, Source int
	Factor            float64
}

// sink receives a model's columns and rows.
type sink interface {
	column(name string, lower, upper linear.Affine, cost, start float64) int
	// row may keep index and value.
	row(name string, lower, upper linear.Affine, index []int32, value []float64)
}

// form writes a state's network.
type form interface {
	write(m *Model, state *State, s *supply) (lazyRows, error)
}

// lazyRows adds the rows that a solution violates, and returns their number.
type lazyRows interface {
	separate(values, point []float64) int
}

// Model writes a block into a sink. Its costs are per hour of its longest condition.
type Model struct {
	system *System
	sink   sink
	form   form
	// fixed, in a probe, is the master point, whose variables then count as constants.
	fixed []float64

	hours        float64
	constantCost linear.Affine
	normal       map[int]*supply
	supplies     map[*State]*supply
	conditions   []int
	pricedShed   []pricedColumn
	curves       []*curve
	lazy         []lazyRows
	// values is the last solution, from which new columns start.
	values []float64
	work   workspace
}

type pricedColumn struct {
	column    int
	costPerMW float64 // for the year
}

func newModel(system *System, to sink, f form) *Model {
	return &Model{system: system, sink: to, form: f, normal: map[int]*supply{}, supplies: map[*State]*supply{}}
}

func (m *Model) writeNormal(spec Spec) error {
	m.conditions = spec.Conditions
	m.hours = m.system.longestHours(spec)
	for _, condition := range spec.Conditions {
		m.normal[condition] = m.normalSupply(condition)
		if err := m.writeNetwork(nil, m.normal[condition]); err != nil {
			return err
		}
	}
	// A column pinned to the costs that no dispatch changes lets every sink treat them as any other.
	if cost := m.constantCost; cost.Constant != 0 || !cost.IsConstant() {
		m.sink.column("constant_cost", cost, cost, 1, 0)
	}
	for _, coupling := range spec.Couplings {
		m.couple(coupling)
	}
	return nil
}

func (s *System) longestHours(spec Spec) float64 {
	hours := 0.0
	for _, condition := range spec.Conditions {
		hours = max(hours, s.Case.Conditions[condition].Hours)
	}
	return hours
}

// share is the weight of a condition's cost per hour in the model's.
func (m *Model) share(condition int) float64 {
	if m.hours == 0 {
		return 0
	}
	return m.system.Case.Conditions[condition].Hours / m.hours
}

// Add writes a state, after those from which it follows. A state that is there already is left alone.
func (m *Model) Add(state *State) error {
	if m.Holds(state) {
		return nil
	}
	var before *supply
	if len(m.normal) > 0 {
		if m.normal[state.Condition] == nil {
			return fmt.Errorf("a state and its parent are in different blocks; join condition %q to the parent's", m.system.Case.Conditions[state.Condition].ID)
		}
		before = m.normal[state.Condition]
		if state.Parent != nil {
			if err := m.Add(state.Parent); err != nil {
				return err
			}
			before = m.supplies[state.Parent]
		}
	}
	m.supplies[state] = m.outageSupply(state, before)
	return m.writeNetwork(state, m.supplies[state])
}

// Holds reports whether a state was added.
func (m *Model) Holds(state *State) bool { return m.supplies[state] != nil }

func (m *Model) writeNetwork(state *State, s *supply) error {
	rows, err := m.form.write(m, state, s)
	if rows != nil {
		m.lazy = append(m.lazy, rows)
	}
	return err
}

// Separate adds rows that a solution violates at a master point, and reports whether there were any.
func (m *Model) Separate(values, point []float64) bool {
	m.values = values
	added := 0
	for _, c := range m.curves {
		added += c.separate(values, point)
	}
	for _, rows := range m.lazy {
		added += rows.separate(values, point)
	}
	return added > 0
}

func (m *Model) couple(c Coupling) {
	var index []int32
	var value []float64
	fixedMW := 0.0
	for _, term := range c.Outputs {
		q := m.normal[term.Condition].outputs[term.Source]
		if n := slices.Index(index, int32(q.column)); q.column == noColumn {
			fixedMW += term.Factor * q.fixedMW
		} else if n >= 0 {
			value[n] += term.Factor
		} else {
			index, value = append(index, int32(q.column)), append(value, term.Factor)
		}
	}
	m.sink.row(c.Name, c.Lower.Shifted(-fixedMW), c.Upper.Shifted(-fixedMW), index, value)
}

var (
	noLowerBound = linear.Constant(math.Inf(-1))
	noUpperBound = linear.Constant(math.Inf(1))
)
