package dtep

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/plugins/dtep/internal/cascade"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

func (s *study) result(ctx context.Context, found answer) (method.Result, error) {
	result := method.Result{Status: method.Stopped, Warnings: found.warnings, Charts: charts(), Metrics: map[string]float64{
		"iterations": float64(len(s.history.table.Rows)), "plan_iterations": float64(s.history.rounds[cascade.PhasePlan]),
		"dispatch_iterations": float64(s.history.rounds[cascade.PhaseDispatch]), "plans_priced": float64(found.trials),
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
	s.addShedding(found.operations, &result)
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
		if s.Outages != grid.OutagesNone || s.Mode == modeIsolated || s.Coupling != string(region.Angles) {
			result.Findings = append(result.Findings,
				"Status, costs and bound are under the regions' own rules. The verdict and metric standard_objective are under the standard ones, by which sctep may find a cheaper plan.")
		}
	} else if s.Mode != modeIsolated {
		result.Findings = append(result.Findings, "The plan is that of region "+s.Region+" and its ties. The costs and the bound are those of all regions together.")
	}
	alone, err := s.costsAlone(ctx, found)
	result.Tables = []method.Table{regionsTable(found.operations, alone), tiesTable(found.operations), s.history.table}
	return result, err
}

// addShedding says where the regions' rules may shed load that the whole grid would serve.
func (s *study) addShedding(operations []region.Operation, result *method.Result) {
	totalMWh := 0.0
	for _, o := range operations {
		mwh := o.ShedMWh()
		if totalMWh += mwh; mwh > s.ToleranceMW*o.Region.Hours() && s.Outages != grid.OutagesNone && s.Mode != modeIsolated {
			result.Findings = append(result.Findings, fmt.Sprintf(
				"Region %s sheds %s MWh a year. It meets its outages with the tie flows held, so it may shed load that the whole grid could serve.",
				o.Region.Name, prose.Quantity(mwh)))
		}
	}
	if s.Region == "" {
		result.Metrics["shed_mwh"] = totalMWh
	}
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
