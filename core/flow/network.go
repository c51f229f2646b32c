package flow

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/sparse"
)

// Network is a factorised DC network. It never changes and is safe for concurrent use.
//
// Its methods index buses and branches as the case does, and their slices have
// one value for each bus or for each branch.
type Network struct {
	c         *grid.Case
	lost      []int
	island    []int32 // by bus
	reference []int32 // by island
	// slot is where a bus's angle stands in a solve. Tied buses share one, and
	// all references share the last, ground, which holds 0.
	slot     []int32
	ground   int32
	arcs     []arc // by branch
	shifters []shifter
	ties     ties
	gauges   []int
	factors  *sparse.Factors

	searchOnce sync.Once
	search     *depthFirst
}

// arc is a branch between slots. A tie or a lost branch has no susceptance.
type arc struct {
	from, to int32
	mwPerRad float64
}

// shifter is a branch with a phase shift, and what it carries between equal angles.
type shifter struct {
	branch int
	flowMW float64
}

// New factorises the case's buses and branches, of which those listed in lost
// are out of service and carry nothing. The case must not change afterwards.
// Reactances that leave the flows undetermined are a [grid.Faults] error.
func New(c *grid.Case, lost ...int) (*Network, error) {
	n := &Network{c: c, lost: slices.Clone(lost), arcs: make([]arc, len(c.Branches))}
	slices.Sort(n.lost)
	for _, k := range lost {
		if err := n.checkBranch(k); err != nil {
			return nil, err
		}
	}
	tied, err := n.readBranches()
	if err != nil {
		return nil, err
	}
	n.findIslands(tied)
	if err := n.ties.build(n, tied); err != nil {
		return nil, err
	}
	n.numberSlots()
	if err := n.factorise(); err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Network) checkBranch(k int) error {
	if k < 0 || k >= len(n.arcs) {
		return fmt.Errorf("flow: no branch has index %d: the case has %d", k, len(n.arcs))
	}
	return nil
}

func (n *Network) isLost(k int) bool {
	if n.arcs[k].mwPerRad != 0 {
		return false
	}
	_, found := slices.BinarySearch(n.lost, k)
	return found
}

func (n *Network) isTie(k int) bool { return n.arcs[k].mwPerRad == 0 && !n.isLost(k) && !n.isGauge(k) }

// readBranches sets the shifters, and the arcs with buses for ends. It returns the ties.
func (n *Network) readBranches() (tied []int, err error) {
	var faults grid.Faults
	for k := range n.c.Branches {
		b := &n.c.Branches[k]
		if min(b.From, b.To) < 0 || max(b.From, b.To) >= len(n.c.Buses) {
			faults = append(faults, branchFault(b, "ends at a bus that the case does not have", "correct its ends"))
			continue
		}
		n.arcs[k] = arc{from: int32(b.From), to: int32(b.To)}
		if len(n.lost) > 0 && n.isLost(k) {
			continue
		}
		mwPerRad := n.c.BaseMVA / (b.ReactancePU * b.Tap)
		switch {
		case b.Sum != nil:
			n.gauges = append(n.gauges, k)
		case b.ReactancePU == 0 && b.ShiftDeg == 0:
			tied = append(tied, k)
		case b.ReactancePU == 0:
			faults = append(faults, branchFault(b, "has a phase shift and no reactance", "give it a reactance"))
		case mwPerRad == 0 || !finite(mwPerRad) || !finite(b.ShiftDeg):
			faults = append(faults, branchFault(b, "has no finite susceptance or phase shift", "check x_pu, tap, shift_deg and base_mva"))
		default:
			n.arcs[k].mwPerRad = mwPerRad
			if b.ShiftDeg != 0 {
				n.shifters = append(n.shifters, shifter{k, -mwPerRad * b.ShiftDeg * math.Pi / 180})
			}
		}
	}
	return tied, faults.Err()
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func branchFault(b *grid.Branch, problem, remedy string) grid.Fault {
	return grid.Fault{Problem: "branch " + b.ID + " " + problem, Remedy: remedy}
}

// numberSlots gives each group of tied buses its row of B, and moves the arcs' ends to those rows.
func (n *Network) numberSlots() {
	const unknown, known = 0, -1
	clear(n.slot)
	for _, bus := range n.reference {
		n.slot[bus] = known
	}
	for _, m := range n.ties.members {
		if m.parent != none {
			n.slot[m.bus] = known
		}
	}
	for _, state := range n.slot {
		if state == unknown {
			n.ground++
		}
	}
	next := int32(0)
	for bus, state := range n.slot {
		if n.slot[bus] = n.ground; state == unknown {
			n.slot[bus] = next
			next++
		}
	}
	for _, m := range n.ties.members {
		if m.parent != none {
			n.slot[m.bus] = n.slot[n.ties.members[m.parent].bus]
		}
	}
	n.renumberArcs(n.slot)
}

func (n *Network) renumberArcs(to []int32) {
	for k := range n.arcs {
		a := &n.arcs[k]
		a.from, a.to = to[a.from], to[a.to]
	}
}

// factorise factorises B, and renumbers the slots into the order of the factors.
func (n *Network) factorise() error {
	b := susceptances.Get().(*susceptance)
	defer susceptances.Put(b)
	b.assemble(n.arcs, n.ground)
	factors, err := sparse.FactorSymmetric(&b.Matrix)
	if err != nil {
		if singular, ok := errors.AsType[*sparse.SingularError](err); ok {
			return n.singularFault(append(singular.Null, 0))
		}
		return err
	}
	n.factors = factors
	b.next = append(append(b.next[:0], factors.Position...), n.ground)
	for bus, s := range n.slot {
		n.slot[bus] = b.next[s]
	}
	n.renumberArcs(b.next)
	return nil
}
