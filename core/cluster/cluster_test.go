package cluster

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func generator(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func randomPoints(random *rand.Rand, count, dimensions int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		for range dimensions {
			points[i] = append(points[i], random.NormFloat64())
		}
	}
	return points
}

func TestKMeansEndsWithEveryPointAtItsNearestMean(t *testing.T) {
	for seed := range 20 {
		points := randomPoints(generator(seed), 200, 3)
		c, err := kMeans(t.Context(), points, 2+seed, generator(seed))
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range points {
			for k, centre := range c.centres {
				if squaredDistance(p, centre) < squaredDistance(p, c.centres[c.clusterOf[i]])-1e-12 {
					t.Fatalf("seed %d: point %d is nearer to centre %d than to its own", seed, i, k)
				}
			}
		}
	}
}

func TestKMeansFindsPlantedClusters(t *testing.T) {
	points := randomPoints(generator(1), 300, 2)
	for i, p := range points {
		p[0], p[1] = p[0]+100*float64(i%3), p[1]+100*float64(i%2)
	}
	c, err := kMeans(t.Context(), points, 6, generator(2))
	if err != nil || !slices.Equal(c.sizes(), []int{50, 50, 50, 50, 50, 50}) {
		t.Fatalf("sizes %v, %v", c.sizes(), err)
	}
	for i, k := range c.clusterOf {
		if k != c.clusterOf[i%6] {
			t.Fatalf("point %d is apart from point %d", i, i%6)
		}
	}
}

func TestKMeansLeavesNoClusterEmptyAmongEqualPoints(t *testing.T) {
	for seed := range 20 {
		c, err := kMeans(t.Context(), [][]float64{{1}, {1}, {1}, {2}, {2}}, 4, generator(seed))
		if err != nil || slices.Contains(c.sizes(), 0) || c.spread() != 0 {
			t.Errorf("seed %d: sizes %v, spread %g, %v", seed, c.sizes(), c.spread(), err)
		}
	}
}
