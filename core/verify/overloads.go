package verify

import (
	"context"
	"slices"
)

// judgePriced gives the verdicts and the allowances of least total cost, where overloads have a price.
// If no allowance would do, the verdicts are those of hard limits, and some are not admissible.
func (sys *system) judgePriced(ctx context.Context, report *Report) ([]verdict, allowances, error) {
	conditions := make([]*condition, len(sys.Conditions))
	for i := range conditions {
		conditions[i] = sys.newCondition(i)
	}
	if !slices.ContainsFunc(conditions, (*condition).hasChoice) {
		verdicts, err := sys.eachCondition(ctx, report, (*worker).dispatch)
		return verdicts, sys.admit(verdicts), err
	}
	if verdicts, v, err := sys.leastTotal(ctx, report, conditions, 0); verdicts != nil || err != nil {
		return verdicts, v, err
	}
	hard, err := sys.eachCondition(ctx, report, (*worker).dispatch)
	if err != nil || slices.ContainsFunc(hard, verdict.unbalanced) {
		return hard, nil, err
	}
	// The islands cannot balance exactly, but can within the tolerance.
	for i, v := range hard {
		conditions[i] = v.point.c
	}
	if verdicts, v, err := sys.leastTotal(ctx, report, conditions, toleranceMW-2*precisionMW); verdicts != nil || err != nil {
		return verdicts, v, err
	}
	return hard, sys.admit(hard), nil
}

// hasChoice reports whether anything may move or be shed, in any state.
func (c *condition) hasChoice() bool {
	return !c.determined() || slices.ContainsFunc(c.sys.outages, func(s *state) bool { return !c.rigid(s) })
}

func (v verdict) unbalanced() bool {
	return slices.ContainsFunc(v.breaches, func(b breach) bool { return b.kind != overLimit })
}

// admit allows the overloads that verdicts under hard limits have, unless some island does not balance.
func (sys *system) admit(verdicts []verdict) allowances {
	if slices.ContainsFunc(verdicts, verdict.unbalanced) {
		return nil
	}
	worstMW := map[string]float64{}
	for i, v := range verdicts {
		verdicts[i].admissible = true
		for _, b := range v.breaches {
			if b.excessMW > worstMW[b.element] {
				worstMW[b.element] = b.excessMW
			}
		}
	}
	return sys.leastAllowances(worstMW)
}

// leastTotal solves all conditions as one LP, since they share the allowances. It gives no verdicts if that has no solution.
func (sys *system) leastTotal(ctx context.Context, report *Report, conditions []*condition, leewayMW float64) ([]verdict, allowances, error) {
	w := &worker{ctx: ctx}
	defer w.close()
	p := sys.jointProgram(conditions, leewayMW)
	feasible, err := w.converge(p)
	if report.LPs += w.solved; !feasible || err != nil {
		return nil, nil, err
	}
	verdicts := p.verdicts()
	if !allAdmissible(verdicts) {
		return nil, nil, nil
	}
	verdicts, err = sys.listOverloads(ctx, report, verdicts, p.allowed)
	return verdicts, p.allowed, err
}

// listOverloads adds to admissible verdicts the overloads that each state is left
// with: the least that redispatch can reach without passing the allowances.
func (sys *system) listOverloads(ctx context.Context, report *Report, verdicts []verdict, v allowances) ([]verdict, error) {
	if !v.any() {
		return verdicts, nil
	}
	return sys.each(ctx, report, func(w *worker, i int) (verdict, error) {
		listed, err := w.measure(verdicts[i].point, v)
		listed.breaches = slices.DeleteFunc(listed.breaches, func(b breach) bool { return b.kind != overLimit })
		listed.admissible = true
		return listed, err
	})
}
