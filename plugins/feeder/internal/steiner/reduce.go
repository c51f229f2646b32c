package steiner

import "slices"

// origin is an edge of the first graph, or two that a reduction has put end to end.
type origin struct {
	edge        int32
	left, right *origin
}

func (o *origin) appendTo(edges []int32) []int32 {
	switch {
	case o == nil:
		return edges
	case o.left == nil:
		return append(edges, o.edge)
	}
	return o.right.appendTo(o.left.appendTo(edges))
}

func (o *origin) and(other *origin) *origin {
	if o == nil {
		return other
	}
	return &origin{left: o, right: other}
}

// instance is what reductions and branching have left of the first graph.
type instance struct {
	*Graph
	origins []*origin // by edge
	// fixed is in every tree, and weighs fixedWeight.
	fixed       *origin
	fixedWeight float64
	bound       float64
}

// reducer applies the tests that look only at a node's own edges.
type reducer struct {
	instance
	edges    []Edge
	incident [][]int32
	terminal []bool
	count    int // of terminals
	queue    []int32
}

// reduce keeps the edges that keep allows, adds any terminals, and simplifies the rest.
func (in instance) reduce(keep func(edge int) bool, terminals ...int32) instance {
	r := reducer{instance: in, edges: slices.Clone(in.Edges), incident: make([][]int32, in.Nodes()), terminal: slices.Clone(in.isTerminal)}
	r.origins, r.count = slices.Clone(in.origins), len(in.Terminals)+len(terminals)
	for _, t := range terminals {
		r.terminal[t] = true
	}
	slab := make([]int32, len(in.arcs))
	for v := range int32(in.Nodes()) {
		r.incident[v], r.queue = slab[in.first[v]:in.first[v]:in.first[v+1]], append(r.queue, v)
	}
	for e := range r.edges {
		if keep(e) {
			r.add(int32(e))
		}
	}
	for len(r.queue) > 0 {
		v := r.queue[len(r.queue)-1]
		r.queue = r.queue[:len(r.queue)-1]
		r.simplify(v)
	}
	return r.compact()
}

func (r *reducer) other(e, v int32) int32 { return r.edges[e].U ^ r.edges[e].V ^ v }

// add leaves out a loop, and the heavier of two parallel edges.
func (r *reducer) add(e int32) {
	u, v := r.edges[e].U, r.edges[e].V
	if len(r.incident[u]) > len(r.incident[v]) {
		u, v = v, u
	}
	if i := slices.IndexFunc(r.incident[u], func(f int32) bool { return r.other(f, u) == v }); i >= 0 {
		if r.edges[r.incident[u][i]].Weight <= r.edges[e].Weight {
			return
		}
		r.remove(r.incident[u][i])
	}
	if u != v {
		r.incident[u], r.incident[v] = append(r.incident[u], e), append(r.incident[v], e)
	}
}

func (r *reducer) remove(e int32) {
	for _, v := range [2]int32{r.edges[e].U, r.edges[e].V} {
		r.incident[v] = slices.DeleteFunc(r.incident[v], func(f int32) bool { return f == e })
		r.queue = append(r.queue, v)
	}
}

func (r *reducer) simplify(v int32) {
	switch edges := r.incident[v]; {
	case r.terminal[v] && len(edges) > 0 && r.count > 1:
		// Some best tree has a terminal's only edge, or its lightest if that leads to a terminal.
		e := edges[0]
		for _, f := range edges {
			if r.edges[f].Weight < r.edges[e].Weight {
				e = f
			}
		}
		if len(edges) == 1 || r.terminal[r.other(e, v)] {
			r.contract(e, v)
		}
	case r.terminal[v]:
	case len(edges) == 1:
		r.remove(edges[0])
	case len(edges) == 2:
		e, f := edges[0], edges[1]
		r.remove(e)
		r.remove(f)
		r.edges[e] = Edge{r.other(e, v), r.other(f, v), r.edges[e].Weight + r.edges[f].Weight}
		r.origins[e] = r.origins[e].and(r.origins[f])
		r.add(e)
	}
}

// contract fixes edge e, and merges terminal v into its other end.
func (r *reducer) contract(e, v int32) {
	u := r.other(e, v)
	r.fixed, r.fixedWeight = r.fixed.and(r.origins[e]), r.fixedWeight+r.edges[e].Weight
	r.remove(e)
	for len(r.incident[v]) > 0 {
		f := r.incident[v][0]
		r.remove(f)
		r.edges[f].U, r.edges[f].V = u, r.other(f, v)
		r.add(f)
	}
	if r.terminal[u] {
		r.count--
	}
	r.terminal[u], r.terminal[v] = true, false
}

func (r *reducer) compact() instance {
	var edges []Edge
	var origins []*origin
	var terminals []int32
	index, nodes := make([]int32, len(r.incident)), int32(0)
	for v, incident := range r.incident {
		if index[v] = nodes; r.terminal[v] {
			terminals = append(terminals, nodes)
		}
		if r.terminal[v] || len(incident) > 0 {
			nodes++
		}
		for _, e := range incident {
			if u := r.other(e, int32(v)); u < int32(v) {
				edges, origins = append(edges, Edge{index[u], index[v], r.edges[e].Weight}), append(origins, r.origins[e])
			}
		}
	}
	in := r.instance
	in.Graph, in.origins = NewGraph(int(nodes), edges, terminals), origins
	return in
}
