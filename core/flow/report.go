package flow

import "github.com/gridwright/gridwright/core/grid"

// Request says what [Analyse] studies.
type Request struct {
	Condition int // index into the case's conditions
	// Rules choose the outages by Outages and Radial, what is studied by Area, and who takes up a mismatch by Dispatch.
	Rules   grid.Rules
	Threads int // 0 is all cores
}

// Report is the power flow of a case at its stored dispatch. Every number in it is finite.
type Report struct {
	// AngleDeg, by bus, and FlowMW, by branch, are those of the intact network.
	AngleDeg, FlowMW []float64
	// InterfaceMW holds, by id, the flow on each interface that has a member in the network.
	InterfaceMW map[string]float64
	Islands     []Island
	// Violations are those of the intact network, then those after the loss of
	// branches, links, units and the case's contingencies, each in the case's order.
	Violations []Violation
	Splits     []Split
	// Outages counts the outages that were applied.
	Outages  int
	Warnings []string
}

// Island is a connected part of the intact network.
type Island struct {
	// Reference is the bus whose angle is 0 and which takes up the mismatch, unless the units share it.
	Reference int
	Buses     int
	LoadMW    float64
	// MismatchMW is what is supplied beyond the stored dispatch.
	MismatchMW float64
	// UnservedMW is the load of an island that nothing supplies or, where the units share the mismatch, what they cannot give.
	UnservedMW float64
}

// Violation is a branch over its limit, or a bus whose load has no supply.
// For a bus, FlowMW and ExcessMW are its load, and LimitMW is 0.
//
// Where the units share the mismatch, a bus stands for its island, in which it has the
// greatest load. FlowMW is then what the island is short of, and negative for a surplus.
type Violation struct {
	// Contingency is "" in the intact network. For a single outage it is the id of what was lost.
	Contingency, Element      string
	FlowMW, LimitMW, ExcessMW float64
}

// Split is what an outage cuts off from the main part of an island, the one with the most buses.
// For a listed contingency under radial = skip it is what [Outage.CutOff] marks, if that is anything.
type Split struct {
	Contingency string
	Buses       []string
	// LoadMW and GenerationMW are the load and the units' stored output at those buses.
	LoadMW, GenerationMW float64
	// Skipped marks an outage that was not applied, by radial = skip.
	Skipped bool
}
