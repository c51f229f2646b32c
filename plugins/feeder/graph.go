package feeder

import (
	"context"
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/feeder/internal/steiner"
)

// graphWork is the work for a Steiner graph at an effort of 1.
const graphWork = 3e7

func solveGraph(ctx context.Context, path string, o options, progress method.Progress) (method.Result, error) {
	if o.Plan != "" || o.Start != "" {
		return method.Result{}, grid.Faults{{Source: grid.Source{File: path}, Problem: "is a Steiner graph, which takes no plan and no start", Remedy: "leave them out"}}
	}
	g, err := steiner.Read(path)
	if err != nil {
		return method.Result{}, err
	}
	if apart := g.Unreachable(); len(apart) > 0 {
		result := method.Result{Status: method.Infeasible}
		for _, t := range apart {
			result.Findings = append(result.Findings, fmt.Sprintf("No path joins terminal %d to terminal %d.", t+1, g.Terminals[0]+1))
		}
		return result, nil
	}
	progress.Report(method.Step{Phase: "routing"})
	var tree steiner.Solution
	if settings := (steiner.Settings{Slack: o.slack, Work: o.Effort * graphWork, Seed: uint64(o.Seed)}); !o.isExtensive() {
		tree = steiner.Solve(ctx, g, settings)
	} else if tree, err = steiner.SolveExtensive(ctx, g, settings); err != nil {
		return method.Result{}, err
	}
	edges := method.NewTable("edges", method.Integer("from"), method.Integer("to"), method.Number("weight", ""))
	for _, e := range tree.Edges {
		edges.Add(int(g.Edges[e].U)+1, int(g.Edges[e].V)+1, g.Edges[e].Weight)
	}
	return method.Result{
		Status: o.status(tree.Weight, tree.Bound), Objective: tree.Weight, Bound: &tree.Bound, Costs: grid.Costs{Investment: tree.Weight},
		Findings: []string{fmt.Sprintf("The tree joins %d terminals by the %d edges of table edges.", len(g.Terminals), len(tree.Edges))},
		Tables:   []method.Table{edges},
	}, nil
}
