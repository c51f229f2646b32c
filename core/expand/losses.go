package expand

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/losses"
)

// Losses is the N-k-ε criterion: after any j ≤ k losses at once, with free redispatch, at most the
// share epsilon[j−1] of a condition's load is shed, and every island counts. What can be lost follows
// the rules' outages. The case's secure contingencies apply as well.
type Losses struct {
	listed  *Outages
	rules   grid.Rules
	epsilon []float64
}

// Losses makes that criterion, with k = len(epsilon). No share may be below the one before.
func (m *Model) Losses(epsilon []float64) *Losses {
	if !slices.IsSorted(epsilon) || m.system.Rules.Dispatch == grid.DispatchStored || m.system.PricesOverloads() {
		m.fail("losses need shares that do not fall, an economic dispatch and hard limits")
	}
	listed := m.Outages()
	listed.rules.Outages = grid.OutagesNone
	return &Losses{listed: listed, rules: m.system.Rules, epsilon: epsilon}
}

// State is the state of the criterion in which some elements are lost.
func (l *Losses) State(condition int, lost []string) State {
	return State{
		Name: strings.Join(lost, "+"), Condition: condition, Lost: lost,
		RedispatchMW: new(math.Inf(1)), MaxShedMW: l.AllowedMW(condition, len(lost)),
	}
}

// AllowedMW is the load that may be shed after so many losses.
func (l *Losses) AllowedMW(condition, size int) float64 {
	c := l.listed.c
	return l.epsilon[size-1] * c.Conditions[condition].TotalLoadMW(c.Buses)
}

// States lists the criterion's states for every plan.
func (l *Losses) States() iter.Seq[State] {
	return func(yield func(State) bool) {
		for _, st := range l.listed.stages {
			for state := range l.statesIn(st.Case.Whole(), st.Conditions) {
				if !yield(state) {
					return
				}
			}
		}
	}
}

// StatesAt lists those of one point. Of sets that differ only in which of a candidate's circuits they lose, it gives one.
func (l *Losses) StatesAt(at *Point) iter.Seq[State] { return l.statesIn(at.Planned, at.Conditions) }

func (l *Losses) statesIn(planned *grid.Case, conditions []int) iter.Seq[State] {
	return func(yield func(State) bool) {
		more := true
		for state := range l.listed.statesIn(planned, conditions) {
			if !yield(state) {
				return
			}
		}
		g := losses.NewGrid(planned, nil, l.rules)
		for size := 1; size <= len(l.epsilon); size++ {
			for n := 0; n < len(conditions) && more; n++ {
				g.Each(size, func(set losses.Set) bool {
					more = yield(l.State(conditions[n], g.IDs(set)))
					return more
				})
			}
		}
	}
}

// A scan gathers some failures before it returns the worst few, which make the strongest cuts.
const (
	mostFailures  = 24
	worstFailures = 6
)

// Scan certifies the sets in bulk, the small ones first. It stops at the first size that has a failure.
func (l *Losses) Scan(ctx context.Context, at *Point) (Finding, error) {
	finding, err := l.listed.Scan(ctx, at)
	if err != nil || !finding.Complete {
		return finding, err
	}
	g := losses.NewGrid(at.Planned, at.Network, l.rules)
	for size := 1; size <= len(l.epsilon) && len(finding.States) == 0; size++ {
		for _, condition := range at.Conditions {
			failed, complete, err := l.failures(ctx, at, g, condition, size)
			if err != nil {
				return Finding{}, err
			}
			finding.States, finding.Complete = append(finding.States, failed...), finding.Complete && complete && len(failed) == 0
		}
	}
	return finding, nil
}

func (l *Losses) failures(ctx context.Context, at *Point, g *losses.Grid, condition, size int) (failed []State, complete bool, err error) {
	allowedMW := l.AllowedMW(condition, size)
	problem := &losses.Problem{
		Grid: g.During(at.Planned.Conditions[condition]), Condition: at.Planned.Conditions[condition], DemandMW: at.ServedMW(condition), Size: size,
		AllowedMW: allowedMW, MayDrop: allowedMW > 0, MostFindings: mostFailures, ToleranceMW: screenToleranceMW, Threads: at.Threads,
	}
	problem.NewJudge = func() (losses.Judge, error) { return rescuer{problem, at.run}, nil }
	report, err := problem.Search(ctx)
	slices.SortStableFunc(report.Findings, func(a, b losses.Finding) int { return cmp.Compare(b.ShedMW, a.ShedMW) })
	for _, found := range report.Findings {
		if state := l.State(condition, g.IDs(found.Set)); len(failed) < worstFailures && !at.Holds(state) {
			failed = append(failed, state)
		}
	}
	return failed, report.Complete, err
}
