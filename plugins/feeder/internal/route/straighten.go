package route

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// straightener replaces runs of edges by straight spans, and shifts bends and forks from node to node, wherever that costs no more.
type straightener struct {
	*radial.Tariff
	ctx     context.Context
	corners []*corner
	taken   map[int32]bool
}

// corner is a bus with the span that feeds it.
type corner struct {
	node     int32
	up       *corner
	children []*corner
	burden   radial.Burden
	span     terrain.Span
	// isNew tells a span that may change, and fixed a corner that must stay.
	isNew, fixed bool
	// settled tells that nothing near it has changed since it last failed to shift.
	settled bool
}

// straighten adds its spans to the graph.
func straighten(ctx context.Context, t *radial.Tariff, n radial.Network) radial.Network {
	const rounds = 4
	s := &straightener{Tariff: t, ctx: ctx, taken: map[int32]bool{}}
	for i, f := range t.Flows(n) {
		b := n[i]
		c := &corner{node: b.Node, burden: t.Burden(f), isNew: b.Up != none && t.Edges[b.Edge].Built == none}
		if c.fixed = !c.isNew || t.Draws[b.Node] != nil; b.Up != none {
			c.up, c.span = s.corners[b.Up], t.Edges[b.Edge].Span
			c.up.children = append(c.up.children, c)
		}
		s.corners, s.taken[b.Node] = append(s.corners, c), true
	}
	s.shortenAll()
	for round := 0; round < rounds && s.shiftAll(); round++ {
		s.shortenAll()
	}
	var edges []int32
	for _, c := range s.corners {
		if c.isNew {
			edges = append(edges, t.Connect(c.node, c.up.node, c.span))
		}
	}
	return t.Network(edges)
}

func (c *corner) isBend() bool { return !c.fixed && len(c.children) == 1 }

// price has a trifle on top, so that of two equal lines the one with fewer bends wins.
func (s *straightener) price(span terrain.Span, b *radial.Burden) float64 {
	price, _ := s.Price(&terrain.Edge{Span: span, Built: none}, b)
	return price + 1e-11*s.Breach
}

func (s *straightener) shortenAll() {
	for _, c := range s.corners {
		for again := c.isNew && !c.isBend(); again && s.ctx.Err() == nil; {
			again = s.shorten(c)
		}
	}
	s.corners = slices.DeleteFunc(s.corners, func(c *corner) bool { return c.node == none })
}

// shorten keeps the cheapest choice of the bends above a corner, and reports whether it dropped any.
// Of a long line it tries only some spans, the fewer the longer; the next call has fewer bends.
func (s *straightener) shorten(bottom *corner) bool {
	line := []*corner{bottom, bottom.up}
	for line[len(line)-1].isBend() {
		line = append(line, line[len(line)-1].up)
	}
	type step struct {
		cost float64
		from int
		span terrain.Span
	}
	best := make([]step, len(line))
	for j := 1; j < len(line); j++ {
		best[j] = step{best[j-1].cost + s.price(line[j-1].span, &bottom.burden), j - 1, line[j-1].span}
		for back := 2; back <= j; back = min(back+1+back/3, max(j, back+1)) {
			if span, ok := s.Buildable(s.At[line[j-back].node], s.At[line[j].node]); ok {
				if cost := best[j-back].cost + s.price(span, &bottom.burden); cost < best[j].cost {
					best[j] = step{cost, j - back, span}
				}
			}
		}
	}
	dropped := false
	for j := len(line) - 1; j > 0; j = best[j].from {
		upper, lower := line[j], line[best[j].from]
		for _, c := range line[best[j].from+1 : j] {
			delete(s.taken, c.node)
			c.node, dropped, upper.settled, lower.settled = none, true, false, false
		}
		upper.children[slices.Index(upper.children, line[j-1])] = lower
		lower.up, lower.span = upper, best[j].span
	}
	return dropped
}

func (s *straightener) shiftAll() (moved bool) {
	for again := true; again && s.ctx.Err() == nil; {
		again = false
		for _, c := range s.corners {
			if !c.fixed && !c.settled && s.shift(c) {
				again, moved = true, true
			}
		}
	}
	return moved
}

// shift moves a corner to the best free node beside it.
func (s *straightener) shift(c *corner) bool {
	fed, least, from := append([]*corner{c}, c.children...), 0.0, c.node
	ends := []int32{c.up.node}
	for _, f := range fed {
		if least += s.price(f.span, &f.burden); f != c {
			ends = append(ends, f.node)
		}
	}
	spans := make([]terrain.Span, len(fed))
	for _, a := range s.Out[from] {
		cost, ok := 0.0, !s.taken[a.To]
		for i := 0; i < len(fed) && ok && cost < least; i++ {
			if spans[i], ok = s.Buildable(s.At[a.To], s.At[ends[i]]); ok {
				cost += s.price(spans[i], &fed[i].burden)
			}
		}
		if ok && cost < least-1e-9*math.Abs(least) {
			least, c.node = cost, a.To
			for i, f := range fed {
				f.span = spans[i]
			}
		}
	}
	if c.settled = c.node == from; c.settled {
		return false
	}
	delete(s.taken, from)
	s.taken[c.node], c.up.settled = true, false
	for _, child := range c.children {
		child.settled = false
	}
	return true
}
