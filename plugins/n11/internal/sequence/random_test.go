package sequence

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/internal/testcase"
)

// randomStudy is a seeded case with few enough elements that can fail for the extensive form.
func randomStudy(t *testing.T, seed int, timing string) *Study {
	c, rules := testcase.Random(seed)
	dice := rand.New(rand.NewPCG(uint64(seed), 11))
	pick := func(values ...float64) float64 { return values[dice.IntN(len(values))] }
	commit := func(u *grid.Unit) {
		u.MinMW, u.MinUpH, u.MinDownH = max(u.MinMW, pick(-99, -99, 5, 10)), pick(0, 2, 3), pick(0, 2, 3)
		u.StartupCost, u.ShutdownCost, u.InitialH = pick(0, 100, 500), pick(0, 0, 50), pick(0, 0, 1, 5, -1, -5)
		if u.Cost.FixedPerH += pick(0, 100); dice.IntN(3) > 0 {
			u.RampMWPerH = new(pick(15, 30, 60))
		}
		if u.InitialH < 0 {
			u.InitialMW = new(0.0)
		} else if u.InitialH > 0 && dice.IntN(2) == 0 {
			u.InitialMW = new(20.0)
		}
	}
	for i := range c.Units {
		commit(&c.Units[i])
		c.Units[i].Secured = dice.IntN(2) == 0
	}
	for i := range c.Branches {
		c.Branches[i].Secured = dice.IntN(len(c.Branches)) < 3
	}
	c.Candidates = c.Candidates[:min(len(c.Candidates), 3)]
	for i, k := range c.Candidates {
		if c.Candidates[i].MaxCount = min(k.MaxCount, 2); k.Unit != nil {
			commit(k.Unit)
		}
	}
	c.Contingencies = withoutCircuits(c)
	sequence := grid.Sequence{Epsilon: pick(0, 0.05, 0.2, 0.5), Timing: grid.Timing{Kind: timing}}
	if timing == grid.TimingHourly {
		c.Conditions = nil
		for hour := range 3 {
			c.Conditions = append(c.Conditions, grid.Condition{
				ID: fmt.Sprint("h", hour+1), Hours: 2920, Probability: 1, LoadScale: pick(0.4, 0.6, 0.8, 1),
				Profiles: map[string]float64{"wind": pick(0.25, 0.5, 1), "town": pick(0.5, 1)},
			})
		}
		if dice.IntN(3) == 0 {
			sequence.FirstHour = []int{1 + dice.IntN(2)}
		}
		if dice.IntN(4) == 0 {
			sequence.SecondHour = []int{3}
		}
	}
	rules.Outages, rules.RedispatchMW = []string{grid.OutagesAll, grid.OutagesBranches}[dice.IntN(2)], new(pick(10, 25, math.Inf(1)))
	if dice.IntN(3) > 0 {
		rules.VollPerMWh = new(pick(300, 1000))
	}
	sequence, rules, _, err := sequence.Resolve(c, rules)
	if err != nil {
		t.Fatal(err)
	}
	return New(c, rules, sequence)
}

// withoutCircuits keeps the contingencies that name only what the case still has.
func withoutCircuits(c *grid.Case) (kept []grid.Contingency) {
	whole, has := c.With(c.Everything()), map[string]bool{}
	for _, b := range whole.Branches {
		has[b.ID] = true
	}
	for _, u := range whole.Units {
		has[u.ID] = true
	}
	for _, k := range c.Contingencies {
		if has[k.Elements[0]] && has[k.Elements[len(k.Elements)-1]] {
			kept = append(kept, k)
		}
	}
	return kept
}

func solved(t *testing.T, st *Study, settings expand.Settings) expand.Outcome {
	t.Helper()
	outcome, err := st.evaluate(t.Context(), settings)
	if err != nil || !outcome.Proven {
		t.Fatalf("%s: %+v, %v", settings.Algorithm, outcome, err)
	}
	return outcome
}

func eachSeed(t *testing.T, test func(t *testing.T, st *Study)) {
	for _, timing := range []string{grid.TimingHourly, grid.TimingSteady} {
		for seed := range testcase.Seeds() / 6 {
			t.Run(fmt.Sprint(timing, seed), func(t *testing.T) { test(t, randomStudy(t, seed, timing)) })
		}
	}
}

func TestAlgorithmsAgreeAndPassTheCheck(t *testing.T) {
	eachSeed(t, func(t *testing.T, st *Study) {
		want := solved(t, st, expand.Settings{Algorithm: expand.Extensive, Gap: 1e-6}).Best
		for _, algorithm := range []expand.Algorithm{expand.Auto, expand.Benders} {
			got := solved(t, st, expand.Settings{Algorithm: algorithm, Gap: 1e-6}).Best
			if (got == nil) != (want == nil) || got != nil && math.Abs(got.Objective-want.Objective) > 3e-6*math.Abs(want.Objective)+1e-3 {
				t.Fatalf("%s gives %+v, and extensive %+v", algorithm, got, want)
			}
			if got == nil {
				continue
			}
			report, err := verify.Check(t.Context(), verify.Request{Case: st.original, Plan: got.Plan, Rules: st.rules, Sequence: st.sequence, Witness: got.Dispatch})
			if err != nil || !report.Secure || math.Abs(report.Costs.Total()-got.Objective) > 1e-6*math.Abs(got.Objective)+1e-3 {
				t.Fatalf("%s costs %v, and the check gives %+v, %v", algorithm, got.Objective, report, err)
			}
		}
	})
}

