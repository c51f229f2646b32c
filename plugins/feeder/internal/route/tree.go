package route

import (
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
)

const none = paths.None

// tree is a network under change, with its price kept up to date. A part that is cut off floats until it is hung again.
type tree struct {
	*radial.Tariff
	// members is by node, and nil where the node is free. A load is always a member.
	members []*member
	spare   []*member
	price   float64
	feeders int
	// journal lists the changes, so that they can be undone.
	journal []change
	work    int
}

type member struct {
	up, edge int32
	children []int32
	flow     radial.Flow
	// price is that of the edge above, or at a substation that of its overdraft.
	price float64
	// fixed tells a substation, a load or a node of an existing line.
	fixed bool
	// extra is what the flow of search number asked would add from here up.
	extra float64
	asked int
}

// path runs from the top of a floating part, over free nodes, to where it hangs.
type path struct{ nodes, edges []int32 }

func (p path) top() int32  { return p.nodes[0] }
func (p path) foot() int32 { return p.nodes[len(p.nodes)-1] }

// change is a path that was hung or unhung, or else a floating part whose top was moved away from oldTop.
type change struct {
	path
	hung   bool
	oldTop int32
}

// newTree has the spans of a network, and every load that they do not reach afloat.
func newTree(tariff *radial.Tariff, n radial.Network) *tree {
	t := &tree{Tariff: tariff, members: make([]*member, len(tariff.At))}
	flows := tariff.Flows(n)
	for i, b := range n {
		m := t.admit(b.Node)
		copy(m.flow, flows[i])
		if m.fixed = b.Up == none || t.Edges[b.Edge].Built != none; b.Up != none {
			t.link(b.Node, n[b.Up].Node, b.Edge)
		}
		t.reprice(b.Node)
	}
	for _, l := range t.Loads {
		if t.members[l.Node] == nil {
			copy(t.admit(l.Node).flow, t.Draws[l.Node])
		}
		t.members[l.Node].fixed = true
	}
	return t
}

func (t *tree) admit(v int32) *member {
	if len(t.spare) == 0 {
		t.spare = append(t.spare, &member{flow: t.NoFlow()})
	}
	m := t.spare[len(t.spare)-1]
	clear(m.flow)
	*m = member{up: none, flow: m.flow, children: m.children[:0]}
	t.members[v], t.spare = m, t.spare[:len(t.spare)-1]
	return m
}

func (t *tree) link(v, up, edge int32) {
	t.members[v].up, t.members[v].edge, t.members[up].children = up, edge, append(t.members[up].children, v)
	if t.IsSubstation(up) {
		t.feeders++
	}
}

func (t *tree) unlink(v int32) {
	m := t.members[v]
	t.members[m.up].children = slices.DeleteFunc(t.members[m.up].children, func(c int32) bool { return c == v })
	if t.IsSubstation(m.up) {
		t.feeders--
	}
	t.price, m.up, m.price = t.price-m.price, none, 0
}

// priceAt is what the edge above a member would cost with a burden.
func (t *tree) priceAt(v int32, b radial.Burden) float64 {
	t.work += 2 + len(t.Scenarios)/3 // in the time of trying an arc
	switch m := t.members[v]; {
	case t.IsSubstation(v):
		return t.Overdraft(v, b)
	case m.up == none:
		return 0
	default:
		price, _ := t.Price(&t.Edges[m.edge], &b)
		if t.IsSubstation(m.up) {
			price += t.Crowding * b.Customers * b.Customers
		}
		return price
	}
}

func (t *tree) reprice(v int32) {
	m := t.members[v]
	price := t.priceAt(v, t.Burden(m.flow))
	t.price, m.price = t.price+price-m.price, price
}

// total is the price, with that of any feeders that are lacking.
func (t *tree) total() float64 { return t.price + t.Breach*float64(max(0, t.Feeders-t.feeders)) }

func (t *tree) addUpward(v int32, f radial.Flow, times float64) {
	for ; v != none; v = t.members[v].up {
		t.members[v].flow.Add(f, times)
		t.reprice(v)
	}
}

// hang builds a path. Its foot may be a free node, which then floats.
func (t *tree) hang(p path) {
	for i, e := range p.edges {
		if t.members[p.nodes[i+1]] == nil {
			t.admit(p.nodes[i+1])
		}
		t.link(p.nodes[i], p.nodes[i+1], e)
	}
	t.reprice(p.top())
	t.addUpward(p.nodes[1], t.members[p.top()].flow, 1)
	t.journal = append(t.journal, change{path: p, hung: true})
}

func (t *tree) unhang(p path) {
	for _, v := range p.nodes[:len(p.edges)] {
		t.unlink(v)
	}
	t.addUpward(p.foot(), t.members[p.top()].flow, -1)
	for _, v := range p.nodes[1:] {
		if m := t.members[v]; !m.fixed && len(m.children) == 0 && m.up == none {
			t.members[v], t.spare = nil, append(t.spare, m)
		}
	}
	t.journal = append(t.journal, change{path: p})
}

// isKey tells the members between which the paths run.
func (t *tree) isKey(v int32) bool {
	m := t.members[v]
	return m != nil && (m.fixed || len(m.children) != 1 || m.up == none)
}

// canCut tells a key member that hangs by a new line.
func (t *tree) canCut(v int32) bool {
	return t.isKey(v) && t.members[v].up != none && t.Edges[t.members[v].edge].Built == none
}

// above is the path from a member to the next key.
func (t *tree) above(v int32) path {
	for p := (path{nodes: []int32{v}}); ; {
		m := t.members[p.foot()]
		if p.nodes, p.edges = append(p.nodes, m.up), append(p.edges, m.edge); t.isKey(m.up) {
			return p
		}
	}
}

// below gives the next keys beneath a member that can be cut.
func (t *tree) below(v int32) (keys []int32) {
	for _, c := range t.members[v].children {
		for !t.isKey(c) {
			c = t.members[c].children[0]
		}
		if t.canCut(c) {
			keys = append(keys, c)
		}
	}
	return keys
}

func (t *tree) cut(v int32) path {
	p := t.above(v)
	t.unhang(p)
	return p
}

// turn makes a member the top of its floating part.
func (t *tree) turn(v int32) {
	line := []int32{v}
	for u := t.members[v].up; u != none; u = t.members[u].up {
		line = append(line, u)
	}
	for i := len(line) - 1; i > 0; i-- {
		top, next := t.members[line[i]], t.members[line[i-1]]
		t.unlink(line[i-1])
		t.link(line[i], line[i-1], next.edge)
		top.flow.Add(next.flow, -1)
		next.flow.Add(top.flow, 1)
		t.reprice(line[i])
	}
	t.journal = append(t.journal, change{oldTop: line[len(line)-1]})
}

// undo goes back to when the journal had so many entries.
func (t *tree) undo(mark int) {
	for i := len(t.journal) - 1; i >= mark; i-- {
		switch c := t.journal[i]; {
		case c.nodes == nil:
			t.turn(c.oldTop)
		case c.hung:
			t.unhang(c.path)
		default:
			t.hang(c.path)
		}
	}
	t.journal = t.journal[:mark]
}

func (t *tree) network() radial.Network {
	var edges []int32
	for _, m := range t.members {
		if m != nil && m.up != none && t.Edges[m.edge].Built == none {
			edges = append(edges, m.edge)
		}
	}
	return t.Network(edges)
}
