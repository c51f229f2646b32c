// Package region is one region's own planning model. It sees its buses, its
// branches, links, units and candidates, and its ties, and nothing else.
//
// In each condition, with the outputs p, the shed load s and the tie flows f:
//
//	min  Σ cost_g(p_g) + Σ voll_i s_i
//	(1)  Σ injections = 0                          each island of the region's own branches
//	(2)  |flow_l| ≤ rating_l                       each monitored branch
//	(3)  |f_k − b_k (θ_i − θ_j − shift_k)| ≤ M_k (1 − built_k),  |f_k| ≤ rating_k built_k     each candidate circuit
//	(4)  m_t = θ_i ∓ (f_t / b_t + shift_t) / 2     each AC tie, at its from (−) or its to (+) end
//
// m is the angle at the middle of a tie. Two regions that agree on f and m obey the voltage law across it.
// After an outage (1) to (3) hold at the emergency ratings, with outputs of their own, the same s,
// the same f but for a lost tie, and no (4). Flows and angles are shift factors times injections, and
// an outage or a limit enters a model only once a solution breaks it.
//
// The shared search of package expand does not serve here, since its blocks have no angles to agree on.
package region

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// Coupling says what two regions must agree on.
type Coupling string

// The couplings. Under Apart the ties carry nothing.
const (
	Angles Coupling = "angles"
	Flows  Coupling = "flows"
	Apart  Coupling = "apart"
)

// Tie is a branch, a link or a candidate between two regions. Its exported fields are the same on both sides.
type Tie struct {
	ID, From, To          string
	FromRegion, ToRegion  string
	Link                  bool
	RadPerMW, ShiftRad    float64
	RatingMW, EmergencyMW float64
	Secured               bool
	// MaxCount is 0 for an existing tie. AnnualCost is both halves together.
	MaxCount   int
	AnnualCost float64

	bus int
	// side is 1 at the from end and −1 at the to end.
	side float64
}

// Side is 1 if the region holds the tie's from end, and −1 if it holds the to end.
func (t Tie) Side() float64 { return t.side }

// Neighbour is the region at the other end.
func (t Tie) Neighbour() string {
	if t.side > 0 {
		return t.ToRegion
	}
	return t.FromRegion
}

// Circuits is the number in service under a plan.
func (t Tie) Circuits(plan grid.Plan) int {
	if t.MaxCount == 0 {
		return 1
	}
	return plan.Count(t.ID)
}

// Region is one planner's data.
type Region struct {
	Name string
	// Own holds what lies wholly inside the region.
	Own *grid.Case
	// Ties are sorted by id.
	Ties     []Tie
	Rules    grid.Rules
	Coupling Coupling
	// Scale must be agreed before any model is built.
	Scale Scale
}

// Cut takes a region out of a case, which may hold any more of the grid.
func Cut(c *grid.Case, name string, rules grid.Rules, coupling Coupling) *Region {
	c = c.Under(rules)
	own := &grid.Case{Name: name, BaseMVA: c.BaseMVA, Conditions: c.Conditions}
	k := cutter{whole: c, region: &Region{Name: name, Own: own, Rules: rules, Coupling: coupling}, place: map[int]int{}}
	for i, b := range c.Buses {
		if b.Region == name {
			k.place[i], own.Buses = len(own.Buses), append(own.Buses, b)
		}
	}
	for _, b := range c.Branches {
		if k.inside(&b.From, &b.To, k.branchTie(b)) {
			own.Branches = append(own.Branches, b)
		}
	}
	for _, h := range c.Links {
		if k.inside(&h.From, &h.To, Tie{ID: h.ID, Link: true, RatingMW: h.RatingMW, EmergencyMW: h.RatingMW, Secured: h.Secured}) {
			own.Links = append(own.Links, h)
		}
	}
	for _, u := range c.Units {
		if k.holds(&u.Bus) {
			own.Units = append(own.Units, u)
		}
	}
	for _, candidate := range c.Candidates {
		k.candidate(candidate)
	}
	slices.SortFunc(k.region.Ties, func(a, b Tie) int { return strings.Compare(a.ID, b.ID) })
	return k.region
}

type cutter struct {
	whole  *grid.Case
	region *Region
	// place gives the region's index of each of its buses.
	place map[int]int
}

// holds reports whether a bus is the region's, and renumbers it.
func (k cutter) holds(bus *int) (own bool) {
	*bus, own = k.place[*bus]
	return own
}

