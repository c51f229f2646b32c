// Package steiner finds the lightest tree that connects some nodes of a graph, the terminals, and proves a bound on it.
//
// The bound is that of the directed cut formulation, for any terminal r as the root:
//
//	min  Σ w_a x_a                      x_a ≥ 0, two arcs for each edge
//	(1)  Σ_{a enters S} x_a ≥ 1         each set S of nodes with a terminal and without r
//
// Its dual is raised by ascent (Wong, 1984). The reduced costs then guide the search for
// trees and show which edges no better tree can use. What is left is split by branching on nodes.
package steiner

import "github.com/gridwright/gridwright/plugins/feeder/internal/paths"

// Edge joins two nodes, which count from 0. Its weight is not negative.
type Edge struct {
	U, V   int32
	Weight float64
}

// Graph is an instance of the problem. Edge e has the arcs 2e, from U to V, and 2e+1 back.
type Graph struct {
	Edges     []Edge
	Terminals []int32

	isTerminal []bool
	// The arcs that leave v are arcs[first[v]:first[v+1]].
	first []int32
	arcs  []arc
}

type arc struct{ id, to int32 }

// NewGraph keeps the edges. A terminal may be listed more than once.
func NewGraph(nodes int, edges []Edge, terminals []int32) *Graph {
	g := &Graph{Edges: edges, isTerminal: make([]bool, nodes), first: make([]int32, nodes+1), arcs: make([]arc, 2*len(edges))}
	for _, t := range terminals {
		if !g.isTerminal[t] {
			g.isTerminal[t], g.Terminals = true, append(g.Terminals, t)
		}
	}
	for _, e := range edges {
		g.first[e.U]++
		g.first[e.V]++
	}
	for v := range nodes {
		g.first[v+1] += g.first[v]
	}
	for i, e := range edges {
		g.first[e.U]--
		g.arcs[g.first[e.U]] = arc{int32(2 * i), e.V}
		g.first[e.V]--
		g.arcs[g.first[e.V]] = arc{int32(2*i + 1), e.U}
	}
	return g
}

// Nodes is the number of nodes.
func (g *Graph) Nodes() int { return len(g.isTerminal) }

// Unreachable lists the terminals that no path joins to the first.
func (g *Graph) Unreachable() (terminals []int32) {
	sets := paths.NewSets(g.Nodes())
	for _, e := range g.Edges {
		sets.Join(e.U, e.V)
	}
	for _, t := range g.Terminals {
		if sets.Find(t) != sets.Find(g.Terminals[0]) {
			terminals = append(terminals, t)
		}
	}
	return terminals
}

func (g *Graph) out(v int32) []arc { return g.arcs[g.first[v]:g.first[v+1]] }

func (g *Graph) tail(id int32) int32 {
	if id%2 == 0 {
		return g.Edges[id/2].U
	}
	return g.Edges[id/2].V
}

// arcWeights gives a new slice, by arc.
func (g *Graph) arcWeights() []float64 {
	weights := make([]float64, 2*len(g.Edges))
	for id := range weights {
		weights[id] = g.Edges[id/2].Weight
	}
	return weights
}

func (g *Graph) weight(tree []int32) (sum float64) {
	for _, e := range tree {
		sum += g.Edges[e].Weight
	}
	return sum
}

// trim makes a tree of connected edges: it opens their cycles, and cuts off what leads to no terminal.
func (g *Graph) trim(edges []int32) (tree []int32) {
	sets, degree, incident := paths.NewSets(g.Nodes()), make([]int32, g.Nodes()), make([]int32, g.Nodes())
	// incident is the exclusive or of a node's edges, which at a leaf is its one edge.
	count := func(id, change int32) {
		for _, v := range [2]int32{g.Edges[id].U, g.Edges[id].V} {
			degree[v] += change
			incident[v] ^= id
		}
	}
	var forest []int32
	for _, id := range edges {
		if sets.Join(g.Edges[id].U, g.Edges[id].V) {
			forest = append(forest, id)
			count(id, 1)
		}
	}
	for _, id := range forest {
		for _, v := range [2]int32{g.Edges[id].U, g.Edges[id].V} {
			for degree[v] == 1 && !g.isTerminal[v] {
				last := incident[v]
				count(last, -1)
				v ^= g.Edges[last].U ^ g.Edges[last].V
			}
		}
	}
	for _, id := range forest {
		if degree[g.Edges[id].U] > 0 && degree[g.Edges[id].V] > 0 {
			tree = append(tree, id)
		}
	}
	return tree
}
