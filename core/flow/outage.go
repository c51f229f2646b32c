package flow

import (
	"math"
	"slices"
	"sync"
)

// Outage is a network less some branches, as an update of its flows. It holds for injections
// that balance each of its islands. It never changes and is safe for concurrent use.
type Outage struct {
	n       *Network
	lost    []int
	island  []int32 // by bus
	islands int
	// opened are the lost branches that close a loop. The others only join
	// islands, and carry nothing once those balance, so they need no update.
	opened []int
	// factors is (5) for each opened branch, with all of them lost at once.
	factors            [][]float64
	openedShiftFactors func() [][]float64
}

// Without is the network after the loss of some branches, each listed once. It
// is a [grid.Faults] error if the reactances that remain leave the flows undetermined.
func (n *Network) Without(lost ...int) (*Outage, error) {
	for _, k := range lost {
		if err := n.checkBranch(k); err != nil {
			return nil, err
		}
	}
	lost = slices.DeleteFunc(slices.Clone(lost), n.isLost)
	o := &Outage{n: n, lost: lost, island: n.island, islands: n.Islands(), opened: lost}
	if n.MaySplit(lost...) {
		o.findIslands()
	}
	o.openedShiftFactors = sync.OnceValue(func() (all [][]float64) {
		for j, k := range o.opened {
			all = append(all, make([]float64, len(n.slot)))
			n.ShiftFactors(k, all[j])
		}
		return all
	})
	for range o.opened {
		o.factors = append(o.factors, make([]float64, len(n.arcs)))
	}
	if o.factorsByUpdate() {
		return o, nil
	}
	return o, o.factorsAfresh()
}

// Islands is the number of parts that the surviving branches join the buses into.
func (o *Outage) Islands() int { return o.islands }

// Island is the island of a bus. Islands count from 0, in the order of their first buses.
func (o *Outage) Island(bus int) int { return int(o.island[bus]) }

// Flows turns the flows that some injections give before the outage into those after it.
func (o *Outage) Flows(flowMW []float64) {
	// Each column of factors is 0 on the other opened branches, so their flows stay until their turn.
	for j, k := range o.opened {
		addScaled(flowMW, flowMW[k], o.factors[j])
	}
	for _, k := range o.lost {
		flowMW[k] = 0
	}
	o.n.Gauge(flowMW)
}

// ShiftFactors is [Network.ShiftFactors] for a surviving branch. Only differences within an island have a meaning.
func (o *Outage) ShiftFactors(branch int, perBus []float64) {
	if o.n.isGauge(branch) {
		o.n.gaugeFactors(branch, o.lost, o.ShiftFactors, perBus)
		return
	}
	o.n.ShiftFactors(branch, perBus)
	for j, opened := range o.openedShiftFactors() {
		addScaled(perBus, o.factors[j][branch], opened)
	}
}

func (o *Outage) findIslands() {
	sets := o.joined(true)
	o.island, o.islands = sets.number()
	o.opened = nil
	for _, k := range o.lost {
		b := &o.n.c.Branches[k]
		if from, to := sets.first(int32(b.From)), sets.first(int32(b.To)); from == to {
			o.opened = append(o.opened, k)
		} else {
			sets.join(from, to)
		}
	}
}

// joined is the sets of buses that the surviving branches join, with or without the built ones.
func (o *Outage) joined(built bool) disjointSets {
	sets, gone := make(disjointSets, len(o.n.slot)), make([]bool, len(o.n.arcs))
	sets.reset()
	for _, k := range slices.Concat(o.lost, o.n.lost) {
		gone[k] = true
	}
	for k := range gone {
		if b := &o.n.c.Branches[k]; !gone[k] && (built || !b.Built) {
			sets.join(int32(b.From), int32(b.To))
		}
	}
	return sets
}

// factorsByUpdate combines the factors of single outages by Gauss-Jordan
// elimination, and reports whether that was both quick and accurate.
func (o *Outage) factorsByUpdate() bool {
	const mostOpened, leastPivot = 16, 1e-3
	if len(o.opened) > mostOpened {
		return false
	}
	for j, k := range o.opened {
		column := o.factors[j]
		if o.n.isTie(k) || !o.n.factorsByUpdate(k, column) {
			return false
		}
		column[k] = -1
		for i, earlier := range o.factors[:j] {
			addScaled(column, column[o.opened[i]], earlier)
		}
		pivot := -column[k]
		if math.Abs(pivot) < leastPivot {
			return false
		}
		for l := range column {
			column[l] /= pivot
		}
		for _, earlier := range o.factors[:j] {
			addScaled(earlier, earlier[k], column)
		}
	}
	return true
}

func (o *Outage) factorsAfresh() error {
	rest, err := New(o.n.c, slices.Concat(o.n.lost, o.opened)...)
	if err != nil {
		return err
	}
	for j, k := range o.opened {
		rest.sendAcross(k, o.factors[j])
		o.factors[j][k] = -1
	}
	return nil
}

func addScaled(sum []float64, scale float64, values []float64) {
	sum = sum[:len(values)]
	for i, v := range values {
		sum[i] += scale * v
	}
}
