package steiner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// mostColumns is where HiGHS stops being of use.
const mostColumns = 500_000

// SolveExtensive hands HiGHS a flow from the root to each other terminal, which is as tight as (1).
// It needs a graph with no unreachable terminal, and gives the context's error if it found no tree in time.
func SolveExtensive(ctx context.Context, g *Graph, settings Settings) (Solution, error) {
	if len(g.Terminals) < 2 {
		return Solution{}, nil
	}
	if len(g.arcs)*len(g.Terminals) > mostColumns {
		return Solution{}, grid.Faults{{Problem: fmt.Sprintf("the extensive form of this graph has more than %d columns", mostColumns), Remedy: "use algorithm = auto"}}
	}
	var model lp.Model
	var built []lp.Column
	for _, weight := range g.arcWeights() {
		built = append(built, model.AddInteger("built", 0, 1, weight))
	}
	for _, t := range g.Terminals[1:] {
		g.addFlow(&model, built, t)
	}
	solver, err := lp.HiGHS()
	if err != nil {
		return Solution{}, err
	}
	defer solver.Close()
	found, err := solver.Solve(ctx, &model, lp.Settings{Gap: min(settings.Slack(1), 0.1) / 2, Seed: int(settings.Seed)})
	switch {
	case err != nil:
		return Solution{}, err
	case found.Values == nil && ctx.Err() != nil:
		return Solution{}, ctx.Err()
	case found.Values == nil:
		return Solution{}, fmt.Errorf("HiGHS found no tree in a connected graph: status %v", found.Status)
	}
	var edges []int32
	for id, column := range built {
		if found.Values[column] > 0.5 {
			edges = append(edges, int32(id/2))
		}
	}
	edges = g.trim(edges)
	slices.Sort(edges)
	return Solution{Edges: edges, Weight: g.weight(edges), Bound: min(max(0, found.Bound), g.weight(edges))}, nil
}

func (g *Graph) addFlow(model *lp.Model, built []lp.Column, terminal int32) {
	balance, arrives := make([][]lp.Term, g.Nodes()), map[int32]float64{g.Terminals[0]: -1, terminal: 1}
	for id := range int32(len(built)) {
		from, to := g.tail(id), g.tail(id^1)
		if from == to {
			continue
		}
		flow := model.AddColumn("flow", 0, 1, 0)
		model.AddRow("only_if_built", math.Inf(-1), 0, lp.Term{Column: flow, Factor: 1}, lp.Term{Column: built[id], Factor: -1})
		balance[to], balance[from] = append(balance[to], lp.Term{Column: flow, Factor: 1}), append(balance[from], lp.Term{Column: flow, Factor: -1})
	}
	for v, terms := range balance {
		model.AddRow("balance", arrives[int32(v)], arrives[int32(v)], terms...)
	}
}
