package verify

import (
	"math"
	"slices"
)

// exactTerms is the size of all a condition's relief LPs beyond which an outage may be estimated.
const exactTerms = 2_000_000

// estimate spares an outage its LP where the intact network already breaks its
// emergency limits, which on a large network makes thousands of outages fail alike.
// If the multipliers μ that prove the intact network's failure also prove this
// one, it is reported at the intact network's best dispatch y. Otherwise estimate returns nil.
//
// With outage factors L and c = Σ μ_l L_lk, and with shift factors H_k of the lost branch,
//
//	V_k ≥ V + c f_k(y) + min over the reach of Σ (π + c H_k)_g (y'_g − y_g)
func (in *inspection) estimate(s *state, t *topology) (*failure, error) {
	if in.patience > 0 || in.w.reliefTerms < exactTerms || !s.meshed || s.maxShedMW > 0 {
		return nil, nil
	}
	if in.unstruck == nil {
		var err error
		if in.unstruck, err = in.w.relieve(in.outageRelief(&state{}, in.sys.intact)); err != nil {
			return nil, err
		}
	}
	best := in.unstruck
	if best.prices == nil || len(best.imbalances) > 0 {
		return nil, nil
	}
	t.flows(best.point, in.flowMW)
	overloads := in.overloads(s, in.flowMW)
	if stands, err := in.estimateStands(s, overloads); !stands {
		return nil, err
	}
	in.noteUnmonitored(s, overloads)
	f := &failure{state: s, branch: none, island: none, weight: 1, cut: true}
	for _, o := range overloads {
		if b := &in.sys.Branches[o.branch]; b.Monitored {
			f.breaches, f.excessMW = append(f.breaches, breach{s, b.ID, overLimit, o.excessMW}), f.excessMW+o.excessMW
		}
	}
	return f, nil
}

// estimateStands wants overloads that are proven or, where they are only being listed, within their allowances.
func (in *inspection) estimateStands(s *state, overloads []overload) (bool, error) {
	if in.capsMW != nil {
		return !slices.ContainsFunc(overloads, func(o overload) bool {
			return in.sys.Branches[o.branch].Monitored && o.excessMW > in.capsMW[o.branch]+toleranceMW
		}), nil
	}
	boundMW, err := in.leastViolationMW(s)
	return boundMW > 10*toleranceMW, err
}

// leastViolationMW is the bound of estimate.
func (in *inspection) leastViolationMW(s *state) (float64, error) {
	best, lost, factors := in.unstruck, s.branches[0], make([]float64, len(in.sys.Branches))
	if err := in.sys.network.OutageFactors(lost, factors); err != nil {
		return 0, err
	}
	c := 0.0
	for _, limit := range best.multipliers {
		c += limit.perMW * factors[limit.branch]
	}
	prices := slices.Clone(best.prices)
	addScaled(prices, c, in.sys.intact.shiftFactors(lost))
	boundMW := best.objective + c*best.point.flowMW[lost]
	for g, a := range in.sys.assets {
		reach, mw := in.point.c.reach(s, g, in.point.outputMW[g]), best.point.outputMW[g]
		if price := a.across(prices); math.Abs(price) > leastFactor {
			boundMW += min(price*(reach.lowMW-mw), price*(reach.highMW-mw))
		}
	}
	return boundMW, nil
}
