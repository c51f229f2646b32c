package grid

// Dispatch is how a planned network runs in one condition's normal state. What it leaves out is 0.
type Dispatch struct {
	Condition string
	// OutputMW holds, by id, each unit's output and each link's flow from its From bus to its To bus.
	OutputMW map[string]float64
	// ShedMW holds the load that is not served, by bus id.
	ShedMW map[string]float64
	// OverloadMW holds, by the planned network's branch ids, how far each branch may pass its limits under
	// [Rules.OverloadCost]. It is the same in every condition of a year, and for all circuits of one candidate.
	OverloadMW map[string]float64
}

// Costs are the parts of a plan's expected cost per year or, in a case with years, of its present value.
type Costs struct {
	Investment float64 `json:"investment"`
	// Operation is the cost of running, curtailment, emissions and losses, after the rules' operating weight.
	Operation float64 `json:"operation"`
	Shedding  float64 `json:"shedding"`
	// Overload is the price of each branch's worst overload, under [Rules.OverloadCost].
	Overload float64 `json:"overload"`
}

// Total is the sum of the parts.
func (c Costs) Total() float64 { return c.Investment + c.Operation + c.Shedding + c.Overload }
