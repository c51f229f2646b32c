package grid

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
}

// Unit is a generating unit.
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
}

// Link is a controllable, lossless, two-way connection.
type Link struct {
	ID           string
	From, To     int
	RatingMW     float64 // +Inf where there is no limit
	StoredMW     float64
	RedispatchMW *float64
	Secured      bool
}

// Candidate is something that a plan may build, up to MaxCount times. Exactly one of Branch and Unit is set.
type Candidate struct {
	ID       string
	Branch   *Branch
	Unit     *Unit
	MaxCount int
	// AnnualCost is per circuit. Where LifeYears is positive, CapitalCost applies
	// instead; [Rules.AnnualCost] gives the right one.
	AnnualCost, CapitalCost, LifeYears float64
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
}

// Contingency is a set of elements that are lost together.
type Contingency struct {
	ID string
	// Elements are ids of branches, links and units in service, and of
	// candidates' circuits in the form of [CircuitID].
	Elements []string
	// Cascade marks an event that starts a cascade, and that no plan has to secure.
	Cascade bool
	// MaxShedMW is the further load that may be shed after it.
	MaxShedMW float64
	Weight    *float64
}
