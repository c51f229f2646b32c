package verify

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// relief is the problem of making the best of one state, (4) to (7).
type relief struct {
	state    *state
	topology *topology
	// start is within reach, but need not balance.
	start *point
	reach []span // by asset
	// totals are, under a stored dispatch, what each island's units may give together.
	totals  []span
	limitMW []float64 // by branch
	capsMW  allowances
	// sheddable are the buses that may shed further load, up to maxShedMW in all.
	sheddable []int
	maxShedMW float64
	// hard keeps every limit, and so leaves only imbalance.
	hard bool
}

func (p *point) outageRelief(s *state, t *topology) relief {
	r := relief{
		state: s, topology: t, start: p.struck(s, t), reach: make([]span, len(p.outputMW)),
		limitMW: p.c.sys.limits.emergencyMW, maxShedMW: s.maxShedMW,
	}
	for g, mw := range r.start.outputMW {
		r.reach[g] = p.c.reach(s, g, mw)
	}
	for _, own := range r.start.pools {
		if p.has(own) {
			own.total = own.total.reaching(own.givenMW())
		}
		r.totals = append(r.totals, own.total)
	}
	for i := range p.shedMW {
		if s.maxShedMW > 0 && r.start.servedMW(i) > 0 {
			r.sheddable = append(r.sheddable, i)
		}
	}
	return r
}

// normalRelief is free to choose any dispatch.
func (c *condition) normalRelief() relief {
	outputMW := make([]float64, len(c.ranges))
	for g, whole := range c.ranges {
		outputMW[g] = whole.nearest(0)
	}
	return relief{
		state: c.sys.normal, topology: c.sys.intact, start: c.newPoint(outputMW, make([]float64, len(c.loadMW))),
		reach: slices.Clone(c.ranges), limitMW: c.sys.limits.normalMW, sheddable: c.sheddable, maxShedMW: inf,
	}
}

// relieved is the best that can be made of a state.
type relieved struct {
	*relief
	// point counts unserved load as shed.
	point      *point
	flowMW     []float64
	imbalances []imbalance
	breaches   []breach
	objective  float64
	// prices is ∂objective/∂injection by bus. It is nil if a first, rough answer survived the state.
	prices      []float64
	multipliers []multiplier
	// totalPrices is ∂objective/∂shed load through (9), by island.
	totalPrices []float64
	// shedPrice and forcePrice are what the objective is charged for a MW of
	// load that is dropped, and for a MW by which an asset leaves its reach.
	shedPrice, forcePrice float64
}

// multiplier is ∂objective/∂flow of a branch.
type multiplier struct {
	branch int
	perMW  float64
}

// imbalance is injection that had to be made up at a bus, or output by which an asset had to leave its reach.
type imbalance struct {
	bus, asset int // asset is none for a bus
	mw         float64
}

// relieve finds the least overload, with an imbalance only where the islands cannot balance.
func (w *worker) relieve(r relief) (*relieved, error) {
	for _, mayUnbalance := range []bool{false, true} {
		if best, err := w.solveRelief(r, mayUnbalance); best != nil || err != nil {
			return best, err
		}
	}
	return nil, errors.New("the solver found no way to balance the islands, though switching everything off is one")
}

const (
	// roughLoading is the share of their limits that a first answer aims for, so that it survives other outages too.
	roughLoading = 0.9
	// roughMovePrice keeps that answer near the start, where few limits matter.
	roughMovePrice = 1e-3
	// limitsPerRound bounds the dense rows that one solution adds.
	limitsPerRound = 40
)

// solveRelief takes a rough answer if that survives, and goes on from it to the exact one if not. It returns nil if there is none.
func (w *worker) solveRelief(r relief, mayUnbalance bool) (*relieved, error) {
	m := newReliefModel(r, mayUnbalance)
	defer func() { w.reliefTerms += len(m.levers) * (1 + len(m.limits)) }()
	flowMW := make([]float64, len(m.startFlowMW))
	if r.topology.balances(r.start.injectionMW, toleranceMW) {
		m.addLimits(m.startFlowMW, roughLoading)
	}
	for {
		solution, err := w.solve(&w.forRelief, &m.Model)
		if solution == nil {
			return nil, err
		}
		best := m.read(solution, flowMW)
		switch {
		case m.rough && !slices.ContainsFunc(best.breaches, func(b breach) bool { return b.excessMW > precisionMW }):
			return best, nil
		case m.addLimits(flowMW, 1) > 0:
		case m.rough:
			m.sharpen()
		default:
			m.readPrices(solution, best)
			return best, nil
		}
	}
}

// addLimits adds (5) for the branches most loaded beyond a share of their limits, and counts them.
func (m *reliefModel) addLimits(flowMW []float64, share float64) int {
	var loaded []int
	for l, mw := range flowMW {
		if math.Abs(mw) > share*m.limitMW[l]+negligibleMW && m.sys.Branches[l].Monitored && !m.limited[l] {
			loaded = append(loaded, l)
		}
	}
	loading := func(l int) float64 { return math.Abs(flowMW[l]) / m.limitMW[l] }
	slices.SortStableFunc(loaded, func(a, b int) int { return cmp.Compare(loading(b), loading(a)) })
	loaded = loaded[:min(len(loaded), limitsPerRound)]
	for _, l := range loaded {
		m.branchLimit(l)
	}
	return len(loaded)
}
