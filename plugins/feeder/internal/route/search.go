package route

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// search builds networks by insertion, and improves them by hanging their parts anew.
// It counts work, never time, so that its result repeats.
type search struct {
	finder
	ctx    context.Context
	random *rand.Rand
	// places are the nodes that have loads.
	places []int32
	// spacingM is the usual distance between nodes.
	spacingM float64
	// spent is the work of earlier trees.
	spent int
}

func newSearch(ctx context.Context, m *radial.Model, spacingM float64, seed uint64) *search {
	s := &search{ctx: ctx, spacingM: spacingM, random: rand.New(rand.NewPCG(seed, 2)), places: slices.Sorted(maps.Keys(m.Draws))}
	s.km, s.outageHours = m.Distances(func(e *terrain.Edge) float64 { return e.KM }), m.Distances(func(e *terrain.Edge) float64 { return e.OutageHours })
	for i := range s.labels {
		s.labels[i] = paths.New(len(m.At))
	}
	return s
}

func (s *search) load(tariff *radial.Tariff, n radial.Network) {
	if s.tree != nil {
		s.spent += s.work
	}
	s.tree = newTree(tariff, n)
}

func (s *search) done() int { return s.spent + s.work }

func (s *search) within(work int) bool { return s.done() < work && s.ctx.Err() == nil }

// run gives the best network that it finds with about so much work, or nil. The start may be nil.
func (s *search) run(tariff *radial.Tariff, start radial.Network, work int) radial.Network {
	const mostBuilds = 12
	s.load(tariff, tariff.Network(nil))
	begun, best, least := s.done(), radial.Network(nil), math.Inf(1)
	keep := func() {
		s.descend(begun+work, false)
		if s.total() < least {
			best, least = s.network(), s.total()
		}
	}
	if start != nil {
		s.load(tariff, start)
		keep()
	}
	for try := 0; try < mostBuilds && (best == nil && s.ctx.Err() == nil || s.within(begun+work/5)); try++ {
		if s.load(tariff, tariff.Network(nil)); s.build(try) {
			keep()
		}
	}
	if best == nil {
		return nil
	}
	s.load(tariff, best)
	s.descend(begun+work*3/5, true)
	return s.shakeUntil(begun + work)
}

// shakeUntil ends early once shaking has long been in vain.
func (s *search) shakeUntil(work int) radial.Network {
	for idle := 0; idle < 150+3*len(s.places) && s.within(work); idle++ {
		if s.shake(work) {
			idle = 0
		}
	}
	return s.network()
}

// build inserts the loads: the farthest from those before it first, then outward from the substations, and then at random.
func (s *search) build(try int) bool {
	order := slices.DeleteFunc(slices.Clone(s.places), func(v int32) bool { return s.members[v].up != none || s.IsSubstation(v) })
	switch try {
	case 0:
		s.farthestFirst(order)
	case 1:
		slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(s.km[u], s.km[v]) })
	default:
		s.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return s.insert(order, everywhere)
}

func (s *search) farthestFirst(order []int32) {
	apartM := make([]float64, len(order))
	for i, v := range order {
		apartM[i] = 1000 * s.km[v]
	}
	for i := range order {
		j := i + slices.Index(apartM[i:], slices.Max(apartM[i:]))
		order[i], order[j], apartM[j] = order[j], order[i], apartM[i]
		for k := i + 1; k < len(order); k++ {
			apartM[k] = min(apartM[k], s.At[order[k]].Distance(s.At[order[i]]))
		}
	}
}

// insert hangs floating parts in turn. One that others bar waits for them.
func (s *search) insert(tops []int32, reach int) bool {
	for before := 0; len(tops) > 0 && len(tops) != before; {
		before = len(tops)
		tops = slices.DeleteFunc(tops, func(v int32) bool { return s.ctx.Err() == nil && s.attach(v, math.Inf(1), reach) })
	}
	return len(tops) == 0
}

// descend tries every move, and again around each that helped. With wide, a part may hang anywhere on the map.
func (s *search) descend(work int, wide bool) {
	const worthAnotherPass = 1e-3
	for before := math.Inf(1); s.total() < before*(1-worthAnotherPass) && s.within(work); wide = false {
		var keys []int32
		for v := range s.members {
			if s.isKey(int32(v)) {
				keys = append(keys, int32(v))
			}
		}
		s.random.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
		before = s.total()
		s.settle(keys, work, wide)
		s.journal = s.journal[:0]
	}
}

