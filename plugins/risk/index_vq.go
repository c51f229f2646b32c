package risk

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/grid"
)

// vqIndices works out (5) from the AC flow after each outage.
func (r *reference) vqIndices(ctx context.Context) error {
	if r.oneAtItsLimit() == 0 {
		return nil
	}
	// The outages go to the flow as contingencies, named by their number. What they cut off counts.
	network := *r.network
	network.Contingencies = nil
	for k, lost := range r.lost {
		network.Contingencies = append(network.Contingencies, grid.Contingency{ID: strconv.Itoa(k), Elements: lost})
	}
	rules := grid.DefaultRules()
	rules.Outages, rules.Radial = grid.OutagesNone, grid.RadialInclude
	for condition := range network.Conditions {
		request := ac.Request{Condition: condition, Rules: rules, Dispatch: &r.dispatch[condition], Threads: r.Threads}
		intact, err := ac.Analyse(ctx, &network, request)
		if err != nil {
			return err
		}
		if len(r.plan.Builds()) == 0 && r.stage.Conditions[condition] == 0 {
			r.warnings = append(r.warnings, intact.Warnings...)
		}
		g := r.newGauge(intact)
		for k := range r.outages {
			index := r.indices(k, condition)
			index.vq, index.basis = g.allAtTheirLimits(), diverged
		}
		request.Contingencies, request.Visit = true, func(name string, after *ac.Flow) {
			if k, _ := strconv.Atoi(name); after != nil {
				index := r.indices(k, condition)
				index.vq, index.basis = g.index(after)
			}
		}
		if _, err := ac.Analyse(ctx, &network, request); err != nil {
			return err
		}
	}
	return nil
}

// oneAtItsLimit is the index of one voltage or one unit at its limit.
func (o options) oneAtItsLimit() float64 { return o.term(max(o.VoltageWeight, o.ReactiveWeight), 1) }

// gauge holds the buses and units that have a term in (5).
type gauge struct {
	options
	ac.Data
	buses, units []int
}

func (r *reference) newGauge(intact *ac.Report) gauge {
	g := gauge{options: r.options, Data: intact.Data}
	studied := func(bus int) bool { return len(r.Area) == 0 || slices.Contains(r.Area, r.network.Buses[bus].Region) }
	for bus := range r.network.Buses {
		widthPU, wasDark := g.HighPU[bus]-g.LowPU[bus], intact.Intact != nil && intact.Intact.VoltagePU[bus] == 0
		if studied(bus) && widthPU > 0 && !math.IsInf(widthPU, 1) && !wasDark {
			g.buses = append(g.buses, bus)
		}
	}
	for unit, u := range r.network.Units {
		switch maxMvar := g.MaxMvar[unit]; {
		case !studied(u.Bus) || u.Store != nil:
		case math.IsInf(maxMvar, 1):
			g.Incomplete = true
		case maxMvar > 0:
			g.units = append(g.units, unit)
		}
	}
	return g
}

func (g gauge) index(after *ac.Flow) (vq float64, from basis) {
	for _, bus := range g.buses {
		midPU, bandPU := (g.HighPU[bus]+g.LowPU[bus])/2, (g.HighPU[bus]-g.LowPU[bus])/2
		vq += g.term(g.VoltageWeight, (after.VoltagePU[bus]-midPU)/bandPU)
	}
	for _, unit := range g.units {
		vq += g.term(g.ReactiveWeight, imag(after.UnitMVA[unit])/g.MaxMvar[unit])
	}
	if g.Incomplete {
		return max(vq, g.oneAtItsLimit()), incomplete
	}
	return vq, solved
}

func (g gauge) allAtTheirLimits() float64 {
	return max(float64(len(g.buses))*g.term(g.VoltageWeight, 1)+float64(len(g.units))*g.term(g.ReactiveWeight, 1), g.oneAtItsLimit())
}
