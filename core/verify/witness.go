package verify

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// byCondition reports whether a witness has exactly one dispatch for each condition.
func byCondition(witness []grid.Dispatch, conditions []grid.Condition) (map[string]grid.Dispatch, bool) {
	if len(witness) != len(conditions) {
		return nil, false
	}
	claims := make(map[string]grid.Dispatch, len(witness))
	for _, d := range witness {
		claims[d.Condition] = d
	}
	return claims, !slices.ContainsFunc(conditions, func(c grid.Condition) bool {
		_, found := claims[c.ID]
		return !found
	})
}

// judgeWitness gives no verdicts unless all of the witness holds.
func (sys *system) judgeWitness(ctx context.Context, witness []grid.Dispatch, report *Report) ([]verdict, allowances, error) {
	claims, complete := byCondition(witness, sys.Conditions)
	v, valid := sys.claimedAllowances(witness)
	if !complete || !valid {
		return nil, nil, nil
	}
	verdicts, err := sys.eachCondition(ctx, report, func(w *worker, c *condition) (verdict, error) {
		return w.testWitness(c, claims[c.ID], c.sys.limits.plus(v))
	})
	if err != nil || !allAdmissible(verdicts) || !sys.keepsCouplings(verdicts) {
		return nil, nil, err
	}
	verdicts, err = sys.listOverloads(ctx, report, verdicts, v)
	return verdicts, v, err
}

// claimedAllowances takes the greatest where conditions or circuits disagree.
func (sys *system) claimedAllowances(witness []grid.Dispatch) (v allowances, ok bool) {
	if sys.rules.OverloadCost == nil {
		return nil, true
	}
	claims := make([]map[string]float64, len(witness))
	for i, d := range witness {
		claims[i] = d.OverloadMW
	}
	v = sys.leastAllowances(claims...)
	return v, v != nil
}

// testWitness gives up at the first fault, and then says only that the claim is not admissible.
func (w *worker) testWitness(c *condition, claim grid.Dispatch, limits limits) (verdict, error) {
	outputMW, outputOK := c.claimedOutput(claim.OutputMW)
	shedMW, shedOK := c.claimedShed(claim.ShedMW)
	if !outputOK || !shedOK {
		return verdict{}, nil
	}
	p := c.newPoint(outputMW, shedMW)
	agree := func(claimedMW, mw float64) bool { return math.Abs(claimedMW-mw) <= toleranceMW }
	if !slices.EqualFunc(outputMW, p.outputMW, agree) || !c.sys.intact.balances(p.injectionMW, toleranceMW) {
		return verdict{}, nil
	}
	in := w.inspect(p, limits, scrutiny{withinMW: toleranceMW, patience: 1})
	if len(in.failures) == 0 {
		if err := in.cover(c.sys.outages); err != nil {
			return verdict{}, err
		}
	}
	v := verdict{condition: c, point: p, admissible: len(in.failures) == 0, unmonitored: in.listUnmonitored()}
	if v.admissible && c.sys.sets != nil {
		return w.withSets(v, nil)
	}
	return v, nil
}

func (c *condition) claimedOutput(byID map[string]float64) (outputMW []float64, ok bool) {
	outputMW = make([]float64, len(c.ranges))
	known := 0
	for g, a := range c.sys.assets {
		mw, found := byID[a.id]
		if found {
			known++
		}
		if outputMW[g] = mw; math.IsInf(mw, 0) || !c.isStored() && !c.ranges[g].holds(mw, toleranceMW) {
			return nil, false
		}
	}
	return outputMW, known == len(byID)
}

func (c *condition) claimedShed(byID map[string]float64) (shedMW []float64, ok bool) {
	shedMW = make([]float64, len(c.loadMW))
	known := 0
	for i, b := range c.sys.Buses {
		mw, found := byID[b.ID]
		if !found {
			continue
		}
		known++
		var allowed span
		if _, may := slices.BinarySearch(c.sheddable, i); may {
			allowed.highMW = c.loadMW[i]
		}
		if !allowed.holds(mw, toleranceMW) {
			return nil, false
		}
		shedMW[i] = allowed.nearest(mw)
	}
	return shedMW, known == len(byID)
}