func (s *search) settle(queue []int32, work int, wide bool) {
	for i := 0; i < len(queue) && s.within(work); i++ {
		if mark := len(s.journal); s.isKey(queue[i]) && s.move(queue[i], wide) {
			queue = s.touched(queue, i+1, mark)
		}
	}
}

// touched adds the keys around the changes since a mark, unless they wait in the queue already.
func (s *search) touched(queue []int32, next, mark int) []int32 {
	for _, c := range s.journal[mark:] {
		if c.nodes == nil {
			continue
		}
		for _, v := range []int32{c.top(), c.foot()} {
			if s.members[v] == nil {
				continue
			}
			near := append(s.below(v), v)
			if s.members[v].up != none {
				near = append(near, s.above(v).foot())
			}
			for _, u := range near {
				if s.isKey(u) && !slices.Contains(queue[next:], u) {
					queue = append(queue, u)
				}
			}
		}
	}
	return queue
}

// reachFor lets a search look a few times as far as the paths that it replaces.
func (s *search) reachFor(cut ...path) int {
	cells := 0.0
	for _, p := range cut {
		cells += max(float64(len(p.edges)), s.At[p.top()].Distance(s.At[p.foot()])/s.spacingM)
	}
	return int(min(100+6*cells*cells, everywhere))
}

// move tries to hang a key anew: alone, or paired with each of those below it, which moves a fork or makes one.
func (s *search) move(v int32, wide bool) bool {
	mark, target := len(s.journal), s.total()*(1-1e-9)
	succeeds := func(attached bool) bool {
		if attached && s.total() < target {
			return true
		}
		s.undo(mark)
		return false
	}
	if s.canCut(v) {
		reach := s.reachFor(s.cut(v))
		if wide {
			reach = everywhere
		}
		if succeeds(s.attach(v, target, reach)) {
			return true
		}
	}
	keys := s.below(v)
	if s.members[v].fixed && s.canCut(v) {
		keys = append(keys, v)
	}
	for i, a := range keys {
		for _, b := range keys[i+1:] {
			if reach := s.reachFor(s.cut(a), s.cut(b)); succeeds(s.attachPair([2]int32{a, b}, target, reach)) {
				return true
			}
		}
	}
	return false
}

// shake takes the network apart around a few neighbouring loads, now and then around many, rebuilds it, and keeps that
// unless it is worse. It reports whether it is much better.
func (s *search) shake(work int) bool {
	const fewLoads, manyLoads = 5, 25
	s.journal = s.journal[:0]
	before, most := s.total(), fewLoads
	if s.random.IntN(6) == 0 {
		most = manyLoads
	}
	tops, reach := s.ruin(1 + s.random.IntN(most))
	s.random.Shuffle(len(tops), func(i, j int) { tops[i], tops[j] = tops[j], tops[i] })
	s.bias = []float64{0, 0, -0.7, 1}[s.random.IntN(4)]
	rebuilt := s.insert(tops, reach)
	s.bias = 0
	if rebuilt {
		s.settle(s.touched(nil, 0, 0), work, false)
	}
	if !rebuilt || s.total() > before*(1+1e-12) {
		s.undo(0)
	}
	return s.total() < before*(1-1e-5)
}

// ruin cuts, and gives the tops of the floating parts.
func (s *search) ruin(loads int) (tops []int32, reach int) {
	centre, near := s.At[s.places[s.random.IntN(len(s.places))]], slices.Clone(s.places)
	var keys []int32
	for range min(len(near), loads) {
		v := slices.MinFunc(near, func(u, v int32) int { return cmp.Compare(s.At[u].Distance(centre), s.At[v].Distance(centre)) })
		near, s.work = slices.DeleteFunc(near, func(u int32) bool { return u == v }), s.work+len(near)/4
		if keys = append(append(keys, s.below(v)...), v); s.canCut(v) {
			keys = append(keys, s.below(s.above(v).foot())...)
		}
	}
	var cut []path
	for i := 0; i < len(keys); i++ {
		if !s.canCut(keys[i]) {
			continue
		}
		p := s.cut(keys[i])
		cut, tops = append(cut, p), append(tops, p.top())
		// A fork that floats with one branch left is no use.
		if m := s.members[p.foot()]; m != nil && !m.fixed && m.up == none && len(m.children) == 1 {
			keys = append(keys, s.below(p.foot())...)
		}
	}
	return slices.DeleteFunc(tops, func(v int32) bool { return s.members[v] == nil }), s.reachFor(cut...)
}
