package verify

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

// inParts checks with parts of so much work, and counts those that hold a text.
func inParts(t *testing.T, r Request, flows float64, text string, count *atomic.Int64) *Report {
	t.Helper()
	delegate := func(_ context.Context, parts [][]byte) (answers [][]byte, err error) {
		for _, p := range parts {
			answer, err := CheckPart(t.Context(), r.Case, p)
			if err != nil {
				return nil, err
			}
			if answers = append(answers, answer); strings.Contains(string(p), text) {
				count.Add(1)
			}
		}
		return answers, nil
	}
	report, err := Check(context.WithValue(t.Context(), offerKey{}, divider{of: r.Case, delegate: delegate, partFlows: flows}), r)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func printed(report *Report) string {
	bare, text := *report, ""
	for _, m := range bare.Margins {
		text += fmt.Sprint(m)
	}
	bare.Margins = nil
	return fmt.Sprintf("%+v%s", bare, text)
}

func TestDividingTheConditionsChangesNothing(t *testing.T) {
	var parts atomic.Int64
	for seed := range testcase.Seeds() / 2 {
		c, rules := testcase.RandomHorizon(seed)
		requests := randomRequests(seed)[1:3]
		requests = append(requests, Request{Case: c, Rules: rules}, Request{Case: c, Plan: c.Everything(), Rules: rules})
		if r := randomRequests(2 * seed)[1]; seed%2 == 0 {
			r.Rules.RedispatchMW, r.Rules.Radial, r.Losses, r.Worst = nil, grid.RadialInclude, grid.Losses{K: new(2)}, true
			requests = append(requests, r)
		}
		for i, r := range requests {
			r.Detail = true
			if got, want := printed(inParts(t, r, conditionFlows, `"Sets":null`, &parts)), printed(check(t, r)); got != want {
				t.Errorf("seed %d, request %d:\n%s\nwant\n%s", seed, i, got, want)
			}
		}
	}
	if parts.Load() < 50 {
		t.Errorf("only %d parts were sent", parts.Load())
	}
}

func TestDividingTheSetsKeepsTheVerdictAndTheWorst(t *testing.T) {
	var parts atomic.Int64
	forRandomLosses(t, func(t *testing.T, r Request, _ lp.Solver) {
		for _, r.Worst = range []bool{true, false} {
			got, want := inParts(t, r, 300, `"Share"`, &parts), check(t, r)
			if got.Secure != want.Secure || !near(got.Costs.Total(), want.Costs.Total(), 1e-6) || len(got.Worst) != len(want.Worst) {
				t.Fatalf("%+v\nwant\n%+v", got, want)
			}
			for j, worst := range want.Worst {
				if mw := got.Worst[j].ShedMW; mw != worst.ShedMW && (worst.ShedMW == inf || !near(mw, worst.ShedMW, 2*toleranceMW)) {
					t.Errorf("the worst set is %+v, want %+v", got.Worst[j], worst)
				}
			}
		}
	})
	if parts.Load() < 50 {
		t.Errorf("only %d parts were sent", parts.Load())
	}
}

func TestDividingTheOutagesKeepsTheViolations(t *testing.T) {
	totals := func(violations []Violation, isWorstOnly bool) map[[2]string]float64 {
		mw := map[[2]string]float64{}
		for _, v := range violations {
			if isWorstOnly {
				v.Contingency = v.Element
			}
			mw[[2]string{v.Condition, v.Contingency}] += v.ExcessMW
		}
		return mw
	}
	var parts atomic.Int64
	for seed := range testcase.Seeds() {
		r := randomRequests(2*seed + 1)[seed%4]
		r.Rules.Dispatch, r.Rules.VollPerMWh = grid.DispatchStored, nil // nothing is left to choose
		got, want := inParts(t, r, 4, `"Outages":{`, &parts), check(t, r)
		if got.Secure != want.Secure || !near(got.Costs.Total(), want.Costs.Total(), 1e-6) {
			t.Errorf("seed %d: %+v\nwant\n%+v", seed, got, want)
		}
		pairs := [][2]map[[2]string]float64{{totals(got.Violations, false), totals(want.Violations, false)}}
		if r.Rules.RedispatchMW == nil || *r.Rules.RedispatchMW == 0 { // else they depend on which redispatch was found
			pairs = append(pairs, [2]map[[2]string]float64{totals(got.Unmonitored, true), totals(want.Unmonitored, true)})
		}
		for _, pair := range pairs {
			for state, mw := range pair[1] {
				if len(pair[0]) != len(pair[1]) || !near(pair[0][state], mw, 1e-3) {
					t.Errorf("seed %d, %v: %v, want %v", seed, state, pair[0], pair[1])
				}
			}
		}
	}
	if parts.Load() < 50 {
		t.Errorf("only %d parts were sent", parts.Load())
	}
}

func TestOnlyTheCaseThatWasNamedIsDivided(t *testing.T) {
	r := randomRequests(0)[0]
	refuse := func(context.Context, [][]byte) ([][]byte, error) { return nil, context.Canceled }
	r.Losses, r.Rules.RedispatchMW, r.Rules.Outages = grid.Losses{K: new(2)}, nil, grid.OutagesAll
	for _, of := range []*grid.Case{r.Case, new(*r.Case)} {
		_, err := Check(context.WithValue(t.Context(), offerKey{}, divider{of: of, delegate: refuse, partFlows: 1}), r)
		if (err != nil) != (of == r.Case) {
			t.Errorf("same case: %t, error: %v", of == r.Case, err)
		}
	}
}
