package explain

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
)

// shedLoad lets load be shed at one price, and makes all else nearly free: the optimum is then the least energy shed.
func (r *remedy) shedLoad(ctx context.Context) error {
	if r.request.Rules.VollPerMWh != nil {
		return nil // it may be shed already
	}
	cheap, options, err := nearlyFree(r.request.Case, r.request.Rules)
	if err != nil {
		return err
	}
	least, err := r.solve(ctx, Trial{Case: cheap, Options: options})
	if least.Status == method.Infeasible {
		r.note(TopicShortfall, "No plan exists even if load may be shed.")
	}
	if err != nil || !least.Status.HasPlan() {
		return err
	}
	r.request.Plan = least.Plan
	shedding := r.request
	shedding.Case, shedding.Rules.Budget = cheap, nil
	shedding.Rules.VollPerMWh, shedding.Rules.OperatingWeight, shedding.Rules.DiscountRate = new(assumedVollPerMWh), 0, 0
	if shedding.Rules.OverloadCost != nil {
		shedding.Rules.OverloadCost = new(0.0)
	}
	report, err := check(ctx, shedding)
	// A method with a criterion of its own may have to shed more than the check finds, and where is then unknown.
	const agreement = 1e-3
	if err == nil && report.Priced && report.Costs.Total() >= (1-agreement)*least.Objective {
		r.addShortfall(least, report.Dispatch)
	}
	return err
}

// nearlyFree scales every sum but the price of shedding, so that building everything costs as much as shedding a trifle all year.
func nearlyFree(c *grid.Case, rules grid.Rules) (*grid.Case, option.Values, error) {
	const trifleMW, hours = 0.01, 8760
	everything := 0.0
	for _, k := range c.Candidates {
		everything += float64(k.MaxCount) * rules.AnnualCost(k)
	}
	scale := trifleMW * hours * assumedVollPerMWh / max(everything, 1)
	annual, capital, life := candidateEdit("annual_cost"), candidateEdit("capital_cost"), candidateEdit("life_years")
	for _, k := range c.Candidates {
		annual.set(k.ID, scale*rules.AnnualCost(k))
		capital.clear(k.ID)
		life.clear(k.ID)
	}
	free, budgets := newEdit("buses", "voll"), yearEdit("budget")
	for _, b := range c.Buses {
		if b.VollPerMWh != nil {
			free.set(b.ID, 0) // what the case lets be shed is no shortfall
		}
	}
	for _, y := range c.Years {
		if y.Budget != nil {
			budgets.set(strconv.Itoa(y.Year), scale**y.Budget)
		}
	}
	options := option.Values{"voll": assumedVollPerMWh, "operating_weight": 0.0, "discount_rate": 0.0}
	if rules.Budget != nil {
		options["budget"] = scale * *rules.Budget
	}
	if rules.OverloadCost != nil {
		options["overload_cost"] = 0.0
	}
	cheap, err := edited(c, annual, capital, life, free, budgets)
	return cheap, options, err
}

func (r *remedy) addShortfall(least Outcome, dispatch []grid.Dispatch) {
	c := r.request.Case
	table := method.NewTable("least_shortfall", method.Text("condition"), method.Text("bus"), method.Number("short_mw", "MW"))
	shares := yearShares(c, r.request.Rules)
	worstMW, totalMWh, byBus := 0.0, 0.0, map[string]float64{}
	for i, d := range dispatch {
		shortMW := 0.0
		for _, b := range c.Buses {
			if mw := d.ShedMW[b.ID]; mw > negligibleMW && b.VollPerMWh == nil {
				table.Add(d.Condition, b.ID, mw)
				shortMW, byBus[b.ID] = shortMW+mw, max(byBus[b.ID], mw)
			}
		}
		worstMW, totalMWh = max(worstMW, shortMW), totalMWh+shares[c.Conditions[i].Year]*c.Conditions[i].WeightHours()*shortMW
	}
	if r.add(table); len(table.Rows) == 0 {
		return
	}
	subject, buses := "that any plan leaves", "bus "
	if least.Status != method.Optimal {
		subject = "found"
	}
	if len(byBus) > 1 {
		buses = "buses "
	}
	buses += prose.List(largestFirst(byBus), 5)
	r.note(TopicShortfall, "The smallest shortfall %s is %s MWh %s, and %s MW at worst, at %s. That plan builds %s.",
		subject, energy(totalMWh), periodOf(c).yearly, prose.Quantity(worstMW), buses, describe(least.Plan))
	r.cure(least.Plan, c, "Serve up to %s MW less load, at %s.", prose.Quantity(worstMW), buses)
}

func largestFirst(amounts map[string]float64) []string {
	return slices.SortedFunc(maps.Keys(amounts), func(a, b string) int { return cmp.Or(cmp.Compare(amounts[b], amounts[a]), cmp.Compare(a, b)) })
}
