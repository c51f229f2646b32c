package steiner

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
)

// mostParts is the most pieces of a tree that are joined anew at once. The work triples with each.
const mostParts = 5

// builder makes and improves trees of one connected graph.
type builder struct {
	*Graph
	// labels has a search for each set of the pieces of a tree but the largest.
	labels [1 << (mostParts - 1)]*paths.Labels
	inTree []bool  // by edge
	part   []int32 // by node: its piece, from 1, or 0
	work   int
}

func newBuilder(g *Graph) *builder {
	return &builder{Graph: g, inTree: make([]bool, len(g.Edges)), part: make([]int32, g.Nodes())}
}

func (b *builder) search(set int) *paths.Labels {
	if b.labels[set] == nil {
		b.labels[set] = paths.New(b.Nodes())
	}
	b.labels[set].Clear()
	return b.labels[set]
}

// grow starts from root, and adds the path to the nearest terminal until it has all (Takahashi and Matsuyama, 1980).
func (b *builder) grow(root int32, arcWeights []float64) (tree []int32) {
	l, joined := b.search(0), make([]bool, b.Nodes())
	l.Offer(root, 0, paths.None)
	joined[root] = true
	for left := len(b.Terminals) - 1; left > 0; b.work++ {
		v, cost, _ := l.Next()
		if !b.isTerminal[v] || joined[v] {
			for _, a := range b.out(v) {
				l.Offer(a.to, cost+arcWeights[a.id], a.id)
			}
			continue
		}
		for left--; !joined[v]; {
			via := l.Via[v]
			tree, joined[v] = append(tree, via/2), true
			l.Set(v, 0, 0, paths.None)
			v = b.tail(via)
		}
	}
	return tree
}

// improve takes out the paths around each fork and terminal in turn, and joins the pieces again in the best way.
// With wide, it takes out those around the next fork too.
func (b *builder) improve(ctx context.Context, tree []int32, wide bool) []int32 {
	b.mark(tree)
	for improved := true; improved; {
		improved = false
		for v := range int32(b.Nodes()) {
			if !b.isKey(v) || ctx.Err() != nil {
				continue
			}
			for _, removed := range b.neighbourhoods(v, wide) {
				if better := b.rejoin(tree, removed); better != nil {
					tree, improved = better, true
					b.mark(tree)
					break
				}
			}
		}
	}
	return tree
}

func (b *builder) mark(tree []int32) {
	clear(b.inTree)
	for _, e := range tree {
		b.inTree[e] = true
	}
}

func (b *builder) isKey(v int32) bool { return b.isTerminal[v] || b.degree(v) > 2 }

func (b *builder) degree(v int32) (n int) {
	for _, a := range b.out(v) {
		if b.inTree[a.id/2] {
			n++
		}
	}
	return n
}

// star gives the edges of the paths from v to the next forks and terminals, and those ends.
func (b *builder) star(v int32) (edges, ends []int32) {
	for _, a := range b.out(v) {
		if !b.inTree[a.id/2] {
			continue
		}
		for edges = append(edges, a.id/2); !b.isKey(a.to); edges = append(edges, a.id/2) {
			next := b.out(a.to)
			a = next[slices.IndexFunc(next, func(n arc) bool { return b.inTree[n.id/2] && n.id != a.id^1 })]
		}
		ends = append(ends, a.to)
	}
	return edges, ends
}

// cutout is some edges of a tree, and a node of each piece that is left without them.
type cutout struct{ edges, pieces []int32 }

func (b *builder) neighbourhoods(v int32, wide bool) (cutouts []cutout) {
	add := func(edges, ends []int32, centres ...int32) {
		ends = slices.DeleteFunc(slices.Concat(ends, centres), func(u int32) bool { return !b.isTerminal[u] && slices.Contains(centres, u) })
		slices.Sort(ends)
		slices.Sort(edges)
		if ends = slices.Compact(ends); len(ends) <= mostParts && len(ends) > 1 {
			cutouts = append(cutouts, cutout{slices.Compact(edges), ends})
		}
	}
	edges, ends := b.star(v)
	add(slices.Clone(edges), ends, v)
	for _, u := range ends {
		if wide && u > v {
			more, further := b.star(u)
			add(append(more, edges...), append(further, ends...), u, v)
		}
	}
	return cutouts
}

