package ocs

import (
	"context"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// oneByOne is the paper's Benders subproblem: an LP for every contingency.
type oneByOne struct{ exact *expand.Losses }

// mostFailures bounds what one scan adds. The first plans fail nearly every contingency, each for the same few reasons.
const mostFailures = 50

func (c oneByOne) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	var failed []expand.State
	for state := range c.exact.StatesAt(at) {
		survives, err := at.Survives(ctx, state)
		if err != nil {
			return expand.Finding{}, err
		}
		if survives {
			continue
		}
		if failed = append(failed, state); len(failed) == mostFailures {
			break
		}
	}
	return expand.Finding{States: failed, Complete: len(failed) == 0}, nil
}

// interdiction is the paper's online contingency screening. A plan that its oracle
// passes goes on to the exact scan, since the oracle's bound on prices is a guess.
type interdiction struct {
	exact     *expand.Losses
	rules     grid.Rules
	k         int
	dualBound float64
	// calls counts the oracle's MILPs, and misses the plans that it passed wrongly.
	calls, misses int
}

func (c *interdiction) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	solver, err := lp.HiGHS()
	if err != nil {
		return expand.Finding{}, err
	}
	defer solver.Close()
	for size := 1; size <= c.k; size++ {
		for _, condition := range at.Conditions {
			allowedMW := c.exact.AllowedMW(condition, size)
			c.calls++
			ids, err := newOracle(at, c.rules, condition, size, allowedMW > 0, c.dualBound).attack(ctx, solver, size, allowedMW)
			if err != nil {
				return expand.Finding{}, err
			}
			if ids == nil {
				continue
			}
			state := c.exact.State(condition, ids)
			if survives, err := at.Survives(ctx, state); err != nil || !survives {
				return expand.Finding{States: []expand.State{state}}, err
			}
		}
	}
	finding, err := c.exact.Scan(ctx, at)
	// The case's listed contingencies, which keep the rules' redispatch, are not the oracle's to find.
	if len(finding.States) > 0 && finding.States[0].RedispatchMW != nil {
		c.misses++
	}
	return finding, err
}
