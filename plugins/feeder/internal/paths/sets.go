package paths

// Sets tells which nodes are connected, as edges are added.
type Sets []int32

// NewSets puts each node in a set of its own.
func NewSets(nodes int) Sets {
	s := make(Sets, nodes)
	for v := range s {
		s[v] = int32(v)
	}
	return s
}

// Find is the node that stands for the set of v.
func (s Sets) Find(v int32) int32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Join merges two sets, and reports whether they were apart.
func (s Sets) Join(u, v int32) bool {
	u, v = s.Find(u), s.Find(v)
	s[v] = u
	return u != v
}
