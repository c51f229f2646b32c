package expand

import "context"

// Overload is a branch over its emergency limit after an outage, before anything has moved.
type Overload struct {
	// State is the outage, in its condition.
	State
	FlowMW, RatingMW, EmergencyMW float64
}

// Overloads lists, by outage factors, what a point's dispatch overloads after each single outage of a
// branch that splits nothing. Those of one state are together.
func (o *Outages) Overloads(ctx context.Context, at *Point) ([]Overload, error) {
	s := o.newScan(at)
	var overloads []Overload
	for _, condition := range at.Conditions {
		found, err := at.Network.Screen(ctx, o.failingBranches(at.Planned), s.flowsMW[condition:condition+1], s.limitsMW(condition), at.Threads)
		if err != nil {
			return nil, err
		}
		for _, over := range found {
			b := o.c.Conditions[condition].Branch(at.Planned.Branches[over.Branch])
			overloads = append(overloads, Overload{o.branchState(&at.Planned.Branches[over.Outage], condition), over.FlowMW, b.RatingMW, b.EmergencyMW})
		}
	}
	return overloads, nil
}
