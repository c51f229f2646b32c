package verify

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

// naive is the model of one condition as a textbook writes it: every state at once, with angles.
type naive struct {
	*textbook
	condition grid.Condition
	weight    float64
	output    map[string]lp.Column
	shed      []lp.Column
}

// textbook is the LP of some conditions of a planned network. Its costs are per hour of the year.
type textbook struct {
	lp.Model
	c     *grid.Case
	rules grid.Rules
	// elastic minimises the overload rather than the cost.
	elastic bool
	// allowance is by branch id, with one column for all circuits of a candidate.
	allowance map[string]lp.Column
	parts     []*naive
}

func term(c lp.Column, factor float64) lp.Term { return lp.Term{Column: c, Factor: factor} }

func newTextbook(r Request, elastic bool, conditions ...grid.Condition) *textbook {
	m := &textbook{c: r.Case.Under(r.Rules).With(r.Plan), rules: r.Rules, elastic: elastic, allowance: map[string]lp.Column{}}
	for _, b := range m.c.Branches {
		if r.Rules.OverloadCost == nil || elastic || !b.Monitored {
			continue
		}
		candidate, _, _ := strings.Cut(b.ID, "#")
		if first, ok := m.allowance[candidate+"#1"]; ok {
			m.allowance[b.ID] = first
		} else {
			m.allowance[b.ID] = m.AddColumn("allowance", 0, inf, float64(max(1, r.Plan.Count(candidate)))**r.Rules.OverloadCost/8760)
		}
	}
	for _, condition := range conditions {
		m.parts = append(m.parts, m.newNaive(condition))
	}
	return m
}

func (m *textbook) newNaive(condition grid.Condition) *naive {
	planned, rules := m.c, m.rules
	n := &naive{textbook: m, condition: condition, weight: condition.WeightHours() / 8760, output: map[string]lp.Column{}}
	if rules.Dispatch == grid.DispatchStored {
		n.storedNormal()
	} else {
		n.economicNormal()
	}
	for _, b := range planned.Buses {
		price, allowed := rules.ShedPrice(b)
		most := 0.0
		if allowed {
			most = max(0, condition.LoadMW(b))
		}
		if m.elastic {
			price = 0
		}
		n.shed = append(n.shed, n.AddColumn("shed", 0, most, n.weight*price))
	}
	n.network(nil, nil, n.output, nil)
	for _, k := range naiveOutages(planned, rules) {
		n.outage(k)
	}
	return n
}

func (n *naive) economicNormal() {
	for _, u := range n.c.Units {
		low, high := n.condition.RangeMW(u)
		n.output[u.ID] = n.AddColumn(u.ID, low, high, 0)
	}
	for _, h := range n.c.Links {
		n.output[h.ID] = n.AddColumn(h.ID, -h.RatingMW, h.RatingMW, 0)
	}
}

func naiveOutages(c *grid.Case, rules grid.Rules) (all []grid.Contingency) {
	var present []string
	single := func(id string, applies bool) {
		if present = append(present, id); applies {
			all = append(all, grid.Contingency{ID: id, Elements: []string{id}})
		}
	}
	for l, b := range c.Branches {
		single(b.ID, rules.BranchesFail() && b.Secured && (b.Built || rules.Radial == grid.RadialInclude || hasDetour(c, l)))
	}
	for _, h := range c.Links {
		single(h.ID, rules.BranchesFail() && h.Secured)
	}
	for _, u := range c.Units {
		single(u.ID, rules.UnitsFail() && u.Secured)
	}
	for _, k := range c.Contingencies {
		if !k.Cascade && slices.ContainsFunc(k.Elements, func(id string) bool { return slices.Contains(present, id) }) {
			all = append(all, k)
		}
	}
	return all
}

func hasDetour(c *grid.Case, lost int) bool {
	others := func(b grid.Branch) bool { return b.ID != c.Branches[lost].ID }
	return slices.Contains(testcase.Joined(c, c.Branches[lost].From, others), c.Branches[lost].To)
}

// cutOff gives the buses that are out of a state, and all that it is without.
func (n *naive) cutOff(k grid.Contingency) (buses []int, lost []string) {
	if n.rules.Radial == grid.RadialSkip && k.ID != k.Elements[0] {
		buses = testcase.CutOff(n.c, k.Elements)
	}
	lost = slices.Clone(k.Elements)
	note := func(id string, from, to int) {
		if slices.Contains(buses, from) || slices.Contains(buses, to) {
			lost = append(lost, id)
		}
	}
	for _, b := range n.c.Branches {
		note(b.ID, b.From, b.To)
	}
	for _, h := range n.c.Links {
		note(h.ID, h.From, h.To)
	}
	for _, u := range n.c.Units {
		note(u.ID, u.Bus, u.Bus)
	}
	return buses, lost
}

func (n *naive) outage(k grid.Contingency) {
	var further []lp.Term
	for i, b := range n.c.Buses {
		further = append(further, term(n.AddColumn("further", 0, inf, 0), 1))
		n.AddRow("served", -inf, max(0, n.condition.LoadMW(b)), further[i], term(n.shed[i], 1))
	}
	n.AddRow("max_shed", -inf, k.MaxShedMW, further...)
	cutOff, lost := n.cutOff(k)
	if free := k.MaxShedMW > 0 || cutOff != nil; n.rules.Dispatch == grid.DispatchStored {
		n.network(lost, cutOff, n.storedAfter(lost, free, further), further)
	} else {
		n.network(lost, cutOff, n.economicAfter(lost, free), further)
	}
}

