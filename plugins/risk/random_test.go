package risk

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

func randomOptions(t *testing.T, seed int, rules grid.Rules) options {
	o := defaults(t, []string{byProbability, byIndex, equally}[seed%3])
	if o.Rules = rules; rules.VollPerMWh == nil {
		o.VollPerMWh = new(2000.0)
	}
	if seed%4 != 0 {
		o.Outages = grid.OutagesAll
	}
	o.OutagesPerYear, o.RepairHours = new(3.0), new(40.0)
	return o
}

func TestAlgorithmsAgree(t *testing.T) {
	for seed := range testcase.Seeds() * 2 / 3 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, rules := testcase.Random(seed)
			switch seed % 5 {
			case 2, 3:
				c, rules = testcase.RandomHorizon(seed)
			case 4:
				c, rules = testcase.RandomStudy(seed)
			}
			if slices.ContainsFunc(c.Branches, func(b grid.Branch) bool { return b.ReactancePU < 0 }) {
				rules.OverloadCost = nil // the search could prove no infeasibility
			}
			o := randomOptions(t, seed, rules)
			auto := run(t, c, o, nil)
			o.Threads = 3
			if again := run(t, c, o, nil); !again.Plan.Equal(auto.Plan) || again.Objective != auto.Objective {
				t.Errorf("3 threads give %v, and one %v", again.Plan, auto.Plan)
			}
			for _, o.Algorithm = range []string{"benders", "extensive"} {
				expect(t, o.Algorithm, run(t, c, o, nil).Objective+1, auto.Objective+1)
			}
			if !auto.Status.HasPlan() {
				return
			}
			// The table's costs, and the check's price of the normal state, make the objective.
			normal := *c
			normal.Contingencies, o.Outages = nil, grid.OutagesNone
			report, err := verify.Check(t.Context(), verify.Request{Case: &normal, Plan: auto.Plan, Rules: o.Rules, Witness: auto.Claim.Witness})
			if err != nil || !report.WitnessHeld {
				t.Fatalf("the witness fails: %v", err)
			}
			total := report.Costs.Total()
			for _, row := range rows(auto, "risks") {
				total += row["cost_after"].(float64)
			}
			expect(t, "the sum of the parts", total+1, auto.Objective+1)
		})
	}
}

func TestAgainstEveryPlan(t *testing.T) {
	solver, err := lp.HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	for seed := range testcase.Seeds() / 4 {
		c, rules := testcase.Random(seed + 5000)
		o := randomOptions(t, seed, rules)
		o.Weights, o.Outages, o.Radial, o.CurtailmentCost = byProbability, grid.OutagesAll, grid.RadialInclude, 0
		simplify(c)
		least := math.Inf(1)
		for _, plan := range testcase.Plans(c) {
			if investment := o.Investment(c, plan); o.WithinBudget(investment) && investment < least {
				solution, err := solver.Solve(t.Context(), naiveModel(c.With(plan), o.Rules, 3*40.0/8760), lp.Settings{})
				if err != nil {
					t.Fatal(err)
				}
				if solution.Status == lp.Optimal {
					least = min(least, investment+8760*solution.Objective)
				}
			}
		}
		expect(t, fmt.Sprint("seed ", seed), run(t, c, o, nil).Objective+1, least+1)
	}
}

// simplify leaves linear costs, and contingencies of several losses, each with a weight.
func simplify(c *grid.Case) {
	for i := range c.Units {
		c.Units[i].Cost = grid.Cost{PerMWh: c.Units[i].Cost.PerMWh}
	}
	for _, k := range c.Candidates {
		if k.Unit != nil {
			k.Unit.Cost = grid.Cost{PerMWh: k.Unit.Cost.PerMWh}
		}
	}
	c.Contingencies = slices.DeleteFunc(c.Contingencies, func(k grid.Contingency) bool { return len(k.Elements) == 1 })
	for i := range c.Contingencies {
		c.Contingencies[i].Weight = new(0.05)
	}
}

