package block

import (
	"math"
	"slices"
)

type neighbour struct{ bus, branch int32 }

// islands numbers the connected parts of the existing network without some branches.
func (s *stage) islands(lost []int) (island []int32, count int) {
	island = slices.Repeat([]int32{-1}, len(s.neighbours))
	var stack []int32
	for first := range island {
		if island[first] >= 0 {
			continue
		}
		island[first] = int32(count)
		for stack = append(stack, int32(first)); len(stack) > 0; {
			bus := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, next := range s.neighbours[bus] {
				if island[next.bus] < 0 && !slices.Contains(lost, int(next.branch)) {
					island[next.bus] = int32(count)
					stack = append(stack, next.bus)
				}
			}
		}
		count++
	}
	return island, count
}

// paths bounds the angle between two buses.
type paths struct {
	system   *stage
	envelope *envelope
	spanRad  []float64
	searches map[int]*nearestFirst
	// crossings are the corridors that join two islands, listed under each.
	crossings [][]crossing
}

type crossing struct {
	near, far int
	spanRad   float64
}

func (s *stage) newPaths(e *envelope, state *State, spanRad []float64) *paths {
	p := &paths{system: s, envelope: e, spanRad: spanRad, searches: map[int]*nearestFirst{}, crossings: make([][]crossing, e.islands)}
	for _, c := range s.corridors {
		if from, to := e.island[c.From], e.island[c.To]; from != to {
			span := s.spanRad(e, &c.Branch, s.loosestLimitMW(&c.Branch, state))
			p.crossings[from] = append(p.crossings[from], crossing{c.From, c.To, span})
			p.crossings[to] = append(p.crossings[to], crossing{c.To, c.From, span})
		}
	}
	return p
}

// widestRad bounds |θ_from − θ_to|. Within an island the shortest path does. Between
// islands any route might be the only one built, so the longest route that
// enters no island twice does; islands that a plan leaves apart can be turned to fit.
func (p *paths) widestRad(from, to int) float64 {
	island := p.envelope.island
	visited := make([]bool, p.envelope.islands)
	steps := 0
	const mostSteps = 5000
	var longest func(bus int) float64
	longest = func(bus int) float64 {
		if island[bus] == island[to] {
			return p.shortestRad(bus, to)
		}
		best := math.Inf(-1)
		visited[island[bus]] = true
		for _, c := range p.crossings[island[bus]] {
			if steps++; steps < mostSteps && !visited[island[c.far]] {
				if rest := longest(c.far); rest >= 0 {
					best = max(best, p.shortestRad(bus, c.near)+c.spanRad+rest)
				}
			}
		}
		visited[island[bus]] = false
		return best
	}
	if widest := longest(from); steps < mostSteps {
		return widest
	}
	return p.allIslandsRad()
}

// allIslandsRad bounds every route: it crosses each island at its widest, and leaves by its widest corridor.
func (p *paths) allIslandsRad() float64 {
	total := 0.0
	for _, crossings := range p.crossings {
		var across, out float64
		for _, c := range crossings {
			across, out = max(across, 2*p.shortestRad(crossings[0].near, c.near)), max(out, c.spanRad)
		}
		total += across + out
	}
	return total
}

// nearestFirst is Dijkstra's search from one bus, carried only as far as was asked.
type nearestFirst struct {
	distance []float64
	frontier []reached // a binary heap
}

type reached struct {
	bus      int32
	distance float64
}

func (p *paths) shortestRad(from, to int) float64 {
	search := p.searches[from]
	if search == nil {
		search = &nearestFirst{slices.Repeat([]float64{math.Inf(1)}, len(p.system.neighbours)), []reached{{bus: int32(from)}}}
		search.distance[from] = 0
		p.searches[from] = search
	}
	for len(search.frontier) > 0 && search.frontier[0].distance < search.distance[to] {
		here := search.pop()
		for _, next := range p.system.neighbours[here.bus] {
			if distance := here.distance + p.spanRad[next.branch]; distance < search.distance[next.bus] {
				search.distance[next.bus] = distance
				search.push(reached{next.bus, distance})
			}
		}
	}
	return search.distance[to]
}

func (n *nearestFirst) push(r reached) {
	n.frontier = append(n.frontier, r)
	for i := len(n.frontier) - 1; i > 0 && n.frontier[i].distance < n.frontier[(i-1)/2].distance; i = (i - 1) / 2 {
		n.frontier[i], n.frontier[(i-1)/2] = n.frontier[(i-1)/2], n.frontier[i]
	}
}

func (n *nearestFirst) pop() reached {
	nearest, last := n.frontier[0], len(n.frontier)-1
	n.frontier[0], n.frontier = n.frontier[last], n.frontier[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && n.frontier[child+1].distance < n.frontier[child].distance {
			child++
		}
		if n.frontier[i].distance <= n.frontier[child].distance {
			break
		}
		n.frontier[i], n.frontier[child] = n.frontier[child], n.frontier[i]
	}
	return nearest
}
