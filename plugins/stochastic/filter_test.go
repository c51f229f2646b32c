package stochastic

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

func TestTheFilterIsSecureAndBracketsTheOptimum(t *testing.T) {
	for seed := range testcase.Seeds() {
		c, rules := testcase.RandomFutures(seed, 6)
		if seed%4 >= 2 {
			c, rules = testcase.RandomHorizonFutures(seed, 3)
		}
		o := defaults(t)
		o.Rules, o.CVaRWeight = rules, []float64{0, 0.5}[seed%2]
		exact := solved(t, c, o, nil)
		o.Algorithm, o.BoundNodes, o.Large = "filter", seed%3, float64(seed%5)
		got := solved(t, c, o, nil)
		if exact.Status == method.Infeasible || got.Status == method.Infeasible {
			if got.Status != exact.Status {
				t.Errorf("seed %d: the filter says %s, and auto %s", seed, got.Status, exact.Status)
			}
			continue
		}
		below := func(a, b float64) bool { return a <= b || near(a, b) }
		if !below(*got.Bound, exact.Objective) || !below(exact.Objective, got.Objective) || got.Status == method.Optimal && !near(got.Objective, exact.Objective) {
			t.Errorf("seed %d: %s at %v with bound %v, but the optimum is %v", seed, got.Status, got.Objective, *got.Bound, exact.Objective)
		}
		report, err := verify.Check(t.Context(), verify.Request{Case: c, Plan: got.Plan, Rules: rules, Witness: got.Claim.Witness, Threads: 1})
		if err != nil || !report.Secure || !report.WitnessHeld {
			t.Errorf("seed %d: %v, %+v", seed, err, report)
		}
	}
}

// Round 0 builds nothing, and flows of 100, 120 and 120 MW then put 2/3, 1 and 1 too much on the line that is left.
func TestContingencyIndexByHand(t *testing.T) {
	o := defaults(t)
	o.Algorithm, o.Outages = "filter", grid.OutagesBranches
	got := solved(t, testcase.ThreeFutures(), o, nil)
	assertColumn(t, withFirstRound(got), "filter_outages", "cii", 2.0/3, 2.0/3, 1, 1, 1, 1)
	if !near(got.Objective, 17_080) { // with the line, N-1 leaves the 120 MW that two give with no outages
		t.Errorf("objective %v", got.Objective)
	}
}

func withFirstRound(result method.Result) method.Result {
	for i := range result.Tables {
		result.Tables[i].Rows = slices.DeleteFunc(result.Tables[i].Rows, func(row []any) bool { return row[0] != 1 || row[3] == nil })
	}
	return result
}

// The statistic of 1, 2, 3, 4, 10 is 5/6 × (36²/10³ + (2.788 − 3)²/4). Its published 5% points are about 3.8 for 20 values and 5.4 for 100.
func TestNormality(t *testing.T) {
	if mean, deviation, got := moments([]float64{1, 2, 3, 4, 10}); mean != 4 || !near(deviation, math.Sqrt(12.5)) || !near(got, 1.0893633) {
		t.Errorf("mean %v, deviation %v, statistic %v", mean, deviation, got)
	}
	for size, critical := range map[int]float64{20: 3.8, 100: 5.4} {
		if p := normality(critical, size, 1); math.Abs(p-0.05) > 0.01 {
			t.Errorf("%d values: %v", size, p)
		}
	}
}

// listsOf takes a word for each scenario, and a letter for each outage. A capital one overloads badly.
func listsOf(text string) (lists []*list) {
	for i, word := range strings.Fields(text) {
		l := &list{scenario: fmt.Sprint(i)}
		for _, letter := range word {
			o := &outage{name: strings.ToLower(string(letter)), cii: 0.055, alpha: 0.05}
			if o.name != string(letter) {
				o.cii = 1
			}
			l.outages = append(l.outages, o)
		}
		lists = append(lists, l)
	}
	return lists
}

func TestLevels(t *testing.T) {
	for _, want := range []struct {
		lists       string
		round       int
		level, kept string
	}{
		{"a a b a abcDEf", 1, high, "4d 4e"},
		{"a a a a a a abcde abcdef uvwxy", 1, high, "7a 7b 7c 7d 7e 7f 8u 8v 8w 8x 8y"},
		{"abcde abcde abcdef", 2, medium, "2a 2b 2c 2d 2e 2f"},
		{"Abcde fghiJ", 2, medium, "0a 1j"},
		{"Abcde abcde", 4, low, "0a"},
		{"ab ab", 1, low, "0a 0b 1a 1b"},
	} {
		s := defaults(t).filter(listsOf(want.lists), want.round, nil, 1)
		var kept []string
		s.each(func(l *list, o *outage) {
			if o.droppedBy == "" {
				kept = append(kept, l.scenario+o.name)
			}
		})
		if s.level != want.level || strings.Join(kept, " ") != want.kept {
			t.Errorf("%s: level %s keeps %v", want.lists, s.level, kept)
		}
	}
}

// Forty scenarios are pooled, and the filter's bound comes from a search that is cut short.
func TestThreadsChangeNothing(t *testing.T) {
	c, err := formats.Load(testcase.Shared(t, "cases/ieee118"))
	if err != nil {
		t.Fatal(err)
	}
	first := c.Conditions[0]
	c.Conditions = nil
	for s := range 40 {
		first.ID, first.Scenario, first.Probability, first.LoadScale = fmt.Sprint(s), fmt.Sprint(s), 1.0/40, 0.6+0.01*float64(s)
		c.Conditions = append(c.Conditions, first)
	}
	for _, algorithm := range []string{"auto", "filter"} {
		o := defaults(t)
		o.Algorithm, o.Outages, o.Gap, o.BoundNodes = algorithm, grid.OutagesBranches, 1e-4, 1
		one := solved(t, c, o, nil)
		o.Threads = 5
		if five := solved(t, c, o, nil); !one.Plan.Equal(five.Plan) || one.Objective != five.Objective || *one.Bound != *five.Bound {
			t.Errorf("%s: %v to %v on one thread, %v to %v on five", algorithm, *one.Bound, one.Objective, *five.Bound, five.Objective)
		}
	}
}
