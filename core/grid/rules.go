package grid

import (
	"math"
	"slices"
)

// Values of the rules that are words.
const (
	OutagesNone       = "none"
	OutagesBranches   = "branches"
	OutagesGenerators = "generators"
	OutagesAll        = "all"

	RadialSkip    = "skip"
	RadialInclude = "include"

	DispatchEconomic = "economic"
	DispatchStored   = "stored"
)

// Rules are the options that say what a plan must withstand and how it is
// priced. A method embeds them in its own options. Start from [DefaultRules]:
// the zero value is not the default.
type Rules struct {
	Outages         string   `option:"outages" default:"branches" choices:"none,branches,generators,all" doc:"Single outages that a plan must survive, built candidates included. The case's secure contingencies apply as well."`
	RedispatchMW    *float64 `option:"redispatch_mw" min:"0" doc:"How far a unit or link with no value of its own may move after an outage: 0 is preventive security, inf fully corrective. Default: inf, or 0 under a stored dispatch."`
	Radial          string   `option:"radial" default:"skip" choices:"skip,include" doc:"Whether the outage of an existing branch applies when it would split the planned network. Under skip, a listed contingency applies to the main part alone."`
	Dispatch        string   `option:"dispatch" choices:"economic,stored" doc:"economic: chosen at least cost. stored: units and links hold p_mw, and the units of an island share its imbalance by pmax_mw. Default: stored if the case has p_mw and no cost data, else economic."`
	Area            []string `option:"area" doc:"Regions under study: only elements with an end in them are monitored and secured. Default: all."`
	VollPerMWh      *float64 `option:"voll" min:"0" doc:"Price per MWh at which load may be shed in the normal state. Absent: only at buses with a voll of their own."`
	OverloadCost    *float64 `option:"overload_cost" min:"0" doc:"Price per year for each MW of a branch's worst overload. A plan may then leave overloads, and is not secure if it does. Absent: limits are hard."`
	CurtailmentCost float64  `option:"curtailment_cost" default:"0" min:"0" doc:"Price per MWh that a unit with a profile leaves unused."`
	OperatingWeight float64  `option:"operating_weight" default:"1" min:"0" doc:"Multiplies running and curtailment cost, never shedding; 0 plans for least investment."`
	Budget          *float64 `option:"budget" min:"0" doc:"Ceiling on the annual cost of what is built, in each year."`
	DiscountRate    float64  `option:"discount_rate" default:"0.07" min:"0" doc:"Rate that turns capital_cost and life_years into an annual cost, and later years' costs into present values."`
	FinalYears      int      `option:"final_years" default:"1" min:"1" max:"1000" doc:"Years that the last of a case's years stands for."`

	CarbonPrice       *float64 `option:"carbon_price" min:"0" doc:"Price per tonne that units emit, by their co2_t_per_mwh. It counts as running cost."`
	CarbonCapT        *float64 `option:"carbon_cap_t" min:"0" doc:"Tonnes that all units may emit in a year, in each scenario."`
	MinRenewableShare *float64 `option:"min_renewable_share" min:"0" max:"1" doc:"Least share of a year's generation that comes from units marked renewable, in each scenario."`
	LossCost          *float64 `option:"loss_cost" min:"0" doc:"Price per MWh that branches lose, estimated from r_pu and the DC flows. It counts as running cost."`
}

// DefaultRules is corrective N-1 security of branches, with no load shed.
func DefaultRules() Rules {
	return Rules{Outages: OutagesBranches, Radial: RadialSkip, OperatingWeight: 1, DiscountRate: 0.07, FinalYears: 1}
}

// BranchesFail reports whether single outages of branches and links apply.
func (r Rules) BranchesFail() bool { return r.Outages == OutagesBranches || r.Outages == OutagesAll }

// UnitsFail reports whether single outages of units apply.
func (r Rules) UnitsFail() bool { return r.Outages == OutagesGenerators || r.Outages == OutagesAll }

// MoveMW is how far an element may move after an outage, given its own limit, if it has one.
func (r Rules) MoveMW(ownMW *float64) float64 {
	switch {
	case ownMW != nil:
		return *ownMW
	case r.RedispatchMW != nil:
		return *r.RedispatchMW
	case r.Dispatch == DispatchStored:
		return 0
	}
	return math.Inf(1)
}

// ShedPrice is the price per MWh of load shed at a bus in the normal state, and whether any may be.
func (r Rules) ShedPrice(b Bus) (perMWh float64, allowed bool) {
	switch {
	case b.VollPerMWh != nil:
		return *b.VollPerMWh, true
	case r.VollPerMWh != nil:
		return *r.VollPerMWh, true
	}
	return 0, false
}

// AnnualCost is what one circuit of a candidate costs per year.
func (r Rules) AnnualCost(k Candidate) float64 {
	switch {
	case k.LifeYears <= 0:
		return k.AnnualCost
	case r.DiscountRate == 0:
		return k.CapitalCost / k.LifeYears
	}
	return k.CapitalCost * r.DiscountRate / -math.Expm1(-k.LifeYears*math.Log1p(r.DiscountRate))
}

// Investment is what a plan costs per year or, in a case with years, the present value of that.
func (r Rules) Investment(c *Case, plan Plan) float64 {
	total := 0.0
	if len(c.Years) > 0 {
		for _, s := range c.Stages(r) {
			total += s.Weight * r.Investment(s.Case, s.Plan(plan))
		}
		return total
	}
	for _, k := range c.Candidates {
		total += r.AnnualCost(k) * float64(plan.Count(k.ID))
	}
	return total
}

// WithinBudget reports whether an annual investment is allowed, rounding aside.
func (r Rules) WithinBudget(investment float64) bool {
	return r.Budget == nil || investment <= *r.Budget*(1+1e-12)
}

// Affords reports whether a plan is within the budget in every year.
func (r Rules) Affords(c *Case, plan Plan) bool {
	return !slices.ContainsFunc(c.Stages(r), func(s Stage) bool { return !s.Rules.WithinBudget(r.Investment(s.Case, s.Plan(plan))) })
}

// LossPrice is what a MWh of losses adds to the objective.
func (r Rules) LossPrice() float64 {
	if r.LossCost == nil {
		return 0
	}
	return r.OperatingWeight * *r.LossCost
}
