package route

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
)

// finder looks for the cheapest way to hang floating parts on a tree. A way costs its own edges, and
// what its flow adds to every edge from its foot to the substation, so a search is on the true price.
type finder struct {
	*tree
	// km and outageHours are the least from a substation, by node. They give a search its direction.
	km, outageHours []float64
	labels          [3]*paths.Labels
	searches        int
	climb           []int32
	// bias, if it is not 0, distorts by that share what a flow adds on its way up, so that a search tries other shapes.
	bias float64
}

// quest is a search for one flow.
type quest struct {
	*paths.Labels
	flow   radial.Flow
	burden radial.Burden
	// The flow costs at least these for each km and each hour of outage on its way.
	perKM, perHour float64
	// limit is the price from which a way is of no interest, and reach the most nodes to settle.
	limit float64
	reach int
}

func (f *finder) begin(labels int, flow radial.Flow, limit float64, reach int) *quest {
	f.labels[labels].Clear()
	b := f.Burden(flow)
	return &quest{f.labels[labels], flow, b, f.LeastPerKM(b), f.PerOutageHour(b), limit, reach}
}

func (f *finder) ahead(q *quest, v int32) float64 {
	return (1 + min(0, f.bias)) * (q.perKM*f.km[v] + q.perHour*f.outageHours[v])
}

func (f *finder) offer(q *quest, v int32, cost float64, via int32) bool {
	if cost >= q.Cost[v] {
		return false
	}
	key := cost + f.ahead(q, v)
	if key < q.limit {
		q.Set(v, cost, key, via)
	}
	return key < q.limit
}

// offerPart starts a search from the members of a floating part, each at the price of turning the part to hang by it.
func (f *finder) offerPart(q *quest, v int32, cost float64) {
	if !f.offer(q, v, cost, none) {
		return
	}
	q.reach++
	for _, c := range f.members[v].children {
		m := f.members[c]
		f.offerPart(q, c, cost+f.priceAt(c, f.BurdenWith(q.flow, m.flow, -1))-m.price)
	}
}

// extraAt is what a flow adds to the price from a member up. It is +Inf for one that floats.
func (f *finder) extraAt(v int32, flow radial.Flow) (extra float64) {
	f.climb = f.climb[:0]
	for ; v != none && f.members[v].asked != f.searches; v = f.members[v].up {
		f.climb = append(f.climb, v)
	}
	if v != none {
		extra = f.members[v].extra
	} else if !f.IsSubstation(f.climb[len(f.climb)-1]) {
		extra = math.Inf(1)
	}
	for _, u := range slices.Backward(f.climb) {
		m := f.members[u]
		if !math.IsInf(extra, 1) {
			extra += f.priceAt(u, f.BurdenWith(m.flow, flow, 1)) - m.price
		}
		m.extra, m.asked = extra, f.searches
	}
	return extra
}

// spread runs a search over the free nodes. With toTree, it gives the best way to hang its flow, if there is one below the limit.
func (f *finder) spread(q *quest, toTree bool) (p path, found bool) {
	f.searches++
	var from, edge, foot int32
	for v, key, ok := q.Next(); ok && key < q.limit && q.reach > 0; v, key, ok = q.Next() {
		q.reach, f.work = q.reach-1, f.work+len(f.Out[v])
		for _, a := range f.Out[v] {
			isFree := f.members[a.To] == nil
			if isFree && q.Cost[a.To] <= q.Cost[v] || !isFree && (!toTree || q.Cost[a.To] < math.MaxFloat64) {
				continue
			}
			cost, _ := f.Price(&f.Edges[a.Edge], &q.burden)
			if cost += q.Cost[v]; isFree {
				f.offer(q, a.To, cost, a.Edge)
			} else if cost += (1+f.bias)*f.extraAt(a.To, q.flow) + f.feederPrice(a.To, q.burden); cost < q.limit {
				q.limit, from, edge, foot, found = cost, v, a.Edge, a.To, true
			}
		}
	}
	if found {
		p = f.trace(q, from)
		p.nodes, p.edges = append(p.nodes, foot), append(p.edges, edge)
	}
	return p, found
}

// feederPrice is that of starting a feeder at a foot, or of not doing so while one is lacking.
func (f *finder) feederPrice(foot int32, b radial.Burden) float64 {
	switch {
	case f.IsSubstation(foot):
		return f.Crowding * b.Customers * b.Customers
	case f.feeders < f.Feeders:
		return f.Breach
	}
	return 0
}

// trace is the path from a source of a search to a node.
func (f *finder) trace(q *quest, v int32) path {
	p := path{nodes: []int32{v}}
	for e := q.Via[v]; e != none; e = q.Via[v] {
		v ^= f.Edges[e].U ^ f.Edges[e].V
		p.nodes, p.edges = append(p.nodes, v), append(p.edges, e)
	}
	slices.Reverse(p.nodes)
	slices.Reverse(p.edges)
	return p
}

// limitFor is the most that a way may cost for the total to stay below a target.
func (f *finder) limitFor(target float64) float64 {
	return target - f.price - f.Breach*float64(max(0, f.Feeders-f.feeders-1))
}

// attach hangs the floating part under a top, by whichever of its members is best.
func (f *finder) attach(top int32, target float64, reach int) bool {
	if f.feeders < f.Feeders {
		reach = everywhere
	}
	q := f.begin(0, f.members[top].flow, f.limitFor(target), reach)
	f.offerPart(q, top, 0)
	p, found := f.spread(q, true)
	if found {
		f.turn(p.top())
		f.hang(p)
	}
	return found
}

// everywhere is a reach that no search uses up.
const everywhere = math.MaxInt32

// attachPair joins two floating parts at a free node, and hangs that: the Steiner tree of three.
// If it fails, it may leave changes to undo.
func (f *finder) attachPair(tops [2]int32, target float64, reach int) bool {
	limit, both := f.limitFor(target), f.NoFlow()
	var quests [2]*quest
	for i, top := range tops {
		quests[i] = f.begin(i+1, f.members[top].flow, limit, reach)
		both.Add(quests[i].flow, 1)
	}
	for i, q := range quests {
		q.limit -= f.ahead(quests[1-i], tops[1-i])
		f.offer(q, tops[i], 0, none)
		f.spread(q, false)
	}
	joint := f.begin(0, both, limit, reach)
	for _, v := range quests[0].Reached {
		if f.members[v] == nil {
			f.offer(joint, v, quests[0].Cost[v]+quests[1].Cost[v], none)
		}
	}
	trunk, found := f.spread(joint, true)
	if !found {
		return false
	}
	for _, p := range []path{f.trace(quests[0], trunk.top()), f.trace(quests[1], trunk.top()), trunk} {
		if slices.ContainsFunc(p.nodes[1:len(p.edges)], func(v int32) bool { return f.members[v] != nil }) {
			return false // the three meet elsewhere too
		}
		f.hang(p)
	}
	return true
}
