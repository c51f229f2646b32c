package dtep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// explain says why there is no plan, as far as the regions that run here can tell.
func (s *study) explain(ctx context.Context, found answer, result *method.Result) error {
	if !math.IsInf(found.bound, 1) && ctx.Err() == nil && s.Region == "" {
		// The rounds found neither a plan nor proof. With the whole case at hand, the question can be settled.
		central, err := s.jointly(ctx, s.cut(region.Coupling(s.Coupling), s.names...), region.Search{Gap: s.Gap, MostNodes: 1})
		if err != nil && ctx.Err() == nil {
			return err
		}
		if found.bound = central.bound; central.operations != nil {
			result.Findings = []string{"The regions found no plan to agree on, but mode central has one. Option start can give it to them."}
			return nil
		}
	}
	switch {
	case math.IsInf(found.bound, 1):
		result.Status, result.Findings = method.Infeasible, []string{s.whatIsProven()}
	case ctx.Err() == nil:
		result.Findings = []string{"The regions found no dispatch to agree on, nor proof that there is none. Mode central can tell."}
	}
	if ctx.Err() != nil || s.Region != "" && s.Mode != modeIsolated {
		return nil //nolint:nilerr // a stop leaves the result as it is
	}
	plan, built := s.request.Case.Everything(), "With every candidate built"
	if s.request.Plan != nil {
		plan, built = *s.request.Plan, "Under this plan"
	}
	err := s.addShortfalls(ctx, plan, built, result)
	if err == nil && s.Mode != modeIsolated {
		err = s.addStandardShortfalls(ctx, plan, built, result)
	}
	if ctx.Err() != nil {
		return nil //nolint:nilerr // a stop leaves the result as it is
	}
	return err
}

func (s *study) whatIsProven() string {
	subject := "No plan lets"
	switch plan := s.request.Plan; {
	case plan != nil && !s.Affords(s.request.Case, *plan):
		return "The plan is over the budget."
	case plan != nil && s.Region != "" && s.Budget != nil:
		subject = "The plan is over the budget, or does not let"
	case plan != nil:
		subject = "The plan does not let"
	case s.Budget != nil:
		subject = "No plan within the budget lets"
	}
	switch {
	case s.Mode == modeIsolated:
		return subject + " every region do without its ties."
	case s.Outages == grid.OutagesNone:
		return subject + " every region balance within its limits."
	}
	return subject + " every region meet its own outages with the tie flows held."
}

// addShortfalls gives the load that each region would have to shed, unless shedding does not help.
func (s *study) addShortfalls(ctx context.Context, plan grid.Plan, built string, result *method.Result) error {
	coupling := region.Coupling(s.Coupling)
	if s.Mode == modeIsolated {
		coupling = region.Apart
	}
	regions := s.cut(coupling, s.names...)
	shortMW, err := region.Shortfalls(ctx, regions, plan)
	if errors.Is(err, region.ErrInfeasible) {
		result.Findings, err = append(result.Findings, built+", shedding load does not help: some power that must be produced has nowhere to go."), nil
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
				worstMW, finding = mw, fmt.Sprintf("%s, region %s must shed %s MW in condition %s. Option voll allows that, at a price.",
					built, regions[i].Name, prose.Quantity(mw), condition)
			}
		}
		if finding != "" {
			result.Findings = append(result.Findings, finding)
		}
	}
	result.Tables = append(result.Tables, violations)
	return err
}

// addStandardShortfalls names buses, limits and units where the whole grid fails too, and says so where it does not.
func (s *study) addStandardShortfalls(ctx context.Context, plan grid.Plan, built string, result *method.Result) error {
	rules := s.Rules
	rules.Budget = nil
	report, err := verify.Check(ctx, verify.Request{Case: s.request.Case, Plan: plan, Rules: rules, Threads: s.Threads})
	if err != nil {
		return err
	}
	if report.Secure {
		result.Findings = append(result.Findings, built+", the whole grid is secure under the standard rules, by which sctep plans.")
		return nil
	}
	result.Findings = slices.Concat(result.Findings, []string{built + ", the whole grid fails the standard rules too:"}, report.Findings)
	for _, table := range method.ReportTables(report) {
		switch i := slices.IndexFunc(result.Tables, func(own method.Table) bool { return own.Name == table.Name }); {
		case i < 0:
			result.Tables = append(result.Tables, table)
		case len(result.Tables[i].Rows) == 0:
			result.Tables[i] = table
		}
	}
	return nil
}
