package sequence

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// cut turns a failure's multipliers into an expression that is ≤ 0 for every plan and schedule
// that survives. In each state they give every bus a price π. For the flows f of any plan,
//
//	Σ π·injection = Σ (π_from − π_to)·f
//
// On a branch of this plan, π_from − π_to is the multiplier λ of its limit plus a rest σ, and by the
// voltage law the σ·f cancel but for phase shifts. So the sum is bounded by each |λ|·limit, by
// |π_from − π_to|·limit for a circuit that is added, and by |σ|·M for one that is taken away.
type cut struct {
	*master
	*failure
	point []float64
	// scale makes the largest multiplier 1.
	scale float64

	constant float64
	factors  []float64
	// relief is, by the variable of a circuit, the most that changing it can take off the expression.
	relief map[int]float64
}

const (
	// negligible is the size of a multiplier that rounding has made.
	negligible = 1e-10
	// smallestFactor is the least that a solver can be trusted to keep in a row.
	smallestFactor = 1e-8
)

func (m *master) cut(f *failure, point []float64) (linear.Affine, error) {
	c := &cut{master: m, failure: f, point: point, factors: make([]float64, len(m.lower)), relief: map[int]float64{}}
	for _, n := range f.nodes {
		c.scale = max(c.scale, f.weight(n))
	}
	c.scale = 1 / c.scale
	// worth is by column: its factor in the sum of the rows times their multipliers.
	worth := make([]float64, len(f.Values()))
	for _, n := range f.support() {
		if err := c.addRows(n, worth); err != nil {
			return zero, err
		}
	}
	for _, n := range f.nodes {
		c.addBounds(n, worth[n.column:])
	}
	if waivers := m.waivers(f.w.first.first); len(waivers) > 0 {
		standing := slices.IndexFunc(waivers, func(v int) bool { return point[v] > 0.5 })
		c.relief[waivers[standing]] = math.Inf(1)
	}
	return c.tightened(), nil
}

func (c *cut) add(factor float64, a linear.Affine) {
	if math.Abs(factor) < negligible {
		return
	}
	c.constant += factor * a.Constant
	for _, t := range a.Terms {
		c.factors[t.Var] += factor * t.Factor
	}
}

func (c *cut) dual(row int) float64 { return c.scale * c.RowDual(row) }

func (c *cut) addRows(n *node, worth []float64) error {
	s := c.system
	price, limitDual := make([]float64, len(s.c.Buses)), make([]float64, len(s.c.Branches))
	for _, sum := range n.sums {
		y := c.dual(sum.row)
		for bus, factor := range sum.perBus {
			price[bus] += y * factor
		}
		if sum.branch != nowhere {
			limitDual[sum.branch] = y
		}
	}
	for g := range s.sources {
		worth[n.column+g] += s.sources[g].worth(price)
	}
	c.add(c.dual(n.capRow), linear.Constant(min(n.allowedMW(&s.hours[n.hour]), s.hours[n.hour].totalMW)))
	for bus, perMW := range price {
		loadMW := s.hours[n.hour].loadMW[bus]
		if loadMW > 0 && n.allowedMW(&s.hours[n.hour]) > 0 {
			perMW = min(perMW, -c.dual(n.capRow)) // at a higher price the bus sheds all
		}
		c.add(perMW, c.shedMW(n.hour, bus).Times(-1).Shifted(loadMW))
	}
	for _, m := range n.moves {
		sl, y, from := &c.slots[n.hour][m.source], c.dual(m.row), n.before
		upMW, downMW := sl.upMW, sl.downMW
		if !m.isRamp {
			upMW, from = linear.Constant(s.sources[m.source].moveMW), n.base
			downMW = upMW
		}
		c.add(min(y, 0), upMW)
		c.add(-max(y, 0), downMW)
		worth[n.column+m.source] += y
		worth[from.column+m.source] -= y
	}
	return c.addNetwork(n, price, limitDual)
}

func (c *cut) shedMW(t, bus int) linear.Affine { return c.schedule.shedMW[t][bus] }

func (c *cut) addNetwork(n *node, price, limitDual []float64) error {
	bounds, err := c.reach.CircuitBounds(n.ids())
	if err != nil {
		return err
	}
	relieve := func(v int, perMW, boundMW float64) {
		if math.Abs(perMW) >= negligible {
			c.relief[v] += math.Abs(perMW) * boundMW
		}
	}
	for l := range c.c.Branches {
		if slices.Contains(n.branches, l) {
			continue
		}
		b := &c.c.Branches[l]
		standing, across := c.standing(b.ID), price[b.From]-price[b.To]
		if standing.At(c.point) < 0.5 {
			relieve(standing.Terms[0].Var, across, bounds[b.ID].BuiltMW)
			continue
		}
		_, shiftMW := c.law(b)
		c.add(-math.Abs(limitDual[l]), standing.Times(limitMW(b, true)))
		c.add(limitDual[l]-across, linear.Constant(shiftMW))
		if !standing.IsConstant() {
			relieve(standing.Terms[0].Var, across-limitDual[l], bounds[b.ID].UnbuiltMW)
		}
	}
	return nil
}

// addBounds puts each output at the bound that makes it worth most. Of the bounds that it has, the tightest at the point counts.
func (c *cut) addBounds(n *node, worth []float64) {
	for g := range c.sources {
		if math.Abs(worth[g]) < negligible || slices.Contains(n.sources, g) {
			continue
		}
		src, sl := &c.sources[g], &c.slots[n.hour][g]
		sign, boundMW, rampMW := 1.0, sl.highMW, sl.upMW
		if worth[g] < 0 {
			sign, boundMW, rampMW = -1, sl.lowMW, sl.downMW
		}
		tighten := func(otherMW linear.Affine) {
			if sign*otherMW.At(c.point) < sign*boundMW.At(c.point)-roundingMW/10 {
				boundMW = otherMW
			}
		}
		switch minMW, _ := c.rangeMW(n.hour, g); {
		case sign < 0 && n.drops(src):
			boundMW = sl.on.Times(min(minMW, 0))
		case n.rooted:
			tighten(sl.beforeMW.Plus(rampMW.Times(sign)))
			tighten(sl.outputMW.Shifted(sign * src.moveMW))
		}
		c.add(-worth[g], boundMW)
	}
}

// tightened drops the factors that are too small to matter, and caps each relief at what undoes the cut.
func (c *cut) tightened() linear.Affine {
	for v, factor := range c.factors {
		if factor != 0 && math.Abs(factor) < smallestFactor {
			c.constant, c.factors[v] = c.constant+min(factor*c.lower[v], factor*c.upper[v]), 0
		}
	}
	_, most := linear.FromDense(c.constant, c.factors).Range(c.lower, c.upper)
	for v := range c.builds {
		relief := min(c.relief[v], max(most, 0))
		if c.point[v] > 0.5 {
			c.constant, relief = c.constant-relief, -relief
		}
		c.factors[v] -= relief
	}
	return linear.FromDense(c.constant, c.factors)
}
