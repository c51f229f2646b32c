package terrain

import (
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// Graph holds the spans that a network may be made of. Its first nodes are the substations, in order.
type Graph struct {
	*Ground
	At    []plane.Point
	Edges []Edge
	Out   [][]Arc
	// Substations is their number.
	Substations int
	// Loads are the site's, and then those of the existing lines.
	Loads []Load
	// Existing lists the edges that are built. Drawn is the route that was given, if any.
	Existing []int32
	Drawn    Drawing
	// Cells is the number of the grid's nodes, those in obstacles included, and CellM the distance between them.
	Cells int
	CellM float64
	// Complete tells that every span that a route may use is an edge. If not, the edges stand for the straight spans between any nodes.
	Complete bool
	// places counts the first nodes, which do not belong to the grid, and sketched the first edges, of existing and drawn lines.
	places, sketched int
	// cells covers the area, even where no line may use it. grid has the node of each, row by row, or [paths.None].
	cells lattice
	grid  []int32
}

// Edge is a span between two nodes.
type Edge struct {
	Span
	U, V int32
	// Built is the conductor of an existing line, and otherwise [site.None].
	Built int32
}

// Arc is an edge as seen from one end.
type Arc struct{ To, Edge int32 }

// Load is a load at its node.
type Load struct {
	site.Load
	Node int32
}

// Drawing is a route that the user drew.
type Drawing struct {
	Edges []int32
	// Lines gives, by edge, the line that it is a part of.
	Lines map[int32]*site.Line
	// Flaws are what keeps it from being a radial network that can be built and supplies every load.
	Flaws []Flaw
}

// Flaw is something wrong with a drawn line or a load.
type Flaw struct{ Kind, Element, Words string }

// IsSubstation reports whether a node is one.
func (g *Graph) IsSubstation(v int32) bool { return int(v) < g.Substations }

// Connect gives the edge between two nodes, which it adds if need be.
func (g *Graph) Connect(u, v int32, span Span) int32 {
	if e, found := g.between(u, v); found {
		return e
	}
	return g.add(Edge{span, u, v, site.None})
}

func (g *Graph) between(u, v int32) (edge int32, found bool) {
	for _, a := range g.Out[u] {
		if a.To == v {
			return a.Edge, true
		}
	}
	return 0, false
}

// link adds the straight span between two nodes, if it can be built.
func (g *Graph) link(u, v int32) {
	if _, found := g.between(u, v); found {
		return
	}
	if span, ok := g.Buildable(g.At[u], g.At[v]); ok {
		g.add(Edge{span, u, v, site.None})
	}
}

// Note lists an edge that no node leads to. The graph is then no longer fit for a search.
func (g *Graph) Note(e Edge) int32 {
	g.Edges = append(g.Edges, e)
	return int32(len(g.Edges) - 1)
}

func (g *Graph) add(e Edge) int32 {
	id := int32(len(g.Edges))
	g.Edges, g.Out[e.U], g.Out[e.V] = append(g.Edges, e), append(g.Out[e.U], Arc{e.V, id}), append(g.Out[e.V], Arc{e.U, id})
	return id
}

// Distances gives, by node, the least weight of a path from a substation, or +Inf.
func (g *Graph) Distances(weight func(*Edge) float64) []float64 {
	labels := paths.New(len(g.At))
	for v := range int32(g.Substations) {
		labels.Offer(v, 0, paths.None)
	}
	for v, cost, ok := labels.Next(); ok; v, cost, ok = labels.Next() {
		for _, a := range g.Out[v] {
			if labels.Cost[a.To] > cost {
				labels.Offer(a.To, cost+weight(&g.Edges[a.Edge]), a.Edge)
			}
		}
	}
	return labels.Cost
}

// Unreachable lists the loads that no path joins to a substation.
func (g *Graph) Unreachable() (loads []Load) {
	parts := paths.NewSets(len(g.At))
	for v := range int32(g.Substations) {
		parts.Join(0, v)
	}
	for _, e := range g.Edges {
		parts.Join(e.U, e.V)
	}
	for _, l := range g.Loads {
		if parts.Find(l.Node) != parts.Find(0) {
			loads = append(loads, l)
		}
	}
	return loads
}

// loadExisting puts the load of each existing line at its end that is further from the substation.
func (g *Graph) loadExisting(lines []site.Line, s *sketch) {
	km := g.Distances(func(e *Edge) float64 {
		if e.Built == site.None {
			return math.Inf(1)
		}
		return e.KM
	})
	for _, line := range lines {
		first, last := s.point(line.Points[0]), s.point(line.Points[len(line.Points)-1])
		if km[first] > km[last] {
			last = first
		}
		if line.At = g.At[last]; line.KW+line.SolarKW+line.Customers > 0 {
			g.Loads = append(g.Loads, Load{line.Load, last})
		}
	}
}
