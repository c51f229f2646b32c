package terrain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
)

// Sparse is a far smaller graph over the same nodes, in which a search can afford to try many shapes of network.
// It has the substations, loads, existing lines and given edges, about so many points of the grid, and
// straight spans from each of those nodes to its nearest. An existing edge keeps its number.
func (g *Graph) Sparse(ctx context.Context, edges []int32, points int) *Graph {
	const neighbours = 20 // in a square grid, that makes sixteen directions
	s := *g
	s.Edges, s.Out = nil, make([][]Arc, len(g.At))
	for _, e := range g.Edges[:g.sketched] {
		s.add(e)
	}
	for _, e := range edges {
		s.Connect(g.Edges[e].U, g.Edges[e].V, g.Edges[e].Span)
	}
	var nodes []int32
	for v, arcs := range s.Out {
		if len(arcs) > 0 || g.IsSubstation(int32(v)) {
			nodes = append(nodes, int32(v))
		}
	}
	stride := max(1, int(math.Round(math.Sqrt(float64(len(g.grid))/float64(points)))))
	for cell, v := range g.grid {
		if v != paths.None && cell%g.cells.columns%stride == stride/2 && cell/g.cells.columns%stride == stride/2 && len(s.Out[v]) == 0 && !g.IsSubstation(v) {
			nodes = append(nodes, v)
		}
	}
	s.linkNearest(ctx, nodes, neighbours, math.Inf(1))
	// Feeders share no node, so without these the way out of a substation would soon be full.
	const directSpans = 40
	for i := 0; i < len(g.Loads) && ctx.Err() == nil; i += 1 + len(g.Loads)/directSpans {
		for v := range int32(g.Substations) {
			if load := g.Loads[i].Node; !g.IsSubstation(load) {
				s.link(v, load)
			}
		}
	}
	return &s
}

// linkNearest joins each of some nodes to the nearest few of them, within a reach.
func (g *Graph) linkNearest(ctx context.Context, nodes []int32, most int, reachM float64) {
	type neighbour struct {
		node      int32
		distanceM float64
	}
	slices.SortStableFunc(nodes, func(u, v int32) int { return cmp.Compare(g.At[u].X, g.At[v].X) })
	var near []neighbour
	for i := 0; i < len(nodes) && ctx.Err() == nil; i++ {
		at, limitM := g.At[nodes[i]], reachM
		look := func(j int) bool {
			if j < 0 || j >= len(nodes) || math.Abs(g.At[nodes[j]].X-at.X) > limitM {
				return false
			}
			if distanceM := at.Distance(g.At[nodes[j]]); distanceM <= limitM {
				rank, _ := slices.BinarySearchFunc(near, distanceM, func(n neighbour, m float64) int { return cmp.Compare(n.distanceM, m) })
				if near = slices.Insert(near, rank, neighbour{nodes[j], distanceM}); len(near) > most {
					near, limitM = near[:most], near[most-1].distanceM
				}
			}
			return true
		}
		near = near[:0]
		for step, left, right := 1, true, true; left || right; step++ {
			left, right = left && look(i-step), right && look(i+step)
		}
		for _, n := range near {
			g.link(nodes[i], n.node)
		}
	}
}
