package planning

import (
	"math"
	"time"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/method"
)

// searchLog passes a search's progress to the host, and keeps it for the table iterations.
type searchLog struct {
	host      method.Progress
	search    *expand.Search
	incumbent func(*expand.Solution) *method.Incumbent
	fixed     bool
	start     time.Time
	best      *expand.Solution
	rows      method.Table
	// nextLPs is the work from which a new bound alone earns a row.
	nextLPs int
	// savedStates were in the last checkpoint, which was made at savedAt.
	savedStates int
	savedAt     time.Time
}

func newLog(host method.Progress, search *expand.Search, incumbent func(*expand.Solution) *method.Incumbent, fixed bool, money string) *searchLog {
	return &searchLog{host: host, search: search, savedAt: time.Now(), incumbent: incumbent, fixed: fixed, start: time.Now(), rows: method.NewTable("iterations",
		method.Integer("iteration"), method.Number("seconds", "s"), method.Number("objective", money), method.Number("bound", money),
		method.Number("gap", ""), method.Integer("nodes"), method.Integer("plans_priced"), method.Integer("outage_states"))}
}

func (l *searchLog) record(p expand.Progress) {
	step := method.Step{Phase: "searching", Counters: []method.Counter{{Name: "nodes", Count: p.Nodes}, {Name: "outage states", Count: p.States}}}
	if bound := l.bound(p); !math.IsInf(bound, 0) {
		step.Bound = &bound
	}
	if p.Best != l.best {
		l.best = p.Best
		step.Best = l.incumbent(p.Best)
	}
	if l.isCheckpointDue(p.States) {
		l.savedStates, l.savedAt, step.Checkpoint = p.States, time.Now(), checkpoint(l.search.States())
	}
	l.host.Report(step)
	if step.Best != nil || p.LPs >= l.nextLPs {
		l.add(p)
	}
}

// isCheckpointDue lets the states double between early checkpoints, so that a quick search spends little on them.
func (l *searchLog) isCheckpointDue(states int) bool {
	return states > 2*l.savedStates || states > l.savedStates && time.Since(l.savedAt) > time.Second
}

func (l *searchLog) bound(p expand.Progress) float64 {
	if l.fixed {
		return math.Inf(-1)
	}
	return p.Bound
}

// add spaces the rows ever wider, so that a day's search gives a few hundred.
func (l *searchLog) add(p expand.Progress) {
	l.nextLPs = p.LPs + p.LPs/20 + 1
	objective, bound, gap := math.Inf(1), l.bound(p), 0.0
	if p.Best != nil {
		objective = p.Best.Objective
	}
	if objective != bound || p.Best == nil {
		gap = (objective - bound) / math.Abs(objective)
	}
	l.rows.Add(len(l.rows.Rows)+1, time.Since(l.start).Seconds(), objective, bound, gap, p.Nodes, p.Plans, p.States)
}

// table ends with the final state.
func (l *searchLog) table(final expand.Progress) method.Table {
	l.add(final)
	return l.rows
}