func (n *naive) economicAfter(lost []string, free bool) map[string]lp.Column {
	output := map[string]lp.Column{}
	move := func(id string, low, high, down, up float64) {
		if !slices.Contains(lost, id) {
			output[id] = n.AddColumn(id, low, high, 0)
			n.AddRow("move", -down, up, term(output[id], 1), term(n.output[id], -1))
		}
	}
	for _, u := range n.c.Units {
		low, high := n.condition.RangeMW(u)
		up := n.rules.MoveMW(u.RedispatchMW)
		if free {
			move(u.ID, min(0, low), high, inf, up)
		} else {
			move(u.ID, low, high, up, up)
		}
	}
	for _, h := range n.c.Links {
		move(h.ID, -h.RatingMW, h.RatingMW, n.rules.MoveMW(h.RedispatchMW), n.rules.MoveMW(h.RedispatchMW))
	}
	return output
}

func (n *naive) network(lost []string, cutOff []int, output map[string]lp.Column, further []lp.Term) {
	angle, at := make([]lp.Column, len(n.c.Buses)), make([][]lp.Term, len(n.c.Buses))
	for i := range angle {
		angle[i], at[i] = n.AddColumn("angle", -inf, inf, 0), []lp.Term{term(n.shed[i], 1)}
		if further != nil {
			at[i] = append(at[i], further[i])
		}
	}
	carry := func(from, to int, f lp.Column) {
		at[from], at[to] = append(at[from], term(f, -1)), append(at[to], term(f, 1))
	}
	for _, b := range n.c.Branches {
		if !slices.Contains(lost, b.ID) {
			carry(b.From, b.To, n.branch(b, angle, lost != nil))
		}
	}
	for _, h := range n.c.Links {
		if f, ok := output[h.ID]; ok {
			carry(h.From, h.To, f)
		}
	}
	for _, u := range n.c.Units {
		if p, ok := output[u.ID]; ok {
			at[u.Bus] = append(at[u.Bus], term(p, 1))
		}
	}
	for i, b := range n.c.Buses {
		if !slices.Contains(cutOff, i) {
			n.AddRow("balance", n.condition.LoadMW(b), n.condition.LoadMW(b), at[i]...)
		}
	}
}

// branch has angles in radians times the base.
func (n *naive) branch(b grid.Branch, angle []lp.Column, emergency bool) lp.Column {
	f, shift := n.AddColumn(b.ID, -inf, inf, 0), b.ShiftDeg*math.Pi/180*n.c.BaseMVA
	n.AddRow("ohm", shift, shift, term(angle[b.From], 1), term(angle[b.To], -1), term(f, -b.ReactancePU*b.Tap))
	limit, terms := b.RatingMW, []lp.Term{term(f, 1)}
	if emergency {
		limit = b.EmergencyMW
	}
	if n.elastic {
		terms = append(terms, term(n.AddColumn("over", 0, inf, 1), 1), term(n.AddColumn("over", 0, inf, 1), -1))
	}
	if v, ok := n.allowance[b.ID]; ok {
		n.AddRow("limit", -inf, limit, term(f, 1), term(v, -1))
		n.AddRow("limit", -limit, inf, term(f, 1), term(v, 1))
	} else if b.Monitored {
		n.AddRow("limit", -limit, limit, terms...)
	}
	return f
}

func (n *naive) fix(d grid.Dispatch) {
	for id, v := range n.allowance {
		n.SetColumnBounds(v, 0, d.OverloadMW[id]+1e-5)
	}
	for _, id := range slices.Sorted(maps.Keys(n.output)) {
		n.AddRow("fixed", d.OutputMW[id]-1e-5, d.OutputMW[id]+1e-5, term(n.output[id], 1))
	}
	for i, b := range n.c.Buses {
		n.AddRow("fixed", d.ShedMW[b.ID]-1e-5, d.ShedMW[b.ID]+1e-5, term(n.shed[i], 1))
	}
}

// solve gives the least objective, or +Inf.
func (m *textbook) solve(t *testing.T, solver lp.Solver) lp.Solution {
	t.Helper()
	solution, err := solver.Solve(t.Context(), &m.Model, lp.Settings{NoPresolve: true})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// costPerHour is the least cost, or +Inf. Tangents are added until none lifts it.
func (m *textbook) costPerHour(t *testing.T, solver lp.Solver) float64 {
	t.Helper()
	type running struct {
		*naive
		unit grid.Unit
		cost lp.Column
		atMW float64
	}
	var all []*running
	for _, n := range m.parts {
		for _, u := range m.c.Units {
			all = append(all, &running{n, u, m.AddColumn("cost", -inf, inf, n.weight*m.rules.OperatingWeight), 0})
		}
	}
	for last := -inf; ; {
		for _, r := range all {
			slope, fixed := r.unit.Cost.Tangent(r.atMW)
			if _, high := r.condition.RangeMW(r.unit); r.unit.Profile != "" {
				slope, fixed = slope-m.rules.CurtailmentCost, fixed+m.rules.CurtailmentCost*high
			}
			m.AddRow("tangent", fixed, inf, term(r.cost, 1), term(r.output[r.unit.ID], -slope))
		}
		solution := m.solve(t, solver)
		if solution.Status != lp.Optimal {
			return inf
		}
		same := solution.Objective <= last+1e-9
		for _, r := range all {
			mw := solution.Values[r.output[r.unit.ID]]
			same, r.atMW = same && (r.unit.Cost.Linear() || math.Abs(mw-r.atMW) < 1e-3), mw
		}
		if last = solution.Objective; same {
			return last
		}
	}
}
