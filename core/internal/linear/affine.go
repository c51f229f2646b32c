// Package linear has affine expressions in the variables of the search's master problem.
package linear

import (
	"cmp"
	"slices"
)

// Term is a multiple of one master variable.
type Term struct {
	Var    int
	Factor float64
}

// Affine is Constant + Σ Terms. Its methods never change their receiver.
type Affine struct {
	Constant float64
	Terms    []Term
}

// Constant is an expression with no variable.
func Constant(value float64) Affine { return Affine{Constant: value} }

// Variable is one variable alone.
func Variable(v int) Affine { return Affine{Terms: []Term{{v, 1}}} }

// IsConstant reports whether no variable appears.
func (a Affine) IsConstant() bool { return len(a.Terms) == 0 }

// At is the value at a point.
func (a Affine) At(point []float64) float64 {
	sum := a.Constant
	for _, t := range a.Terms {
		sum += t.Factor * point[t.Var]
	}
	return sum
}

// Times is the expression multiplied by a number.
func (a Affine) Times(factor float64) Affine {
	if factor == 0 {
		return Affine{}
	}
	product := Affine{Constant: a.Constant * factor, Terms: slices.Clone(a.Terms)}
	for i := range product.Terms {
		product.Terms[i].Factor *= factor
	}
	return product
}

// Shifted is the expression plus a number.
func (a Affine) Shifted(amount float64) Affine { return Affine{a.Constant + amount, a.Terms} }

// Plus is the sum, with each variable once and in order.
func (a Affine) Plus(b Affine) Affine {
	terms := slices.Concat(a.Terms, b.Terms)
	slices.SortStableFunc(terms, func(s, t Term) int { return cmp.Compare(s.Var, t.Var) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Factor += t.Factor
		} else {
			merged = append(merged, t)
		}
	}
	return Affine{a.Constant + b.Constant, slices.DeleteFunc(merged, func(t Term) bool { return t.Factor == 0 })}
}

// Range is the least and greatest value when each variable lies within its bounds.
func (a Affine) Range(lower, upper []float64) (least, greatest float64) {
	least, greatest = a.Constant, a.Constant
	for _, t := range a.Terms {
		if t.Factor != 0 {
			atLower, atUpper := t.Factor*lower[t.Var], t.Factor*upper[t.Var]
			least, greatest = least+min(atLower, atUpper), greatest+max(atLower, atUpper)
		}
	}
	return least, greatest
}

// FromDense is constant + Σ factors[v]·x_v.
func FromDense(constant float64, factors []float64) Affine {
	count := 0
	for _, factor := range factors {
		if factor != 0 {
			count++
		}
	}
	a := Affine{Constant: constant, Terms: make([]Term, 0, count)}
	for v, factor := range factors {
		if factor != 0 {
			a.Terms = append(a.Terms, Term{v, factor})
		}
	}
	return a
}
