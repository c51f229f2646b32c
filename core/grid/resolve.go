package grid

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// Resolve fills in the defaults that depend on the case, and checks the rules.
// It returns the rules in force and warnings. The error is a [Faults].
func (r Rules) Resolve(c *Case) (resolved Rules, warnings []string, err error) {
	if r.Dispatch == "" {
		r.Dispatch = c.DefaultDispatch()
	}
	faults := slices.Concat(r.wordFaults(), r.numberFaults(), r.areaFaults(c), r.sharingFaults(c), r.policyFaults(c), r.resistanceFaults(c))
	if len(faults) > 0 {
		return r, nil, faults
	}
	r.RedispatchMW = new(r.MoveMW(nil))
	if idle := r.idleUnits(c.Under(r)); len(idle) > 0 {
		which := "unit " + idle[0]
		if len(idle) > 1 {
			which = fmt.Sprintf("unit %s and %d more", idle[0], len(idle)-1)
		}
		warnings = append(warnings, which+" may fail and so cannot run: with redispatch_mw = 0 nothing replaces a lost unit; "+
			"raise redispatch_mw, or leave units out of the outages")
	}
	return r, append(warnings, r.overriddenByYears(c)...), nil
}

// DefaultDispatch is the dispatch that applies where the rules name none.
func (c *Case) DefaultDispatch() string {
	if c.HasStoredDispatch && !c.HasCosts {
		return DispatchStored
	}
	return DispatchEconomic
}

func (r Rules) wordFaults() (faults Faults) {
	check := func(option, word string, choices ...string) {
		if !slices.Contains(choices, word) {
			faults = append(faults, Fault{Problem: fmt.Sprintf("option %s is %q", option, word), Remedy: "choose from " + strings.Join(choices, ", ")})
		}
	}
	check("outages", r.Outages, OutagesNone, OutagesBranches, OutagesGenerators, OutagesAll)
	check("radial", r.Radial, RadialSkip, RadialInclude)
	check("dispatch", r.Dispatch, DispatchEconomic, DispatchStored)
	return faults
}

func (r Rules) numberFaults() (faults Faults) {
	check := func(option string, value *float64, most float64, remedy string) {
		if value != nil && !(*value >= 0 && *value <= most) {
			faults = append(faults, Fault{Problem: fmt.Sprintf("option %s is %g", option, *value), Remedy: remedy})
		}
	}
	const finite, limit = "give a finite number, 0 or more", "give 0 or more, or inf"
	check("redispatch_mw", r.RedispatchMW, math.Inf(1), limit)
	check("voll", r.VollPerMWh, schema.Huge, finite)
	check("overload_cost", r.OverloadCost, schema.Huge, finite)
	check("curtailment_cost", &r.CurtailmentCost, schema.Huge, finite)
	check("operating_weight", &r.OperatingWeight, schema.Huge, finite)
	check("budget", r.Budget, math.Inf(1), limit)
	check("discount_rate", &r.DiscountRate, schema.Huge, finite)
	check("carbon_price", r.CarbonPrice, schema.Huge, finite)
	check("carbon_cap_t", r.CarbonCapT, math.Inf(1), limit)
	check("min_renewable_share", r.MinRenewableShare, 1, "give a share from 0 to 1")
	check("loss_cost", r.LossCost, schema.Huge, finite)
	return faults
}

// sharingFaults refuses the units whose share of a stored dispatch's imbalance is undefined.
func (r Rules) sharingFaults(c *Case) (faults Faults) {
	check := func(id string, u *Unit) {
		if r.Dispatch == DispatchStored && u != nil && math.IsInf(u.MaxMW, 1) && len(faults) < mostFaults {
			faults = append(faults, Fault{
				Problem: "unit " + id + " has an infinite pmax_mw, but a stored dispatch shares imbalance in proportion to pmax_mw",
				Remedy:  "give it a finite one, or use --set dispatch=economic",
			})
		}
	}
	for i, u := range c.Units {
		check(u.ID, &c.Units[i])
	}
	for _, k := range c.Candidates {
		check(k.ID, k.Unit)
	}
	for _, condition := range c.Conditions {
		if condition.Changes != nil && r.Dispatch == DispatchStored && len(faults) == 0 {
			for _, id := range slices.Sorted(maps.Keys(condition.Changes.Units)) {
				check(id, new(condition.Changes.Units[id]))
			}
		}
	}
	return faults
}

// idleUnits lists the units, candidates included, that some outage takes while leaving no unit that may move.
func (r Rules) idleUnits(c *Case) (ids []string) {
	if r.Dispatch == DispatchStored {
		return nil // the others share what a lost unit gave
	}
	units := c.Whole().Units
	movers := map[string]bool{}
	for _, u := range units {
		if r.MoveMW(u.RedispatchMW) > 0 {
			movers[u.ID] = true
		}
	}
	if len(movers) == len(units) {
		return nil // no limit on redispatch is to blame
	}
	unreplaced := unreplacedElements(c.Contingencies, movers)
	for _, u := range units {
		aloneToMove := len(movers) == 0 || len(movers) == 1 && movers[u.ID]
		if u.MaxMW > 0 && (unreplaced[u.ID] || r.UnitsFail() && u.Secured && aloneToMove) {
			ids = append(ids, u.ID)
		}
	}
	return ids
}

// unreplacedElements are those lost in a contingency that sheds nothing and leaves none of the movers.
func unreplacedElements(contingencies []Contingency, movers map[string]bool) map[string]bool {
	unreplaced := map[string]bool{}
	for _, k := range contingencies {
		left := len(movers)
		for _, id := range k.Elements {
			if movers[id] {
				left--
			}
		}
		if left == 0 && !k.Cascade && k.MaxShedMW == 0 {
			for _, id := range k.Elements {
				unreplaced[id] = true
			}
		}
	}
	return unreplaced
}

// overriddenByYears tells of options that a result records although some year has another value.
func (r Rules) overriddenByYears(c *Case) (warnings []string) {
	check := func(option string, value func(Rules) *float64) {
		var years []string
		for _, y := range c.Years {
			if own := value(r); own != nil && *value(r.in(y)) != *own {
				years = append(years, strconv.Itoa(y.Year))
			}
		}
		if years != nil {
			warnings = append(warnings, "option "+option+" does not hold in "+strings.Join(years, ", ")+", where table years gives another value")
		}
	}
	check("budget", func(r Rules) *float64 { return r.Budget })
	check("carbon_price", func(r Rules) *float64 { return r.CarbonPrice })
	check("carbon_cap_t", func(r Rules) *float64 { return r.CarbonCapT })
	check("min_renewable_share", func(r Rules) *float64 { return r.MinRenewableShare })
	return warnings
}
