package region

import (
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// block is one region in one condition, written into a model.
type block struct {
	*layout
	model     *model
	condition grid.Condition

	// operation and shedding are costs per hour.
	operation, shedding sum
	shedMW              sum
	// outputs are the normal state's, of each unit and then each link.
	outputs []sum
	// held are the injections that no outage moves: shed load and tie circuits.
	held []injection
	// quantities are as [FlowOf] and [AngleOf] place them.
	quantities []sum
	// idle holds, for each tie with no circuit, the row that keeps its flow at 0.
	idle map[int]lp.Row
	// states has an entry, or nil, for each of the layout's outages.
	states []*state
}

// injection is power that enters at a bus, unless its element is lost.
type injection struct {
	element string
	bus     int
	mw      sum
}

func newBlock(l *layout, m *model, condition int) (*block, error) {
	b := &block{layout: l, model: m, condition: l.Own.Conditions[condition], idle: map[int]lp.Row{}, states: make([]*state, len(l.outages))}
	b.addOutputs()
	b.addShedding()
	firstCircuits := b.addTieFlows()
	if err := b.addState(normal); err != nil {
		return nil, err
	}
	b.addTieAngles(firstCircuits)
	return b, nil
}

func (b *block) addOutputs() {
	for _, u := range b.all.Units {
		low, high := b.rangeMW(b.condition, u)
		on := b.built(u.ID)
		output := b.model.between(u.ID, low, high, on)
		cost := b.runningCost(u, output, on).plus(b.curtailmentPrice(u), on.times(high).plus(-1, output))
		b.outputs, b.operation = append(b.outputs, output), b.operation.plus(b.Rules.OperatingWeight, cost)
	}
	for _, h := range b.all.Links {
		limitMW := min(h.RatingMW, b.Scale.PowerMW)
		b.outputs = append(b.outputs, b.model.between(h.ID, -limitMW, limitMW, one))
	}
}

func (b *block) runningCost(u grid.Unit, output, on sum) sum {
	tangent := func(atMW float64) sum {
		perMWh, fixedPerH := u.Cost.Tangent(atMW)
		return output.times(perMWh).plus(fixedPerH, on)
	}
	if u.Cost.Linear() {
		return tangent(0)
	}
	cost := b.model.free("cost of " + u.ID)
	low, high := b.rangeMW(b.condition, u)
	var excesses []sum
	for _, atMW := range touchingPoints(u.Cost, low, high) {
		excesses = append(excesses, tangent(atMW).plus(-1, cost))
	}
	b.model.atMost("cost of "+u.ID, tangent(low), cost)
	b.model.atMost("cost of "+u.ID, tangent(high), cost)
	b.model.reserve("cost of "+u.ID, excesses...)
	return cost
}

// touchingPoints are outputs whose tangents give a piecewise-linear curve exactly, and a quadratic one within curveShare.
func touchingPoints(cost grid.Cost, low, high float64) (points []float64) {
	const curveShare, mostTangents = 5e-5, 2000
	for i := 1; i < len(cost.Points); i++ {
		points = append(points, (cost.Points[i-1].MW+cost.Points[i].MW)/2)
	}
	if points != nil {
		return points
	}
	// Between tangents that are h apart the curve is higher by at most PerMW2H × h²/4.
	for mw := low; mw < high; {
		points = append(points, mw)
		mw += max(2*math.Sqrt(curveShare*math.Abs(cost.PerHour(mw))/cost.PerMW2H), (high-low)/mostTangents)
	}
	return append(points, high)
}

func (b *block) addShedding() {
	for i, bus := range b.all.Buses {
		if perMWh, allowed := b.Rules.ShedPrice(bus); allowed && b.condition.LoadMW(bus) > 0 {
			shed := b.model.between("shed at "+bus.ID, 0, b.condition.LoadMW(bus), one)
			b.held, b.shedding = append(b.held, injection{bus: i, mw: shed}), b.shedding.plus(perMWh, shed)
			b.shedMW = b.shedMW.plus(1, shed)
		}
	}
}

// addTieFlows gives the flow of each tie's first circuit. The other circuits in service carry the same.
func (b *block) addTieFlows() (first []sum) {
	first, b.quantities = make([]sum, len(b.Ties)), make([]sum, b.Quantities())
	for i, t := range b.Ties {
		limitMW, total := b.tieLimitMW(t), sum{}
		for n, id := range b.circuits(t) {
			circuit := b.model.between(id, -limitMW, limitMW, b.built(id))
			if n == 0 {
				first[i] = circuit
			} else {
				b.model.within(id, circuit.plus(-1, first[i]), not(b.built(id)).times(limitMW))
			}
			total = total.plus(1, circuit)
			b.held = append(b.held, injection{id, t.bus, circuit.times(-t.side)})
		}
		if total.terms == nil {
			probe := b.model.free(t.ID)
			b.idle[i], b.held = b.model.equal(t.ID, probe, sum{}), append(b.held, injection{t.ID, t.bus, probe.times(-t.side)})
		}
		b.quantities[FlowOf(i)] = total
	}
	return first
}

// addTieAngles adds (4). A tie that may stay unbuilt gets an angle of its own, which is then free.
func (b *block) addTieAngles(first []sum) {
	perRad := b.Scale.MWPerRad
	for i, t := range b.Ties {
		if !b.hasAngle(t) {
			continue
		}
		halfway := first[i].times(t.RadPerMW).plus(t.ShiftRad, one)
		middle := b.states[normal].angleRad(t.bus).plus(-t.side/2, halfway).times(perRad)
		angle, reach := b.model.free("angle of "+t.ID), perRad*b.Scale.SpreadRad
		on := one
		if t.MaxCount > 0 {
			on = b.built(grid.CircuitID(t.ID, 1))
		}
		b.model.within("angle of "+t.ID, angle.plus(-1, middle), not(on).times(2*reach))
		if b.open != nil {
			b.model.within("angle of "+t.ID, angle, constant(reach))
		}
		b.quantities[AngleOf(i)] = angle
	}
}

func (b *block) cost() sum { return b.operation.plus(1, b.shedding) }

// priced is the cost per hour with each tie quantity at its price.
func (b *block) priced(prices []float64) sum {
	total := b.cost()
	for i, price := range prices {
		total = total.plus(price, b.quantities[i])
	}
	return total
}