// inside reports whether both ends are the region's, and renumbers them. With one end, the element becomes a tie.
func (k cutter) inside(from, to *int, tie Tie) bool {
	a, b := k.whole.Buses[*from], k.whole.Buses[*to]
	hasFrom, hasTo := k.holds(from), k.holds(to)
	if hasFrom != hasTo && k.region.Coupling != Apart {
		tie.From, tie.To, tie.FromRegion, tie.ToRegion = a.ID, b.ID, a.Region, b.Region
		if tie.bus, tie.side = *from, 1; hasTo {
			tie.bus, tie.side = *to, -1
		}
		k.region.Ties = append(k.region.Ties, tie)
	}
	return hasFrom && hasTo
}

func (k cutter) branchTie(b grid.Branch) Tie {
	tie := Tie{ID: b.ID, RadPerMW: radPerMW(k.whole, b), ShiftRad: shiftRad(b), Secured: b.Secured}
	tie.RatingMW, tie.EmergencyMW = limitsMW(b)
	return tie
}

func (k cutter) candidate(c grid.Candidate) {
	var own bool
	switch {
	case c.MaxCount == 0:
	case c.Unit != nil:
		c.Unit = new(*c.Unit)
		own = k.holds(&c.Unit.Bus)
	default:
		c.Branch = new(*c.Branch)
		tie := k.branchTie(*c.Branch)
		tie.ID, tie.MaxCount, tie.AnnualCost = c.ID, c.MaxCount, k.region.Rules.AnnualCost(c)
		own = k.inside(&c.Branch.From, &c.Branch.To, tie)
	}
	if own {
		k.region.Own.Candidates = append(k.region.Own.Candidates, c)
	}
}

func radPerMW(c *grid.Case, b grid.Branch) float64 { return b.ReactancePU * b.Tap / c.BaseMVA }

func shiftRad(b grid.Branch) float64 { return b.ShiftDeg * math.Pi / 180 }

func limitsMW(b grid.Branch) (normal, emergency float64) {
	if !b.Monitored {
		return math.Inf(1), math.Inf(1)
	}
	return b.RatingMW, b.EmergencyMW
}

// Option is something that the region can build, at its share of the cost.
type Option struct {
	ID         string
	MaxCount   int
	AnnualCost float64
	Tie        bool
}

// Options lists the region's own candidates, then its candidate ties, of which it pays half.
func (r *Region) Options() (options []Option) {
	for _, k := range r.Own.Candidates {
		options = append(options, Option{ID: k.ID, MaxCount: k.MaxCount, AnnualCost: r.Rules.AnnualCost(k)})
	}
	for _, t := range r.Ties {
		if t.MaxCount > 0 {
			options = append(options, Option{ID: t.ID, MaxCount: t.MaxCount, AnnualCost: t.AnnualCost / 2, Tie: true})
		}
	}
	return options
}

// Investment is what the region pays a year for a plan.
func (r *Region) Investment(plan grid.Plan) (annual float64) {
	for _, o := range r.Options() {
		annual += o.AnnualCost * float64(plan.Count(o.ID))
	}
	return annual
}

// Part is what the region sees of a plan.
func (r *Region) Part(plan grid.Plan) grid.Plan {
	return r.planOf(func(o Option) int { return plan.Count(o.ID) })
}

// Everything is the plan that builds all that the region can.
func (r *Region) Everything() grid.Plan { return r.planOf(func(o Option) int { return o.MaxCount }) }

func (r *Region) planOf(count func(Option) int) grid.Plan {
	var builds []grid.Build
	for _, o := range r.Options() {
		builds = append(builds, grid.Build{ID: o.ID, Count: count(o)})
	}
	return grid.NewPlan(builds...)
}

// Hours is the expected length of the year.
func (r *Region) Hours() float64 {
	hours := 0.0
	for _, c := range r.Own.Conditions {
		hours += c.WeightHours()
	}
	return cmp.Or(hours, 1)
}

// Quantities is the length of a vector of tie quantities, or of their prices, in one condition.
func (r *Region) Quantities() int { return 2 * len(r.Ties) }

// FlowOf is the place of a tie's flow, over all its circuits, among the quantities.
func FlowOf(tie int) int { return 2 * tie }

// AngleOf is the place of a tie's middle angle, times [Scale.MWPerRad], among the quantities.
func AngleOf(tie int) int { return 2*tie + 1 }

// Binds reports whether a tie's angle must be agreed under a plan.
func (r *Region) Binds(tie int, plan grid.Plan) bool {
	return r.hasAngle(r.Ties[tie]) && r.Ties[tie].Circuits(plan) > 0
}

func (r *Region) hasAngle(t Tie) bool { return r.Coupling == Angles && !t.Link }
