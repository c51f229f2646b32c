package steiner

import (
	"context"
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
)

// dual is a feasible solution of the dual of (1). A tree, directed away from the root,
// weighs at least the bound plus the reduced costs of its arcs.
type dual struct {
	root    int32
	bound   float64
	reduced []float64 // by arc
	work    int
}

// Bound is a lower bound on the weight of a tree in a large graph, with the first terminal as the root.
// It is +Inf if there is no tree, and weaker but still valid if the context ends.
func Bound(ctx context.Context, g *Graph) float64 { return ascend(ctx, g, g.Terminals[0], 0.1).bound }

// ascend grows, around each terminal, the set of nodes that reach it at no reduced cost, until the
// set holds the root or a terminal that is still growing. The set with the shortest rim goes
// first. One step is a run of Dijkstra's algorithm that adds the share growth to the set's nodes.
func ascend(ctx context.Context, g *Graph, root int32, growth float64) dual {
	d := dual{root: root, reduced: g.arcWeights()}
	labels, turns := paths.New(g.Nodes()), paths.New(len(g.Terminals))
	stops := make([]bool, g.Nodes())
	for i, t := range g.Terminals {
		if stops[t] = true; t != root {
			turns.Offer(int32(i), 0, paths.None)
		}
	}
	for ctx.Err() == nil {
		i, _, ok := turns.Next()
		if !ok {
			break
		}
		t := g.Terminals[i]
		radius, rim, done := d.grow(g, labels, t, stops, growth)
		if d.bound += radius; done {
			stops[t] = false
		} else {
			turns.Set(i, float64(rim), float64(rim), paths.None)
		}
	}
	return d
}

// grow raises the duals of the nested sets of nodes that are nearer to t than some radius.
func (d *dual) grow(g *Graph, labels *paths.Labels, t int32, stops []bool, growth float64) (radius float64, rim int, done bool) {
	labels.Clear()
	labels.Cost[t], labels.Reached = 0, append(labels.Reached, t)
	free, settled := 0, 0
	// The set itself is flooded without the queue.
	for ; free < len(labels.Reached); free++ {
		v := labels.Reached[free]
		if stops[v] && v != t {
			d.work += free
			return 0, 0, true
		}
		for _, a := range g.out(v) {
			if d.reduced[a.id^1] == 0 && labels.Cost[a.to] != 0 {
				labels.Cost[a.to], labels.Reached = 0, append(labels.Reached, a.to)
			}
		}
	}
	relax := func(v int32) {
		for _, a := range g.out(v) {
			labels.Offer(a.to, labels.Cost[v]+d.reduced[a.id^1], a.id)
		}
	}
	for _, v := range labels.Reached[:free] {
		relax(v)
	}
	for {
		v, cost, ok := labels.Next()
		if !ok {
			return math.Inf(1), 0, true
		}
		if radius, done = cost, stops[v]; done || float64(settled) >= growth*float64(free) {
			break
		}
		settled++
		relax(v)
	}
	for _, v := range labels.Reached {
		if labels.Cost[v] >= radius {
			continue
		}
		for _, a := range g.out(v) {
			if labels.Cost[a.to] >= radius {
				rim++
			}
			if level := min(labels.Cost[a.to], radius); level > labels.Cost[v] {
				// Taken in this order, the arcs of shortest paths come to exactly 0.
				d.reduced[a.id^1] = max(0, labels.Cost[v]+d.reduced[a.id^1]-level)
			}
		}
	}
	d.work += 2 * len(labels.Reached)
	return radius, rim, done
}

// floors gives, by edge, a weight below which there is no tree that has the edge and only terminals for leaves.
// Such a tree holds a path from the root to the edge, and another from there to a terminal.
func (d *dual) floors(g *Graph) []float64 {
	distances := func(sources []int32, reverse int32) []float64 {
		labels := paths.New(g.Nodes())
		for _, s := range sources {
			if reverse == 0 || s != d.root {
				labels.Offer(s, 0, paths.None)
			}
		}
		for v, cost, ok := labels.Next(); ok; v, cost, ok = labels.Next() {
			for _, a := range g.out(v) {
				labels.Offer(a.to, cost+d.reduced[a.id^reverse], a.id)
			}
		}
		return labels.Cost
	}
	from, to := distances([]int32{d.root}, 0), distances(g.Terminals, 1)
	floors := make([]float64, len(g.Edges))
	for i, e := range g.Edges {
		floors[i] = d.bound + min(from[e.U]+d.reduced[2*i]+to[e.V], from[e.V]+d.reduced[2*i+1]+to[e.U])
	}
	return floors
}
