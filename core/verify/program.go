package verify

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/lp"
)

// program is an LP over the normal states of one condition, or of several that overloads, storage or a policy tie together.
type program struct {
	lp.Model
	parts []*dispatchModel
	// allowanceColumns holds v by branch, or none for a branch with no limit to pass. It is nil where limits are hard.
	allowanceColumns []lp.Column
	// allowed is v in the last solution.
	allowed allowances
	// duals are those of the rows in the last solution.
	duals  []float64
	misses []miss
}

// leastAllowancePrice stands in for a price of 0, which would leave the allowances at any size.
const leastAllowancePrice = 1e-6

// jointProgram has its costs per hour of the weightiest condition, which keeps them near the size of prices.
// Only priced overloads join scenarios, so only then does their probability count.
func (sys *system) jointProgram(conditions []*condition, leewayMW float64) *program {
	p, hours, weight := &program{}, 1.0, func(c *condition) float64 { return c.Hours }
	if sys.rules.OverloadCost != nil {
		weight = (*condition).WeightHours
	}
	for _, c := range conditions {
		hours = max(hours, weight(c))
	}
	if sys.rules.OverloadCost != nil {
		p.addAllowances(conditions, max(*sys.rules.OverloadCost/hours, leastAllowancePrice))
	}
	for _, c := range conditions {
		p.addCondition(c, pricing(leewayMW)).priceOperation(weight(c)/hours, leewayMW)
	}
	return p
}

func (p *program) verdicts() (verdicts []verdict) {
	for _, m := range p.parts {
		verdicts = append(verdicts, m.verdict())
	}
	return verdicts
}

func (p *program) addAllowances(conditions []*condition, price float64) {
	sys := conditions[0].sys
	p.allowanceColumns = make([]lp.Column, len(sys.Branches))
	for l, b := range sys.Branches {
		isLimited := func(c *condition) bool { return min(c.sys.limits.normalMW[l], c.sys.limits.emergencyMW[l]) < inf }
		switch first := sys.firstCircuit(l); {
		case !b.Monitored || !slices.ContainsFunc(conditions, isLimited):
			p.allowanceColumns[l] = none
		case first == l:
			p.allowanceColumns[l] = p.AddColumn("allowance", 0, inf, price)
		default: // each circuit pays
			p.allowanceColumns[l] = p.allowanceColumns[first]
			p.SetCost(p.allowanceColumns[l], price*float64(l-first+1))
		}
	}
}

// acceptAllowances takes a solution, and reports whether its allowances are new.
func (p *program) acceptAllowances(values []float64) (moved bool) {
	if p.allowanceColumns == nil {
		return false
	}
	v := make(allowances, len(p.allowanceColumns))
	for l, column := range p.allowanceColumns {
		if column != none && values[column] > negligibleMW {
			v[l] = values[column]
		}
		moved = moved || p.allowed == nil || math.Abs(v[l]-p.allowed[l]) > negligibleMW
	}
	if moved {
		p.allowed = v
	}
	return moved
}

// converge adds tangents until the program's solution needs no more, and leaves that solution fully inspected.
func (w *worker) converge(p *program) (feasible bool, err error) {
	for added := 1; added > 0; {
		added = 0
		if !p.parts[0].spent() {
			solution, err := w.solve(&w.forDispatch, &p.Model)
			if solution == nil {
				return false, err
			}
			added, p.duals = w.accept(p, solution.Values), solution.RowDuals
		}
		if added, err = p.separate(added); err != nil {
			return false, err
		}
	}
	return true, nil
}

// accept starts the inspection of whatever a solution changes, and counts the tangents that its costs need.
func (w *worker) accept(p *program, values []float64) (added int) {
	allowedAnew := p.acceptAllowances(values)
	for _, m := range p.parts {
		if m.accept(values) || allowedAnew {
			m.in = w.inspect(m.point(), m.c.sys.limits.plus(p.allowed), m.scrutiny)
			added += m.refineCosts() + m.refineLosses()
		}
	}
	return added
}

// separate inspects the solution, cheapest states first, until it has added a row or seen them all.
func (p *program) separate(added int) (int, error) {
	for pass := 0; ; pass++ {
		left := 0
		for _, m := range p.parts {
			n, err := m.cutOff()
			if err != nil {
				return 0, err
			}
			added, left = added+n, left+m.in.left
		}
		if added > 0 || left == 0 {
			return added, nil
		}
		for _, m := range p.parts {
			outages := m.c.sys.outages
			if pass == 0 {
				outages = m.watched
			}
			if err := m.in.cover(outages); err != nil {
				return 0, err
			}
		}
	}
}
