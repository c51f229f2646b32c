package ocs

import (
	"context"

	"github.com/gridwright/gridwright/core/lp"
)

// mostNodes bounds one attack. Proving that a plan has no bad set takes the oracle about a node
// a set, and the exact scan far less.
const mostNodes = 5000

// attack is a depth-first branch and bound over the oracle's LP. The relaxation is so weak
// that a general MILP solver spends seconds on cuts that do not help.
type attack struct {
	*oracle
	solver lp.Solver
	size   int
	// beyondMW is the shedding that a set must pass to be of interest, and then that of the worst found.
	beyondMW  float64
	nodesLeft int
	decided   []bool
	chosen    []string
	worst     []string
}

// attack gives the worst losses that the oracle finds to shed more than allowedMW, or none.
func (o *oracle) attack(ctx context.Context, solver lp.Solver, size int, allowedMW float64) ([]string, error) {
	a := &attack{oracle: o, solver: solver, size: size, beyondMW: allowedMW, nodesLeft: mostNodes, decided: make([]bool, len(o.lost))}
	err := a.branch(ctx)
	return a.worst, err
}

func (a *attack) branch(ctx context.Context) error {
	const noticeableMW, polishingNodes = 0.01, 200
	if a.nodesLeft--; a.nodesLeft < 0 {
		return nil
	}
	solution, err := a.solver.Solve(ctx, &a.Model, lp.Settings{NoPresolve: true})
	if err != nil || solution.Status != lp.Optimal || -solution.Objective <= a.beyondMW+noticeableMW {
		return err // a stop shows in the exact scan that follows
	}
	if len(a.chosen) == a.size {
		a.worst, a.beyondMW, a.nodesLeft = append([]string(nil), a.chosen...), -solution.Objective, min(a.nodesLeft, polishingNodes)
		return nil
	}
	next := -1
	for i, d := range a.lost {
		if !a.decided[i] && (next < 0 || solution.Values[d.Column] > solution.Values[a.lost[next].Column]) {
			next = i
		}
	}
	column := a.lost[next].Column
	a.decided[next], a.chosen = true, append(a.chosen, a.ids[next])
	a.SetColumnBounds(column, 1, 1)
	err = a.branch(ctx)
	if a.chosen = a.chosen[:len(a.chosen)-1]; err == nil {
		a.SetColumnBounds(column, 0, 0)
		err = a.branch(ctx)
	}
	a.decided[next] = false
	a.SetColumnBounds(column, 0, 1)
	return err
}
