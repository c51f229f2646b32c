package dtep

import (
	"math"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

var inf = math.Inf(1)

// reference is the manual's model written out for a fixed plan: every angle and flow of every state in one LP.
// It has no shift factor, no big M and nothing lazy, and shares no code with the method.
type reference struct {
	*grid.Case
	rules     grid.Rules
	coupling  string
	condition grid.Condition
	model     lp.Model
	// normal holds the normal state's outputs and flows by id, and shed its shed load by bus.
	normal map[string]lp.Column
	shed   []lp.Column
}

// bruteForce is the least cost over all plans, or +Inf.
func bruteForce(t *testing.T, c *grid.Case, rules grid.Rules, coupling string) float64 {
	least := inf
	for _, plan := range testcase.Plans(c) {
		least = min(least, referenceCost(t, c, plan, rules, coupling))
	}
	return least
}

func referenceCost(t *testing.T, c *grid.Case, plan grid.Plan, rules grid.Rules, coupling string) float64 {
	t.Helper()
	solver, err := lp.HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	total := rules.Investment(c, plan)
	if !rules.WithinBudget(total) {
		return inf
	}
	for _, condition := range c.Conditions {
		r := &reference{Case: c.Under(rules).With(plan), rules: rules, coupling: coupling, condition: condition, normal: map[string]lp.Column{}}
		r.build(c)
		solution, err := solver.Solve(t.Context(), &r.model, lp.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		if solution.Status != lp.Optimal {
			return inf
		}
		total += condition.WeightHours() * solution.Objective
	}
	return total
}

func (r *reference) isTie(from, to int) bool { return r.Buses[from].Region != r.Buses[to].Region }

func (r *reference) build(unplanned *grid.Case) {
	for _, b := range r.Buses {
		price, allowed := r.rules.ShedPrice(b)
		mostMW := 0.0
		if allowed {
			mostMW = max(0, r.condition.LoadMW(b))
		}
		r.shed = append(r.shed, r.model.AddColumn("shed", 0, mostMW, price))
	}
	r.state("")
	for _, u := range r.Units {
		if r.price(u); r.rules.UnitsFail() && u.Secured {
			r.state(u.ID)
		}
	}
	for _, h := range r.Links {
		if r.rules.BranchesFail() && h.Secured {
			r.state(h.ID)
		}
	}
	for _, b := range r.Branches {
		skipped := r.rules.Radial == grid.RadialSkip && !b.Built && !r.isTie(b.From, b.To) && r.partsItsRegion(b)
		if r.rules.BranchesFail() && b.Secured && !skipped {
			r.state(b.ID)
		}
	}
	if r.coupling == "flows" {
		for _, k := range unplanned.Candidates {
			for n := 2; k.Branch != nil && n <= k.MaxCount; n++ {
				if circuit, built := r.normal[grid.CircuitID(k.ID, n)]; built {
					r.model.AddRow("alike", 0, 0, lp.Term{Column: circuit, Factor: 1}, lp.Term{Column: r.normal[grid.CircuitID(k.ID, 1)], Factor: -1})
				}
			}
		}
	}
}

func (r *reference) partsItsRegion(lost grid.Branch) bool {
	reached := map[int]bool{lost.From: true}
	for range r.Buses {
		for _, b := range r.Branches {
			if b.ID != lost.ID && !r.isTie(b.From, b.To) && (reached[b.From] || reached[b.To]) {
				reached[b.From], reached[b.To] = true, true
			}
		}
	}
	return !reached[lost.To]
}

func (r *reference) price(u grid.Unit) {
	low, high := r.condition.RangeMW(u)
	cost, steps := r.model.AddColumn("cost", -inf, inf, r.rules.OperatingWeight), 8.0
	if u.Cost.PerMW2H > 0 {
		steps = 150
	} else if u.Cost.Points != nil {
		steps = 30
	}
	for step := range int(steps) + 1 {
		perMWh, fixed := u.Cost.Tangent(low + (high-low)*float64(step)/steps)
		if u.Profile != "" {
			perMWh, fixed = perMWh-r.rules.CurtailmentCost, fixed+r.rules.CurtailmentCost*high
		}
		r.model.AddRow("cost", fixed, inf, lp.Term{Column: cost, Factor: 1}, lp.Term{Column: r.normal[u.ID], Factor: -perMWh})
	}
}

// state covers all regions. One that has lost nothing can stay as it was, but is held to no rating.
func (r *reference) state(lost string) {
	hit := map[string]bool{}
	touch := func(id string, buses ...int) {
		for _, bus := range buses {
			hit[r.Buses[bus].Region] = hit[r.Buses[bus].Region] || id == lost || lost == ""
		}
	}
	sums := make([][]lp.Term, len(r.Buses))
	inject := func(bus int, column lp.Column, factor float64) {
		sums[bus] = append(sums[bus], lp.Term{Column: column, Factor: factor})
	}
	move := func(id string, low, high, moveMW float64) lp.Column {
		if id == lost {
			return r.model.AddColumn(id, 0, 0, 0)
		}
		column := r.model.AddColumn(id, low, high, 0)
		if lost == "" {
			r.normal[id] = column
		} else {
			r.model.AddRow("move", -moveMW, moveMW, lp.Term{Column: column, Factor: 1}, lp.Term{Column: r.normal[id], Factor: -1})
		}
		return column
	}
	for _, u := range r.Units {
		low, high := r.condition.RangeMW(u)
		touch(u.ID, u.Bus)
		inject(u.Bus, move(u.ID, low, high, r.rules.MoveMW(u.RedispatchMW)), 1)
	}
	for _, h := range r.Links {
		moveMW := r.rules.MoveMW(h.RedispatchMW)
		if touch(h.ID, h.From, h.To); r.isTie(h.From, h.To) {
			moveMW = 0
		}
		column := move(h.ID, -h.RatingMW, h.RatingMW, moveMW)
		inject(h.From, column, -1)
		inject(h.To, column, 1)
	}
	for _, b := range r.Branches {
		touch(b.ID, b.From, b.To)
	}
	angles := make([]lp.Column, len(r.Buses))
	for i := range angles {
		angles[i] = r.model.AddColumn("angle", -inf, inf, 0)
	}
	for _, b := range r.Branches {
		isTie, limitMW, moveMW := r.isTie(b.From, b.To), inf, inf
		switch {
		case !b.Monitored:
		case lost == "" && isTie && r.rules.Outages != grid.OutagesNone:
			limitMW = min(b.RatingMW, b.EmergencyMW)
		case lost == "":
			limitMW = b.RatingMW
		case hit[r.Buses[b.From].Region]:
			limitMW = b.EmergencyMW
		}
		if isTie {
			moveMW = 0
		}
		column := move(b.ID, -limitMW, limitMW, moveMW)
		inject(b.From, column, -1)
		inject(b.To, column, 1)
		if shift := -b.ShiftDeg * math.Pi / 180 * r.BaseMVA; b.ID != lost && (!isTie || lost == "" && r.coupling == "angles") {
			r.model.AddRow("voltage law", shift, shift,
				lp.Term{Column: column, Factor: b.ReactancePU * b.Tap}, lp.Term{Column: angles[b.From], Factor: -1}, lp.Term{Column: angles[b.To], Factor: 1})
		}
	}
	for i, b := range r.Buses {
		inject(i, r.shed[i], 1)
		r.model.AddRow("balance", r.condition.LoadMW(b), r.condition.LoadMW(b), sums[i]...)
	}
}
