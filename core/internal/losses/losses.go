// Package losses decides, for every set of so many losses at once, whether a free
// redispatch survives it. It does so by power flow alone wherever it can.
//
// A dispatch certifies a set if it sheds no more than is allowed, leaves the lost
// sources idle, and keeps every flow within its limit once the lost branches are
// taken out by outage factors. One lightly loaded dispatch certifies thousands of
// sets. Where none at hand does, one is adapted to the set's islands; only if that fails too
// is the caller's [Judge] asked, which solves an LP. No set is skipped by a guess.
package losses

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/parallel"
)

// Problem is one condition of a planned network, and the losses to try on it.
type Problem struct {
	*Grid
	Condition grid.Condition
	// DemandMW is the load that each bus was served before.
	DemandMW []float64
	// Size is the number of losses in each set.
	Size int
	// AllowedMW may be shed. MayDrop lets units go below their minimum, to 0.
	AllowedMW float64
	MayDrop   bool
	// MostFindings, if positive, ends the search once there are that many.
	MostFindings int
	ToleranceMW  float64
	// NewJudge is called once for each piece of work, whose judge is used by one goroutine and then closed.
	NewJudge func() (Judge, error)
	Threads  int
	Share    Share
}

// Share is one of several searches that between them try every set. The zero Share is all of them.
type Share struct{ Index, Of int }

// Set is losses: indices of the planned case's branches, and of its sources, which are its units and then its links.
type Set struct{ Branches, Sources []int }

// Dispatch is each source's output and each bus's further shedding.
type Dispatch struct{ OutputMW, ShedMW []float64 }

// Judge solves one set of losses exactly.
type Judge interface {
	// Judge gives a dispatch that sheds at most allowedMW, as lightly loaded as it
	// can make it. If there is none, it gives the least shed, which is +Inf where
	// no shedding will do, and may give the dispatch of that. The set may be empty, and is not the judge's to keep.
	Judge(ctx context.Context, lost Set, allowedMW float64) (d *Dispatch, shedMW float64, err error)
	Close()
}

// Finding is a set that needs more shedding than was allowed when it was met.
type Finding struct {
	Set
	ShedMW float64
}

// Report is the outcome of a search. Nothing in it depends on the threads.
type Report struct {
	Findings []Finding
	// Complete says that every set was tried.
	Complete bool
	// Judged counts the sets that needed a judge.
	Judged int
}

// RangeMW is a source's range after the losses.
func (p *Problem) RangeMW(source int) (minMW, maxMW float64) {
	if source >= len(p.Case.Units) {
		ratingMW := p.Case.Links[source-len(p.Case.Units)].RatingMW
		return -ratingMW, ratingMW
	}
	if minMW, maxMW = p.Condition.RangeMW(p.Case.Units[source]); p.MayDrop {
		minMW = min(minMW, 0)
	}
	return minMW, maxMW
}

// search is what the pieces of one search share. It changes only between rounds.
type search struct {
	*Problem
	minMW, maxMW []float64 // by source
	allowedMW    float64
	// seeds serve the intact network: one with no shedding, if there is any, and one with what is allowed.
	seeds  []*certificate
	memory memory
	// leaders are the findings that the ranking, if there is one, keeps so far.
	ranking ranking
	leaders []Finding
}

// roundSize is how many first losses are explored at once. It is fixed, so that the threads change nothing.
const roundSize = 4

// Search tries every set of the problem's size.
func (p *Problem) Search(ctx context.Context) (Report, error) { return p.newSearch().run(ctx) }

func (p *Problem) newSearch() *search {
	s := &search{Problem: p, allowedMW: p.AllowedMW, memory: make(memory, len(p.elements))}
	for source := range len(p.Case.Units) + len(p.Case.Links) {
		minMW, maxMW := p.RangeMW(source)
		s.minMW, s.maxMW = append(s.minMW, minMW), append(s.maxMW, maxMW)
	}
	return s
}

func (s *search) run(ctx context.Context) (report Report, err error) {
	if s.Size < 1 || s.Size > len(s.elements) {
		return Report{Complete: true}, nil
	}
	if err := s.sow(ctx, slices.Compact([]float64{0, s.AllowedMW})...); err != nil {
		return report, err
	}
	// A piece is all the sets that start with one of some elements. Single losses are too quick to take one by one.
	pieceSize := 1
	if s.Size == 1 {
		pieceSize = 32
	}
	stride := max(s.Share.Of, 1) * pieceSize
	for first := s.Share.Index * pieceSize; first < len(s.elements) && !math.IsInf(s.allowedMW, 1); first += roundSize * stride {
		walkers := make([]*walker, roundSize)
		err := parallel.Each(ctx, roundSize, s.Threads, func(i int) error {
			walkers[i] = s.newWalker()
			defer walkers[i].close()
			return walkers[i].walk(ctx, first+i*stride, first+i*stride+pieceSize)
		})
		if err == nil {
			err = s.merge(ctx, walkers, &report)
		}
		if err != nil || s.MostFindings > 0 && len(report.Findings) >= s.MostFindings {
			return report, err
		}
	}
	report.Complete = true
	return report, nil
}

// merge takes in a round's work, in order.
func (s *search) merge(ctx context.Context, walkers []*walker, report *Report) error {
	beforeMW, earlier := s.allowedMW, slices.Clone(s.memory)
	for _, w := range walkers {
		report.Findings, report.Judged = append(report.Findings, w.findings...), report.Judged+w.judged
		s.allowedMW = max(s.allowedMW, w.allowedMW)
		s.memory.adopt(w.memory, earlier)
	}
	if s.ranking.most > 0 {
		report.Findings = s.ranking.best(report.Findings)
		s.leaders = slices.Clone(report.Findings)
		s.allowedMW = s.ranking.barMW(s.leaders, s.ToleranceMW)
	}
	if s.allowedMW == beforeMW || math.IsInf(s.allowedMW, 1) {
		return nil
	}
	// More shedding makes a lighter seed.
	s.seeds = slices.DeleteFunc(s.seeds, func(c *certificate) bool { return c.shedMW > s.ToleranceMW })
	return s.sow(ctx, s.allowedMW)
}

// sow adds a seed for each amount of shedding.
func (s *search) sow(ctx context.Context, allowedMW ...float64) error {
	judge, err := s.NewJudge()
	if err != nil {
		return err
	}
	defer judge.Close()
	for _, mw := range allowedMW {
		d, _, err := judge.Judge(ctx, Set{}, mw)
		if err != nil {
			return err
		}
		if c := s.certify(d); c != nil {
			s.seeds = append(s.seeds, c)
		}
	}
	return nil
}
