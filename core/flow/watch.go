package flow

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/sparse"
)

// watchList says how far angles may move before a branch can be over its limit at some point.
//
// Where nothing is injected in a subtree of the elimination tree, back substitution
// makes each of its angles a weighted mean of later ones: θ_j = Σ w_ij θ_i, with
// w = −L and the rest of the weight on ground. If no weight is negative, all the
// subtree's angles lie between those of its boundary, which is the rows of its
// root's column, and ground if it has a branch to ground. So when the boundary's
// angles move nearly together, no branch in the subtree needs to be looked at.
type watchList struct {
	columns     []column  // by slot, and one more to end the list
	branches    []watched // grouped by the earlier of their two slots
	always      []int32   // branches that are tested after every outage
	tiesLimited bool      // or interfaces, whose flows follow from others' too

	roomRad []float64 // by branch
}

// column describes a slot and the subtree of which it is the root.
type column struct {
	// roomRad is the greatest spread of the boundary that is safe for the whole subtree.
	roomRad      float64
	firstWatched int32
	descendants  int32
	work         int32 // entries of L and watched branches in the subtree
	grounded     bool
	worthTesting bool
}

// watched is a branch to a later slot.
type watched struct {
	branch, far int32
	roomSquared float64
}

// noRoom is the room of what must always be computed. Every use of room keeps it negative.
const noRoom = -1.0

func (w *watchList) prepare(n *Network, flowsMW [][]float64, limitMW []float64) {
	w.measureRoom(n, flowsMW, limitMW)
	w.group(n)
	for j := range n.ground {
		w.finishColumn(n, j)
	}
}

func (w *watchList) measureRoom(n *Network, flowsMW [][]float64, limitMW []float64) {
	const margin = 1 - 1e-6 // so that rounding in a bound never decides
	w.roomRad, w.always, w.tiesLimited = zeroed(w.roomRad, len(n.arcs)), w.always[:0], false
	for l, a := range n.arcs {
		w.roomRad[l] = math.Inf(1)
		if math.IsInf(limitMW[l], 1) || n.isLost(l) {
			continue
		}
		roomMW := limitMW[l] * margin
		for _, flows := range flowsMW {
			roomMW = min(roomMW, limitMW[l]*margin-math.Abs(flows[l]))
		}
		switch {
		case a.mwPerRad == 0:
			w.tiesLimited = true
			w.testAlways(l)
		case roomMW > 0:
			w.roomRad[l] = roomMW / math.Abs(a.mwPerRad)
		default:
			w.testAlways(l)
		}
	}
	if w.tiesLimited {
		for _, f := range n.ties.feeds {
			w.testAlways(f.branch)
		}
		for _, k := range n.gauges {
			for _, s := range n.c.Branches[k].Sum {
				w.testAlways(s.Branch)
			}
		}
	}
}

func (w *watchList) testAlways(branch int) {
	if w.roomRad[branch] != noRoom {
		w.roomRad[branch], w.always = noRoom, append(w.always, int32(branch))
	}
}

// group lists each branch that has a limit under its earlier slot, where both its angles are known.
func (w *watchList) group(n *Network) {
	w.columns = zeroed(w.columns, int(n.ground)+1)
	for j := range w.columns {
		w.columns[j].roomRad = math.Inf(1)
	}
	isWatched := func(l int, a arc) bool { return a.conducts() && w.roomRad[l] >= 0 && w.roomRad[l] <= math.MaxFloat64 }
	for l, a := range n.arcs {
		near := &w.columns[min(a.from, a.to)]
		if isWatched(l, a) {
			near.firstWatched++
		} else if a.conducts() && w.roomRad[l] == noRoom {
			near.roomRad = noRoom
		}
		near.grounded = near.grounded || a.conducts() && max(a.from, a.to) == n.ground
	}
	for j := range n.ground {
		w.columns[j+1].firstWatched += w.columns[j].firstWatched
	}
	w.branches = zeroed(w.branches, int(w.columns[n.ground].firstWatched))
	for l, a := range n.arcs {
		if isWatched(l, a) {
			near := &w.columns[min(a.from, a.to)]
			near.firstWatched--
			w.branches[near.firstWatched] = watched{int32(l), max(a.from, a.to), w.roomRad[l] * w.roomRad[l]}
		}
	}
}

func (w *watchList) watchedAt(j int32) []watched {
	return w.branches[w.columns[j].firstWatched:w.columns[j+1].firstWatched]
}

// finishColumn adds a column's own branches to what its children have handed up, and hands the sum to its parent.
func (w *watchList) finishColumn(n *Network, j int32) {
	lower, at := &n.factors.Lower, &w.columns[j]
	rows, values := lower.Column(j)
	for _, b := range w.watchedAt(j) {
		at.narrow(w.roomRad[b.branch] / lag(lower, j, b.far))
	}
	if !isMean(values) {
		at.roomRad = noRoom
	}
	at.work += int32(len(rows) + len(w.watchedAt(j)) + 1)
	at.worthTesting = at.roomRad >= 0 && len(rows) > 0 && int(at.work) >= 3*len(rows)
	if len(rows) == 0 {
		return
	}
	parent := &w.columns[rows[0]]
	parent.descendants += at.descendants + 1
	parent.work += at.work
	parent.grounded = parent.grounded || at.grounded
	switch {
	case at.roomRad < 0:
		parent.roomRad = noRoom
	case len(rows) == 1 && !at.grounded: // it hangs on one bus, and moves with it
	case len(rows) == 1:
		parent.narrow(at.roomRad / lag(lower, rows[0], n.ground))
	case len(rows) == 2 && !at.grounded:
		parent.narrow(at.roomRad / lag(lower, rows[0], rows[1]))
	default:
		parent.narrow(at.roomRad)
	}
}

func (c *column) narrow(roomRad float64) {
	if roomRad < c.roomRad {
		c.roomRad = roomRad
	}
}

const weightRounding = 1e-12

// isMean reports whether the weights of a column of L, ground's included, are all positive.
func isMean(values []float64) bool {
	sum := 0.0
	for _, v := range values {
		if v > 0 {
			return false
		}
		sum -= v
	}
	return sum <= 1+weightRounding
}

// lag bounds |θ_j − θ_far| as a share of the spread of j's boundary: it is the weight of all but far.
func lag(lower *sparse.Matrix, j, far int32) float64 {
	rows, values := lower.Column(j)
	sum := 0.0
	for p, i := range rows {
		if i == far {
			return math.Abs(1+values[p]) + weightRounding
		}
		sum -= values[p]
	}
	return math.Abs(sum) + weightRounding // far is ground
}
