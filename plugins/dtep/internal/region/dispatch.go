package region

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// Point is how a region runs in one condition.
type Point struct {
	Quantities []float64
	// Operation and Shedding are costs per hour.
	Operation, Shedding float64
	ShedMW              float64
}

// Cost is the point's cost per hour.
func (p Point) Cost() float64 { return p.Operation + p.Shedding }

func (b *block) pointAt(values []float64) Point {
	p := Point{Quantities: make([]float64, len(b.quantities)), Operation: b.operation.at(values), Shedding: b.shedding.at(values), ShedMW: b.shedMW.at(values)}
	for i, quantity := range b.quantities {
		p.Quantities[i] = quantity.at(values)
	}
	return p
}

// Dispatcher runs a region under a fixed plan in one condition.
//
// The angles of an island can all shift together at no cost. The LP has one of each island pinned
// to 0, and the shift is chosen outside it.
type Dispatcher struct {
	block  *block
	solver lp.Solver
	// islands lists the places of each island's tie angles.
	islands []angles
	hull    hull
}

type angles struct{ bound, all []int }

// NewDispatcher builds the model. Several dispatchers may share a solver.
func NewDispatcher(r *Region, plan grid.Plan, condition int, solver lp.Solver) (*Dispatcher, error) {
	b, err := newBlock(newLayout(r, plan, nil), &model{}, condition)
	if err != nil {
		return nil, err
	}
	base := b.states[normal].base
	d := &Dispatcher{block: b, solver: solver, islands: make([]angles, base.Islands())}
	for i, t := range r.Ties {
		island := &d.islands[base.Island(t.bus)]
		if r.hasAngle(t) {
			island.all = append(island.all, AngleOf(i))
		}
		if r.Binds(i, plan) {
			island.bound = append(island.bound, AngleOf(i))
		}
	}
	d.islands = slices.DeleteFunc(d.islands, func(island angles) bool { return island.all == nil })
	for _, island := range d.islands {
		b.model.equal("pinned angle", b.quantities[slices.Concat(island.bound, island.all)[0]], sum{})
	}
	return d, nil
}

// counted is a vector of quantities or prices without the angles that the plan leaves free.
func (d *Dispatcher) counted(vector []float64) []float64 {
	vector = slices.Clone(vector)
	for i := range d.block.Ties {
		if !d.block.Binds(i, d.block.plan) {
			vector[AngleOf(i)] = 0
		}
	}
	return vector
}

// level is what no shift of an island's angles changes in a vector of quantities.
func (d *Dispatcher) level(quantities []float64) []float64 {
	quantities = d.counted(quantities)
	for _, island := range d.islands {
		shift := mean(quantities, island.bound)
		for _, i := range island.bound {
			quantities[i] -= shift
		}
	}
	return quantities
}

func mean(vector []float64, places []int) (average float64) {
	for _, i := range places {
		average += vector[i] / float64(len(places))
	}
	return average
}

func (d *Dispatcher) cheapest(ctx context.Context, prices []float64) (Point, lp.Solution, error) {
	objective := d.block.priced(prices).merged()
	shrink := divisor(objective, prices)
	d.block.model.minimise(objective.times(1 / shrink))
	solution, err := solveSecurely(ctx, d.solver, d.block.model, d.block)
	if err != nil {
		return Point{}, solution, err
	}
	for i := range solution.RowDuals {
		solution.RowDuals[i] *= shrink
	}
	return d.block.pointAt(solution.Values), solution, nil
}

// divisor brings an objective within reach of the solver's tolerances. Huge prices, as a hopeless
// plan brings, would drown them, and tiny ones, as where running costs nothing, would vanish under them.
func divisor(objective sum, prices []float64) float64 {
	const largePrice = 1e4
	largest := 0.0
	for _, t := range objective.terms {
		largest = max(largest, math.Abs(t.Factor))
	}
	by := min(cmp.Or(largest, 1), 1)
	for _, price := range prices {
		by = max(by, math.Abs(price)/largePrice)
	}
	return by
}

// Least is the region's term of the Lagrangian: no dispatch has a lower cost + prices · quantities.
// All angles may be taken to lie within half of [Scale.SpreadRad] from 0.
func (d *Dispatcher) Least(ctx context.Context, prices []float64) (float64, error) {
	prices = d.counted(prices)
	p, _, err := d.cheapest(ctx, prices)
	if err != nil {
		return inf, err
	}
	least, scale := p.Cost()+dot(prices, p.Quantities), d.block.Scale
	for _, island := range d.islands {
		least -= math.Abs(mean(prices, island.bound)) * float64(len(island.bound)) * scale.SpreadRad * scale.MWPerRad / 2
	}
	return least, nil
}

// Quotes gives, for each tie that the plan does not build, what a MW over it would cost the region at some prices.
func (d *Dispatcher) Quotes(ctx context.Context, prices []float64) ([]float64, error) {
	_, solution, err := d.cheapest(ctx, d.level(prices))
	if err != nil {
		return nil, err
	}
	quotes := make([]float64, len(d.block.Ties))
	for tie, row := range d.block.idle {
		quotes[tie] = solution.RowDuals[row]
	}
	return quotes, nil
}

// Nearest solves the quadratic program of one round: it minimises cost + penalty/2 × |quantities − target|².
// The best mix of the dispatches found so far gives prices, and the LP at those gives the next
// dispatch, until it has none that is better. That is exact, and from round to round seldom takes a second LP.
func (d *Dispatcher) Nearest(ctx context.Context, target []float64, penalty float64) (Point, error) {
	const mostDispatches = 1000
	levelTarget := d.level(target)
	for range mostDispatches {
		prices := d.hull.approach(levelTarget, penalty)
		p, _, err := d.cheapest(ctx, d.level(prices))
		if err != nil {
			return Point{}, err
		}
		if !d.hull.add(corner{p, d.level(p.Quantities)}, prices) {
			break
		}
	}
	d.hull.approach(levelTarget, penalty)
	p := d.hull.mix()
	for _, island := range d.islands {
		shift := mean(target, island.bound) - mean(p.Quantities, island.bound)
		for _, i := range island.all {
			p.Quantities[i] += shift
		}
	}
	return p, nil
}
