package sequence

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// master is the problem in builds, commitments and normal states. It is held twice, with
// its binaries whole and relaxed. The builds are its first variables.
type master struct {
	*system
	*schedule
	whole, relaxed lp.Model
	reach          *expand.Model
	// offered is the case whose candidates are open, and circuits names the candidate of each build.
	offered    *grid.Case
	circuits   []string
	builds     int
	binaries   []int
	buildTerms []buildTerm
	// isWhole marks the binaries, and the starts, which follow from them. isShed marks the normal states' shedding.
	isWhole, isShed map[int]bool

	lower, upper, cost []float64
	// moneyUnit is the money that is 1 in the objective, and unit the variable that is always 1.
	moneyUnit float64
	unit      int
	curves    []*curve
}

// buildTerm is a build's place in a row.
type buildTerm struct {
	row lp.Row
	linear.Term
}

// reducedCosts gives, in money, the least that each build costs for each unit that it rises from an LP's optimum.
func (m *master) reducedCosts(rowDuals []float64) []float64 {
	costs := slices.Clone(m.cost[:m.builds])
	for _, t := range m.buildTerms {
		costs[t.Var] -= t.Factor * rowDuals[t.row]
	}
	for v := range costs {
		costs[v] *= m.moneyUnit
	}
	return costs
}

// newMaster writes the normal states. A fixed plan becomes part of the network.
func (st *Study) newMaster(fixed *grid.Plan) (*master, error) {
	m := &master{offered: st.original, moneyUnit: 1, isWhole: map[int]bool{}, isShed: map[int]bool{}}
	if fixed != nil {
		m.offered = st.original.With(*fixed)
	}
	m.reach = expand.NewModel(m.offered, st.rules)
	m.system = st.newSystem(m.offered.With(m.offered.Everything()))
	m.schedule = m.newSchedule()
	for _, h := range m.hours {
		m.moneyUnit = max(m.moneyUnit, h.WeightHours())
	}
	m.investment(fixed)
	for t := range m.hours {
		for g := range m.sources {
			m.commitment(t, g) // (1)
			m.output(t, g)     // (2), (3)
		}
		if err := m.network(t, m.normalInjections(t), nil, zero); err != nil { // (5)
			return nil, err
		}
	}
	return m, nil
}

func (m *master) column(name string, lower, upper float64) linear.Affine {
	m.whole.AddColumn(name, lower, upper, 0)
	return m.register(name, lower, upper)
}

func (m *master) binary(name string) linear.Affine {
	m.binaries = append(m.binaries, int(m.whole.AddInteger(name, 0, 1, 0)))
	m.isWhole[len(m.lower)] = true
	return m.register(name, 0, 1)
}

func (m *master) register(name string, lower, upper float64) linear.Affine {
	m.lower, m.upper, m.cost = append(m.lower, lower), append(m.upper, upper), append(m.cost, 0)
	return linear.Variable(int(m.relaxed.AddColumn(name, lower, upper, 0)))
}

// bounded is a new variable between two expressions.
func (m *master) bounded(name string, lower, upper linear.Affine) linear.Affine {
	least, _ := lower.Range(m.lower, m.upper)
	_, most := upper.Range(m.lower, m.upper)
	v := m.column(name, least, most)
	if !lower.IsConstant() {
		m.atMost(name, lower, v)
	}
	if !upper.IsConstant() {
		m.atMost(name, v, upper)
	}
	return v
}

func (m *master) row(name string, lower, upper float64, a linear.Affine) {
	if lower, upper = lower-a.Constant, upper-a.Constant; math.IsInf(a.Constant, 0) || math.IsInf(lower, -1) && math.IsInf(upper, 1) {
		return
	}
	terms := make([]lp.Term, len(a.Terms))
	for i, t := range a.Terms {
		terms[i] = lp.Term{Column: lp.Column(t.Var), Factor: t.Factor}
	}
	m.whole.AddRow(name, lower, upper, terms...)
	row := m.relaxed.AddRow(name, lower, upper, terms...)
	for _, t := range a.Terms {
		if t.Var < len(m.circuits) {
			m.buildTerms = append(m.buildTerms, buildTerm{row, t})
		}
	}
}

// atMost adds a ≤ b, unless the variables' bounds say so already.
func (m *master) atMost(name string, a, b linear.Affine) {
	excess := minus(a, b)
	if _, most := excess.Range(m.lower, m.upper); most > 0 {
		m.row(name, math.Inf(-1), 0, excess)
	}
}

// within adds |a| ≤ limit.
func (m *master) within(name string, a, limit linear.Affine) {
	if limit.IsConstant() {
		m.row(name, -limit.Constant, limit.Constant, a)
		return
	}
	m.atMost(name, a, limit)
	m.atMost(name, a.Times(-1), limit)
}

func minus(a, b linear.Affine) linear.Affine { return a.Plus(b.Times(-1)) }

// charge adds an amount of money to the objective.
func (m *master) charge(money linear.Affine) {
	for _, t := range append(slices.Clip(money.Terms), linear.Term{Var: m.unit, Factor: money.Constant}) {
		m.cost[t.Var] += t.Factor / m.moneyUnit
		m.whole.SetCost(lp.Column(t.Var), m.cost[t.Var])
		m.relaxed.SetCost(lp.Column(t.Var), m.cost[t.Var])
	}
}

// planAt is what a point builds.
func (m *master) planAt(point []float64) (plan grid.Plan) {
	for v, id := range m.circuits {
		if point[v] > 0.5 {
			plan = plan.With(id, plan.Count(id)+1)
		}
	}
	return plan
}
