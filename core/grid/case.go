package grid

import "math"

var noLimit = math.Inf(1)

// Case is the typed view of a case. It holds only what is in service, in file
// order. Treat it as read-only: it is shared between goroutines.
type Case struct {
	Name          string
	BaseMVA       float64
	Buses         []Bus
	Branches      []Branch
	Units         []Unit
	Links         []Link
	Candidates    []Candidate
	Conditions    []Condition // never empty
	Contingencies []Contingency
	Interfaces    []Interface
	// Years are in order, and none if the conditions have none.
	Years []Year
	// Replaced are the existing branches that the plan has removed, in a case made by [Case.With].
	Replaced []Branch
	// HasCosts and HasStoredDispatch tell whether any unit has cost data, and whether any has p_mw.
	HasCosts, HasStoredDispatch bool
	// Warnings tell what reading and validation met and did not stop for.
	Warnings []string
	// Data is what the case was read from. It is nil for a case put together in Go.
	Data *Data
}

// Bus is a node of the network.
type Bus struct {
	ID     string
	LoadMW float64
	// ShuntMW is shunt conductance at 1 p.u.: a load that conditions do not scale.
	ShuntMW float64
	Profile string
	// VollPerMWh overrides the rules' price of lost load at this bus.
	VollPerMWh *float64
	Region     string
	Reference  bool
}

// Branch is an AC line or transformer.
type Branch struct {
	ID       string
	From, To int // indices into Case.Buses, never equal
	// ReactancePU may be negative. It may be zero on an existing branch that has
	// no phase shift and closes no loop of such branches.
	ReactancePU float64
	Tap         float64 // positive; 1 for a line
	ShiftDeg    float64
	// RatingMW and EmergencyMW are positive, and +Inf where there is no limit.
	RatingMW, EmergencyMW float64
	Monitored, Secured    bool
	// Built marks a circuit of a candidate, in a case made by [Case.With].
	Built bool
	// ResistancePU gives losses where they have a price, and plays no part in the flows. It is NaN if its cell is no number.
	ResistancePU float64
	// Sum is set on an interface in a case made by [Case.Gauged]. It joins no buses, and its flow is this sum of others'.
	Sum []Share
}

// Share is a multiple of the flow on a branch.
type Share struct {
	Branch int // index into Case.Branches
	Factor float64
}

// Unit is a generating unit, or a store.
type Unit struct {
	ID           string
	Bus          int
	MinMW, MaxMW float64 // MinMW is finite and may be negative; MaxMW may be +Inf
	StoredMW     float64
	Cost         Cost
	Profile      string
	// RedispatchMW overrides the rules' limit on movement after an outage.
	RedispatchMW *float64
	Secured      bool
	Built        bool
	Commitment
	CO2TPerMWh float64
	Renewable  bool
	// Store is set for storage, whose output is negative while it charges, and which has no cost.
	Store *Store
}

// Store is what limits storage besides its power.
type Store struct {
	EnergyMWh float64
	// Efficiency is that of the round trip, and is taken on charging.
	Efficiency float64
}

// Link is a controllable, lossless, two-way connection.
type Link struct {
	ID           string
	From, To     int
	RatingMW     float64 // +Inf where there is no limit
	StoredMW     float64
	RedispatchMW *float64
	Secured      bool
	Built        bool
}

// Interface limits a weighted sum of flows, in either direction.
type Interface struct {
	ID                    string
	Members               []Member
	RatingMW, EmergencyMW float64
}

// Member is a multiple of the flow on a branch, a link or a candidate's circuit, from its From bus to its To bus.
// All circuits of a candidate have the same factor.
type Member struct {
	ID     string
	Factor float64
}

// Candidate is something that a plan may build, up to MaxCount times. Exactly one of Branch, Unit and Link is set.
type Candidate struct {
	ID       string
	Branch   *Branch
	Unit     *Unit
	Link     *Link
	MaxCount int
	// AnnualCost is per circuit. Where LifeYears is positive, CapitalCost applies
	// instead; [Rules.AnnualCost] gives the right one.
	AnnualCost, CapitalCost, LifeYears float64

	// MinCount circuits stand from the first year in which they can.
	MinCount int
	// EarliestYear is no earlier than that of anything it needs. 0 is no limit.
	EarliestYear int
	// The candidates of a Project are built together. Of each of the Groups at most one candidate, or project, is.
	Project string
	Groups  []string
	// Requires are ids of candidates, and Replaces those of the existing elements that building it removes.
	Requires, Replaces []string
}

// Condition is one operating point of the year.
type Condition struct {
	ID          string
	Hours       float64
	Scenario    string
	Probability float64 // of its scenario
	Period      string  // groups consecutive hours within a scenario
	LoadScale   float64
	Profiles    map[string]float64 // holds every profile that a bus or a unit names
	Year        int                // 0 in a case without years
	// Changes is nil where nothing differs. The condition's methods apply it.
	Changes *Changes
}

// Contingency is a set of elements that are lost together.
type Contingency struct {
	ID string
	// Elements are ids of branches, links and units in service, and of
	// candidates' circuits in the form of [CircuitID]. They include the first circuit of whatever replaces one.
	Elements []string
	// Cascade marks an event that starts a cascade, and that no plan has to secure.
	Cascade bool
	// MaxShedMW is the further load that may be shed after it.
	MaxShedMW float64
	Weight    *float64
}

// Buses are the indices of the buses at which a candidate stands.
func (k Candidate) Buses() []int {
	switch {
	case k.Branch != nil:
		return []int{k.Branch.From, k.Branch.To}
	case k.Link != nil:
		return []int{k.Link.From, k.Link.To}
	}
	return []int{k.Unit.Bus}
}