func TestThreadsChangeNothing(t *testing.T) {
	for seed := range 6 {
		st := randomStudy(t, seed, grid.TimingHourly)
		want := fmt.Sprint(solved(t, st, expand.Settings{Gap: 1e-3, Threads: 1}).Best)
		if got := fmt.Sprint(solved(t, st, expand.Settings{Gap: 1e-3, Threads: 5}).Best); got != want {
			t.Errorf("seed %d: 5 threads give %s, and 1 gives %s", seed, got, want)
		}
	}
}

// The worst share of a dispatch must be the least epsilon at which the extensive form, with that dispatch fixed, is feasible.
func TestWorstShareIsTheLeastEpsilon(t *testing.T) {
	measured := 0
	for seed := range testcase.Seeds() {
		st := randomStudy(t, seed, grid.TimingHourly)
		st.original.Contingencies, st.sequence.Epsilon = nil, 1
		best := solved(t, st, expand.Settings{Gap: 1e-3}).Best
		if best == nil {
			continue
		}
		analysis, err := st.Analyse(t.Context(), best.Plan, best.Dispatch, 2)
		if err != nil {
			t.Fatal(err)
		}
		const margin = 1e-3
		share := 0.0
		if len(analysis.Sequences) > 0 {
			worst := analysis.Sequences[0]
			share = worst.Share
			measured++
			assertTrace(t, analysis, worst)
		}
		if !survivesInFull(t, st, best, share+margin) || share > margin && survivesInFull(t, st, best, share-margin) {
			t.Errorf("seed %d: %v is not the least epsilon", seed, share)
		}
	}
	if measured < testcase.Seeds()/5 {
		t.Errorf("only %d cases shed anything", measured)
	}
}

func assertTrace(t *testing.T, analysis *Analysis, worst Sequence) {
	steps, err := analysis.Trace(t.Context(), worst)
	if err != nil || len(steps) != 3 {
		t.Fatalf("the trace of %+v is %+v, %v", worst, steps, err)
	}
	most := 0.0
	for _, step := range steps {
		if step.LoadMW > 0 {
			most = max(most, step.ShedMW/step.LoadMW)
		}
	}
	if math.Abs(most-worst.Share) > 1e-3 {
		t.Errorf("the trace of %+v sheds a share of %v", worst, most)
	}
}

func survivesInFull(t *testing.T, st *Study, solution *expand.Solution, epsilon float64) bool {
	other := *st
	other.sequence.Epsilon = epsilon
	m, err := other.newMaster(&solution.Plan)
	if err != nil {
		t.Fatal(err)
	}
	given := m.scheduleOf(solution.Dispatch)
	for h := range m.hours {
		for g, sl := range m.slots[h] {
			m.within("given", minus(sl.on, given.slots[h][g].on), zero)
			m.within("given", minus(sl.outputMW, given.slots[h][g].outputMW), one.Times(1e-5))
		}
		for i, mw := range m.shedMW[h] {
			m.within("given", minus(mw, given.shedMW[h][i]), one.Times(1e-5))
		}
	}
	solver, err := lp.HiGHS()
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	if err := m.writeSequences(t.Context()); err != nil {
		t.Fatal(err)
	}
	got, err := solver.Solve(t.Context(), &m.relaxed, lp.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return got.Status == lp.Optimal
}

// With free redispatch, the worst of two losses in a row is the worst pair that the independent check finds.
func TestSteadyWorstIsTheWorstPair(t *testing.T) {
	for seed := range testcase.Seeds() {
		st := randomStudy(t, seed, grid.TimingSteady)
		c := st.original
		c.Conditions, c.Contingencies, st.rules.RedispatchMW, st.sequence.Epsilon = c.Conditions[:1], nil, nil, 1
		for i := range c.Units {
			c.Units[i].RedispatchMW = nil
		}
		c.Links, c.Candidates = nil, nil
		report, err := verify.Check(t.Context(), verify.Request{Case: c, Rules: st.rules, Losses: grid.Losses{Epsilon: []float64{0, 1}}, Worst: true})
		if err != nil {
			t.Fatal(err)
		}
		if !report.Priced || len(report.Worst) < 2 {
			continue
		}
		analysis, err := st.Analyse(t.Context(), grid.Plan{}, report.Dispatch, 1)
		if err != nil {
			t.Fatal(err)
		}
		gotMW := 0.0
		if len(analysis.Sequences) > 0 {
			gotMW = analysis.Sequences[0].ShedMW
		}
		if wantMW := report.Worst[1].ShedMW; math.Abs(gotMW-wantMW) > 0.01 {
			t.Errorf("seed %d: the worst sheds %v MW, want %v", seed, gotMW, wantMW)
		}
	}
}
