package grid

import "math"

// Commitment is how a unit may be turned on and off and moved from hour to hour. The zero value is free to do anything.
type Commitment struct {
	// RampMWPerH is nil where there is no limit.
	RampMWPerH                *float64
	MinUpH, MinDownH          float64
	StartupCost, ShutdownCost float64
	// InitialH is for how long the unit has been on before the first hour or, if negative, off. 0 leaves that open.
	InitialH float64
	// InitialMW is its output in the hour before the first, if that is known.
	InitialMW *float64
}

// SwitchMW is the most that a unit with a ramp may give or take in the first and the last hour that it runs.
// It is never too little to reach the unit's range in that condition.
func (c Condition) SwitchMW(u Unit) float64 {
	if u.RampMWPerH == nil {
		return math.Inf(1)
	}
	minMW, maxMW := c.RangeMW(u)
	return max(*u.RampMWPerH, minMW, -maxMW)
}

func (r record) commitment() Commitment {
	c := Commitment{
		MinUpH: r.limit("min_up_h", 0), MinDownH: r.limit("min_down_h", 0),
		StartupCost: r.number("startup_cost", 0), ShutdownCost: r.number("shutdown_cost", 0),
		InitialH: r.unbounded("initial_h", 0), InitialMW: r.optional("initial_mw", record.number),
	}
	if ramp := r.limit("ramp_mw_per_h", math.Inf(1)); !math.IsInf(ramp, 1) {
		c.RampMWPerH = &ramp
	}
	switch {
	case c.InitialMW == nil && c.InitialH < 0:
		c.InitialMW = new(0.0)
	case c.InitialMW == nil:
	case c.InitialH < 0 && *c.InitialMW != 0:
		r.fault("initial_mw", "is the output of a unit that initial_h says is off", "clear it, or make initial_h positive")
	case c.InitialH == 0 && *c.InitialMW == 0:
		c.InitialH = math.Inf(-1)
	case c.InitialH == 0:
		c.InitialH = math.Inf(1)
	}
	return c
}
