package region

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// Scale is the few figures about the whole grid that a region needs. Each follows from sums over the regions.
type Scale struct {
	// PowerMW bounds every output, and the flow of a tie or a link that has no rating.
	PowerMW float64
	// MWPerRad makes an angle comparable with a flow. It is that of three average branches in series.
	MWPerRad float64
	// PricePerMWh is a typical price.
	PricePerMWh float64
	// SpreadRad bounds the difference between the angles of any two ties or candidates.
	SpreadRad float64
}

// AgreeScale sets the scale of some regions. The function total adds up their figures and those of all others.
func AgreeScale(regions []*Region, total func([]float64) ([]float64, error)) error {
	var own survey
	for _, r := range regions {
		if err := own.add(r); err != nil {
			return err
		}
	}
	all, err := total([]float64{own.powerMW, own.radPerMW, own.branches, own.prices, own.priced})
	if err != nil {
		return err
	}
	scale := Scale{PowerMW: max(all[0], 1), MWPerRad: 300, PricePerMWh: cmp.Or(all[3]/max(all[4], 1), 1)}
	if all[1] > 0 {
		scale.MWPerRad = all[2] / (3 * all[1])
	}
	spreadRad := 0.0
	for _, r := range regions {
		r.Scale = scale
		spreadRad += r.spreadRad(r.Own)
	}
	if all, err = total([]float64{spreadRad}); err != nil {
		return err
	}
	for _, r := range regions {
		r.Scale.SpreadRad = all[0]
	}
	return nil
}

// NoOthers is the total for [AgreeScale] where all regions are at hand.
func NoOthers(figures []float64) ([]float64, error) { return figures, nil }

type survey struct {
	powerMW, radPerMW, branches, prices, priced float64
	faults                                      grid.Faults
}

func (s *survey) add(r *Region) error {
	all := r.Own.With(r.Everything())
	if _, err := flow.New(all); err != nil {
		return err
	}
	loadMW := 0.0
	for _, c := range all.Conditions {
		loadMW = max(loadMW, c.TotalLoadMW(all.Buses))
	}
	s.powerMW += loadMW
	for _, u := range all.Units {
		s.powerMW += max(0, -u.MinMW)
		perMWh, _ := u.Cost.Tangent(u.MinMW)
		s.price(r.Rules.OperatingWeight * perMWh)
	}
	for _, h := range all.Links {
		s.drive(h.RatingMW)
	}
	for _, b := range all.Branches {
		normal, emergency := limitsMW(b)
		s.branch(b.ID, radPerMW(all, b), shiftRad(b), max(normal, emergency), 1)
	}
	for _, k := range r.Own.Candidates {
		if k.Branch != nil {
			s.price(r.Rules.AnnualCost(k) / r.Hours() / k.Branch.RatingMW)
		}
	}
	for _, t := range r.Ties {
		if t.Link {
			s.drive(t.RatingMW / 2)
			continue
		}
		s.branch(t.ID, t.RadPerMW, t.ShiftRad, max(t.RatingMW, t.EmergencyMW), float64(max(t.MaxCount, 1))/2)
		s.price(t.AnnualCost / r.Hours() / t.RatingMW)
	}
	return s.faults.Err()
}

func (s *survey) price(perMWh float64) {
	if perMWh != 0 {
		s.prices, s.priced = s.prices+math.Abs(perMWh), s.priced+1
	}
}

// drive counts power that can go round a loop.
func (s *survey) drive(mw float64) {
	if !math.IsInf(mw, 1) {
		s.powerMW += mw
	}
}

func (s *survey) branch(id string, radPerMW, shiftRad, limitMW, share float64) {
	s.radPerMW, s.branches = s.radPerMW+share*math.Abs(radPerMW), s.branches+share
	switch {
	case radPerMW < 0 && math.IsInf(limitMW, 1):
		s.faults = append(s.faults, grid.Fault{
			Problem: "branch " + id + " has a negative reactance and no limit, so no region can bound its flows", Remedy: "monitor it, and give it a rating",
		})
	case radPerMW < 0:
		s.drive(share * limitMW)
	case shiftRad != 0:
		s.drive(2 * share * math.Abs(shiftRad) / radPerMW)
	}
}

