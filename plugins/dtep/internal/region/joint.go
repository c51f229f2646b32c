package region

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// Operation is how one region runs under a plan.
type Operation struct {
	Region *Region
	// Plan is the region's part.
	Plan grid.Plan
	// Points, PricesPerMWh and MismatchMW are by condition, and the last two then by tie.
	// A mismatch is the from end's flow less the to end's.
	Points                   []Point
	PricesPerMWh, MismatchMW [][]float64
}

// Costs are the region's own, per year, before any payment for what the ties carry.
func (o Operation) Costs() grid.Costs {
	costs := grid.Costs{Investment: o.Region.Investment(o.Plan)}
	for c, p := range o.Points {
		hours := o.Region.Own.Conditions[c].WeightHours()
		costs.Operation, costs.Shedding = costs.Operation+hours*p.Operation, costs.Shedding+hours*p.Shedding
	}
	return costs
}

// ShedMWh is the energy that the region expects to shed in a year.
func (o Operation) ShedMWh() (mwh float64) {
	for c, p := range o.Points {
		mwh += o.Region.Own.Conditions[c].WeightHours() * max(p.ShedMW, 0)
	}
	return mwh
}

// Total adds up the regions' costs.
func Total(operations []Operation) (total grid.Costs) {
	for _, o := range operations {
		costs := o.Costs()
		total.Investment += costs.Investment
		total.Operation += costs.Operation
		total.Shedding += costs.Shedding
	}
	return total
}

// PlanJointly solves the models of regions, which must hold both ends of each tie, as one problem.
// With an error it still gives the best so far, if there is any.
func PlanJointly(ctx context.Context, regions []*Region, search Search) (operations []Operation, bound float64, err error) {
	solver, err := lp.HiGHS()
	if err != nil {
		return nil, -inf, err
	}
	defer solver.Close()
	p, err := newPlanning(solver, regions...)
	if err != nil {
		return nil, -inf, err
	}
	conditions := len(regions[0].Own.Conditions)
	for c := range conditions {
		var blocks []*block
		for i := c; i < len(p.blocks); i += conditions {
			blocks = append(blocks, p.blocks[i])
		}
		join(blocks)
	}
	find := p.search
	if search.Extensive {
		find = p.handOver
	}
	proposal, err := find(ctx, p.cost(), search)
	if math.IsInf(proposal.Cost, 1) {
		return nil, proposal.Bound, err
	}
	// The plan is priced again with no binaries, so that no big M has a say in its cost.
	operations, pricing := RunJointly(context.WithoutCancel(ctx), regions, proposal.Plan)
	if errors.Is(pricing, ErrInfeasible) {
		pricing = errors.New("the joint model's plan has no dispatch: the case's reactances or ratings lie too far apart for the arithmetic")
	}
	return operations, proposal.Bound, cmp.Or(pricing, err)
}

// join makes both ends of each tie agree in one condition, and gives the rows on the flows by the ties' ids.
func join(blocks []*block) map[string]lp.Row {
	rows := map[string]lp.Row{}
	for _, from := range blocks {
		for i, t := range from.Ties {
			if t.side < 0 || t.Circuits(from.plan) == 0 {
				continue
			}
			to := blocks[slices.IndexFunc(blocks, func(b *block) bool { return b.Name == t.ToRegion })]
			j := slices.IndexFunc(to.Ties, func(other Tie) bool { return other.ID == t.ID })
			rows[t.ID] = from.model.equal("flow of "+t.ID, from.quantities[FlowOf(i)], to.quantities[FlowOf(j)])
			from.model.equal("angle of "+t.ID, from.quantities[AngleOf(i)], to.quantities[AngleOf(j)])
		}
	}
	return rows
}

// Shortfalls is the least load that must be shed under a plan where none may be, by region and condition. It changes the regions' prices.
func Shortfalls(ctx context.Context, regions []*Region, plan grid.Plan) (shortMW [][]float64, err error) {
	for _, r := range regions {
		for i, b := range r.Own.Buses {
			if _, allowed := r.Rules.ShedPrice(b); allowed {
				r.Own.Buses[i].VollPerMWh = new(0.0)
			}
		}
		r.Rules.OperatingWeight, r.Rules.VollPerMWh = 0, new(1.0)
	}
	if err := AgreeScale(regions, NoOthers); err != nil {
		return nil, err
	}
	operations, err := RunJointly(ctx, regions, plan)
	for _, o := range operations {
		var byCondition []float64
		for _, p := range o.Points {
			byCondition = append(byCondition, p.Shedding)
		}
		shortMW = append(shortMW, byCondition)
	}
	return shortMW, err
}

// RunJointly dispatches regions as one problem under a fixed plan.
func RunJointly(ctx context.Context, regions []*Region, plan grid.Plan) ([]Operation, error) {
	solver, err := lp.HiGHS()
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	operations, layouts := make([]Operation, len(regions)), make([]*layout, len(regions))
	for i, r := range regions {
		operations[i], layouts[i] = Operation{Region: r, Plan: r.Part(plan)}, newLayout(r, plan, nil)
	}
	for c := range regions[0].Own.Conditions {
		m, blocks, objective := &model{}, make([]*block, len(regions)), sum{}
		for i, l := range layouts {
			if blocks[i], err = newBlock(l, m, c); err != nil {
				return nil, err
			}
			objective = objective.plus(1, blocks[i].cost())
		}
		rows := join(blocks)
		m.minimise(objective)
		solution, err := solveSecurely(ctx, solver, m, blocks...)
		if err != nil {
			return nil, err
		}
		for i, b := range blocks {
			o, prices := &operations[i], make([]float64, len(b.Ties))
			for j, t := range b.Ties {
				if row, inService := rows[t.ID]; inService {
					prices[j] = solution.RowDuals[row]
				}
			}
			o.Points, o.PricesPerMWh = append(o.Points, b.pointAt(solution.Values)), append(o.PricesPerMWh, prices)
			o.MismatchMW = append(o.MismatchMW, make([]float64, len(b.Ties)))
		}
	}
	return operations, nil
}
