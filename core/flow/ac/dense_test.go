package ac

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

// toy is a meshed network in per unit, solved by means that share nothing with the package. Bus 0 is its reference.
type toy struct {
	load, shunt []complex128
	lines       []toyLine
	units       []toyUnit // unit i is at bus i
	shared      bool
}

type toyLine struct {
	from, to           int
	r, x, b, tap, deg  float64
	fromShunt, toShunt complex128
}

type toyUnit struct{ p, pmax, qmin, qmax, v float64 }

func randomToy(seed int) toy {
	r := rand.New(rand.NewPCG(uint64(seed), 7))
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	size := 4 + r.IntN(9)
	n := toy{shared: seed%2 == 1}
	for i := range size + r.IntN(size) {
		l := toyLine{from: i % size, to: (i + 1) % size, r: between(0, 0.02), x: between(0.02, 0.1), b: between(0, 0.05), tap: 1}
		if i >= size {
			l.to = (l.from + 1 + r.IntN(size-1)) % size
		}
		if r.IntN(3) == 0 {
			l.tap, l.deg = between(0.97, 1.03), between(-3, 3)
			l.fromShunt, l.toShunt = complex(between(0, 0.01), between(-0.03, 0.03)), complex(between(0, 0.01), between(-0.03, 0.03))
		}
		n.lines = append(n.lines, l)
	}
	for range size {
		n.load = append(n.load, complex(between(0, 0.3), between(-0.03, 0.1)))
		n.shunt = append(n.shunt, complex(between(0, 0.01), between(-0.05, 0.05)))
	}
	n.units = []toyUnit{{0.3, 5, -50, 50, 1.02}}
	for range 1 + r.IntN(3) {
		n.units = append(n.units, toyUnit{between(0.1, 0.5), between(1, 3), between(-0.3, 0), between(0, 0.4), between(1, 1.04)})
	}
	return n
}

func (n toy) tables() tables {
	text := tables{
		"buses":      "id,reference,load_mw,load_mvar,shunt_mw,shunt_mvar",
		"branches":   "id,from,to,r_pu,x_pu,b_pu,tap,shift_deg,from_shunt_mw,from_shunt_mvar,to_shunt_mw,to_shunt_mvar",
		"generators": "id,bus,p_mw,pmax_mw,qmin_mvar,qmax_mvar,voltage_pu",
	}
	mva := func(pu complex128) string { return fmt.Sprint(100*real(pu), ",", 100*imag(pu)) }
	for i, load := range n.load {
		text["buses"] += fmt.Sprintf(" %d,%t,%s,%s", i, i == 0, mva(load), mva(n.shunt[i]))
	}
	for k, l := range n.lines {
		text["branches"] += fmt.Sprintf(" L%d,%d,%d,%g,%g,%g,%g,%g,%s,%s", k, l.from, l.to, l.r, l.x, l.b, l.tap, l.deg, mva(l.fromShunt), mva(l.toShunt))
	}
	for i, u := range n.units {
		text["generators"] += fmt.Sprintf(" G%d,%d,%g,%g,%g,%g,%g", i, i, 100*u.p, 100*u.pmax, 100*u.qmin, 100*u.qmax, u.v)
	}
	return text
}

// powers follows the circuit: the ideal transformer passes power unchanged.
func (l toyLine) powers(v []complex128) (from, to complex128) {
	inner := v[l.from] / cmplx.Rect(l.tap, l.deg*math.Pi/180)
	series, charging := (inner-v[l.to])/complex(l.r, l.x), complex(0, l.b/2)
	return drawn(inner, charging) + drawn(v[l.from], l.fromShunt) + inner*cmplx.Conj(series),
		drawn(v[l.to], charging+l.toShunt) - v[l.to]*cmplx.Conj(series)
}

func drawn(v, admittance complex128) complex128 { return v * cmplx.Conj(admittance*v) }

// generation is what each bus must be given at these voltages.
func (n toy) generation(v []complex128) []complex128 {
	s := slices.Clone(n.load)
	for i := range s {
		s[i] += drawn(v[i], n.shunt[i])
	}
	for _, l := range n.lines {
		from, to := l.powers(v)
		s[l.from] += from
		s[l.to] += to
	}
	return s
}

// voltages reads rectangular unknowns, in which the imbalance takes the place of the reference's imaginary part.
func voltages(x []float64) []complex128 {
	v := []complex128{complex(x[0], 0)}
	for k := 2; k < len(x); k += 2 {
		v = append(v, complex(x[k], x[k+1]))
	}
	return v
}

// residual has each unit at its minimum, its set point or its maximum, for a side of -1, 0 or 1.
func (n toy) residual(x []float64, sides []int) (f []float64) {
	v := voltages(x)
	for i, s := range n.generation(v) {
		p, q := real(s), imag(s)
		if i < len(n.units) {
			u := n.units[i]
			if p -= u.p; n.shared || i == 0 {
				p -= u.pmax * x[1]
			}
			q = []float64{q - u.qmin, cmplx.Abs(v[i]) - u.v, q - u.qmax}[sides[i]+1]
		}
		f = append(f, p, q)
	}
	return f
}

