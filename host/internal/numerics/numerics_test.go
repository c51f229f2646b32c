package numerics

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/cluster"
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

// deviation is the sum of squares about each group's mean, or +Inf if a group is empty.
func deviation(values []float64, groupOf []int, groups int) float64 {
	sums, sizes := make([]float64, groups), make([]float64, groups)
	for i, g := range groupOf {
		sums[g] += values[i]
		sizes[g]++
	}
	if slices.Contains(sizes, 0) {
		return math.Inf(1)
	}
	total := 0.0
	for i, g := range groupOf {
		off := values[i] - sums[g]/sizes[g]
		total += off * off
	}
	return total
}

func TestBlocksEqualTheBestOfAllPartitions(t *testing.T) {
	for seed := range 40 {
		random, count := generator(seed), 1+seed%4
		values := make([]float64, 7)
		for i := range values {
			values[i] = float64(random.IntN(9)) // with ties
		}
		least, groupOf := math.Inf(1), make([]int, len(values))
		for code := range int(math.Pow(float64(count), float64(len(values)))) {
			for i := range groupOf {
				groupOf[i], code = code%count, code/count
			}
			least = min(least, deviation(values, groupOf, count))
		}
		blockOf, err := durationBlocks(t.Context(), values, count)
		if got := deviation(values, blockOf, count); err != nil || math.Abs(got-least) > 1e-9 {
			t.Errorf("%v in %d blocks: deviation %g, %v; want %g", values, count, got, err, least)
		}
		if blockOf[firstLargest(values)] != 0 {
			t.Errorf("%v: the peak is not in the first of blocks %v", values, blockOf)
		}
	}
}

func TestReduceEqualsPlainForwardSelection(t *testing.T) {
	for seed := range 20 {
		random := generator(seed)
		points, probabilities := randomPoints(random, 30, 2), make([]float64, 30)
		for i := range probabilities {
			probabilities[i] = random.Float64()
		}
		cost := func(kept []int) (sum float64) {
			for j, p := range points {
				least := math.Inf(1)
				for _, i := range kept {
					least = min(least, math.Hypot(p[0]-points[i][0], p[1]-points[i][1]))
				}
				sum += probabilities[j] * least
			}
			return sum
		}
		var want []int
		for range 8 {
			merits := make([]float64, len(points))
			for i := range points {
				merits[i] = -cost(append(slices.Clone(want), i))
			}
			want = append(want, firstLargest(merits))
		}
		r, err := reduce(t.Context(), points, probabilities, 8)
		if err != nil || !slices.Equal(r.kept, want) || math.Abs(r.transportCost()-cost(want)) > 1e-9 {
			t.Errorf("seed %d: kept %v at %g, %v; want %v at %g", seed, r.kept, r.transportCost(), err, want, cost(want))
		}
	}
}

func TestCholesky(t *testing.T) {
	for name, tc := range map[string]struct {
		a        [][]float64
		possible bool
	}{
		"regular":              {[][]float64{{1, 0.8, -0.3}, {0.8, 1, 0}, {-0.3, 0, 1}}, true},
		"perfectly correlated": {[][]float64{{1, 1, 0.5}, {1, 1, 0.5}, {0.5, 0.5, 1}}, true},
		"all opposed":          {[][]float64{{1, -0.6, -0.6}, {-0.6, 1, -0.6}, {-0.6, -0.6, 1}}, false},
		"twins that differ":    {[][]float64{{1, 1, 0.5}, {1, 1, 0}, {0.5, 0, 1}}, false},
	} {
		factor, possible := cholesky(t.Context(), tc.a)
		if possible != tc.possible {
			t.Errorf("%s: possible = %t", name, possible)
		}
		for i := range factor {
			for j := range factor[i] {
				if got := dot(factor[j], factor[i]); math.Abs(got-tc.a[i][j]) > 1e-12 {
					t.Errorf("%s: (L Lᵀ)[%d][%d] = %g", name, i, j, got)
				}
			}
		}
	}
}

