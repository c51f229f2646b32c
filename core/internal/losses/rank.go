package losses

import (
	"cmp"
	"context"
	"slices"
)

// Rank finds the set that needs the most shedding, if any needs some, and behind it the next worst
// of those that need more than AllowedMW, up to most in all. They come worst first, and the report is
// complete: sets are left untried only once so many cannot be survived at all. MostFindings does not apply.
func (p *Problem) Rank(ctx context.Context, most int) (Report, error) {
	all := *p
	all.AllowedMW, all.MostFindings = 0, 0
	s := all.newSearch()
	s.ranking = p.rankingOf(most)
	report, err := s.run(ctx)
	report.Findings = s.ranking.best(report.Findings)
	return report, err
}

// Best is the findings of [Problem.Rank] over all sets, given those of each share.
func (p *Problem) Best(findings []Finding, most int) []Finding {
	return p.rankingOf(most).best(findings)
}

func (p *Problem) rankingOf(most int) ranking {
	return ranking{most: max(most, 1), failingMW: p.AllowedMW + p.ToleranceMW}
}

// ranking says which findings are worth keeping. The zero ranking is none.
type ranking struct {
	most      int
	failingMW float64
}

// best sorts the findings, equals in the order of their finding, and gives those that are kept.
func (r ranking) best(findings []Finding) []Finding {
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(b.ShedMW, a.ShedMW) })
	kept := min(len(findings), r.most)
	for kept > 1 && findings[kept-1].ShedMW <= r.failingMW {
		kept--
	}
	return findings[:kept]
}

// barMW is the shedding that a further set must pass to be kept beside the best so far.
func (r ranking) barMW(best []Finding, toleranceMW float64) float64 {
	switch len(best) {
	case 0:
		return 0
	case r.most:
		return best[r.most-1].ShedMW
	}
	return min(best[0].ShedMW, r.failingMW-toleranceMW)
}

// raise takes a walker's finding into account.
func (w *walker) raise(f Finding) {
	if w.ranking.most > 0 {
		w.leaders = w.ranking.best(append(slices.Clone(w.leaders), f))
		w.allowedMW = w.ranking.barMW(w.leaders, w.ToleranceMW)
	}
}
