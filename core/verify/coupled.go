package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/losses"
	"github.com/gridwright/gridwright/internal/parallel"
)

// couplings are what ties the normal states of several conditions together, besides priced overloads.
type couplings struct {
	// periods are none with no store to run, and scenarios none with no policies.
	periods, scenarios [][]int
	policies           []grid.PolicyLimit
}

func (sys *system) listCouplings() {
	if !sys.stored && slices.ContainsFunc(sys.Units, func(u grid.Unit) bool { return u.Store != nil }) {
		sys.periods = sys.Periods()
	}
	if sys.policies = sys.rules.PolicyLimits(); len(sys.policies) > 0 {
		sys.scenarios = sys.ScenarioYears()
	}
}

func (c couplings) coupled() bool { return len(c.periods)+len(c.scenarios) > 0 }

// groups are the sets of conditions that are one problem.
func (sys *system) groups() [][]int {
	switch {
	case sys.rules.OverloadCost != nil:
		return [][]int{sys.Stages(sys.rules)[0].Conditions}
	case len(sys.scenarios) > 0:
		return sys.scenarios
	}
	return sys.periods
}

// judgeCoupled is judge where storage or a policy ties conditions together.
func (sys *system) judgeCoupled(ctx context.Context, report *Report) ([]verdict, allowances, error) {
	groups, verdicts := sys.groups(), make([]verdict, len(sys.Conditions))
	solved, allowed := make([]int, len(groups)), make([]allowances, len(groups))
	err := parallel.Each(ctx, len(groups), sys.threads, func(n int) error {
		g := &group{worker: &worker{ctx: ctx}, sys: sys}
		defer g.close()
		for _, i := range groups[n] {
			g.conditions = append(g.conditions, sys.newCondition(i))
		}
		found, err := g.dispatchWithSets()
		if err != nil {
			return fmt.Errorf("check condition %s and those tied to it: %w", g.conditions[0].ID, err)
		}
		scatter(verdicts, found, groups[n])
		solved[n], allowed[n] = g.solved, g.allowed
		return nil
	})
	for _, n := range solved {
		report.LPs += n
	}
	if err != nil || !allAdmissible(verdicts) {
		return verdicts, nil, err
	}
	verdicts, err = sys.listOverloads(ctx, report, verdicts, allowed[0])
	return verdicts, allowed[0], err
}

// group solves conditions that are one problem.
type group struct {
	*worker
	sys        *system
	conditions []*condition
	allowed    allowances
}

// dispatchWithSets is [worker.dispatchForSets] for a group.
func (g *group) dispatchWithSets() ([]verdict, error) {
	joined := make([]setKeys, len(g.conditions))
	for n := range joined {
		joined[n] = setKeys{}
	}
	for {
		verdicts, err := g.dispatchTogether()
		if err != nil || g.sys.sets == nil {
			return verdicts, err
		}
		grew, admissible := false, allAdmissible(verdicts)
		for n, c := range g.conditions {
			var failing []losses.Finding
			if admissible && len(c.sheddable) > 0 {
				failing, err = g.smallestFailing(&verdicts[n], joined[n])
			} else {
				verdicts[n], err = g.withSets(verdicts[n], joined[n])
			}
			if err != nil {
				return nil, err
			}
			if len(failing) > 0 {
				joined[n].add(failing)
				g.conditions[n], grew = c.withStates(failing), true
			}
		}
		if !grew {
			return verdicts, nil
		}
	}
}

// dispatchTogether finds the secure dispatch of least cost. With none, it blames the conditions that
// fail by themselves, even with every store full; and only if there is no such, the couplings.
func (g *group) dispatchTogether() ([]verdict, error) {
	if verdicts, err := g.leastCostTogether(g.conditions, 0); verdicts != nil || err != nil {
		return verdicts, err
	}
	alone, eased := make([]verdict, len(g.conditions)), make([]*condition, len(g.conditions))
	for n, c := range g.conditions {
		var err error
		if alone[n], err = g.dispatch(c); err != nil {
			return nil, err
		}
		eased[n] = alone[n].point.c
	}
	if g.sys.rules.OverloadCost == nil && !allAdmissible(alone) || slices.ContainsFunc(alone, verdict.unbalanced) {
		return alone, nil
	}
	const leewayMW = toleranceMW - 2*precisionMW
	if verdicts, err := g.leastCostTogether(eased, leewayMW); verdicts != nil || err != nil {
		return verdicts, err
	}
	return g.leastMissed(eased, leewayMW)
}

// leastCostTogether gives no verdicts unless all are admissible.
func (g *group) leastCostTogether(conditions []*condition, leewayMW float64) ([]verdict, error) {
	p := g.sys.jointProgram(conditions, leewayMW)
	p.couple(leewayMW, 0)
	if feasible, err := g.converge(p); !feasible || err != nil {
		return nil, err
	}
	if verdicts := p.verdicts(); allAdmissible(verdicts) {
		g.allowed = p.allowed
		return verdicts, nil
	}
	return nil, nil
}

// leastMissed keeps every condition secure, and misses the couplings by as little as it can.
func (g *group) leastMissed(conditions []*condition, leewayMW float64) ([]verdict, error) {
	p := &program{}
	if g.sys.rules.OverloadCost != nil {
		p.addAllowances(conditions, leastAllowancePrice)
	}
	for _, c := range conditions {
		p.addCondition(c, pricing(leewayMW)).priceOperation(0, leewayMW)
	}
	p.couple(inf, 1)
	feasible, err := g.converge(p)
	if err != nil {
		return nil, err
	} else if !feasible {
		return nil, errors.New("the solver lost the dispatches that it had just found")
	}
	verdicts, values := p.verdicts(), p.parts[0].values
	for _, m := range p.misses {
		if mw := values[m.column]; mw > precisionMW {
			v := &verdicts[slices.Index(p.parts, m.part)]
			v.admissible, v.missed = false, append(v.missed, missed{m.element, m.kind, mw * m.scale})
		}
	}
	if allAdmissible(verdicts) {
		return nil, errors.New("the solver kept the limits on storage and policy only after it had failed to")
	}
	return verdicts, nil
}
