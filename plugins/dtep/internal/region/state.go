package region

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// state is a block's network, intact or after one outage.
type state struct {
	*block
	outage
	base *flow.Network
	// sources are the injections of units, links, ties and shed load. carried are those that stand for open circuits.
	sources, carried []injection
	// loadAngleRad and loadFlowMW are what the loads and the phase shifts alone give.
	loadAngleRad, loadFlowMW []float64
	// levels holds each island's angle, times [Scale.MWPerRad].
	levels map[int]sum
	// void is 1 where the plan makes the outage not apply. The state then need only be as good as the normal one.
	void sum
	// limited marks the branches whose limit is a row.
	limited map[int]bool
}

func (b *block) addState(index int) error {
	o := b.outages[index]
	base, err := b.base(o.branch)
	if err != nil {
		return err
	}
	s := &state{
		block: b, outage: o, base: base, void: not(b.built(o.element)), levels: map[int]sum{}, limited: map[int]bool{},
		loadAngleRad: make([]float64, len(b.all.Buses)), loadFlowMW: make([]float64, len(b.all.Branches)),
	}
	b.states[index] = s
	base.Solve(b.loadsMW(), s.loadAngleRad, s.loadFlowMW)
	s.redispatch()
	s.skipIfRadial()
	s.openCircuits() // (3)
	s.balance()      // (1)
	return nil
}

// loadsMW are the loads as injections.
func (b *block) loadsMW() []float64 {
	mw := make([]float64, len(b.all.Buses))
	for i, bus := range b.all.Buses {
		mw[i] = -b.condition.LoadMW(bus)
	}
	return mw
}

func (s *state) redispatch() {
	moved := func(id string, before sum, low, high float64, ownMW *float64) sum {
		moveMW := s.Rules.MoveMW(ownMW)
		if s.element == "" || s.element == id || moveMW == 0 {
			return before
		}
		after := s.model.between(id, low, high, s.built(id))
		if moveMW < high-low {
			s.model.within("redispatch of "+id, after.plus(-1, before), constant(moveMW))
		}
		return after
	}
	s.sources = slices.Clone(s.held)
	for i, u := range s.all.Units {
		low, high := s.rangeMW(s.condition, u)
		s.sources = append(s.sources, injection{u.ID, u.Bus, moved(u.ID, s.outputs[i], low, high, u.RedispatchMW)})
	}
	for i, h := range s.all.Links {
		limitMW := min(h.RatingMW, s.Scale.PowerMW)
		mw := moved(h.ID, s.outputs[len(s.all.Units)+i], -limitMW, limitMW, h.RedispatchMW)
		s.sources = append(s.sources, injection{h.ID, h.From, mw.times(-1)}, injection{h.ID, h.To, mw})
	}
	s.sources = slices.DeleteFunc(s.sources, s.takes)
}

func (o outage) takes(in injection) bool { return o.element != "" && in.element == o.element }

// skipIfRadial lets a lost branch go on carrying power unless built circuits join its ends.
// Each island gets a label, which is 0 at the from end and equal across a built circuit.
func (s *state) skipIfRadial() {
	if !s.maySkip(s.outage) {
		return
	}
	lost := s.all.Branches[s.branch]
	if s.base.Island(lost.From) == s.base.Island(lost.To) {
		return
	}
	labels := make([]sum, s.base.Islands())
	for island := range labels {
		if island != s.base.Island(lost.From) {
			labels[island] = s.model.between("label", 0, 1, one)
		}
	}
	for _, i := range s.branchesWhere(s.isOpen) {
		b := s.all.Branches[i]
		s.model.within("label", labels[s.base.Island(b.From)].plus(-1, labels[s.base.Island(b.To)]), not(s.built(b.ID)))
	}
	s.void = labels[s.base.Island(lost.To)]
	normalMW, _ := limitsMW(lost)
	s.model.within(lost.ID, s.carry(lost), s.void.times(min(normalMW, s.ceilingMW())))
}

// carry is a new flow between a branch's ends.
func (s *state) carry(b grid.Branch) sum {
	mw := s.model.free(b.ID)
	s.carried = append(s.carried, injection{b.ID, b.From, mw.times(-1)}, injection{b.ID, b.To, mw})
	return mw
}

