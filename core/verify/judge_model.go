package verify

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/losses"
	"github.com/gridwright/gridwright/core/internal/simplex"
	"github.com/gridwright/gridwright/core/lp"
)

// lightLoading is the share of its limit beyond which a light dispatch pays for a branch's flow.
const lightLoading = 0.7

// setGoal is what is wanted of a set of losses: the least shedding, or else a lightly loaded dispatch.
// The sum of the high loadings serves better than the worst, which one spur can hold up.
type setGoal struct {
	lighten    bool
	mostShedMW float64
	// leewayMW is how far a limit or a balance may be missed.
	leewayMW float64
}

// setModel is (4), (5) and (7) with hard limits and free redispatch. Its first columns are y, and then t.
type setModel struct {
	*simplex.LP
	*judge
	setGoal
	topology  *topology
	sheddable []int
	limited   []bool // by branch
	// index and value are scratch for a row.
	index []int32
	value []float64
}

// solve returns nil if the goal cannot be met.
func (j *judge) solve(ctx context.Context, s *state, t *topology, goal setGoal) (*losses.Dispatch, error) {
	m := &setModel{LP: simplex.New(lp.HiGHS), judge: j, setGoal: goal, topology: t, limited: make([]bool, len(j.sys.Branches))}
	defer m.LP.Close()
	m.DenseColumns = true
	m.outputs(s)
	m.furtherShed() // (7)
	m.DenseColumns = false
	m.islandBalance() // (4)
	flowMW := make([]float64, len(j.sys.Branches))
	for {
		if status, err := m.Solve(ctx, inf); err != nil || status != simplex.Optimal {
			return nil, err
		}
		d := m.dispatch()
		m.flows(d, flowMW)
		broken := m.brokenLimits(flowMW)
		if len(broken) == 0 {
			return d, nil
		}
		for _, l := range broken {
			m.branchLimit(l, flowMW[l], d) // (5)
		}
	}
}

func (m *setModel) outputs(s *state) {
	for g := range m.sys.assets {
		var reach span
		if !s.loses(g) {
			reach.lowMW, reach.highMW = m.problem.RangeMW(g)
		}
		m.AddColumn(reach.lowMW, reach.highMW, 0, reach.nearest(m.start[g]))
	}
}

func (m *setModel) furtherShed() {
	price := 1.0
	if m.lighten {
		price = 0
	}
	for i, demandMW := range m.problem.DemandMW {
		if demandMW > 0 && m.mostShedMW > 0 {
			m.sheddable = append(m.sheddable, i)
			m.term(m.AddColumn(0, demandMW, price, 0), 1)
		}
	}
	m.addRow(-inf, m.mostShedMW)
}

func (m *setModel) islandBalance() {
	for island, demandMW := range m.topology.surpluses(m.problem.DemandMW) {
		m.injections(m.topology.members(island))
		m.addRow(demandMW-m.leewayMW, demandMW+m.leewayMW)
	}
}

// branchLimit takes the flow's constant part from a dispatch whose flow is known.
func (m *setModel) branchLimit(l int, flowMW float64, d *losses.Dispatch) {
	perBus := m.topology.shiftFactors(l)
	m.injections(perBus)
	for n, column := range m.index {
		if g := int(column); g < len(d.OutputMW) {
			flowMW -= m.value[n] * d.OutputMW[g]
		} else {
			flowMW -= m.value[n] * d.ShedMW[m.sheddable[g-len(d.OutputMW)]]
		}
	}
	freeMW := m.freeMW(l)
	if limitMW := m.sys.limits.emergencyMW[l]; m.lighten {
		for _, sign := range []float64{-1, 1} {
			m.term(m.AddColumn(0, limitMW-freeMW, 100/limitMW, 0), sign)
		}
	}
	m.addRow(-freeMW-flowMW, freeMW-flowMW)
	m.limited[l] = true
}

// freeMW is what a branch may carry at no cost.
func (m *setModel) freeMW(l int) float64 {
	if m.lighten {
		return lightLoading * m.sys.limits.emergencyMW[l]
	}
	return m.sys.limits.emergencyMW[l] + m.leewayMW
}

// brokenLimits are the most loaded branches that need a row and have none.
func (m *setModel) brokenLimits(flowMW []float64) (broken []int) {
	for l, mw := range flowMW {
		if math.Abs(mw) > m.freeMW(l)+negligibleMW && m.sys.Branches[l].Monitored && !m.limited[l] {
			broken = append(broken, l)
		}
	}
	loading := func(l int) float64 { return math.Abs(flowMW[l]) / m.sys.limits.emergencyMW[l] }
	slices.SortStableFunc(broken, func(a, b int) int { return cmp.Compare(loading(b), loading(a)) })
	return broken[:min(len(broken), limitsPerRound)]
}

// injections adds Σ perBus × injection to the row, less its constant part.
func (m *setModel) injections(perBus []float64) {
	for g, a := range m.sys.assets {
		m.term(g, a.across(perBus))
	}
	for n, i := range m.sheddable {
		m.term(len(m.sys.assets)+n, perBus[i])
	}
}

func (m *setModel) term(column int, factor float64) {
	if math.Abs(factor) > leastFactor {
		m.index, m.value = append(m.index, int32(column)), append(m.value, factor)
	}
}

func (m *setModel) addRow(low, high float64) {
	m.AddRow(low, high, m.index, m.value)
	m.index, m.value = m.index[:0], m.value[:0]
}

// dispatch keeps to the columns' bounds exactly, so that a lost source is idle.
func (m *setModel) dispatch() *losses.Dispatch {
	within := func(column int) float64 {
		low, high := m.ColumnBounds(column)
		return span{low, high}.nearest(m.Values()[column])
	}
	d := &losses.Dispatch{OutputMW: make([]float64, len(m.sys.assets)), ShedMW: make([]float64, len(m.sys.Buses))}
	for g := range d.OutputMW {
		d.OutputMW[g] = within(g)
	}
	for n, i := range m.sheddable {
		d.ShedMW[i] = within(len(d.OutputMW) + n)
	}
	return d
}

func (m *setModel) flows(d *losses.Dispatch, flowMW []float64) {
	injectionMW := slices.Clone(d.ShedMW)
	addScaled(injectionMW, -1, m.problem.DemandMW)
	for g, a := range m.sys.assets {
		a.inject(injectionMW, d.OutputMW[g])
	}
	m.sys.network.Solve(injectionMW, nil, flowMW)
	m.topology.outage.Flows(flowMW)
}