// naiveModel is the mean hourly cost of a planned network, with every angle of every state.
func naiveModel(c *grid.Case, rules grid.Rules, weight float64) *lp.Model {
	var events []grid.Contingency
	add := func(id string, secured bool) {
		if secured {
			events = append(events, grid.Contingency{Elements: []string{id}, Weight: &weight})
		}
	}
	exists := map[string]bool{}
	for _, b := range c.Branches {
		add(b.ID, b.Secured)
		exists[b.ID] = true
	}
	for _, u := range c.Units {
		add(u.ID, u.Secured)
		exists[u.ID] = true
	}
	for _, link := range c.Links {
		add(link.ID, link.Secured)
	}
	for _, k := range c.Contingencies {
		if slices.ContainsFunc(k.Elements, func(id string) bool { return exists[id] }) {
			events = append(events, k)
		}
	}
	m := &lp.Model{}
	for _, condition := range c.Conditions {
		n := naive{Model: m, c: c, rules: rules, Condition: condition, before: map[string]lp.Column{}}
		n.state(nil)
		for _, event := range events {
			n.state(&event)
		}
	}
	return m
}

type naive struct {
	*lp.Model
	grid.Condition
	c     *grid.Case
	rules grid.Rules
	// before holds the normal state's columns, by the id of a unit, link or bus.
	before map[string]lp.Column
}

// state writes the normal state if event is nil.
func (n naive) state(event *grid.Contingency) {
	inf, share := math.Inf(1), n.WeightHours()/8760
	lost := func(id string) bool { return event != nil && slices.Contains(event.Elements, id) }
	balance, angles := make([][]lp.Term, len(n.c.Buses)), make([]lp.Column, len(n.c.Buses))
	inject := func(bus int, column lp.Column, sign float64) {
		balance[bus] = append(balance[bus], lp.Term{Column: column, Factor: sign})
	}
	source := func(id string, lowMW, highMW, perMWh, downMW, upMW float64) lp.Column {
		if event == nil {
			n.before[id] = n.AddColumn(id, lowMW, highMW, share*perMWh)
			return n.before[id]
		}
		column := n.AddColumn(id, lowMW, highMW, 0)
		n.AddRow("move", -downMW, upMW, lp.Term{Column: column, Factor: 1}, lp.Term{Column: n.before[id], Factor: -1})
		return column
	}
	for _, u := range n.c.Units {
		lowMW, highMW := n.RangeMW(u)
		if event != nil {
			lowMW = min(lowMW, 0)
		}
		if !lost(u.ID) {
			inject(u.Bus, source(u.ID, lowMW, highMW, n.rules.OperatingWeight*u.Cost.PerMWh, inf, n.rules.MoveMW(u.RedispatchMW)), 1)
		}
	}
	for _, link := range n.c.Links {
		if moveMW := n.rules.MoveMW(link.RedispatchMW); !lost(link.ID) {
			column := source(link.ID, -link.RatingMW, link.RatingMW, 0, moveMW, moveMW)
			inject(link.From, column, -1)
			inject(link.To, column, 1)
		}
	}
	var further []lp.Term
	for i, bus := range n.c.Buses {
		angles[i] = n.AddColumn("angle", -inf, inf, 0)
		perMWh, _ := n.rules.ShedPrice(bus)
		if loadMW := max(n.LoadMW(bus), 0); event == nil {
			n.before[bus.ID] = n.AddColumn("shed", 0, loadMW, share*perMWh)
		} else {
			more := lp.Term{Column: n.AddColumn("more", 0, loadMW, share*perMWh**event.Weight), Factor: 1}
			n.AddRow("served", 0, loadMW, more, lp.Term{Column: n.before[bus.ID], Factor: 1})
			further, balance[i] = append(further, more), append(balance[i], more)
		}
		inject(i, n.before[bus.ID], 1)
	}
	if event != nil && event.MaxShedMW > 0 {
		n.AddRow("cap", 0, event.MaxShedMW, further...)
	}
	for _, b := range n.c.Branches {
		limitMW := b.EmergencyMW
		if !b.Monitored {
			limitMW = inf
		} else if event == nil {
			limitMW = b.RatingMW
		}
		if !lost(b.ID) {
			flow, shift := n.AddColumn("flow", -limitMW, limitMW, 0), n.c.BaseMVA*b.ShiftDeg*math.Pi/180
			n.AddRow("law", shift, shift, lp.Term{Column: angles[b.From], Factor: 1}, lp.Term{Column: angles[b.To], Factor: -1},
				lp.Term{Column: flow, Factor: -b.ReactancePU * b.Tap})
			inject(b.From, flow, -1)
			inject(b.To, flow, 1)
		}
	}
	for i, bus := range n.c.Buses {
		n.AddRow("balance", n.LoadMW(bus), n.LoadMW(bus), balance[i]...)
	}
}
