package pypsa

// islands is a union-find forest over buses: it holds each one's parent.
type islands []int

func newIslands(buses int) islands {
	parents := make(islands, buses)
	for i := range parents {
		parents[i] = i
	}
	return parents
}

// of is a bus that stands for the whole island.
func (parents islands) of(bus int) int {
	for parents[bus] != bus {
		parents[bus] = parents[parents[bus]]
		bus = parents[bus]
	}
	return bus
}

func (parents islands) join(a, b int) { parents[parents.of(a)] = parents.of(b) }

// firstOfEach keeps the first of the buses in each island.
func (parents islands) firstOfEach(buses []int) (firsts []int) {
	seen := map[int]bool{}
	for _, bus := range buses {
		if island := parents.of(bus); !seen[island] {
			seen[island] = true
			firsts = append(firsts, bus)
		}
	}
	return firsts
}
