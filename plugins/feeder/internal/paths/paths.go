// Package paths holds the state of a shortest-path search, for callers that run many small ones on a large graph.
package paths

import "math"

// None is the step that leads to a source.
const None = -1

// Labels are the tentative distances of Dijkstra's algorithm, and its queue.
// Clearing them takes time in proportion to the nodes that were reached.
type Labels struct {
	// Cost is +Inf at a node that is not reached.
	Cost []float64
	// Via is the caller's name for the last step to a node that is reached.
	Via     []int32
	Reached []int32
	queue   []entry
}

type entry struct {
	key, cost float64
	node      int32
}

// New makes labels for a graph of so many nodes.
func New(nodes int) *Labels {
	l := &Labels{Cost: make([]float64, nodes), Via: make([]int32, nodes)}
	for v := range l.Cost {
		l.Cost[v] = math.Inf(1)
	}
	return l
}

// Clear forgets the last search.
func (l *Labels) Clear() {
	for _, v := range l.Reached {
		l.Cost[v] = math.Inf(1)
	}
	l.Reached, l.queue = l.Reached[:0], l.queue[:0]
}

// Offer takes a way to a node if it is cheaper than any before.
func (l *Labels) Offer(node int32, cost float64, via int32) {
	if cost < l.Cost[node] {
		l.Set(node, cost, cost, via)
	}
}

// Set labels a node, and queues it by key: its cost plus any estimate of what remains.
func (l *Labels) Set(node int32, cost, key float64, via int32) {
	if l.Cost[node] > math.MaxFloat64 {
		l.Reached = append(l.Reached, node)
	}
	l.Cost[node], l.Via[node] = cost, via
	e, i := entry{key, cost, node}, len(l.queue)
	l.queue = append(l.queue, e)
	for q := l.queue; i > 0 && q[(i-1)/2].key > key; i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	l.queue[i] = e
}

// Next takes the node of least key from the queue.
func (l *Labels) Next() (node int32, key float64, ok bool) {
	for len(l.queue) > 0 {
		if top := l.pop(); top.cost == l.Cost[top.node] {
			return top.node, top.key, true
		}
	}
	return 0, 0, false
}

func (l *Labels) pop() entry {
	q, last := l.queue, len(l.queue)-1
	top, e, i := q[0], q[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && q[child+1].key < q[child].key {
			child++
		}
		if q[child].key >= e.key {
			break
		}
		q[i], i = q[child], child
	}
	q[i], l.queue = e, q[:last]
	return top
}
