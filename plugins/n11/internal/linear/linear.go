// Package linear has expressions that serve alike for a master problem's variables and for a schedule in numbers.
package linear

// Term is a variable times a factor.
type Term struct {
	Var    int
	Factor float64
}

// Affine is a value: no method changes it. Its terms are in the order of their variables.
type Affine struct {
	Constant float64
	Terms    []Term
}

// Constant holds no variable.
func Constant(value float64) Affine { return Affine{Constant: value} }

// Variable holds only v.
func Variable(v int) Affine { return Affine{Terms: []Term{{v, 1}}} }

// FromDense takes a factor for each variable.
func FromDense(constant float64, factors []float64) Affine {
	a := Constant(constant)
	for v, factor := range factors {
		a.push(v, factor)
	}
	return a
}

func (a *Affine) push(v int, factor float64) {
	if factor != 0 {
		a.Terms = append(a.Terms, Term{v, factor})
	}
}

// IsConstant reports whether a holds no variable.
func (a Affine) IsConstant() bool { return len(a.Terms) == 0 }

// Shifted is a + amount.
func (a Affine) Shifted(amount float64) Affine { return Affine{a.Constant + amount, a.Terms} }

// Times is a × factor. Nought times an infinite constant is 0.
func (a Affine) Times(factor float64) (product Affine) {
	if factor != 0 {
		product.Constant = a.Constant * factor
	}
	for _, t := range a.Terms {
		product.push(t.Var, t.Factor*factor)
	}
	return product
}

// Plus is a + b.
func (a Affine) Plus(b Affine) Affine {
	sum := Constant(a.Constant + b.Constant)
	for s, t := a.Terms, b.Terms; len(s)+len(t) > 0; {
		if len(s) == 0 || len(t) > 0 && t[0].Var < s[0].Var {
			s, t = t, s
		}
		next := s[0]
		if s = s[1:]; len(t) > 0 && t[0].Var == next.Var {
			next.Factor, t = next.Factor+t[0].Factor, t[1:]
		}
		sum.push(next.Var, next.Factor)
	}
	return sum
}

// At is the value of a at a point.
func (a Affine) At(point []float64) float64 {
	least, _ := a.Range(point, point)
	return least
}

// Range gives the extremes of a over a box.
func (a Affine) Range(lower, upper []float64) (least, most float64) {
	least, most = a.Constant, a.Constant
	for _, t := range a.Terms {
		from, to := lower[t.Var], upper[t.Var]
		if t.Factor < 0 {
			from, to = to, from
		}
		least, most = least+t.Factor*from, most+t.Factor*to
	}
	return least, most
}
