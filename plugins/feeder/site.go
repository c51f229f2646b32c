package feeder

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/feeder/internal/demand"
	"github.com/gridwright/gridwright/plugins/feeder/internal/output"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
	"github.com/gridwright/gridwright/plugins/feeder/internal/route"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

func solveSite(ctx context.Context, folder string, o options, progress method.Progress) (result method.Result, err error) {
	progress.Report(method.Step{Phase: "mapping"})
	m, err := readModel(ctx, folder, o)
	switch {
	case err != nil:
		return result, err
	case o.Plan != "":
		result, err = evaluate(ctx, m)
	default:
		result, err = search(ctx, m, o, progress)
	}
	result.Warnings = slices.Concat(m.Site.Warnings, m.Warnings)
	return result, err
}

func readModel(ctx context.Context, folder string, o options) (*radial.Model, error) {
	if o.VMinPU >= o.VMaxPU {
		return nil, grid.Faults{{Problem: fmt.Sprintf("vmin_pu of %g is not below vmax_pu of %g", o.VMinPU, o.VMaxPU), Remedy: "correct one of them"}}
	}
	s, err := site.Read(folder, o.Ignore, o.PowerFactor)
	if err != nil {
		return nil, err
	}
	g, err := layGraph(ctx, s, o)
	if err != nil {
		return nil, err
	}
	var loads []site.Load
	for _, l := range g.Loads {
		loads = append(loads, l.Load)
	}
	d, err := demand.Read(ctx, folder, loads, o.Sampling, math.Pow(1+o.LoadGrowth, float64(o.Years-1)), uint64(o.Seed))
	if err != nil {
		return nil, err
	}
	return radial.NewModel(s, g, d, o.Economics, o.Limits), nil
}

func layGraph(ctx context.Context, s *site.Site, o options) (g *terrain.Graph, err error) {
	var drawn []site.Line
	if o.Plan != "" {
		if drawn, err = s.ReadRoute(string(o.Plan)); err != nil {
			return nil, err
		}
		return terrain.Sketch(s, drawn, o.Settings)
	}
	if o.Start != "" {
		if drawn, err = s.ReadRoute(string(o.Start)); err != nil {
			return nil, err
		}
	}
	if g, err = terrain.Lay(ctx, s, drawn, o.Settings); err != nil {
		return nil, err
	}
	var faults grid.Faults
	for _, flaw := range g.Drawn.Flaws {
		faults = append(faults, grid.Fault{Source: grid.Source{File: string(o.Start)}, Problem: flaw.Words, Remedy: "correct the route, or leave option start out"})
	}
	remedy := "look for a ring of obstacles or of missing elevation around it; a narrow way in needs a smaller cell_m, and a long one a larger margin_m"
	if o.Branching == terrain.AtLoads {
		remedy = "no straight span from another load is free; set branching = anywhere"
	}
	for _, l := range g.Unreachable() {
		faults = append(faults, grid.Fault{Source: l.Source, Problem: "load " + l.ID + " cannot be reached from any substation", Remedy: remedy})
	}
	return g, site.Brief(faults)
}

// evaluate prices and checks the drawn route. A span that names no conductor is given one.
func evaluate(ctx context.Context, m *radial.Model) (method.Result, error) {
	n := m.Network(m.Drawn.Edges)
	for i, b := range n {
		if line := m.Drawn.Lines[b.Edge]; line != nil {
			n[i].Conductor = line.Conductor
		}
	}
	m.Size(ctx, n)
	a, err := m.Assess(ctx, n)
	if err != nil {
		return method.Result{}, err
	}
	result := output.Result(m, a)
	if result.Status = method.Feasible; len(a.Violations)+len(m.Drawn.Flaws) > 0 {
		result.Status = method.Infeasible
	}
	return result, nil
}

func search(ctx context.Context, m *radial.Model, o options, progress method.Progress) (method.Result, error) {
	if reasons, err := m.Impossibilities(ctx); len(reasons) > 0 || err != nil {
		return method.Result{Status: method.Infeasible, Findings: reasons}, err
	}
	settings := route.Settings{Extensive: o.isExtensive(), Effort: o.Effort, Slack: o.slack, Seed: uint64(o.Seed), Progress: progress}
	if len(m.Drawn.Edges) > 0 {
		settings.Start = m.Pruned(m.Network(m.Drawn.Edges))
	}
	found, err := route.Solve(ctx, m, settings)
	switch {
	case err != nil:
		return method.Result{}, err
	case math.IsInf(found.Bound, 1):
		return method.Result{Status: method.Infeasible, Findings: []string{"No network on this grid keeps the ratings, the capacities and the number of feeders."}}, nil
	case found.Best == nil:
		return method.Result{Status: method.Stopped}, nil
	}
	result := output.Result(m, found.Best)
	output.AddSearch(&result, m, found)
	if result.Status = method.Stopped; len(found.Best.Violations) == 0 {
		result.Status, result.Bound = o.status(result.Objective, found.Bound), &found.Bound
	}
	return result, nil
}
