package radial

import (
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// Network is a tree from each substation. The substations come first, in order, and every bus after the one that feeds it.
type Network []Bus

// Bus is a node of a network, with the span that feeds it.
type Bus struct {
	Node int32
	// Up is the index of the bus that feeds it. At a substation, all that follows is [paths.None].
	Up        int
	Edge      int32
	Conductor int
}

// Network arranges the existing lines and some new edges, which have no conductor yet. It leaves out what leads to no substation.
func (m *Model) Network(edges []int32) (n Network) {
	at := map[int32][]int32{}
	for _, e := range slices.Concat(m.Existing, edges) {
		u, v := m.Edges[e].U, m.Edges[e].V
		at[u], at[v] = append(at[u], e), append(at[v], e)
	}
	seen := map[int32]bool{}
	for v := range int32(m.Substations) {
		n, seen[v] = append(n, Bus{v, paths.None, paths.None, site.None}), true
	}
	// Depth first, so that the buses of a line follow each other.
	var follow func(up int)
	follow = func(up int) {
		for _, e := range at[n[up].Node] {
			if v := m.Edges[e].U ^ m.Edges[e].V ^ n[up].Node; !seen[v] {
				n, seen[v] = append(n, Bus{v, up, e, int(m.Edges[e].Built)}), true
				follow(len(n) - 1)
			}
		}
	}
	for i := range m.Substations {
		follow(i)
	}
	return n
}

// NewEdges lists those of a network that are to be built.
func (m *Model) NewEdges(n Network) (edges []int32) {
	for _, b := range n[m.Substations:] {
		if m.Edges[b.Edge].Built == site.None {
			edges = append(edges, b.Edge)
		}
	}
	return edges
}

// On is the model in another graph over the same nodes.
func (m *Model) On(g *terrain.Graph) *Model {
	other := *m
	other.Graph = g
	return &other
}

// Adopt is a network of another such model. Its spans are added to the graph, and have no conductor.
func (m *Model) Adopt(from *Model, n Network) Network {
	edges := from.NewEdges(n)
	for i, e := range edges {
		edges[i] = m.Connect(from.Edges[e].U, from.Edges[e].V, from.Edges[e].Span)
	}
	return m.Network(edges)
}

// Pruned is a network without the new spans that supply nothing. Those that remain have no conductor.
func (m *Model) Pruned(n Network) Network {
	var edges []int32
	supplies := make([]bool, len(n))
	for i := len(n) - 1; i >= m.Substations; i-- {
		if b := n[i]; supplies[i] || m.Draws[b.Node] != nil {
			if supplies[b.Up] = true; m.Edges[b.Edge].Built == site.None {
				edges = append(edges, b.Edge)
			}
		}
	}
	return m.Network(edges)
}

// Merged is a network without the buses at which a line of one conductor only runs straight on.
// It notes its longer edges in the graph, so it comes after any search.
func (m *Model) Merged(n Network) (merged Network) {
	const straightM = 1e-4
	children, index := make([]int, len(n)), make([]int, len(n))
	for _, b := range n[m.Substations:] {
		children[b.Up]++
	}
	for i, b := range n {
		if up := b.Up; up >= m.Substations && children[up] == 1 && m.Draws[n[up].Node] == nil {
			last := &merged[index[up]]
			from, bend := merged[last.Up].Node, m.At[last.Node]
			if e, next := m.Edges[last.Edge], m.Edges[b.Edge]; last.Conductor == b.Conductor && e.Built == next.Built &&
				bend.Distance(bend.Nearest(m.At[from], m.At[b.Node])) < straightM {
				index[i], last.Node, last.Edge = index[up], b.Node, m.Note(terrain.Edge{Span: e.Plus(next.Span), U: from, V: b.Node, Built: e.Built})
				continue
			}
		}
		if b.Up != paths.None {
			b.Up = index[b.Up]
		}
		index[i], merged = len(merged), append(merged, b)
	}
	return merged
}

// Flows gives what is drawn at and beyond each bus, without losses.
func (m *Model) Flows(n Network) []Flow {
	flows := make([]Flow, len(n))
	for i := range flows {
		flows[i] = m.NoFlow()
	}
	for i, b := range slices.Backward(n) {
		if draw := m.Draws[b.Node]; draw != nil {
			flows[i].Add(draw, 1)
		}
		if b.Up != paths.None {
			flows[b.Up].Add(flows[i], 1)
		}
	}
	return flows
}

// Heads gives, for each bus, the first bus of its feeder. A substation is its own.
func (m *Model) Heads(n Network) []int {
	heads := make([]int, len(n))
	for i, b := range n {
		if heads[i] = i; b.Up >= m.Substations {
			heads[i] = heads[b.Up]
		}
	}
	return heads
}

// Costs are the parts (1) to (4) of the present worth.
type Costs struct{ Installation, Upkeep, Losses, Resilience float64 }

// Total is their sum.
func (c Costs) Total() float64 { return c.Installation + c.Upkeep + c.Losses + c.Resilience }

// Costs are those of an edge with a conductor.
func (m *Model) Costs(e *terrain.Edge, conductor int, b Burden) Costs {
	r := &m.Rates[conductor]
	c := Costs{Losses: r.Loss * e.KM * b.MeanSquare, Resilience: m.OutagePrice * e.OutageHours * b.LoadMW}
	if e.Built == site.None {
		c.Installation, c.Upkeep = r.CostPerKM*e.BuildKM+e.Extra, r.Upkeep*e.KM
	}
	return c
}
