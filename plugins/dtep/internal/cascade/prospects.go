package cascade

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// outlook is what the other regions' parts of a plan add to each bound on it.
type outlook struct {
	investment float64
	// terms is by cut. It is nil if some region's part has no dispatch.
	terms []float64
	// differ counts, by trial, the other regions whose part was another then.
	differ []float64
}

func (p *party) lookOut(ctx context.Context, base grid.Plan) (*outlook, error) {
	own, stuck := make([]float64, len(p.cuts)), 0.0
	for k := range slices.Backward(p.cuts) {
		term, err := p.bench.term(ctx, base, p.cuts, k)
		if err != nil {
			return nil, err
		}
		if own[k] = term; math.IsInf(term, 1) {
			own[k], stuck = 0, 1
			break
		}
	}
	differ := slices.Repeat([]float64{1}, p.outcome.Trials)
	for _, number := range p.tried[key(base)] {
		differ[number] = 0
	}
	own = slices.Concat([]float64{stuck, p.Investment(base)}, own, differ)
	others, err := p.talk.total(ctx, "outlook", own...)
	if err != nil {
		return nil, err
	}
	for i := range others {
		others[i] -= own[i]
	}
	o := &outlook{investment: others[1], differ: others[2+len(p.cuts):]}
	if others[0] < 0.5 {
		o.terms = others[2 : 2+len(p.cuts)]
	}
	return o, nil
}

// prospect is one of a region's own plans, with the bound on the whole so far.
type prospect struct {
	plan grid.Plan
	// floors is by condition.
	floors []float64
	floor  float64
	// unseen lists the cuts that it has yet to meet, the most telling last.
	unseen []int
}

// mostPromising is the untried plan with the least bound, or nil if none can beat the best. Plans meet the cuts only as far as that needs.
func (p *party) mostPromising(ctx context.Context, plans []grid.Plan, others *outlook) (*grid.Plan, error) {
	var prospects []*prospect
	for _, plan := range plans {
		wasTried := slices.ContainsFunc(p.tried[key(plan)], func(number int) bool { return others.differ[number] < 0.5 })
		if others.terms != nil && !wasTried && p.affordable(others.investment+p.Investment(plan)) {
			prospects = append(prospects, p.newProspect(plan, others))
		}
	}
	for {
		if prospects = slices.DeleteFunc(prospects, func(x *prospect) bool { return x.floor >= p.cutoff() }); len(prospects) == 0 {
			return nil, nil
		}
		x := slices.MinFunc(prospects, func(a, b *prospect) int { return cmp.Compare(a.floor, b.floor) })
		if len(x.unseen) == 0 {
			return &x.plan, nil
		}
		// Several at a time, since a change of plan makes the solver start afresh.
		for n := 0; n < 8*len(x.floors) && len(x.unseen) > 0 && x.floor < p.cutoff(); n++ {
			k := x.unseen[len(x.unseen)-1]
			term, err := p.bench.term(ctx, x.plan, p.cuts, k)
			if err != nil {
				return nil, err
			}
			x.unseen = x.unseen[:len(x.unseen)-1]
			x.floors[p.cuts[k].condition] = max(x.floors[p.cuts[k].condition], term+others.terms[k])
			x.floor = p.yearly(others.investment+p.Investment(x.plan), x.floors)
		}
	}
}

func (p *party) newProspect(plan grid.Plan, others *outlook) *prospect {
	x := &prospect{plan: plan, floors: slices.Repeat([]float64{-inf}, len(p.Own.Conditions))}
	known := p.bench.known(plan)
	var ofBest []int
	for k, c := range p.cuts {
		switch term, isKnown := known[k]; {
		case isKnown:
			x.floors[c.condition] = max(x.floors[c.condition], term+others.terms[k])
		case p.best != nil && k/len(x.floors) == p.best.number:
			ofBest = append(ofBest, k)
		default:
			x.unseen = append(x.unseen, k)
		}
	}
	x.unseen, x.floor = append(x.unseen, ofBest...), p.yearly(others.investment+p.Investment(plan), x.floors)
	return x
}
