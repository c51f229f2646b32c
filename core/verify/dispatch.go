package verify

import (
	"errors"
	"slices"
)

// verdict is the outcome for one condition.
type verdict struct {
	condition *condition
	// admissible tells that the rules are met, once the priced overloads are allowed.
	admissible bool
	// point is an admissible dispatch, or else one of least violation.
	point       *point
	breaches    []breach
	unmonitored []Violation
	// scan is what is known of the sets of losses.
	scan    scan
	margins *Margins
	// missed are the couplings that no secure dispatch keeps.
	missed []missed
}

// dispatch finds the secure dispatch of least cost under hard limits or, where there is none, the least violation.
func (w *worker) dispatch(c *condition) (verdict, error) {
	if c.determined() {
		return w.measure(c.newPoint(nil, make([]float64, len(c.loadMW))), nil)
	}
	if v, err := w.leastCost(c, 0); v.admissible || err != nil {
		return v, err
	}
	nearest, err := w.leastViolation(c)
	if !nearest.admissible || err != nil {
		return nearest, err
	}
	// The limits cannot be met exactly, but can within the tolerance.
	if v, err := w.leastCost(nearest.point.c, toleranceMW-2*precisionMW); v.admissible || err != nil {
		return v, err
	}
	return nearest, nil
}

// measure finds the least violation of each state of a point.
func (w *worker) measure(p *point, capsMW allowances) (verdict, error) {
	return w.measureAmong(p, capsMW, p.c.sys.outages)
}

func (w *worker) measureAmong(p *point, capsMW allowances, outages []*state) (verdict, error) {
	in := w.inspect(p, p.c.sys.limits, scrutiny{withinMW: toleranceMW, capsMW: capsMW})
	if err := in.cover(outages); err != nil {
		return verdict{}, err
	}
	breaches := slices.DeleteFunc(in.breaches(), breach.tolerated)
	return verdict{condition: p.c, admissible: len(breaches) == 0, point: p, breaches: breaches, unmonitored: in.listUnmonitored()}, nil
}

func (b breach) tolerated() bool { return b.excessMW <= toleranceMW }

// pricing is the scrutiny of a search for the least cost.
func pricing(leewayMW float64) scrutiny {
	return scrutiny{withinMW: leewayMW + precisionMW, patience: 50}
}

// leastCost says no more of an insecure condition than that it is.
func (w *worker) leastCost(c *condition, leewayMW float64) (verdict, error) {
	m := new(program).addCondition(c, pricing(leewayMW))
	m.priceOperation(1, leewayMW)
	if feasible, err := w.converge(m.program); !feasible || err != nil {
		return verdict{}, err
	}
	return m.verdict(), nil
}

// verdict is that of a search for the least cost that has converged.
func (m *dispatchModel) verdict() verdict {
	admissible := !slices.ContainsFunc(m.in.failures, func(f *failure) bool { return f.worstMW() > toleranceMW })
	return verdict{condition: m.c, admissible: admissible, point: m.in.point, unmonitored: m.in.listUnmonitored(), margins: m.margins()}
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
	v.breaches = slices.DeleteFunc(append(v.breaches, m.in.breaches()...), breach.tolerated)
	v.admissible, v.point, v.unmonitored = len(v.breaches) == 0, m.in.point, m.in.listUnmonitored()
	return v, nil
}

// minimiseViolation returns nil if the islands of the normal state cannot balance.
func (w *worker) minimiseViolation(c *condition) (*dispatchModel, error) {
	m := new(program).addCondition(c, scrutiny{withinMW: precisionMW})
	// With nothing to choose between them, solutions wander from one overload to the next.
	// So the search is first led by a trace of the running cost, and then finished without it.
	for _, lead := range []float64{1e-3, 0} {
		m.priceViolation(lead)
		if feasible, err := w.converge(m.program); !feasible || err != nil {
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
