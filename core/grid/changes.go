package grid

// Changes are what differs in some conditions, by id. A candidate's id stands for all its circuits.
type Changes struct {
	// LoadMW replaces a bus's own, before the condition's scale and profile.
	LoadMW map[string]float64
	// Limits are those of branches and interfaces.
	Limits map[string]Limits
	// Of Units only the range, the stored output, the cost and the emission rate count, and of
	// Links the rating and the stored flow. One that is out of service has them all at 0.
	Units map[string]Unit
	Links map[string]Link
}

// Limits are a rating and an emergency rating.
type Limits struct{ RatingMW, EmergencyMW float64 }

func ownerID(id string, built bool) string {
	if candidate, _, isCircuit := splitCircuitID(id); built && isCircuit {
		return candidate
	}
	return id
}

// Branch is a branch as it is in the condition.
func (c Condition) Branch(b Branch) Branch {
	if c.Changes != nil {
		if limits, changed := c.Changes.Limits[ownerID(b.ID, b.Built)]; changed {
			b.RatingMW, b.EmergencyMW = limits.RatingMW, limits.EmergencyMW
		}
	}
	return b
}

// Interface is an interface as it is in the condition.
func (c Condition) Interface(i Interface) Interface {
	b := c.Branch(Branch{ID: i.ID, RatingMW: i.RatingMW, EmergencyMW: i.EmergencyMW})
	i.RatingMW, i.EmergencyMW = b.RatingMW, b.EmergencyMW
	return i
}

// Unit is a unit as it is in the condition, before its profile.
func (c Condition) Unit(u Unit) Unit {
	if c.Changes != nil {
		if now, changed := c.Changes.Units[ownerID(u.ID, u.Built)]; changed {
			u.MinMW, u.MaxMW, u.StoredMW, u.Cost, u.CO2TPerMWh = now.MinMW, now.MaxMW, now.StoredMW, now.Cost, now.CO2TPerMWh
		}
	}
	return u
}

// Link is a link as it is in the condition.
func (c Condition) Link(h Link) Link {
	if c.Changes != nil {
		if now, changed := c.Changes.Links[ownerID(h.ID, h.Built)]; changed {
			h.RatingMW, h.StoredMW = now.RatingMW, now.StoredMW
		}
	}
	return h
}

// During is a planned network with the ratings, unit limits and costs of one condition. With no changes it is c itself.
func (c *Case) During(condition Condition) *Case {
	changes := condition.Changes
	if changes == nil {
		return c
	}
	during := *c
	if len(changes.Limits) > 0 {
		during.Branches, during.Interfaces = mapped(c.Branches, condition.Branch), mapped(c.Interfaces, condition.Interface)
	}
	if len(changes.Units) > 0 {
		during.Units = mapped(c.Units, condition.Unit)
	}
	if len(changes.Links) > 0 {
		during.Links = mapped(c.Links, condition.Link)
	}
	return &during
}
