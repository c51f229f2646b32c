package grid

// WeightHours is the expected hours a year for which the condition holds.
func (c Condition) WeightHours() float64 { return c.Probability * c.Hours }

// LoadMW is a bus's load in the condition, its shunt included.
func (c Condition) LoadMW(b Bus) float64 {
	if c.Changes != nil {
		if loadMW, changed := c.Changes.LoadMW[b.ID]; changed {
			b.LoadMW = loadMW
		}
	}
	return b.LoadMW*c.LoadScale*c.profile(b.Profile) + b.ShuntMW
}

// TotalLoadMW is the sum of the buses' loads in the condition, leaving out those that are negative.
func (c Condition) TotalLoadMW(buses []Bus) float64 {
	totalMW := 0.0
	for _, b := range buses {
		totalMW += max(c.LoadMW(b), 0)
	}
	return totalMW
}

// RangeMW is a unit's least and greatest output in the condition.
func (c Condition) RangeMW(u Unit) (minMW, maxMW float64) {
	if c.Changes != nil {
		u = c.Unit(u)
	}
	// An unlimited unit with a profile of 0 is off, not NaN.
	if share := c.profile(u.Profile); share != 0 {
		maxMW = u.MaxMW * share
	}
	return min(u.MinMW, maxMW), maxMW
}

// StoredMW is what a unit holds under a stored dispatch: its p_mw, but no more than its profile allows.
func (c Condition) StoredMW(u Unit) float64 {
	if u = c.Unit(u); u.Profile == "" {
		return u.StoredMW
	}
	_, maxMW := c.RangeMW(u)
	return min(u.StoredMW, maxMW)
}

func (c Condition) profile(name string) float64 {
	if name == "" {
		return 1
	}
	return c.Profiles[name]
}
