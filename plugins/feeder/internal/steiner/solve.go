package steiner

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Settings steer a search.
type Settings struct {
	// Slack is how far above the bound a tree of the given weight may be, for the search to end.
	Slack func(weight float64) float64
	// Work limits the search, in visits to nodes, so that its end does not depend on the clock.
	Work float64
	Seed uint64
}

// Solution is a tree, and a weight that none is below.
type Solution struct {
	Edges         []int32
	Weight, Bound float64
	// Nodes is the size of the branching tree.
	Nodes int
}

type solver struct {
	Settings
	Solution
	ctx    context.Context
	first  *Graph
	random *rand.Rand
	// whole tells that every weight is a whole number, so that a bound may be rounded up.
	whole bool
	work  int
}

// Solve needs a graph with no unreachable terminal. It gives a tree even if the context has ended.
func Solve(ctx context.Context, g *Graph, settings Settings) Solution {
	if len(g.Terminals) < 2 {
		return Solution{}
	}
	s := &solver{Settings: settings, ctx: ctx, first: g, random: rand.New(rand.NewPCG(settings.Seed, 0)), whole: true}
	s.Weight = math.Inf(1)
	root := instance{Graph: g}
	for i, e := range g.Edges {
		root.origins, s.whole = append(root.origins, &origin{edge: int32(i)}), s.whole && e.Weight == math.Trunc(e.Weight)
	}
	root = root.reduce(func(int) bool { return true })
	b := newBuilder(root.Graph)
	s.offer(root, b.improve(ctx, b.grow(root.Terminals[0], root.arcWeights()), false))

	open := []instance{root}
	for ; len(open) > 0 && !s.spent() && s.Weight-open[0].bound > s.Slack(s.Weight); s.Nodes++ {
		children := s.explore(open[0])
		open = append(open[1:], children...)
		slices.SortStableFunc(open, func(a, b instance) int { return cmp.Compare(a.bound, b.bound) })
	}
	if s.Bound = s.Weight; len(open) > 0 {
		s.Bound = min(s.Weight, open[0].bound)
	}
	slices.Sort(s.Edges)
	return s.Solution
}

func (s *solver) spent() bool { return float64(s.work) > s.Work || s.ctx.Err() != nil }

func (s *solver) rounded(bound float64) float64 {
	if s.whole {
		return math.Ceil(bound - 1e-6)
	}
	return bound
}

func (s *solver) offer(in instance, tree []int32) {
	if in.fixedWeight+in.weight(tree) >= s.Weight {
		return
	}
	edges := in.fixed.appendTo(nil)
	for _, e := range tree {
		edges = in.origins[e].appendTo(edges)
	}
	s.Edges = s.first.trim(edges)
	s.Weight = s.first.weight(s.Edges)
}

// explore bounds and shrinks an instance from one root after another while that helps, and then splits it.
func (s *solver) explore(in instance) []instance {
	patience := 2
	if s.Nodes == 0 {
		patience = 8
	}
	for idle := 0; !s.spent(); {
		if len(in.Unreachable()) > 0 {
			return nil
		}
		if len(in.Terminals) == 1 {
			s.offer(in, nil)
			return nil
		}
		d := ascend(s.ctx, in.Graph, in.Terminals[s.random.IntN(len(in.Terminals))], 0.03)
		s.work += d.work + 10*in.Nodes()
		if in.bound = max(in.bound, s.rounded(in.fixedWeight+d.bound)); in.bound >= s.Weight {
			return nil
		}
		tree := s.guided(in, d)
		if idle >= patience {
			if v, ok := fork(in.Graph, tree); ok {
				without := func(e int) bool { return in.Edges[e].U != v && in.Edges[e].V != v }
				return []instance{in.reduce(func(int) bool { return true }, v), in.reduce(without)}
			}
			s.offer(in, newBuilder(in.Graph).grow(d.root, in.arcWeights())) // with only terminals, this is the least spanning tree
			return nil
		}
		floors, edges := d.floors(in.Graph), len(in.Edges)
		in = in.reduce(func(e int) bool { return s.rounded(in.fixedWeight+floors[e]) < s.Weight })
		if idle++; len(in.Edges) < edges*19/20 {
			idle = 0
		}
	}
	return []instance{in}
}

// guided grows a tree along the arcs of low reduced cost, and improves it the more the better it is.
func (s *solver) guided(in instance, d dual) []int32 {
	b, weights := newBuilder(in.Graph), in.arcWeights()
	for id := range weights {
		weights[id] = weights[id]*(1+0.2*s.random.Float64()) + 4*d.reduced[id]
	}
	tree := b.improve(s.ctx, b.grow(d.root, weights), false)
	if in.fixedWeight+in.weight(tree) < s.Weight*1.005 && (s.Nodes == 0 || s.random.IntN(8) == 0) {
		tree = b.improve(s.ctx, tree, true)
	}
	s.work += b.work
	s.offer(in, tree)
	return tree
}

// fork is the node to branch on: no terminal, and of the highest degree in the tree, then in the graph.
func fork(g *Graph, tree []int32) (node int32, ok bool) {
	degree := make([]int, g.Nodes())
	for _, e := range tree {
		degree[g.Edges[e].U]++
		degree[g.Edges[e].V]++
	}
	best := -1
	for v := range int32(g.Nodes()) {
		if score := degree[v]*len(g.arcs) + len(g.out(v)); !g.isTerminal[v] && score > best {
			node, best = v, score
		}
	}
	return node, best >= 0
}
