// Package cluster groups points, such as sampled scenarios, so that a few can stand for all.
package cluster

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
)

const (
	starts    = 4   // one start can end in a poor local optimum
	maxRounds = 100 // later rounds move only a few points
)

// clustering is a partition of points in which no cluster is empty.
type clustering struct {
	points, centres [][]float64
	clusterOf       []int
}

// Group is one cluster. It is never empty.
type Group struct {
	// Members are indices of points, in order. Central is the first of those nearest to their Mean.
	Members []int
	Central int
	Mean    []float64
}

// KMeans splits points of one length into count groups with a low sum of squared distances
// to their means: the best of a few runs of Lloyd's iteration, each seeded by
// k-means++ (Arthur and Vassilvitskii, 2007). It needs 1 ≤ count ≤ len(points).
func KMeans(ctx context.Context, points [][]float64, count int, random *rand.Rand) ([]Group, error) {
	if count < 1 || count > len(points) {
		return nil, fmt.Errorf("cluster: %d points cannot form %d groups", len(points), count)
	}
	best, err := kMeans(ctx, points, count, random)
	if err != nil {
		return nil, err
	}
	groups, central := make([]Group, count), best.centralPoints()
	for k, members := range best.members() {
		groups[k] = Group{Members: members, Central: central[k], Mean: best.centres[k]}
	}
	return groups, nil
}

func kMeans(ctx context.Context, points [][]float64, count int, random *rand.Rand) (*clustering, error) {
	var best *clustering
	for range starts {
		c := &clustering{points: points, clusterOf: make([]int, len(points))}
		c.seed(ctx, count, random)
		for round := 0; round < maxRounds && ctx.Err() == nil; round++ {
			c.centre()
			if !c.reassign(ctx) {
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if c.centre(); best == nil || c.spread() < best.spread() {
			best = c
		}
	}
	return best, nil
}

// seed picks each centre with a probability in proportion to its squared distance from those before it.
func (c *clustering) seed(ctx context.Context, count int, random *rand.Rand) {
	squares, taken := make([]float64, len(c.points)), make([]bool, len(c.points))
	for k := 0; k < count && ctx.Err() == nil; k++ {
		next := pick(squares, taken, random)
		c.centres = append(c.centres, make([]float64, len(c.points[next])))
		for i, p := range c.points {
			if square := squaredDistance(p, c.points[next]); k == 0 || square < squares[i] {
				squares[i], c.clusterOf[i] = square, k
			}
		}
		taken[next], c.clusterOf[next] = true, k
	}
}

// pick draws an index by weight or, where all weights are 0, any that is not taken.
func pick(weights []float64, taken []bool, random *rand.Rand) int {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	target, sum := random.Float64()*total, 0.0
	for i, w := range weights {
		if sum += w; sum > target {
			return i
		}
	}
	i := random.IntN(len(taken))
	for taken[i] {
		i = (i + 1) % len(taken)
	}
	return i
}

func (c *clustering) sizes() []int {
	sizes := make([]int, len(c.centres))
	for _, k := range c.clusterOf {
		sizes[k]++
	}
	return sizes
}

// centre moves each centre to the mean of its cluster.
func (c *clustering) centre() {
	for _, centre := range c.centres {
		clear(centre)
	}
	for i, p := range c.points {
		centre := c.centres[c.clusterOf[i]]
		for d, x := range p {
			centre[d] += x
		}
	}
	for k, size := range c.sizes() {
		for d := range c.centres[k] {
			c.centres[k][d] /= float64(size)
		}
	}
}

// reassign moves each point to its nearest centre, unless it is the last of its cluster.
func (c *clustering) reassign(ctx context.Context) (moved bool) {
	sizes, apart := c.sizes(), make([]float64, len(c.centres))
	for own, members := range c.members() {
		for k, centre := range c.centres {
			apart[k] = squaredDistance(c.centres[own], centre)
		}
		for _, i := range members {
			if ctx.Err() != nil {
				return false
			}
			if k := c.nearestCentre(c.points[i], own, apart); k != own && sizes[own] > 1 {
				c.clusterOf[i], moved = k, true
				sizes[own]--
				sizes[k]++
			}
		}
	}
	return moved
}

// nearestCentre passes over the centres that are twice as far from the point's own
// as the point is: by the triangle inequality, they are no nearer. apart holds those distances, squared.
func (c *clustering) nearestCentre(point []float64, own int, apart []float64) int {
	ownSquare := squaredDistance(point, c.centres[own])
	nearest, least := own, ownSquare
	for k, centre := range c.centres {
		if k == own || apart[k] >= 4*ownSquare {
			continue
		}
		if square := squaredDistance(point, centre); square < least {
			nearest, least = k, square
		}
	}
	return nearest
}

func (c *clustering) members() [][]int {
	members := make([][]int, len(c.centres))
	for i, k := range c.clusterOf {
		members[k] = append(members[k], i)
	}
	return members
}

// spread is the sum of squared distances from the points to their centres.
func (c *clustering) spread() float64 {
	sum := 0.0
	for i, p := range c.points {
		sum += squaredDistance(p, c.centres[c.clusterOf[i]])
	}
	return sum
}

// centralPoints gives, for each cluster, the first of its points that is nearest to its centre.
func (c *clustering) centralPoints() []int {
	central := make([]int, len(c.centres))
	for k, members := range c.members() {
		least := math.Inf(1)
		for _, i := range members {
			if square := squaredDistance(c.points[i], c.centres[k]); square < least {
				central[k], least = i, square
			}
		}
	}
	return central
}

func squaredDistance(a, b []float64) float64 {
	sum := 0.0
	b = b[:len(a)]
	for d, x := range a {
		sum += (x - b[d]) * (x - b[d])
	}
	return sum
}