func TestDistances(t *testing.T) {
	const degreeKM = earthRadiusKM * math.Pi / 180
	west, east := placeAt(179, 0), placeAt(-178, 0)
	for name, tc := range map[string]struct{ got, degrees float64 }{
		"over the date line": {distanceKM(west, east), 3},
		"over the pole":      {distanceKM(placeAt(10, 60), placeAt(-170, 80)), 40},
		"beside a line":      {distanceToLineKM(placeAt(180, -2), west, east), 2},
		"beyond its end":     {distanceToLineKM(placeAt(-173, 0), west, east), 5},
		"before its start":   {distanceToLineKM(placeAt(175, 0), west, east), 4},
		"line of no length":  {distanceToLineKM(placeAt(179, 1), west, west), 1},
	} {
		if !(math.Abs(tc.got-tc.degrees*degreeKM) < 1e-6) {
			t.Errorf("%s: %g km, want %g", name, tc.got, tc.degrees*degreeKM)
		}
	}
}

func TestLongLoopsEndWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	points, ones := randomPoints(generator(1), 200_000, 1), slices.Repeat([]float64{1}, 200_000)
	_, kMeansErr := cluster.KMeans(ctx, points, 100_000, generator(1))
	_, reduceErr := reduce(ctx, points, ones, 100_000)
	_, blocksErr := durationBlocks(ctx, ones, 100_000)
	if kMeansErr == nil || reduceErr == nil || blocksErr == nil {
		t.Errorf("errors: %v, %v, %v", kMeansErr, reduceErr, blocksErr)
	}
}

func TestFromLua(t *testing.T) {
	state := lua.NewState()
	defer state.Close()
	state.SetGlobal("n", Open(state))
	for script, wantError := range map[string]string{
		`assert(table.concat(n.blocks({1, 9, 2, 8}, 2)) == "2121")`:                           "",
		`assert(select(2, n.cluster({{1}, {2}, {4}}, 1, 1))[1] == 2)`:                         "",
		`assert(select(3, n.reduce({{0}, {1}, {4}}, {0.25, 0.5, 0.25}, 2)) == 0.25)`:          "",
		`assert(math.abs(n.normal_cdf(1.959964) - 0.975) < 1e-7)`:                             "",
		`assert(n.normals(1, {{1, 2}, {2, 1}}, 1) == nil)`:                                    "",
		`assert(n.nearest("regoin", {"kv", "region"}) == "region")`:                           "",
		`assert(table.concat(n.shuffle(9, 5)) == table.concat(n.shuffle(9, 5)))`:              "",
		`assert(table.concat(n.shuffle(9, 5)) ~= table.concat(n.shuffle(9, 6)))`:              "",
		`assert(table.concat(n.column({{a = 1}, {a = 2}, {a = "3"}, {a = 4}}, "a")) == "12")`: "",
		`assert(table.concat(n.column_names({{b = 1}, {a = 2, 3}})) == "ab")`:                 "",
		`assert(#select(2, n.cluster({{1}, {1}, {1}}, 2, 1)) == 2)`:                           "",
		`n.column({1}, "a")`:             "list of rows",
		`n.blocks({1, 2}, 3)`:            "whole number from 1 to 2",
		`n.blocks({1, 0/0}, 1)`:          "finite numbers",
		`n.cluster({{1}, {1, 2}}, 1, 1)`: "row 2",
		`n.cluster({}, 1, 1)`:            "at least one row",
		`n.reduce({{1}, {2}}, {1}, 1)`:   "one probability for each point",
		`n.normals(1, {{1, 0}}, 1)`:      "square matrix",
		`n.normals(1e12, {{1}}, 1)`:      "whole number",
	} {
		err := state.DoString(script)
		if (err == nil) != (wantError == "") || err != nil && !strings.Contains(err.Error(), wantError) {
			t.Errorf("%s: error %v, want %q", script, err, wantError)
		}
	}
}
