package verify

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// naive is the model of one condition as a textbook writes it: every state at once, with angles.
type naive struct {
	lp.Model
	c         *grid.Case
	rules     grid.Rules
	condition grid.Condition
	output    map[string]lp.Column
	shed      []lp.Column
	// elastic minimises the overload rather than the cost.
	elastic bool
}

func term(c lp.Column, factor float64) lp.Term { return lp.Term{Column: c, Factor: factor} }

func newNaive(planned *grid.Case, rules grid.Rules, condition grid.Condition, elastic bool) *naive {
	n := &naive{c: planned, rules: rules, condition: condition, output: map[string]lp.Column{}, elastic: elastic}
	for _, u := range planned.Units {
		low, high := condition.RangeMW(u)
		n.output[u.ID] = n.AddColumn(u.ID, low, high, 0)
	}
	for _, h := range planned.Links {
		n.output[h.ID] = n.AddColumn(h.ID, -h.RatingMW, h.RatingMW, 0)
	}
	for _, b := range planned.Buses {
		price, allowed := rules.ShedPrice(b)
		most := 0.0
		if allowed {
			most = max(0, condition.LoadMW(b))
		}
		if elastic {
			price = 0
		}
		n.shed = append(n.shed, n.AddColumn("shed", 0, most, price))
	}
	n.network(nil, n.output, nil)
	for _, k := range naiveOutages(planned, rules) {
		n.outage(k)
	}
	return n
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
	reached := map[int]bool{c.Branches[lost].From: true}
	for range c.Buses {
		for l, b := range c.Branches {
			if l != lost && (reached[b.From] || reached[b.To]) {
				reached[b.From], reached[b.To] = true, true
			}
		}
	}
	return reached[c.Branches[lost].To]
}

func (n *naive) outage(k grid.Contingency) {
	output := map[string]lp.Column{}
	move := func(id string, low, high, down, up float64) {
		if !slices.Contains(k.Elements, id) {
			output[id] = n.AddColumn(id, low, high, 0)
			n.AddRow("move", -down, up, term(output[id], 1), term(n.output[id], -1))
		}
	}
	for _, u := range n.c.Units {
		low, high := n.condition.RangeMW(u)
		up := n.rules.MoveMW(u.RedispatchMW)
		if k.MaxShedMW > 0 {
			move(u.ID, min(0, low), high, inf, up)
		} else {
			move(u.ID, low, high, up, up)
		}
	}
	for _, h := range n.c.Links {
		move(h.ID, -h.RatingMW, h.RatingMW, n.rules.MoveMW(h.RedispatchMW), n.rules.MoveMW(h.RedispatchMW))
	}
	var further []lp.Term
	for i, b := range n.c.Buses {
		further = append(further, term(n.AddColumn("further", 0, inf, 0), 1))
		n.AddRow("served", -inf, max(0, n.condition.LoadMW(b)), further[i], term(n.shed[i], 1))
	}
	n.AddRow("max_shed", -inf, k.MaxShedMW, further...)
	n.network(k.Elements, output, further)
}

func (n *naive) network(lost []string, output map[string]lp.Column, further []lp.Term) {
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
		n.AddRow("balance", n.condition.LoadMW(b), n.condition.LoadMW(b), at[i]...)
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
	if b.Monitored {
		n.AddRow("limit", -limit, limit, terms...)
	}
	return f
}

func (n *naive) fix(d grid.Dispatch) {
	for _, id := range slices.Sorted(maps.Keys(n.output)) {
		n.AddRow("fixed", d.OutputMW[id]-1e-5, d.OutputMW[id]+1e-5, term(n.output[id], 1))
	}
	for i, b := range n.c.Buses {
		n.AddRow("fixed", d.ShedMW[b.ID]-1e-5, d.ShedMW[b.ID]+1e-5, term(n.shed[i], 1))
	}
}

// solve gives the least objective, or +Inf.
func (n *naive) solve(t *testing.T, solver lp.Solver) lp.Solution {
	t.Helper()
	solution, err := solver.Solve(t.Context(), &n.Model, lp.Settings{NoPresolve: true})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// costPerHour is the least cost, or +Inf. Tangents are added until none lifts it.
func (n *naive) costPerHour(t *testing.T, solver lp.Solver) float64 {
	t.Helper()
	cost, atMW := make([]lp.Column, len(n.c.Units)), make([]float64, len(n.c.Units))
	for g := range cost {
		cost[g] = n.AddColumn("cost", -inf, inf, n.rules.OperatingWeight)
	}
	for last := -inf; ; {
		for g, u := range n.c.Units {
			slope, fixed := u.Cost.Tangent(atMW[g])
			if _, high := n.condition.RangeMW(u); u.Profile != "" {
				slope, fixed = slope-n.rules.CurtailmentCost, fixed+n.rules.CurtailmentCost*high
			}
			n.AddRow("tangent", fixed, inf, term(cost[g], 1), term(n.output[u.ID], -slope))
		}
		solution := n.solve(t, solver)
		if solution.Status != lp.Optimal {
			return inf
		}
		same := solution.Objective <= last+1e-9
		for g, u := range n.c.Units {
			mw := solution.Values[n.output[u.ID]]
			same, atMW[g] = same && (u.Cost.Linear() || math.Abs(mw-atMW[g]) < 1e-3), mw
		}
		if last = solution.Objective; same {
			return last
		}
	}
}
