package sequence

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// solveLP gives the relaxed master's optimum and its cost. Where there is none below the cutoff, it may give only a bound.
func (s *search) solveLP(ctx context.Context, cutoff float64) (point []float64, cost float64, err error) {
	s.lps++
	solution, err := s.simplex.Solve(ctx, &s.relaxed, lp.Settings{Cutoff: new(cutoff / s.moneyUnit)})
	switch {
	case err != nil:
		return nil, 0, err
	case solution.Status == lp.Stopped:
		return nil, 0, ctx.Err()
	case solution.Status == lp.Unbounded:
		return nil, 0, errors.New("sequence: the normal state is unbounded")
	case solution.Status == lp.CutOff:
		return nil, cutoff, nil
	case solution.Status == lp.Optimal:
		s.last = relaxation{solution.Values, solution.Objective * s.moneyUnit, s.reducedCosts(solution.RowDuals)}
	}
	return solution.Values, solution.Objective * s.moneyUnit, nil
}

// coarseShare of the peak load is the violation that a relaxed schedule may keep. Chasing less gains no bound.
const coarseShare = 1e-4

// relax raises a part's bound by its LP, with cuts as long as the builds are whole. It gives the last point, or nil if the part cannot matter.
func (s *search) relax(ctx context.Context, p *part) ([]float64, error) {
	s.fix(&s.relaxed, p.fixed)
	for lastCost := math.Inf(-1); ; {
		point, cost, err := s.solveLP(ctx, s.cutoff())
		if err != nil {
			return nil, err
		}
		gaining := cost-lastCost > leastGain*max(s.finalGap(), 1e-4)*math.Abs(cost)
		lastCost = cost
		if p.bound = max(p.bound, cost); p.bound >= s.cutoff() {
			return nil, nil
		}
		s.report()
		if s.fractional(point) >= 0 {
			return point, nil
		}
		slackMW := max(coarseShare*s.peakMW, toleranceMW)
		added, _, err := s.separate(ctx, s.scanSuspects, point, slackMW)
		if err != nil {
			return nil, err
		}
		if gaining && s.tighten(point) {
			continue
		}
		if added == 0 && (p.stage != branching || s.best == nil) {
			if added, _, err = s.separate(ctx, s.scan, point, slackMW); err != nil {
				return nil, err
			}
		}
		if added == 0 {
			return point, nil
		}
	}
}

// leastGain is the share of the gap that a round must close for tightening to go on.
const leastGain = 0.03

// tighten adds tangents and roundings, and reports whether there were any.
func (s *search) tighten(point []float64) bool {
	refined := s.refine(point, s.finalGap()/2)
	return s.round(point) || refined
}

// cutsPerHour bounds what one scan adds. Most failures of an hour have the same few reasons.
const cutsPerHour = 4

// separate adds cuts for the sequences that a point fails by more than slackMW, and reports whether it fails none.
func (s *search) separate(ctx context.Context, scan func(context.Context, *operation) ([]*failure, error), point []float64, slackMW float64) (added int, secure bool, err error) {
	if s.settings.Algorithm == expand.Extensive {
		return 0, true, nil
	}
	op, err := s.operate(s.schedule, point)
	if err != nil {
		return 0, false, err
	}
	op.slackMW = slackMW
	failures, err := scan(ctx, op)
	if err != nil {
		return 0, false, err
	}
	perHour := make([]int, len(s.hours))
	for _, f := range failures {
		t := f.culprit().hour
		if perHour[t] == cutsPerHour {
			continue
		}
		cut, err := s.cut(f, point)
		if err != nil {
			return 0, false, err
		}
		if key := keyOf(cut); cut.At(point) > roundingMW && !s.cuts[key] {
			s.cuts[key] = true
			s.row("sequence", math.Inf(-1), 0, cut)
			s.offer(cut)
			s.suspect(f)
			perHour[t]++
			added++
		}
	}
	return added, len(failures) == 0, nil
}

// keyOf is the same for cuts that differ only by rounding.
func keyOf(a linear.Affine) string {
	const digits = 9
	key := strconv.AppendFloat(nil, a.Constant, 'e', digits, 64)
	for _, t := range a.Terms {
		key = strconv.AppendFloat(strconv.AppendInt(append(key, ' '), int64(t.Var), 10), t.Factor, 'e', digits, 64)
	}
	return string(key)
}