// rejoin gives a lighter tree that keeps all but the cutout's edges, or nil if there is none.
// It is the dynamic programme of Dreyfus and Wagner over the pieces, with the largest as the root.
func (b *builder) rejoin(tree []int32, c cutout) []int32 {
	for _, e := range c.edges {
		b.inTree[e] = false
	}
	pieces := b.pieces(c.pieces)
	defer func() {
		for _, e := range c.edges {
			b.inTree[e] = true
		}
		for _, piece := range pieces {
			for _, v := range piece {
				b.part[v] = 0
			}
		}
	}()
	budget, root := b.weight(c.edges)*(1-1e-9), b.part[pieces[len(pieces)-1][0]]
	all := 1<<(len(pieces)-1) - 1
	// joins[set] is the cheapest way to the root for a set of pieces: by one node, or as two sets.
	joins := make([]join, all+1)
	for set := 1; set <= all; set++ {
		l, best := b.search(set), join{cost: math.Inf(1)}
		for i, piece := range pieces {
			if set == 1<<i {
				l.Offer(piece[0], 0, paths.None)
			}
		}
		for sub := (set - 1) & set; sub > set^sub; sub = (sub - 1) & set {
			one, other := b.labels[sub], b.labels[set^sub]
			for _, v := range one.Reached {
				if cost := one.Cost[v] + other.Cost[v]; cost < budget {
					l.Offer(v, cost, int32(-1-sub))
				}
			}
			if cost := joins[sub].cost + joins[set^sub].cost; cost < best.cost {
				best = join{cost: cost, sub: sub}
			}
		}
		if joins[set] = b.spread(l, root, budget, best); joins[set].cost >= budget {
			return nil
		}
	}
	kept := slices.DeleteFunc(slices.Clone(tree), func(e int32) bool { return !b.inTree[e] })
	return b.trim(b.unfold(kept, joins, all))
}

type join struct {
	cost float64
	node int32
	sub  int
}

// spread runs a search up to the root. A set gains nothing by meeting another further away than that.
func (b *builder) spread(l *paths.Labels, root int32, budget float64, best join) join {
	for v, cost, ok := l.Next(); ok && cost < best.cost; v, cost, ok = l.Next() {
		if b.work++; b.part[v] == root {
			return join{cost: cost, node: v}
		}
		for _, a := range b.out(v) {
			if b.inTree[a.id/2] {
				l.Offer(a.to, cost, a.id)
			} else if next := cost + b.Edges[a.id/2].Weight; next < budget {
				l.Offer(a.to, next, a.id)
			}
		}
	}
	return best
}

// pieces lists the nodes that the tree joins to each seed, the most last.
func (b *builder) pieces(seeds []int32) (pieces [][]int32) {
	for i, seed := range seeds {
		piece := []int32{seed}
		b.part[seed] = int32(i + 1)
		for k := 0; k < len(piece); k++ {
			for _, a := range b.out(piece[k]) {
				if b.inTree[a.id/2] && b.part[a.to] == 0 {
					b.part[a.to], piece = int32(i+1), append(piece, a.to)
				}
			}
		}
		pieces, b.work = append(pieces, piece), b.work+len(piece)/4
	}
	slices.SortStableFunc(pieces, func(x, y []int32) int { return len(x) - len(y) })
	return pieces
}

func (b *builder) unfold(edges []int32, joins []join, set int) []int32 {
	if sub := joins[set].sub; sub != 0 {
		return b.unfold(b.unfold(edges, joins, sub), joins, set^sub)
	}
	return b.trace(edges, set, joins[set].node)
}

func (b *builder) trace(edges []int32, set int, v int32) []int32 {
	via := b.labels[set].Via
	for ; via[v] >= 0; v = b.tail(via[v]) {
		edges = append(edges, via[v]/2)
	}
	if sub := int(-1 - via[v]); sub != 0 {
		return b.trace(b.trace(edges, sub, v), set^sub, v)
	}
	return edges
}
