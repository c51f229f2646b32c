package report

import (
	"math"
	"math/rand/v2"
	"slices"
)

type point struct{ x, y float64 }

// place puts the buses at their coordinates if at least half have them, and otherwise in an automatic layout.
func (n *Network) place() {
	neighbours := make([][]int, len(n.Buses))
	for _, l := range n.Lines {
		if !slices.Contains(neighbours[l.From], l.To) {
			neighbours[l.From], neighbours[l.To] = append(neighbours[l.From], l.To), append(neighbours[l.To], l.From)
		}
	}
	points := n.project(neighbours)
	if n.IsGeographic = points != nil; !n.IsGeographic {
		points = layOut(neighbours)
	}
	for i, p := range points {
		n.Buses[i].X, n.Buses[i].Y = float32(p.x), float32(p.y)
	}
}

// project is equirectangular about the buses' mean. A bus with no coordinates stands among its neighbours.
func (n *Network) project(neighbours [][]int) []point {
	var known []int
	var mean point
	places := map[point]bool{}
	for i, b := range n.Buses {
		if b.LonLat != nil {
			known, mean.y = append(known, i), mean.y+b.LonLat[1]
			places[point{b.LonLat[0], b.LonLat[1]}] = true
		}
	}
	if len(places) < 2 || 2*len(known) < len(n.Buses) {
		return nil
	}
	mean = point{n.Buses[known[0]].LonLat[0], mean.y / float64(len(known))}
	points, isPlaced := make([]point, len(n.Buses)), make([]bool, len(n.Buses))
	for _, i := range known {
		east := math.Remainder(n.Buses[i].LonLat[0]-mean.x, 360) // the date line is no gap
		points[i], isPlaced[i] = point{east * math.Cos(mean.y*math.Pi/180), n.Buses[i].LonLat[1] - mean.y}, true
	}
	for next := 0; next < len(known); next++ {
		for _, i := range neighbours[known[next]] {
			if !isPlaced[i] {
				points[i], isPlaced[i], known = centre(points, neighbours[i], isPlaced), true, append(known, i)
			}
		}
	}
	return points
}

func centre(points []point, of []int, isPlaced []bool) (sum point) {
	count := 0.0
	for _, i := range of {
		if isPlaced[i] {
			sum, count = point{sum.x + points[i].x, sum.y + points[i].y}, count+1
		}
	}
	return point{sum.x / count, sum.y / count}
}

// spring wants two buses as far apart as the hops between them. A pivot's pulls only the first.
type spring struct {
	i, j         int32
	hops, weight float32
	isPivot      bool
}

// layOut minimises the stress Σ (|p_i − p_j| − hops)² / hops² by stochastic descent, with the far buses of a large
// network standing for their surroundings: Zheng, Pawar and Goodman, Graph drawing by stochastic gradient descent, 2019.
func layOut(neighbours [][]int) []point {
	const rounds, lastStep = 30, 0.05
	springs, dice := springsOf(neighbours), rand.New(rand.NewPCG(1, 1))
	points := make([]point, len(neighbours))
	for i := range points {
		points[i] = point{dice.Float64(), dice.Float64()}
	}
	firstStep := 1.0
	for _, s := range springs {
		firstStep = max(firstStep, float64(s.hops*s.hops))
	}
	shuffle := func() { dice.Shuffle(len(springs), func(a, b int) { springs[a], springs[b] = springs[b], springs[a] }) }
	for round := range rounds {
		if round == 0 || len(springs) < 50_000 {
			shuffle()
		}
		step := firstStep * math.Pow(lastStep/firstStep, float64(round)/(rounds-1))
		for _, s := range springs {
			p, q := &points[s.i], &points[s.j]
			dx, dy := p.x-q.x, p.y-q.y
			length := math.Sqrt(dx*dx+dy*dy) + 1e-9
			pull := min(1, step*float64(s.weight)) * (length - float64(s.hops)) / (2 * length)
			if p.x, p.y = p.x-pull*dx, p.y-pull*dy; !s.isPivot {
				q.x, q.y = q.x+pull*dx, q.y+pull*dy
			}
		}
	}
	return level(points)
}

// springsOf joins all pairs of a small network. In a large one, it joins near buses, and each bus to some pivots.
func springsOf(neighbours [][]int) (springs []spring) {
	const mostPaired, nearHops = 400, 2
	buses := len(neighbours)
	hops := make([]int, buses)
	for i := range neighbours {
		var others []int
		if buses <= mostPaired {
			others = walk(neighbours, i, hops)
		} else {
			others = near(neighbours, i, hops)
		}
		for _, j := range others {
			if j > i {
				springs = append(springs, spring{i: int32(i), j: int32(j), hops: float32(hops[j]), weight: 1 / float32(hops[j]*hops[j])})
			}
		}
	}
	if buses <= mostPaired {
		return springs
	}
	pivots := min(100, max(20, 400_000/buses))
	nearest := slices.Repeat([]int{math.MaxInt}, buses)
	for range pivots {
		pivot := slices.Index(nearest, slices.Max(nearest))
		for _, i := range walk(neighbours, pivot, hops) {
			if nearest[i] = min(nearest[i], hops[i]); hops[i] > nearHops {
				standsFor := min(float32(buses)/float32(pivots), float32(hops[i]))
				springs = append(springs, spring{int32(i), int32(pivot), float32(hops[i]), standsFor / float32(hops[i]*hops[i]), true})
			}
		}
	}
	return springs
}

// walk writes the hops from a bus to every bus, and lists them all. Other islands are set just beyond its own.
func walk(neighbours [][]int, from int, hops []int) []int {
	for i := range hops {
		hops[i] = -1
	}
	reached := append(make([]int, 0, len(hops)), from)
	hops[from] = 0
	for next := 0; next < len(reached); next++ {
		for _, j := range neighbours[reached[next]] {
			if hops[j] < 0 {
				hops[j], reached = hops[reached[next]]+1, append(reached, j)
			}
		}
	}
	beyond := 1 + max(hops[reached[len(reached)-1]], int(math.Sqrt(float64(len(hops)))))
	for i := range hops {
		if hops[i] < 0 {
			hops[i], reached = beyond, append(reached, i)
		}
	}
	return reached
}

// near is walk for the buses within two hops.
func near(neighbours [][]int, from int, hops []int) []int {
	const most = 60 // about a hub
	reached := slices.Clone(neighbours[from])
	for _, j := range neighbours[from] {
		hops[j] = 1
	}
	for _, j := range neighbours[from] {
		for _, k := range neighbours[j] {
			if len(reached) < most && k != from && !slices.Contains(reached, k) {
				hops[k], reached = 2, append(reached, k)
			}
		}
	}
	return reached
}

// level turns a layout so that its long axis lies across the page.
func level(points []point) []point {
	var mean point
	for _, p := range points {
		mean = point{mean.x + p.x/float64(len(points)), mean.y + p.y/float64(len(points))}
	}
	var xx, xy, yy float64
	for _, p := range points {
		dx, dy := p.x-mean.x, p.y-mean.y
		xx, xy, yy = xx+dx*dx, xy+dx*dy, yy+dy*dy
	}
	sin, cos := math.Sincos(-math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range points {
		dx, dy := p.x-mean.x, p.y-mean.y
		points[i] = point{dx*cos - dy*sin, dx*sin + dy*cos}
	}
	return points
}
