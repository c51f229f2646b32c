package flow

// IsBridge reports whether losing the branch would split its island.
// Parallel circuits are no bridges, and neither is a branch that is already lost.
func (n *Network) IsBridge(branch int) bool { return n.searched().beyond[branch] != none }

// MaySplit is false only if losing all the branches at once leaves each island whole. It is seldom true otherwise.
//
// Every loop crosses a cut an even number of times, so the loops of a cut's
// branches cancel. If no subset of them does, the branches hold no cut.
func (n *Network) MaySplit(branches ...int) bool {
	var basis []uint32
	for _, k := range branches {
		loops := uint32(n.searched().loops[k])
		for _, earlier := range basis {
			loops = min(loops, loops^earlier)
		}
		if loops == 0 {
			return true
		}
		basis = append(basis, loops)
	}
	return false
}

// depthFirst is a depth-first search of the buses, island by island.
type depthFirst struct {
	order  []int32 // the buses as they were reached, so that each subtree is a run
	rank   []int32 // by bus, its index in order
	end    []int32 // by bus, where its subtree ends in order
	beyond []int32 // by branch, the root of the subtree that only it reaches, or none
	// loops is, by branch, the exclusive or of a hash of each fundamental loop that it is in.
	loops []int32
}

// searched runs the search on first use, since many networks are only solved.
func (n *Network) searched() *depthFirst {
	n.searchOnce.Do(func() { n.search = newDepthFirst(n) })
	return n.search
}

// subtree lists a bus and those that the search reached through it.
func (d *depthFirst) subtree(bus int32) []int32 { return d.order[d.rank[bus]:d.end[bus]] }

// walker holds what only the search itself needs. Half 2k of branch k leaves its From bus, and 2k+1 its To bus.
type walker struct {
	*depthFirst
	firstHalf, nextHalf, farBus []int32
}

func newDepthFirst(n *Network) *depthFirst {
	buses, branches := len(n.slot), len(n.arcs)
	kept, scratch := make([]int32, 3*buses+2*branches), make([]int32, buses+4*branches)
	for _, all := range [...][]int32{kept[:3*buses+branches], scratch[:buses]} {
		for i := range all {
			all[i] = none
		}
	}
	w := walker{
		depthFirst: &depthFirst{
			order: kept[:0:buses], rank: kept[buses : 2*buses], end: kept[2*buses : 3*buses],
			beyond: kept[3*buses:][:branches], loops: kept[3*buses+branches:],
		},
		firstHalf: scratch[:buses], nextHalf: scratch[buses : buses+2*branches], farBus: scratch[buses+2*branches:],
	}
	for k := range n.arcs {
		if b := &n.c.Branches[k]; !n.isLost(k) {
			w.link(2*k, b.From, b.To)
			w.link(2*k+1, b.To, b.From)
		}
	}
	for _, bus := range n.reference {
		w.visit(bus, none)
	}
	return w.depthFirst
}

func (w *walker) link(half, near, far int) {
	w.nextHalf[half], w.firstHalf[near], w.farBus[half] = w.firstHalf[near], int32(half), int32(far)
}

// visit searches on from a bus, and returns the lowest rank that its subtree reaches other than by the branch via.
func (w *walker) visit(bus, via int32) (lowest int32) {
	lowest = int32(len(w.order))
	var leaving int32 // the loops that leave the subtree
	w.rank[bus], w.order = lowest, append(w.order, bus)
	for half := w.firstHalf[bus]; half != none; half = w.nextHalf[half] {
		branch, far := half/2, w.farBus[half]
		switch {
		case branch == via:
			continue
		case w.rank[far] != none:
			lowest, w.loops[branch] = min(lowest, w.rank[far]), hash(branch)
		default:
			lowest = min(lowest, w.visit(far, branch))
		}
		leaving ^= w.loops[branch]
	}
	w.end[bus] = int32(len(w.order))
	if via == none {
		return lowest
	}
	if w.loops[via] = leaving; lowest == w.rank[bus] {
		w.beyond[via] = bus
	}
	return lowest
}

func hash(branch int32) int32 {
	const odd = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	x := uint64(branch+1) * odd
	return int32((x ^ x>>29) * odd >> 32)
}
