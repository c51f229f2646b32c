package expand

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Priced is the criterion of the same outages as [Outages], after each of which load may be shed at a price.
// An outage enters the search only once it would shed.
//
// Every circuit of a candidate is an outage of its own. A listed contingency that loses one
// element takes the place of that element's single outage, and a positive MaxShedMW still limits it.
type Priced struct {
	// Outages are those of all plans. Set their weights before the search.
	Outages []Outage

	standard *Outages
	index    map[outageKey]int
}

// Outage is one event with a price.
type Outage struct {
	Name string
	// Lost is as in a [State].
	Lost []string
	// Listed is nil for a single outage.
	Listed *grid.Contingency
	// Weights are, by condition, the multiples of the value of lost load at which the shedding is paid for.
	Weights []float64
}

// Shed is what an outage of positive weight sheds in one condition.
type Shed struct {
	Outage    int // index into [Priced.Outages]
	Condition int
	// MW is beyond the normal state's shedding, and Cost is its part of the expected cost.
	MW, Cost float64
}

// outageKey tells a listed contingency from a single outage of the same name.
type outageKey struct {
	name, first string
	losses      int
}

func keyOfOutage(s State) outageKey { return outageKey{s.Name, s.Lost[0], len(s.Lost)} }

// PricedOutages is the criterion of the model's case and rules, with every weight at 0.
func (m *Model) PricedOutages() *Priced {
	p := &Priced{standard: m.Outages(), index: map[outageKey]int{}}
	c, listed := p.standard.c, map[outageKey]*grid.Contingency{}
	p.standard.eachCircuit, p.standard.listedAlone = true, map[string]bool{}
	for i, k := range c.Contingencies {
		if !k.Cascade && len(k.Elements) > 0 {
			listed[keyOfOutage(State{Name: k.ID, Lost: k.Elements})] = &c.Contingencies[i]
		}
		if !k.Cascade && losesOne(c, k.Elements) {
			for _, id := range k.Elements {
				p.standard.listedAlone[id] = true
			}
		}
	}
	for state := range p.standard.States() {
		key := keyOfOutage(state)
		if _, known := p.index[key]; !known {
			p.index[key] = len(p.Outages)
			p.Outages = append(p.Outages, Outage{state.Name, state.Lost, listed[key], make([]float64, len(c.Conditions))})
		}
	}
	p.standard.amend = p.price
	return p
}

// losesOne reports whether the elements are one, or one and the single candidate that replaces it.
func losesOne(c *grid.Case, elements []string) bool {
	return len(elements) == 1 || len(elements) == 2 && slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool {
		return grid.CircuitID(k.ID, 1) == elements[1] && slices.Contains(k.Replaces, elements[0])
	})
}

func (p *Priced) price(state State) State {
	if state.MaxShedMW == 0 {
		state.MaxShedMW = math.Inf(1)
	}
	state.ShedWeight = p.Outages[p.index[keyOfOutage(state)]].Weights[state.Condition]
	return state
}

// States lists every outage of every plan, in every condition.
func (p *Priced) States() iter.Seq[State] { return p.standard.States() }

// Scan looks for outages that shed load which the search does not pay for yet. If there is none, it tells what the others shed.
func (p *Priced) Scan(ctx context.Context, at *Point) (Finding, error) {
	finding, err := p.standard.Scan(ctx, at)
	if err != nil || !finding.Complete {
		return finding, err
	}
	for state := range p.standard.statesIn(at.Planned, at.Conditions) {
		if state.ShedWeight == 0 || !at.Holds(state) || state.IfSplit == Skip && at.isBridge(state.Lost[0]) {
			continue
		}
		shed, err := at.shed(ctx, state)
		if err != nil {
			return Finding{}, err
		}
		if shed.Outage = p.index[keyOfOutage(state)]; shed.MW > screenToleranceMW {
			finding.Shed = append(finding.Shed, shed)
		}
	}
	return finding, nil
}

func (p *Point) isBridge(branch string) bool {
	return p.Network.IsBridge(slices.IndexFunc(p.Planned.Branches, func(b grid.Branch) bool { return b.ID == branch }))
}

// shed solves a state alone. In its block a small weight could leave it short of its least shedding.
func (p *Point) shed(ctx context.Context, state State) (Shed, error) {
	resolved, err := p.run.resolve(&state, false)
	if err != nil {
		return Shed{}, err
	}
	mw, cost, err := p.run.blockOf[state.Condition].Shed(ctx, p.base, resolved, p.run.settings.Solver)
	return Shed{Condition: state.Condition, MW: mw, Cost: cost * p.run.model.probability(state.Condition)}, err
}