// newton is dense, from a flat start, with a Jacobian by differences. It gives nil if it fails.
func (n toy) newton(sides []int) []complex128 {
	const h = 1e-7
	x := slices.Repeat([]float64{1, 0}, len(n.load))
	for range 15 {
		f := n.residual(x, sides)
		if max(slices.Max(f), -slices.Min(f)) < 1e-11 {
			return voltages(x)
		}
		jacobian := mat.NewDense(len(x), len(x), nil)
		for j := range x {
			moved := slices.Clone(x)
			moved[j] += h
			for i, value := range n.residual(moved, sides) {
				jacobian.Set(i, j, (value-f[i])/h)
			}
		}
		var step mat.VecDense
		if step.SolveVec(jacobian, mat.NewVecDense(len(f), f)) != nil {
			return nil
		}
		for j := range x {
			x[j] -= step.AtVec(j)
		}
	}
	return nil
}

// bruteForce tries every unit at either limit and at neither, until the solution bears the choice out.
func (n toy) bruteForce() []complex128 {
	for code := range int(math.Pow(3, float64(len(n.units)-1))) {
		sides := []int{0}
		for ; len(sides) < len(n.units); code /= 3 {
			sides = append(sides, code%3-1)
		}
		if v := n.newton(sides); v != nil && n.bearsOut(v, sides) {
			return v
		}
	}
	return nil
}

func (n toy) bearsOut(v []complex128, sides []int) bool {
	s := n.generation(v)
	for i, u := range n.units {
		if q := imag(s[i]); q < u.qmin-1e-9 || q > u.qmax+1e-9 || float64(sides[i])*(cmplx.Abs(v[i])-u.v) > 0 {
			return false
		}
	}
	return true
}

// without is the network after the loss of a line or a unit.
func (n toy) without(id string) toy {
	var k int
	if _, err := fmt.Sscanf(id, "L%d", &k); err == nil {
		n.lines = slices.Delete(slices.Clone(n.lines), k, k+1)
	} else if _, err := fmt.Sscanf(id, "G%d", &k); err == nil {
		n.units = slices.Clone(n.units)
		n.units[k] = toyUnit{v: 1}
	}
	return n
}

// compare checks the voltages against brute force, and that the reported flows balance at each bus.
func (n toy) compare(t *testing.T, c *grid.Case, state string, f *Flow, withinPU float64) {
	want := n.bruteForce()
	if (want == nil) != (f == nil) {
		t.Fatalf("%s: brute force gives %v and the solver %v", state, want, f)
	}
	if want == nil {
		return
	}
	left := make([]complex128, len(want))
	for i, v := range want {
		near(t, fmt.Sprint(state, ": error of the voltage at bus ", i), cmplx.Abs(v-cmplx.Rect(f.VoltagePU[i], f.AngleDeg[i]*math.Pi/180)), 0, withinPU)
		left[i] = -100 * (n.load[i] + drawn(v, n.shunt[i]))
	}
	for g, u := range c.Units {
		left[u.Bus] += f.UnitMVA[g]
	}
	for l, b := range c.Branches {
		left[b.From] -= f.FromMVA[l]
		left[b.To] -= f.ToMVA[l]
	}
	for i, mva := range left {
		near(t, fmt.Sprint(state, ": imbalance at bus ", i), cmplx.Abs(mva), 0, 100*withinPU)
	}
}

func TestAgainstADenseNewton(t *testing.T) {
	limited := 0
	// At these two seeds, regulators that switch all at once go round in a circle, or collapse the voltage.
	seeds := []int{279, 517}
	for seed := range testcase.Seeds() {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		n, request := randomToy(seed), withOutages(grid.OutagesAll)
		c, after := n.tables().parse(t), map[string]*Flow{}
		c.Units[0].Secured = false // the reference has no limits to speak of, so brute force can count on it
		request.Visit = func(contingency string, f *Flow) { after[contingency] = f }
		if n.shared {
			request.Rules.Dispatch = grid.DispatchStored
		}
		f := solved(t, c, request)
		limited += f.Limited
		n.compare(t, c, fmt.Sprint("seed ", seed), f, 1e-7)
		if len(after) != len(n.lines)+len(n.units)-1 {
			t.Errorf("seed %d: %d outages were applied", seed, len(after))
		}
		for id, f := range after {
			n.without(id).compare(t, c, fmt.Sprint("seed ", seed, " after ", id), f, 1e-5)
		}
	}
	if limited < testcase.Seeds()/2 {
		t.Errorf("only %d units reached a limit", limited)
	}
}
