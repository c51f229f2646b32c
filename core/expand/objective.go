package expand

import (
	"errors"
	"fmt"
	"math"
)

// Objective is what is minimised beside the investment: Σ Terms + Σ Squares, subject to Rows.
// It must never gain from a higher [Model.Cost].
type Objective struct {
	Terms []Term
	// Rows define money variables, as CVaR's rows do.
	Rows    []Row
	Squares []Square

	// ambiguity, if set, moves the factors of the conditions' costs to the worst that it allows.
	ambiguity *ambiguity
}

// Square is Weight × (Var − Target)², for a linking variable and a weight of at least 0.
type Square struct {
	Var            Var
	Target, Weight float64
}

// ExpectedCost is the standard objective: each condition's cost times its probability.
func (m *Model) ExpectedCost() Objective {
	var o Objective
	for i, cost := range m.costs {
		o.Terms = append(o.Terms, Term{cost, m.probability(i)})
	}
	return o
}

// probability is the weight of a condition's cost variable in the expected cost.
func (m *Model) probability(condition int) float64 {
	if m.system.PricesOverloads() {
		return 1
	}
	return m.system.Case.Conditions[condition].Probability
}

func (m *Model) checkObjective(o Objective) error {
	err := m.checkTerms("objective", o.Terms, true)
	for _, row := range o.Rows {
		err = errors.Join(err, m.checkTerms(row.Name, row.Terms, true))
	}
	if a := o.ambiguity; a != nil && (!a.valid() || len(o.Rows) > 0 || m.system.PricesOverloads()) {
		err = errors.Join(err, errors.New("CVaR and the worst expectation need a weight, level and radius in range, and go with neither rows nor priced overloads"))
	}
	for _, s := range o.Squares {
		err = errors.Join(err, m.checkTerms("square", []Term{{s.Var, s.Weight}}, false))
		if !(s.Weight >= 0) || math.IsNaN(s.Target) || math.IsInf(s.Target, 0) {
			err = errors.Join(err, fmt.Errorf("a square with weight %v and target %v is not convex and finite", s.Weight, s.Target))
		}
	}
	return err
}

func (s Square) at(value float64) float64 { return s.Weight * (value - s.Target) * (value - s.Target) }
