package cascade

import (
	"context"
	"errors"
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// cut is a set of multipliers for one condition, which bounds the cost of every plan there.
type cut struct {
	condition int
	// prices are the multipliers with the region's own signs.
	prices []float64
}

// bench holds what a region has worked out about its own plans.
type bench struct {
	region *region.Region
	// solvers has one for each condition.
	solvers     []lp.Solver
	dispatchers map[planIn]*region.Dispatcher
	// terms holds, by plan and cut, the region's term of the Lagrangian.
	terms map[string]map[int]float64
}

type planIn struct {
	plan      string
	condition int
}

func key(plan grid.Plan) string { return fmt.Sprintf("%#v", plan.Builds()) }

func newBench(r *region.Region) *bench {
	return &bench{
		region: r, solvers: make([]lp.Solver, len(r.Own.Conditions)),
		dispatchers: map[planIn]*region.Dispatcher{}, terms: map[string]map[int]float64{},
	}
}

func (b *bench) close() {
	for _, solver := range b.solvers {
		if solver != nil {
			solver.Close()
		}
	}
}

func (b *bench) dispatcher(plan grid.Plan, condition int) (d *region.Dispatcher, err error) {
	const mostBusesKept = 20_000
	in := planIn{key(plan), condition}
	if d = b.dispatchers[in]; d != nil {
		return d, nil
	}
	if len(b.dispatchers)*len(b.region.Own.Buses) > mostBusesKept {
		clear(b.dispatchers)
	}
	if b.solvers[condition] == nil {
		if b.solvers[condition], err = lp.HiGHS(); err != nil {
			return nil, err
		}
	}
	b.dispatchers[in], err = region.NewDispatcher(b.region, plan, condition, b.solvers[condition])
	return b.dispatchers[in], err
}

// known gives the terms of a plan that have been worked out, by cut.
func (b *bench) known(plan grid.Plan) map[int]float64 {
	k := key(plan)
	if b.terms[k] == nil {
		b.terms[k] = map[int]float64{}
	}
	return b.terms[k]
}

// term is the region's part of a cut's bound on a plan.
func (b *bench) term(ctx context.Context, plan grid.Plan, cuts []cut, k int) (float64, error) {
	known := b.known(plan)
	if least, isKnown := known[k]; isKnown {
		return least, nil
	}
	d, err := b.dispatcher(plan, cuts[k].condition)
	if err == nil {
		known[k], err = least(ctx, d, cuts[k].prices)
	}
	return known[k], err
}

// least is +Inf for a plan with no dispatch.
func least(ctx context.Context, d *region.Dispatcher, prices []float64) (float64, error) {
	value, err := d.Least(ctx, prices)
	if errors.Is(err, region.ErrInfeasible) {
		return inf, nil
	}
	return value, err
}