func (s *state) openCircuits() {
	circuits := s.branchesWhere(func(i int) bool { return s.isOpen(i) && i != s.branch })
	flows := make([]sum, len(circuits))
	for n, i := range circuits {
		flows[n] = s.carry(s.all.Branches[i])
	}
	certain := *s.all
	certain.Branches = nil
	for _, i := range s.branchesWhere(func(i int) bool { return !s.isOpen(i) && i != s.branch }) {
		certain.Branches = append(certain.Branches, s.all.Branches[i])
	}
	for n, i := range circuits {
		b, on := s.all.Branches[i], s.built(s.all.Branches[i].ID)
		normalMW, limitMW := limitsMW(b)
		if s.element == "" {
			limitMW = normalMW
		}
		s.model.within(b.ID, flows[n], on.times(min(max(normalMW, limitMW), s.ceilingMW())))
		if limitMW < normalMW {
			s.limit(i, flows[n])
		}
		perRad := 1 / radPerMW(s.all, b)
		driven := s.angleBetween(b.From, b.To).plus(-shiftRad(b), one).times(perRad)
		bigM := math.Abs(perRad) * (s.reachRad(&certain, b) + math.Abs(shiftRad(b)))
		off, room := flows[n].plus(-1, driven).merged(), not(on).times(bigM)
		s.model.reserve("voltage law of "+b.ID, off.plus(-1, room), off.times(-1).plus(-1, room))
		s.limited[i] = true
	}
}

// reachRad bounds the angle between the ends of a circuit that is not built.
func (s *state) reachRad(certain *grid.Case, b grid.Branch) float64 {
	switch distance := s.distancesRad(certain, b.From)[b.To]; {
	case !math.IsInf(distance, 1):
		return distance
	case s.element == "":
		return s.Scale.SpreadRad
	}
	return s.spreadRad(certain)
}

func (s *state) balance() {
	totals := make([]sum, s.base.Islands())
	for bus, mw := range s.loadsMW() {
		totals[s.base.Island(bus)].constant += mw
	}
	for _, in := range slices.Concat(s.sources, s.carried) {
		island := s.base.Island(in.bus)
		totals[island] = totals[island].plus(1, in.mw)
	}
	for _, total := range totals {
		s.model.equal("balance", total, sum{})
	}
}

// limitFlow adds (2) for one branch of the base network.
func (s *state) limitFlow(branch int) {
	perBus := make([]float64, len(s.all.Buses))
	s.base.ShiftFactors(branch, perBus)
	s.limit(branch, s.weighted(perBus, s.loadFlowMW[branch]))
}

func (s *state) limit(branch int, flowMW sum) {
	b := s.all.Branches[branch]
	limit := constant(s.limitMW(b))
	if normalMW, _ := limitsMW(b); normalMW > limit.constant {
		limit = limit.plus(min(normalMW, s.ceilingMW()), s.void)
	}
	s.model.within(b.ID, flowMW, limit)
	s.limited[branch] = true
}

func (o outage) limitMW(b grid.Branch) float64 {
	normalMW, emergencyMW := limitsMW(b)
	if o.element == "" {
		return normalMW
	}
	return emergencyMW
}

func (s *state) angleRad(bus int) sum {
	perBus := make([]float64, len(s.all.Buses))
	perBus[bus] = 1
	s.base.Angles(perBus, perBus)
	return s.weighted(perBus, s.loadAngleRad[bus]).plus(1/s.Scale.MWPerRad, s.level(bus))
}

func (s *state) angleBetween(from, to int) sum { return s.angleRad(from).plus(-1, s.angleRad(to)) }

func (s *state) level(bus int) sum {
	island := s.base.Island(bus)
	if _, exists := s.levels[island]; !exists {
		s.levels[island] = s.model.free("angle of an island")
	}
	return s.levels[island]
}

// weighted is fixed + Σ weight × injection.
func (s *state) weighted(perBus []float64, fixed float64) sum {
	total := constant(fixed)
	for _, injections := range [][]injection{s.sources, s.carried} {
		for _, in := range injections {
			for _, t := range in.mw.terms {
				t.Factor *= perBus[in.bus]
				total.terms = append(total.terms, t)
			}
		}
	}
	return total
}
