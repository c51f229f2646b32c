package dtep

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/dtep/internal/cascade"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

func (s *study) result(ctx context.Context, found answer) (method.Result, error) {
	result := method.Result{Status: method.Stopped, Warnings: found.warnings, Charts: charts(), Metrics: map[string]float64{
		"iterations": float64(len(s.history.table.Rows)), "plan_iterations": float64(s.history.rounds[cascade.PhasePlan]),
		"dispatch_iterations": float64(s.history.rounds[cascade.PhaseDispatch]), "plans_tried": float64(found.trials),
	}}
	if version, err := lp.HiGHSVersion(); err == nil {
		result.Solver = "HiGHS " + version
	}
	if found.operations == nil {
		result.Tables = []method.Table{s.history.table}
		return result, s.explain(ctx, found, &result)
	}
	var builds []grid.Build
	for _, o := range found.operations {
		builds = append(builds, o.Plan.Builds()...)
	}
	result.Status, result.Plan, result.Costs, result.Objective = method.Feasible, grid.NewPlan(builds...), found.total, found.total.Total()
	result.Metrics["mismatch_mw"] = found.mismatchMW
	if s.request.Plan == nil && !math.IsInf(found.bound, 0) {
		// Ties that agree only to a tolerance can cost a trifle less than the bound.
		result.Bound = new(min(found.bound, result.Objective))
		gapCost := result.Objective - *result.Bound
		if rounding := 1e-8 * math.Abs(result.Objective); gapCost <= s.Gap*math.Abs(result.Objective)+rounding && (s.GapCost == nil || gapCost <= *s.GapCost+rounding) {
			result.Status = method.Optimal
		}
	}
	if s.Region == "" {
		result.Claim = &method.Claim{Rules: s.Rules, Scope: method.ScopeFinding}
	} else if s.Mode != modeIsolated {
		result.Findings = []string{"The plan is that of region " + s.Region + " and its ties. The costs and the bound are those of all regions together."}
	}
	alone, err := s.costsAlone(ctx, found)
	result.Tables = []method.Table{regionsTable(found.operations, alone), tiesTable(found.operations), s.history.table}
	return result, err
}

// costsAlone gives each region's least cost with its ties unused: +Inf if it cannot do without them, and NaN if that is not known.
func (s *study) costsAlone(ctx context.Context, found answer) ([]float64, error) {
	const mostNodes = 5000
	s.progress.Report(method.Step{Phase: "planning each region alone"})
	costs := make([]float64, len(found.operations))
	for i, o := range found.operations {
		if costs[i] = o.Costs().Total(); s.Mode == modeIsolated {
			continue
		}
		alone := s.cut(region.Apart, o.Region.Name)
		if err := region.AgreeScale(alone, region.NoOthers); err != nil {
			return nil, err
		}
		operations, bound, err := region.PlanJointly(ctx, alone, region.Search{Gap: s.Gap, MostNodes: mostNodes})
		switch costs[i] = region.Total(operations).Total(); {
		case errors.Is(err, region.ErrInfeasible):
			costs[i] = math.Inf(1)
		case ctx.Err() != nil || err == nil && costs[i]-bound > (2*s.Gap+1e-8)*math.Abs(costs[i]):
			costs[i] = math.NaN()
		case err != nil:
			return nil, err
		}
	}
	return costs, nil
}

// explain says how much load each region would have to shed. With the others elsewhere, it can speak only of its own.
func (s *study) explain(ctx context.Context, found answer, result *method.Result) error {
	switch {
	case math.IsInf(found.bound, 1):
		result.Status = method.Infeasible
		result.Findings = []string{"No plan lets every region meet its own outages with the tie flows held."}
		if s.Mode == modeIsolated {
			result.Findings = []string{"No plan lets every region do without its ties."}
		}
		if s.request.Plan != nil {
			result.Findings = []string{"The plan is over the budget, or has no dispatch that meets every region's rules."}
		}
	case ctx.Err() == nil:
		result.Findings = []string{"The regions found no plan to agree on, nor proof that there is none. Mode central can tell."}
	}
	if ctx.Err() != nil || s.Region != "" && s.Mode != modeIsolated {
		return nil
	}
	coupling, plan, built := region.Coupling(s.Coupling), s.request.Case.Everything(), "With every candidate built"
	if s.Mode == modeIsolated {
		coupling = region.Apart
	}
	if s.request.Plan != nil {
		plan, built = *s.request.Plan, "Under this plan"
	}
	regions := s.cut(coupling, s.names...)
	shortMW, err := region.Shortfalls(ctx, regions, plan)
	if ctx.Err() != nil || errors.Is(err, region.ErrInfeasible) {
		return nil // stopped, or shedding does not help
	}
	violations := method.NewTable("violations", method.Text("condition"), method.Text("contingency"), method.Text("element"), method.Number("excess_mw", "MW"))
	for i, byCondition := range shortMW {
		worstMW, finding := s.ToleranceMW, ""
		for c, mw := range byCondition {
			condition := s.request.Case.Conditions[c].ID
			if mw > s.ToleranceMW {
				violations.Add(condition, "", regions[i].Name, mw)
			}
			if mw > worstMW {
				worstMW, finding = mw, fmt.Sprintf("%s, region %s must shed %.4g MW in condition %s. Option voll allows that, at a price.", built, regions[i].Name, mw, condition)
			}
		}
		if finding != "" {
			result.Findings = append(result.Findings, finding)
		}
	}
	result.Tables = append(result.Tables, violations)
	return err
}
