package expand

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/internal/losses"
	"github.com/gridwright/gridwright/core/internal/simplex"
)

// rescuer finds the dispatch for one set of losses.
type rescuer struct {
	problem *losses.Problem
	run     *run
}

func (rescuer) Close() {}

// lightestLoading is the share of the limits below which a dispatch is not worth pushing.
const lightestLoading = 0.3

// Judge first makes the worst loading least, within the shedding allowed. Where that is over 1, it makes the shedding least.
func (r rescuer) Judge(ctx context.Context, lost losses.Set, allowedMW float64) (*losses.Dispatch, float64, error) {
	network := r.problem.Network
	if len(lost.Branches) > 0 {
		var err error
		if network, err = flow.New(r.problem.Case, lost.Branches...); err != nil {
			return nil, 0, err
		}
	}
	if d, err := r.newRescue(network, lost, allowedMW).solve(ctx); d != nil || err != nil {
		return d, 0, err
	}
	d, err := r.newRescue(network, lost, math.Inf(1)).solve(ctx)
	if d == nil {
		return nil, math.Inf(1), err
	}
	shedMW := 0.0
	for _, mw := range d.ShedMW {
		shedMW += mw
	}
	return d, shedMW, nil
}

// rescue is that LP. Its columns are the sources, each bus's shedding, and the worst loading.
type rescue struct {
	rescuer
	*simplex.LP
	network *flow.Network
	// in and out are the buses at which each column injects and withdraws; out may be -1.
	in, out []int
	loading int
}

// newRescue makes the loading least or, where any shedding is allowed, the shedding.
func (r rescuer) newRescue(network *flow.Network, lost losses.Set, allowedMW float64) *rescue {
	p := &rescue{rescuer: r, LP: simplex.New(r.run.settings.Solver), network: network}
	c, shedCost := r.problem.Case, 0.0
	if math.IsInf(allowedMW, 1) {
		shedCost = 1
	}
	for source := range len(c.Units) + len(c.Links) {
		minMW, maxMW := r.problem.RangeMW(source)
		if slices.Contains(lost.Sources, source) {
			minMW, maxMW = 0, 0
		}
		p.AddColumn(minMW, maxMW, 0, 0)
		if source < len(c.Units) {
			p.in, p.out = append(p.in, c.Units[source].Bus), append(p.out, -1)
		} else {
			link := c.Links[source-len(c.Units)]
			p.in, p.out = append(p.in, link.To), append(p.out, link.From)
		}
	}
	var shed []int32
	for bus, demandMW := range r.problem.DemandMW {
		shed = append(shed, int32(p.AddColumn(0, min(max(demandMW, 0), allowedMW), shedCost, 0)))
		p.in, p.out = append(p.in, bus), append(p.out, -1)
	}
	p.AddRow(0, allowedMW, shed, slices.Repeat([]float64{1}, len(shed)))
	p.loading = p.AddColumn(max(lightestLoading, shedCost), 1, 1-shedCost, 1)
	member := make([]float64, len(c.Buses))
	for island := range network.Islands() {
		for bus := range member {
			if member[bus] = 0; network.Island(bus) == island {
				member[bus] = 1
			}
		}
		index, value, demandMW := p.weigh(member)
		p.AddRow(demandMW, demandMW, index, value)
	}
	return p
}

// weigh writes Σ weight × injection over the buses as a row, less a constant.
func (p *rescue) weigh(weight []float64) (index []int32, value []float64, demandMW float64) {
	for j, in := range p.in {
		factor := weight[in]
		if p.out[j] >= 0 {
			factor -= weight[p.out[j]]
		}
		if _, upper := p.ColumnBounds(j); math.Abs(factor) > 1e-12 && (upper != 0 || j < len(p.in)-len(weight)) {
			index, value = append(index, int32(j)), append(value, factor)
		}
	}
	for bus, mw := range p.problem.DemandMW {
		demandMW += weight[bus] * mw
	}
	return index, value, demandMW
}

// solve adds the limits as they are broken. It returns nil if the LP is infeasible.
func (p *rescue) solve(ctx context.Context) (*losses.Dispatch, error) {
	defer p.LP.Close()
	c := p.problem.Case
	perBus, flowsMW := make([]float64, len(c.Buses)), make([]float64, len(c.Branches))
	for {
		p.run.probeSolves.Add(1)
		status, err := p.Solve(ctx, math.Inf(1))
		if err != nil || status == simplex.Infeasible {
			return nil, err
		}
		values := p.Values()
		for bus, mw := range p.problem.DemandMW {
			perBus[bus] = -mw
		}
		for j, in := range p.in {
			if perBus[in] += values[j]; p.out[j] >= 0 {
				perBus[p.out[j]] -= values[j]
			}
		}
		p.network.Solve(perBus, nil, flowsMW)
		if !p.addLimits(flowsMW, perBus) {
			sources := len(p.in) - len(c.Buses)
			return &losses.Dispatch{OutputMW: values[:sources], ShedMW: values[sources:len(p.in)]}, nil
		}
	}
}

// addLimits adds rows for the branches that are loaded nearly as far over as the worst.
func (p *rescue) addLimits(flowsMW, scratch []float64) (added bool) {
	branches, values := p.problem.Case.Branches, p.Values()
	over := func(l int) float64 {
		b := &branches[l]
		if excessMW := math.Abs(flowsMW[l]) - values[p.loading]*b.EmergencyMW; b.Monitored && excessMW > screenToleranceMW/5 {
			return excessMW / b.EmergencyMW
		}
		return 0
	}
	worst := 0.0
	for l := range branches {
		worst = max(worst, over(l))
	}
	for l := range branches {
		if worst == 0 || over(l) < worst/2 {
			continue
		}
		p.network.ShiftFactors(l, scratch)
		index, value, _ := p.weigh(scratch)
		sign, fixedMW := math.Copysign(1, flowsMW[l]), flowsMW[l]
		for n, j := range index {
			fixedMW -= value[n] * values[j]
			value[n] *= sign
		}
		p.AddRow(math.Inf(-1), -sign*fixedMW, append(index, int32(p.loading)), append(value, -branches[l].EmergencyMW))
	}
	return worst > 0
}
