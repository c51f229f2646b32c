// Package numerics is the Lua module gridwright.numerics: the loops that are too
// heavy for the standard modules to run in Lua. Every answer depends only on the
// arguments, and every long loop ends when the interpreter's context does.
//
// Indices count from 0 in Go and from 1 in Lua.
package numerics

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/cluster"

	"github.com/gridwright/gridwright/internal/suggest"
)

// maxDraws bounds what one call may allocate.
const maxDraws = 20_000_000

// Open makes the module's table. scripts/types/numerics.lua describes its functions.
func Open(state *lua.LState) *lua.LTable {
	module := state.NewTable()
	// A list and not a map, so that pairs gives the same order in every run.
	for _, f := range []struct {
		name string
		call lua.LGFunction
	}{
		{"blocks", luaBlocks},
		{"cluster", luaCluster},
		{"column", luaColumn},
		{"column_names", luaColumnNames},
		{"distance_km", luaDistanceKM},
		{"distance_to_line_km", luaDistanceToLineKM},
		{"nearest", luaNearest},
		{"normal_cdf", luaNormalCDF},
		{"normals", luaNormals},
		{"reduce", luaReduce},
		{"shuffle", luaShuffle},
	} {
		module.RawSetString(f.name, state.NewFunction(f.call))
	}
	return module
}

// blocks(values, count) gives each value's block.
func luaBlocks(state *lua.LState) int {
	values := checkNumbers(state, 1)
	blockOf, err := durationBlocks(contextOf(state), values, checkWhole(state, 2, 1, len(values)))
	raise(state, err)
	return push(state, indexList(state, blockOf))
}

// cluster(points, count, seed) gives each point's cluster, and each cluster's most central point.
func luaCluster(state *lua.LState) int {
	points := varying(checkMatrix(state, 1))
	groups, err := cluster.KMeans(contextOf(state), points, checkWhole(state, 2, 1, len(points)), checkRandom(state, 3))
	raise(state, err)
	clusterOf, central := make([]int, len(points)), make([]int, len(groups))
	for k, group := range groups {
		central[k] = group.Central
		for _, i := range group.Members {
			clusterOf[i] = k
		}
	}
	return push(state, indexList(state, clusterOf), indexList(state, central))
}

// reduce(points, probabilities, count) gives the points kept, the kept point that stands for each, and the distance lost.
func luaReduce(state *lua.LState) int {
	points, probabilities := varying(checkMatrix(state, 1)), checkNumbers(state, 2)
	if len(probabilities) != len(points) {
		state.ArgError(2, "one probability for each point expected")
	}
	r, err := reduce(contextOf(state), points, probabilities, checkWhole(state, 3, 1, len(points)))
	raise(state, err)
	return push(state, indexList(state, r.kept), indexList(state, r.standIn), lua.LNumber(r.transportCost()))
}

// normals(count, correlation, seed) gives count rows of standard normal draws, or nil if the correlations are impossible.
func luaNormals(state *lua.LState) int {
	correlation := checkMatrix(state, 2)
	if len(correlation[0]) != len(correlation) {
		state.ArgError(2, "square matrix expected")
	}
	count, random := checkWhole(state, 1, 1, maxDraws/len(correlation)), checkRandom(state, 3)
	ctx := contextOf(state)
	factor, possible := cholesky(ctx, correlation)
	raise(state, ctx.Err())
	if !possible {
		return push(state, lua.LNil)
	}
	rows := state.CreateTable(count, 0)
	for i := range count {
		raise(state, ctx.Err())
		rows.RawSetInt(i+1, numberList(state, correlatedNormals(factor, random)))
	}
	return push(state, rows)
}

// normal_cdf(z) is the probability that a standard normal draw is below z.
func luaNormalCDF(state *lua.LState) int {
	return push(state, lua.LNumber(math.Erfc(-float64(state.CheckNumber(1))/math.Sqrt2)/2))
}

// shuffle(count, seed) gives 1 to count in random order.
func luaShuffle(state *lua.LState) int {
	count := checkWhole(state, 1, 0, maxDraws)
	return push(state, indexList(state, checkRandom(state, 2).Perm(count)))
}

// distance_km(lon, lat, lon, lat)
func luaDistanceKM(state *lua.LState) int {
	return push(state, lua.LNumber(distanceKM(checkPlace(state, 1), checkPlace(state, 3))))
}

// distance_to_line_km(lon, lat, from_lon, from_lat, to_lon, to_lat)
func luaDistanceToLineKM(state *lua.LState) int {
	return push(state, lua.LNumber(distanceToLineKM(checkPlace(state, 1), checkPlace(state, 3), checkPlace(state, 5))))
}

// nearest(word, names) gives the most similar name, nil if there are none, and whether it is a likely slip.
func luaNearest(state *lua.LState) int {
	word, list := state.CheckString(1), state.CheckTable(2)
	names := make([]string, list.Len())
	for i := range names {
		names[i] = list.RawGetInt(i + 1).String()
	}
	if len(names) == 0 {
		return push(state, lua.LNil, lua.LFalse)
	}
	name, isClose := suggest.Nearest(word, names)
	return push(state, lua.LString(name), lua.LBool(isClose))
}
