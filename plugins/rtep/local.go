package rtep

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

const (
	// batch plans are simulated at once. It is fixed, so that the answer does not depend on the threads.
	batch = 12
	// priceSpan is the ratio of the highest price on harm to the lowest.
	priceSpan = 2000
)

// errSpent ends a stage that has tried as many plans as it may.
var errSpent = errors.New("max_plans is spent")

// goal trades money for smaller blackouts. A low price gives the cheap end of the frontier, and a high one the safe end.
type goal struct {
	pricePerMW float64
	// The harm of a plan is its excess over the limits, plus these shares of its blackouts.
	meanShare, worstShare float64
}

func (g goal) harmMW(t *trial) float64 {
	return t.excessMW + g.meanShare*t.meanMW + g.worstShare*t.worstMW
}

func (g goal) score(t *trial) float64 {
	if t == nil {
		return math.Inf(1)
	}
	return t.cost() + g.pricePerMW*g.harmMW(t)
}

// localSearch is an iterated descent on the simulator. What it finds is in the ledger.
type localSearch struct {
	*ledger
	mostTried int
	random    *rand.Rand
	// lowestPrice is that at which an ordinary circuit pays only if it undoes all the harm of the cheapest plan.
	lowestPrice float64
}

// improve climbs from the cheapest secure plan through ever higher prices, and then starts again near good plans until that stops paying.
func (l *ledger) improve(ctx context.Context, mostPlans int) error {
	s := &localSearch{ledger: l, mostTried: len(l.tried) + mostPlans, random: rand.New(rand.NewPCG(uint64(l.Seed), 0))}
	at, g := l.least((*trial).cost), s.firstGoal()
	if at == nil || len(l.c.Candidates) == 0 || g.harmMW(at) == 0 {
		return nil
	}
	s.lowestPrice = s.ordinaryCost() / g.harmMW(at)
	g.pricePerMW = s.lowestPrice
	err := s.climb(ctx, at, g, g.harmMW)
	patience := 20
	if l.Frontier > 1 {
		patience = 50
	}
	for idle := 0; idle < patience && err == nil; idle++ {
		gains := l.gains
		if err = s.restart(ctx); l.gains > gains {
			idle = -1
		}
	}
	if errors.Is(err, errSpent) {
		return nil
	}
	return err
}

func (s *localSearch) firstGoal() goal {
	if s.Frontier > 1 {
		return goal{meanShare: 1, worstShare: 0.05}
	}
	return goal{}
}

func (s *localSearch) ordinaryCost() float64 {
	var costs []float64
	for _, k := range s.c.Candidates {
		costs = append(costs, s.AnnualCost(k))
	}
	slices.Sort(costs)
	return cmp.Or(costs[len(costs)/2], costs[len(costs)-1], 1)
}

// climb descends, and raises the price, for as long as something is left of what it is to remove.
func (s *localSearch) climb(ctx context.Context, at *trial, g goal, leftMW func(*trial) float64) (err error) {
	for ; ; g.pricePerMW *= 2 {
		if at, err = s.descend(ctx, at, g); err != nil || leftMW(at) == 0 || g.pricePerMW > priceSpan*s.lowestPrice {
			return err
		}
	}
}

// restart picks a goal by chance, shakes the plan that is best for it, and climbs until the limits are met.
func (s *localSearch) restart(ctx context.Context) error {
	g := s.firstGoal()
	g.pricePerMW = s.lowestPrice * math.Pow(priceSpan, s.random.Float64())
	g.worstShare *= []float64{0.2, 1, 10}[s.random.IntN(3)]
	at := s.least(g.score)
	for range 2 + s.random.IntN(4) {
		fewer, more := s.singles(at.plan)
		moves := [][]grid.Plan{fewer, more, s.swaps(at.plan, nil)}[s.random.IntN(3)]
		s.shuffle(moves)
		trials, err := s.tryWithin(ctx, moves[:min(len(moves), batch/3)])
		if err != nil {
			return err
		}
		at = cmp.Or(append(trials, at)...)
	}
	return s.climb(ctx, at, g, func(t *trial) float64 { return t.excessMW })
}

func (s *localSearch) tryWithin(ctx context.Context, plans []grid.Plan) ([]*trial, error) {
	if len(s.tried) >= s.mostTried {
		return nil, errSpent
	}
	return s.try(ctx, plans[:min(len(plans), s.mostTried-len(s.tried))]...)
}

// descend ends at a plan that no circuit more, fewer or swapped improves.
func (s *localSearch) descend(ctx context.Context, at *trial, g goal) (*trial, error) {
	for {
		next, err := s.firstBetter(ctx, at, g, slices.Concat(s.singles(at.plan)))
		if next == at && err == nil {
			next, err = s.firstBetter(ctx, at, g, s.swaps(at.plan, s.mostUseful(at.plan, g)))
		}
		if next == at || err != nil {
			return at, err
		}
		at = next
	}
}

// firstBetter is the best of the first batch that improves on a plan, or else that plan.
func (s *localSearch) firstBetter(ctx context.Context, at *trial, g goal, plans []grid.Plan) (*trial, error) {
	plans = slices.DeleteFunc(plans, func(plan grid.Plan) bool { return s.Investment(s.c, plan) >= g.score(at)-min(0, at.costs.Operation) })
	s.shuffle(plans)
	best := at
	for some := range slices.Chunk(plans, batch) {
		trials, err := s.tryWithin(ctx, some)
		for _, t := range trials {
			if g.score(t) < g.score(best)-1e-9*math.Abs(g.score(best)) {
				best = t
			}
		}
		if best != at || err != nil {
			return best, err
		}
	}
	return at, nil
}

func (s *localSearch) shuffle(plans []grid.Plan) {
	s.random.Shuffle(len(plans), func(i, j int) { plans[i], plans[j] = plans[j], plans[i] })
}
