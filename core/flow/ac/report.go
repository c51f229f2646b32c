package ac

import "github.com/gridwright/gridwright/core/grid"

// Request says what [Analyse] studies.
type Request struct {
	Condition int // index into the case's conditions
	// Rules choose the outages and what is monitored, by Outages, Radial and Area. Start from [grid.DefaultRules].
	// With a Dispatch of stored, running units share an island's imbalance in proportion to their maxima.
	Rules grid.Rules
	// Contingencies applies the case's secure contingencies even where Rules.Outages is none.
	Contingencies bool
	// Dispatch replaces the stored one. Running units then share the losses, whatever Rules say.
	Dispatch *grid.Dispatch
	// Redispatch holds, by contingency, the entries of the dispatch that change after it.
	Redispatch map[string]grid.Dispatch
	// NoReactiveLimits lets units hold their voltage with any reactive power.
	NoReactiveLimits bool
	// Visit, if set, is given the flow after each outage that is applied, or nil where
	// none was found. It is called from several goroutines, in no fixed order.
	Visit   func(contingency string, after *Flow)
	Threads int // 0 is all cores
}

// Report is the AC power flow of a case. Every number in it but a limit is finite.
type Report struct {
	// Intact is nil if no solution was found. No outage is applied then.
	Intact *Flow
	// Violations are those of the intact network, then those after the loss of branches, links, units
	// and the case's contingencies. One of the intact network is repeated only where an outage adds to it.
	Violations []Violation
	// Outages counts the outages that were applied.
	Outages  int
	Warnings []string
	Data     Data
}

// Data is what the case's tables gave the flow, defaults included.
type Data struct {
	// LowPU and HighPU are by bus, and MaxMvar by unit. They may be infinite.
	LowPU, HighPU, MaxMvar []float64
	// Incomplete tells that no bus has a load_mvar, or that some branch has no r_pu.
	Incomplete bool
}

// Flow is a solved state. Its slices follow the case's buses, branches and units. What is lost or has no supply reads 0.
type Flow struct {
	VoltagePU, AngleDeg []float64
	// FromMVA and ToMVA are the MW + j Mvar that enter a branch at its ends.
	FromMVA, ToMVA []complex128
	// UnitMVA is a unit's output, its share of the imbalance included.
	UnitMVA []complex128
	// LossesMW is what the branches consume. The buses' shunts count as load.
	LossesMW float64
	Islands  []Island
	// Limited counts the buses that are at a reactive limit.
	Limited int
}

// Island is a connected part of a state.
type Island struct {
	// Slack is the bus whose angle is 0.
	Slack, Buses int
	// MismatchMW is what is supplied beyond the dispatch, and UnservedMW the load of an island that nothing supplies.
	LoadMW, MismatchMW, UnservedMW float64
}

// Kind is a kind of violation.
type Kind string

// The kinds of violations.
const (
	Overload    Kind = "overload"     // a branch's apparent power at its fuller end, in MVA
	LowVoltage  Kind = "low_voltage"  // at a bus, in p.u.
	HighVoltage Kind = "high_voltage" // at a bus, in p.u.
	Reactive    Kind = "reactive"     // the Mvar needed of the last bus to hold an island's voltage
	Unserved    Kind = "unserved"     // the MW of load at a bus with no supply
	NoSolution  Kind = "no_solution"  // the iteration did not converge; the element is blank
)

// Violation is a value beyond its limit, or a state that does not converge.
type Violation struct {
	// Contingency is "" in the intact network. For a single outage it is the id of what was lost.
	Contingency, Element string
	Kind                 Kind
	Value, Limit         float64
}
