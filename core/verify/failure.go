package verify

import (
	"math"
	"slices"
)

// failure is a state that a point does not survive: the part of V_k that one tangent describes.
type failure struct {
	state *state
	// branch is the one overloaded branch of a rigid state, or none for the state as a whole.
	branch   int
	sign     float64 // of that branch's flow
	excessMW float64
	// weight is V_k per MW of excess: 1, unless there is an imbalance.
	weight   float64
	breaches []breach // of the state as a whole
	// slopes are those of V_k, by column of the dispatch LP. A branch's are left until they are needed.
	slopes []float64
	cut    bool
}

// breach is a violation in one state.
type breach struct {
	state    *state
	element  string
	kind     breachKind
	excessMW float64
}

type breachKind int

const (
	overLimit breachKind = iota
	unservedLoad
	trappedInjection
	stuckAsset
)

func overloaded(s *state, o overload) *failure {
	return &failure{state: s, branch: o.branch, sign: math.Copysign(1, o.flowMW), excessMW: o.excessMW(s), weight: 1}
}

// unbalanced is the failure of one island, given by its members, in a rigid state.
func (p *point) unbalanced(s *state, members []float64, surplusMW float64) *failure {
	return &failure{
		state: s, branch: none, excessMW: math.Abs(surplusMW), weight: 1,
		slopes: p.rigidSlopes(s, math.Copysign(1, surplusMW), members),
	}
}

func (p *point) unrelieved(s *state, r *relieved) *failure {
	f := &failure{state: s, branch: none, breaches: r.breaches}
	for _, b := range r.breaches {
		f.excessMW += b.excessMW
	}
	if r.prices != nil && f.excessMW > 0 {
		f.weight, f.slopes = max(1, r.objective/f.excessMW), p.slopes(s, r)
	}
	return f
}

func (f *failure) worstMW() (worstMW float64) {
	if len(f.breaches) == 0 {
		return f.excessMW
	}
	for _, b := range f.breaches {
		worstMW = max(worstMW, b.excessMW)
	}
	return worstMW
}

// hopeless reports whether no normal dispatch would do better.
func (f *failure) hopeless() bool {
	return !slices.ContainsFunc(f.slopes, func(slope float64) bool { return math.Abs(slope) > leastFactor })
}

// tangent gives the slopes of a failure at the point where it was found.
func (p *point) tangent(f *failure) ([]float64, error) {
	if f.branch == none {
		return f.slopes, nil
	}
	t, err := f.state.topology()
	if err != nil {
		return nil, err
	}
	return p.rigidSlopes(f.state, f.sign, t.shiftFactors(f.branch)), nil
}

// rigidSlopes are those of sign × Σ perBus × injection, in a state where nothing moves.
func (p *point) rigidSlopes(s *state, sign float64, perBus []float64) []float64 {
	slopes := make([]float64, 0, len(p.outputMW)+len(p.c.sheddable))
	for _, a := range p.c.sys.assets {
		slopes = append(slopes, sign*a.across(perBus))
	}
	for _, g := range s.assets {
		slopes[g] = 0
	}
	for _, i := range p.c.sheddable {
		slopes = append(slopes, sign*perBus[i])
	}
	return slopes
}

// slopes follow from the prices π = ∂V/∂p. After the outage an asset stands at the
// end of its reach that π favours, and x matters only if it is x that sets that end.
// Load that is shed beforehand is worth π, or else what shedding it afterwards would cost.
func (p *point) slopes(s *state, r *relieved) []float64 {
	slopes := make([]float64, 0, len(p.outputMW)+len(p.c.sheddable))
	for g, a := range p.c.sys.assets {
		price := min(max(a.across(r.prices), -r.forcePrice), r.forcePrice)
		if !p.sets(s, g, price < 0) {
			price = 0
		}
		slopes = append(slopes, price)
	}
	for _, i := range p.c.sheddable {
		slopes = append(slopes, max(r.prices[i], -r.shedPrice))
	}
	return slopes
}

// sets reports whether an asset's normal output, rather than its range, sets the upper or the lower end of its reach.
func (p *point) sets(s *state, g int, upper bool) bool {
	const tieMW = 1e-9 // at a tie either slope is a tangent, and the one with x cuts off more
	whole, moveMW := p.c.ranges[g], p.c.sys.assets[g].moveMW
	switch {
	case s.loses(g) || moveMW == inf:
		return false
	case upper:
		return p.outputMW[g]+moveMW <= whole.highMW+tieMW
	}
	return !p.c.mayFall(s, g) && p.outputMW[g]-moveMW >= whole.lowMW-tieMW
}
