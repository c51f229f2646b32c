package flow

const none = -1

// Islands is the number of parts that the branches in service join the buses into.
func (n *Network) Islands() int { return len(n.reference) }

// Island is the island of a bus. Islands count from 0, in the order of their first buses.
func (n *Network) Island(bus int) int { return int(n.island[bus]) }

// Reference is the bus whose angle is 0 and which takes up the island's mismatch:
// its first reference bus or, with none, its first bus.
func (n *Network) Reference(island int) int { return int(n.reference[island]) }

// findIslands needs arcs whose ends are still buses. It also makes room for the slots.
func (n *Network) findIslands(tied []int) {
	buses := len(n.c.Buses)
	all := make([]int32, 2*buses, 2*buses+1)
	n.island, n.slot, n.reference = all[:buses], all[buses:], all[2*buses:]
	sets := disjointSets(n.slot)
	sets.reset()
	for _, a := range n.arcs {
		if a.mwPerRad != 0 {
			sets.join(a.from, a.to)
		}
	}
	for _, k := range tied {
		sets.join(n.arcs[k].from, n.arcs[k].to)
	}
	for bus, earlier := range sets {
		if int(earlier) == bus {
			n.island[bus] = int32(len(n.reference))
			n.reference = append(n.reference, earlier)
			continue
		}
		n.island[bus] = n.island[earlier]
		if reference := &n.reference[n.island[bus]]; n.c.Buses[bus].Reference && !n.c.Buses[*reference].Reference {
			*reference = int32(bus)
		}
	}
}

// disjointSets links each element to an earlier one of its set, and the first to itself.
type disjointSets []int32

func (s disjointSets) reset() {
	for i := range s {
		s[i] = int32(i)
	}
}

func (s disjointSets) first(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

func (s disjointSets) join(i, j int32) {
	i, j = s.first(i), s.first(j)
	s[max(i, j)] = min(i, j)
}

// number gives each element its set's number, counting in the order of their first elements.
func (s disjointSets) number() (set []int32, sets int) {
	set = make([]int32, len(s))
	for i, earlier := range s {
		if set[i] = set[earlier]; int(earlier) == i {
			set[i] = int32(sets)
			sets++
		}
	}
	return set, sets
}
