package flow

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/grid"
)

// toleranceMW is the excess or imbalance that counts as rounding.
const toleranceMW = 1e-6

// Analyse runs the power flow of a planned network (see [grid.Case.With]) with
// its units and links at their stored output, intact and after each outage that the rules ask for.
//
// An island's mismatch is taken up by its reference bus or, with none, by the bus
// of its largest running unit. An island with neither carries nothing, and its
// load is a violation, unless links supply exactly that load.
//
// If the rules' Dispatch is "stored", the island's units share the mismatch
// instead, as they do in the check of a plan. Nothing is redispatched or shed.
func Analyse(ctx context.Context, c *grid.Case, request Request) (*Report, error) {
	if request.Condition < 0 || request.Condition >= len(c.Conditions) {
		return nil, fmt.Errorf("flow: no condition has index %d: the case has %d", request.Condition, len(c.Conditions))
	}
	if err := checkRules(c, request.Rules); err != nil {
		return nil, err
	}
	studied := c.Under(request.Rules).During(c.Conditions[request.Condition])
	c = studied.Gauged()
	n, err := New(c)
	if err != nil {
		return nil, err
	}
	a := &analysis{Request: request, c: c, buses: len(studied.Buses), network: n, report: &Report{}}
	a.readCondition(c.Conditions[request.Condition])
	if err := a.intactNetwork(); err != nil {
		return nil, err
	}
	if request.Rules.BranchesFail() || request.Rules.UnitsFail() {
		if err := a.outages(ctx); err != nil {
			return nil, err
		}
	}
	r := a.report
	r.InterfaceMW = map[string]float64{}
	for _, k := range n.gauges {
		r.InterfaceMW[c.Branches[k].ID] = r.FlowMW[k]
	}
	r.AngleDeg, r.FlowMW = r.AngleDeg[:a.buses], r.FlowMW[:len(studied.Branches)]
	return r, nil
}

// checkRules leaves out the case's default dispatch, which does not apply here.
func checkRules(c *grid.Case, given grid.Rules) error {
	rules := grid.DefaultRules()
	rules.Area, rules.Dispatch = given.Area, cmp.Or(given.Dispatch, grid.DispatchEconomic)
	_, _, err := rules.Resolve(c)
	return err
}

// unit is a unit in the condition under study.
type unit struct {
	bus                    int
	storedMW, minMW, maxMW float64
}

// analysis is one call of Analyse.
type analysis struct {
	Request
	c *grid.Case
	// buses counts the true ones, which come before those that gauging adds.
	buses   int
	network *Network
	report  *Report

	loadMW, storedMW []float64 // by bus
	units            []unit
	emergencyMW      []float64 // by branch, with the tolerance; +Inf if it is not monitored
	intact, after    state
}

func (a *analysis) shares() bool { return a.Rules.Dispatch == grid.DispatchStored }

func (a *analysis) readCondition(condition grid.Condition) {
	c := a.c
	a.loadMW, a.storedMW, a.units = make([]float64, len(c.Buses)), make([]float64, len(c.Buses)), make([]unit, len(c.Units))
	for i, b := range c.Buses {
		a.loadMW[i] = condition.LoadMW(b)
	}
	for i, u := range c.Units {
		storedMW := u.StoredMW
		if a.shares() {
			storedMW = condition.StoredMW(u)
		}
		minMW, maxMW := condition.RangeMW(u)
		if u.Store != nil { // it stays idle, and shares no mismatch
			minMW, maxMW = 0, 0
		}
		a.units[i] = unit{u.Bus, storedMW, minMW, maxMW}
		a.storedMW[u.Bus] += storedMW
	}
	a.emergencyMW = make([]float64, len(c.Branches))
	for l, b := range c.Branches {
		if a.emergencyMW[l] = math.Inf(1); b.Monitored {
			a.emergencyMW[l] = b.EmergencyMW + toleranceMW
		}
	}
}

func (a *analysis) intactNetwork() error {
	s, r := &a.intact, a.report
	s.adopt(a.network.island, a.network.Islands())
	a.balance(s, loss{})
	r.AngleDeg = make([]float64, len(a.c.Buses))
	a.solve(s, nil, r.AngleDeg)
	r.FlowMW = s.flowMW
	a.toDegrees(r.AngleDeg)
	for _, p := range s.parts {
		r.Islands = append(r.Islands, p.Island)
	}
	for l, b := range a.c.Branches {
		if b.Monitored && math.Abs(s.flowMW[l]) > b.RatingMW+toleranceMW {
			a.addOverload("", l, s.flowMW[l], b.RatingMW)
		}
	}
	for bus := range a.c.Buses {
		if a.isUnserved(s, bus) {
			a.addUnserved("", bus)
		}
	}
	a.addImbalances("", s)
	a.warnOfDispatch()
	a.warnOfIslands()
	return a.checkFinite()
}

// toDegrees also moves each island's zero to the bus that takes up its mismatch.
func (a *analysis) toDegrees(angles []float64) {
	zeroRad := make([]float64, len(a.intact.parts))
	for i, p := range a.intact.parts {
		zeroRad[i] = angles[p.Reference]
	}
	for bus, i := range a.intact.partOf {
		if angles[bus] = (angles[bus] - zeroRad[i]) * 180 / math.Pi; a.intact.parts[i].dead {
			angles[bus] = 0
		}
	}
}

func (a *analysis) checkFinite() error {
	sum := 0.0
	for _, values := range [][]float64{a.loadMW, a.storedMW, a.report.AngleDeg, a.report.FlowMW} {
		for _, v := range values {
			sum += math.Abs(v)
		}
	}
	if !finite(sum) {
		return grid.Faults{{Problem: "the loads, stored outputs or flows are not finite", Remedy: "check load_mw, p_mw and x_pu"}}
	}
	return nil
}

func (a *analysis) addOverload(contingency string, branch int, flowMW, limitMW float64) {
	a.report.Violations = append(a.report.Violations, Violation{
		Contingency: contingency, Element: a.c.Branches[branch].ID, FlowMW: flowMW, LimitMW: limitMW, ExcessMW: math.Abs(flowMW) - limitMW,
	})
}

func (a *analysis) addUnserved(contingency string, bus int) {
	a.report.Violations = append(a.report.Violations, Violation{
		Contingency: contingency, Element: a.c.Buses[bus].ID, FlowMW: a.loadMW[bus], ExcessMW: a.loadMW[bus],
	})
}