// tieLimitMW is the most that one circuit carries. It is held through outages, so both ratings apply.
func (r *Region) tieLimitMW(t Tie) float64 {
	if r.Rules.Outages == grid.OutagesNone {
		return min(t.RatingMW, r.Scale.PowerMW)
	}
	return min(t.RatingMW, t.EmergencyMW, r.Scale.PowerMW)
}

// ceilingMW bounds the flow of an own branch that has no rating: it is all that can be injected.
func (r *Region) ceilingMW() float64 {
	mw := r.Scale.PowerMW
	for _, t := range r.Ties {
		mw += r.tieLimitMW(t) * float64(max(t.MaxCount, 1))
	}
	for _, h := range r.Own.Links {
		mw += min(h.RatingMW, r.Scale.PowerMW)
	}
	return mw
}

// spanRad bounds the angle across a branch in any state.
func (r *Region) spanRad(b grid.Branch, ceilingMW float64) float64 {
	return min(max(limitsMW(b)), ceilingMW)*math.Abs(radPerMW(r.Own, b)) + math.Abs(shiftRad(b))
}

// distancesRad bounds the angle between one bus and each other, over a network's branches. It is +Inf with no path.
func (r *Region) distancesRad(c *grid.Case, from int) []float64 {
	distance, ceilingMW := slices.Repeat([]float64{math.Inf(1)}, len(c.Buses)), r.ceilingMW()
	distance[from] = 0
	for changed := true; changed; {
		changed = false
		for _, b := range c.Branches {
			near, far := b.From, b.To
			if distance[near] > distance[far] {
				near, far = far, near
			}
			if through := distance[near] + r.spanRad(b, ceilingMW); through < distance[far] {
				distance[far], changed = through, true
			}
		}
	}
	return distance
}

// spreadRad bounds what a network adds to the angle along any path between ties and candidates.
// Such a path need cross each island only once, with half a tie or candidate on the way in and half on the way out.
func (r *Region) spreadRad(c *grid.Case) (spread float64) {
	leaving, ceilingMW := map[int]float64{}, r.ceilingMW()
	for _, k := range r.Own.Candidates {
		if b := k.Branch; b != nil {
			span := r.spanRad(*b, ceilingMW)
			leaving[b.From], leaving[b.To] = max(leaving[b.From], span), max(leaving[b.To], span)
		}
	}
	for _, t := range r.Ties {
		leaving[t.bus] = max(leaving[t.bus], r.tieLimitMW(t)*math.Abs(t.RadPerMW)+math.Abs(t.ShiftRad))
	}
	// By the first of each island's ends.
	across, out := make([]float64, len(c.Buses)), make([]float64, len(c.Buses))
	for end, span := range leaving {
		first, furthest := end, 0.0
		for bus, distance := range r.distancesRad(c, end) {
			if _, isEnd := leaving[bus]; isEnd && !math.IsInf(distance, 1) {
				first, furthest = min(first, bus), max(furthest, distance)
			}
		}
		across[first], out[first] = max(across[first], furthest), max(out[first], span)
	}
	for i := range across {
		spread += across[i] + out[i]
	}
	return spread
}

// MostPerHour is more than the region can spend in a condition, whatever is built.
func (r *Region) MostPerHour(condition int) (most float64) {
	all := r.Own.With(r.Everything())
	c := all.Conditions[condition]
	for _, u := range all.Units {
		low, high := r.rangeMW(c, u)
		most += r.Rules.OperatingWeight * (max(0, u.Cost.PerHour(low), u.Cost.PerHour(high)) + r.curtailmentPrice(u)*(high-low))
	}
	for _, b := range all.Buses {
		perMWh, _ := r.Rules.ShedPrice(b)
		most += perMWh * max(0, c.LoadMW(b))
	}
	return most
}

func (r *Region) rangeMW(c grid.Condition, u grid.Unit) (low, high float64) {
	if low, high = c.RangeMW(u); math.IsInf(high, 1) {
		high = max(low, r.Scale.PowerMW)
	}
	return low, high
}

func (r *Region) curtailmentPrice(u grid.Unit) float64 {
	if u.Profile == "" || math.IsInf(u.MaxMW, 1) {
		return 0
	}
	return r.Rules.CurtailmentCost
}
