package verify

import (
	"errors"
	"slices"
)

// verdict is the outcome for one condition.
type verdict struct {
	condition *condition
	secure    bool
	// point is a secure dispatch, or else one of least violation.
	point       *point
	breaches    []breach
	unmonitored []Violation
}

// dispatch finds the secure dispatch of least cost or, where there is none, the least violation.
func (w *worker) dispatch(c *condition) (verdict, error) {
	if v, err := w.leastCost(c, 0); v.secure || err != nil {
		return v, err
	}
	nearest, err := w.leastViolation(c)
	if !nearest.secure || err != nil {
		return nearest, err
	}
	// The limits cannot be met exactly, but can within the tolerance.
	if v, err := w.leastCost(nearest.point.c, toleranceMW-2*precisionMW); v.secure || err != nil {
		return v, err
	}
	return nearest, nil
}

// leastCost says no more of an insecure condition than that it is.
func (w *worker) leastCost(c *condition, allowanceMW float64) (verdict, error) {
	const patience = 50
	m := newDispatchModel(c, scrutiny{withinMW: allowanceMW + precisionMW, patience: patience})
	m.priceOperation(allowanceMW)
	if feasible, err := w.converge(m); !feasible || err != nil {
		return verdict{}, err
	}
	secure := !slices.ContainsFunc(m.in.failures, func(f *failure) bool { return f.worstMW() > toleranceMW })
	return verdict{condition: c, secure: secure, point: m.in.point, unmonitored: m.in.listUnmonitored()}, nil
}

func (w *worker) leastViolation(c *condition) (verdict, error) {
	v := verdict{condition: c}
	m, err := w.minimiseViolation(c)
	if m == nil && err == nil {
		// Some island cannot balance. The outages are then judged on what it can serve.
		var r *relieved
		if r, err = w.relieve(c.normalRelief()); err != nil {
			return v, err
		}
		v.breaches = slices.DeleteFunc(r.breaches, func(b breach) bool { return b.kind == overLimit })
		m, err = w.minimiseViolation(c.eased(r))
	}
	if err != nil {
		return v, err
	}
	if m == nil {
		return v, errors.New("the solver lost a balance that it had just found")
	}
	v.breaches = slices.DeleteFunc(append(v.breaches, m.in.breaches()...), func(b breach) bool { return b.excessMW <= toleranceMW })
	v.secure, v.point, v.unmonitored = len(v.breaches) == 0, m.in.point, m.in.listUnmonitored()
	return v, nil
}

// minimiseViolation returns nil if the islands of the normal state cannot balance.
func (w *worker) minimiseViolation(c *condition) (*dispatchModel, error) {
	m := newDispatchModel(c, scrutiny{withinMW: precisionMW})
	// With nothing to choose between them, solutions wander from one overload to the next.
	// So the search is first led by a trace of the running cost, and then finished without it.
	for _, lead := range []float64{1e-3, 0} {
		m.priceViolation(lead)
		if feasible, err := w.converge(m); !feasible || err != nil {
			return nil, err
		}
		if m.nearEnough() {
			break
		}
	}
	return m, nil
}

func (in *inspection) breaches() (all []breach) {
	for _, f := range in.failures {
		if f.branch != none {
			all = append(all, breach{f.state, in.sys.Branches[f.branch].ID, overLimit, f.excessMW})
		}
		all = append(all, f.breaches...)
	}
	return all
}

// converge adds tangents until the model's solution needs no more, and leaves that solution fully inspected.
func (w *worker) converge(m *dispatchModel) (feasible bool, err error) {
	for added := 1; added > 0; {
		added = 0
		if !m.spent() {
			solution, err := w.solve(&w.forDispatch, &m.Model)
			if solution == nil {
				return false, err
			}
			if m.accept(solution.Values) {
				m.in = w.inspect(m.point(), m.scrutiny)
				added = m.refineCosts()
			}
		}
		if added, err = m.separate(added); err != nil {
			return false, err
		}
	}
	return true, nil
}

// separate inspects the solution, cheapest states first, until it has added a row or seen them all.
func (m *dispatchModel) separate(already int) (added int, err error) {
	for outages := m.watched; ; outages = m.c.sys.outages {
		if added, err = m.cutOff(); err != nil || added+already > 0 || m.in.left == 0 {
			return added + already, err
		}
		if err = m.in.cover(outages); err != nil {
			return 0, err
		}
	}
}
