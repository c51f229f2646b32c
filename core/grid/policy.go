package grid

import (
	"fmt"
	"math"
	"slices"
)

// RunningCost is a unit's cost with the price of what it emits.
func (r Rules) RunningCost(u Unit) Cost {
	cost := u.Cost
	if r.CarbonPrice == nil || u.CO2TPerMWh == 0 {
		return cost
	}
	perMWh := *r.CarbonPrice * u.CO2TPerMWh
	cost.PerMWh += perMWh
	cost.Points = mapped(cost.Points, func(p CostPoint) CostPoint { return CostPoint{p.MW, p.PerH + perMWh*p.MW} })
	return cost
}

// PolicyLimit holds in each scenario of each year: Σ hours × Σ PerMWh(unit) × output ≤ Most, over its conditions.
type PolicyLimit struct {
	// Option is the one that sets the limit.
	Option string
	PerMWh func(Unit) float64
	Most   float64
}

// PolicyLimits are the rules' carbon cap and renewable share, where they are set.
func (r Rules) PolicyLimits() (limits []PolicyLimit) {
	if r.CarbonCapT != nil && !math.IsInf(*r.CarbonCapT, 1) {
		limits = append(limits, PolicyLimit{"carbon_cap_t", func(u Unit) float64 { return u.CO2TPerMWh }, *r.CarbonCapT})
	}
	if share := r.MinRenewableShare; share != nil && *share > 0 {
		limits = append(limits, PolicyLimit{Option: "min_renewable_share", PerMWh: func(u Unit) float64 {
			switch {
			case u.Store != nil:
				return 0
			case u.Renewable:
				return *share - 1
			}
			return *share
		}})
	}
	return limits
}

// policyFaults refuses a policy that the case has no data for: it would be met, or missed, for that reason alone.
func (r Rules) policyFaults(c *Case) (faults Faults) {
	var carbon, share bool
	for _, y := range append([]Year{{}}, c.Years...) {
		then := r.in(y)
		carbon = carbon || isPositive(then.CarbonPrice) || then.CarbonCapT != nil && !math.IsInf(*then.CarbonCapT, 1)
		share = share || isPositive(then.MinRenewableShare)
	}
	if !carbon && !share {
		return nil
	}
	units := c.Whole().Units
	if carbon && !slices.ContainsFunc(units, func(u Unit) bool { return u.CO2TPerMWh != 0 }) {
		faults = append(faults, Fault{Problem: "a carbon price or cap is set, but no unit emits", Remedy: "add column co2_t_per_mwh to generators.csv"})
	}
	if share && !slices.ContainsFunc(units, func(u Unit) bool { return u.Renewable }) {
		faults = append(faults, Fault{Problem: "min_renewable_share is set, but no unit is renewable", Remedy: "add column renewable to generators.csv"})
	}
	return faults
}

func isPositive(value *float64) bool { return value != nil && *value > 0 }

// Periods lists the runs of conditions over which storage must end at the level at which it began:
// those with one period, scenario and year, in order. A condition with no period stands alone.
func (c *Case) Periods() [][]int {
	return c.grouped(func(k Condition) string {
		if k.Period == "" {
			return "\x00" + k.ID
		}
		return fmt.Sprintf("%d %q %q", k.Year, k.Scenario, k.Period)
	})
}

// ScenarioYears lists the conditions of each scenario in each year.
func (c *Case) ScenarioYears() [][]int {
	return c.grouped(func(k Condition) string { return fmt.Sprint(k.Year, " ", k.Scenario) })
}

func (c *Case) grouped(keyOf func(Condition) string) (groups [][]int) {
	index := map[string]int{}
	for i, condition := range c.Conditions {
		key := keyOf(condition)
		if _, seen := index[key]; !seen {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], i)
	}
	return groups
}
