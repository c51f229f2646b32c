package cascade

import (
	"context"
	"math"

	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// raiseBound has each region plan alone at the multipliers of the best plan. What it would then build becomes a wish.
func (p *party) raiseBound(ctx context.Context) error {
	var terms region.Terms
	for c, a := range p.best.accords {
		prices := signed(p.Region, a.multipliers)
		for i := range prices {
			prices[i] *= p.Own.Conditions[c].WeightHours() / p.Hours()
		}
		terms.Prices = append(terms.Prices, prices)
	}
	proposal, err := p.choose(ctx, terms, p.Gap/10)
	if err == nil {
		p.outcome.Bound = max(p.outcome.Bound, proposal.Bound)
		p.report(PhaseBound, p.best.mismatchMW(), p.bestCost())
	}
	return err
}

// refute asks whether the multipliers that ruled one plan out rule them all out. Where the ties agree,
// what they are worth to the regions adds up to 0 at any prices. So if it must be more, they cannot agree.
func (p *party) refute(ctx context.Context, t *trial) error {
	terms, largest := region.Terms{TiesAlone: true}, 0.0
	for c, s := range t.conditions {
		prices := make([]float64, p.Quantities())
		if s.floor > p.mostPerHour[c] {
			prices = signed(p.Region, s.proof)
		}
		for _, price := range prices {
			largest = max(largest, math.Abs(price))
		}
		terms.Prices = append(terms.Prices, prices)
	}
	totals, err := p.talk.combine(ctx, "refutation", figures{Peak: largest})
	if err != nil || totals[0].Peak == 0 {
		return err
	}
	for _, prices := range terms.Prices {
		for i := range prices {
			prices[i] /= totals[0].Peak
		}
	}
	const surelyMW = 0.01
	proposal, err := p.choose(ctx, terms, 1e-6)
	if err == nil && proposal.Bound > surelyMW*p.Hours() {
		p.outcome.Bound = inf
	}
	return err
}
