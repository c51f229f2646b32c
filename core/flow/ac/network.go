package ac

import (
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/sparse"
)

// network is the intact AC network. It never changes.
//
// A node is a bus by its place in the factors, which keeps the solver's memory in order.
type network struct {
	equipment
	c       *grid.Case
	dc      *flow.Network
	pattern *sparse.BlockPattern
	node    []int32 // by bus
	// Row i of Y has the entries from start[i] up to start[i+1], the diagonal first.
	start, row, column []int32
	admittance         []complex128
	// roundingPU is the mismatch that rounding alone may leave.
	roundingPU float64
}

func newNetwork(c *grid.Case) (n *network, err error) {
	n = &network{c: c}
	if n.dc, err = flow.New(c); err != nil {
		return nil, err
	}
	if n.equipment, err = readEquipment(c); err != nil {
		return nil, err
	}
	graph := adjacency(c, func(bus int) int32 { return int32(bus) })
	n.pattern = sparse.NewBlockPattern(&graph)
	n.node = n.pattern.Position
	graph = adjacency(c, func(bus int) int32 { return n.node[bus] })
	n.start, n.column, n.admittance = graph.Start, graph.Row, make([]complex128, len(graph.Row))
	for i := range int32(len(n.node)) {
		n.row = append(n.row, slices.Repeat([]int32{i}, int(n.start[i+1]-n.start[i]))...)
	}
	for i, b := range n.buses {
		n.admittance[n.start[n.node[i]]] = b.shuntPU
	}
	for l, b := range n.branches {
		n.stamp(n.admittance, l, 1)
		n.roundingPU = max(n.roundingPU, 1e-14*cmplx.Abs(b.toTo))
	}
	return n, nil
}

// adjacency lists for each bus, by its number, itself and then its neighbours, once each.
func adjacency(c *grid.Case, number func(bus int) int32) sparse.Matrix {
	neighbours := make([][]int32, len(c.Buses))
	for _, b := range c.Branches {
		i, j := number(b.From), number(b.To)
		neighbours[i], neighbours[j] = append(neighbours[i], j), append(neighbours[j], i)
	}
	graph := sparse.Matrix{Start: []int32{0}}
	for i, list := range neighbours {
		slices.Sort(list)
		graph.Row = append(append(graph.Row, int32(i)), slices.Compact(list)...)
		graph.Start = append(graph.Start, int32(len(graph.Row)))
	}
	return graph
}

func (n *network) ends(branch int) (from, to int32) {
	b := &n.c.Branches[branch]
	return n.node[b.From], n.node[b.To]
}

// stamp adds a branch to the entries of Y, or with a sign of -1 takes it out.
func (n *network) stamp(admittance []complex128, branch int, sign complex128) {
	entry := func(i, j int32) *complex128 {
		return &admittance[int(n.start[i])+slices.Index(n.column[n.start[i]:n.start[i+1]], j)]
	}
	b := &n.branches[branch]
	from, to := n.ends(branch)
	*entry(from, from) += sign * b.fromFrom
	*entry(from, to) += sign * b.fromTo
	*entry(to, from) += sign * b.toFrom
	*entry(to, to) += sign * b.toTo
}

// branchPower is what enters a branch at its ends, by (1), in per unit.
func (n *network) branchPower(branch int, voltage []complex128) (atFrom, atTo complex128) {
	b := &n.branches[branch]
	from, to := n.ends(branch)
	vFrom, vTo := voltage[from], voltage[to]
	return vFrom * cmplx.Conj(b.fromFrom*vFrom+b.fromTo*vTo), vTo * cmplx.Conj(b.toFrom*vFrom+b.toTo*vTo)
}
