package losses

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/internal/testcase"
)

var inf = math.Inf(1)

// angleJudge finds the least shedding by an LP with angles, which shares nothing with the outage factors.
type angleJudge struct {
	*Problem
	lp.Solver
}

func (j angleJudge) Judge(ctx context.Context, lost Set, _ float64) (*Dispatch, float64, error) {
	m, c := &lp.Model{}, j.Case
	sources, at := len(c.Units)+len(c.Links), make([][]lp.Term, len(c.Buses))
	inject := func(bus int, column lp.Column, factor float64) {
		at[bus] = append(at[bus], lp.Term{Column: column, Factor: factor})
	}
	for source := range sources {
		minMW, maxMW := j.RangeMW(source)
		if slices.Contains(lost.Sources, source) {
			minMW, maxMW = 0, 0
		}
		if output := m.AddColumn("output", minMW, maxMW, 0); source < len(c.Units) {
			inject(c.Units[source].Bus, output, 1)
		} else {
			inject(c.Links[source-len(c.Units)].From, output, -1)
			inject(c.Links[source-len(c.Units)].To, output, 1)
		}
	}
	for bus, mw := range j.DemandMW {
		inject(bus, m.AddColumn("shed", 0, max(mw, 0), 1), 1)
	}
	var angles []lp.Column
	for range c.Buses {
		angles = append(angles, m.AddColumn("angle", -inf, inf, 0))
	}
	for l, b := range c.Branches {
		if slices.Contains(lost.Branches, l) {
			continue
		}
		if !b.Monitored {
			b.EmergencyMW = inf
		}
		f, shift := m.AddColumn("flow", -b.EmergencyMW, b.EmergencyMW, 0), b.ShiftDeg*math.Pi/180*c.BaseMVA
		m.AddRow("ohm", shift, shift,
			lp.Term{Column: angles[b.From], Factor: 1}, lp.Term{Column: angles[b.To], Factor: -1}, lp.Term{Column: f, Factor: -b.ReactancePU * b.Tap})
		inject(b.From, f, -1)
		inject(b.To, f, 1)
	}
	for bus, mw := range j.DemandMW {
		m.AddRow("balance", mw, mw, at[bus]...)
	}
	solution, err := j.Solve(ctx, m, lp.Settings{NoPresolve: true})
	if solution.Status != lp.Optimal {
		return nil, inf, err
	}
	return &Dispatch{solution.Values[:sources], solution.Values[sources:][:len(c.Buses)]}, solution.Objective, nil
}

// randomProblem has every candidate built.
func randomProblem(t *testing.T, seed int) *Problem {
	t.Helper()
	c, rules := testcase.Random(seed)
	planned := c.With(c.Everything())
	network, err := flow.New(planned)
	if err != nil {
		t.Fatal(err)
	}
	rules.Outages = grid.OutagesAll
	p := &Problem{Grid: NewGrid(planned, network, rules), Condition: c.Conditions[0], Size: 1 + seed%3, ToleranceMW: 1e-6, Threads: 1}
	p.AllowedMW = []float64{0, 10, 40, 100}[seed%4]
	p.MayDrop = p.AllowedMW > 0
	for _, b := range planned.Buses {
		p.DemandMW = append(p.DemandMW, p.Condition.LoadMW(b))
	}
	p.NewJudge = func() (Judge, error) {
		solver, err := lp.HiGHS()
		return angleJudge{p, solver}, err
	}
	return p
}

func must(t *testing.T) func(Report, error) Report {
	return func(report Report, err error) Report {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return report
	}
}

// judgeAll gives the failing sets in order, and every set's shedding from the greatest down.
func judgeAll(t *testing.T, p *Problem) (failing []Set, shedMW []float64) {
	t.Helper()
	judge, err := p.NewJudge()
	if err != nil {
		t.Fatal(err)
	}
	defer judge.Close()
	p.Each(p.Size, func(lost Set) bool {
		_, mw, err := judge.Judge(t.Context(), lost, 0)
		if shedMW = append(shedMW, mw); err != nil {
			t.Fatal(err)
		} else if mw > p.AllowedMW+p.ToleranceMW {
			failing = append(failing, lost)
		}
		return true
	})
	slices.Sort(shedMW)
	slices.Reverse(shedMW)
	return failing, shedMW
}

func TestAgreesWithJudgingEverySet(t *testing.T) {
	const most = 4
	for seed := range testcase.Seeds() / 2 {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			p := randomProblem(t, seed)
			failing, shedMW := judgeAll(t, p)
			found := must(t)(p.Search(t.Context()))
			if !found.Complete || !slices.EqualFunc(found.Findings, failing, func(f Finding, s Set) bool { return reflect.DeepEqual(f.Set, s) }) {
				t.Errorf("found %+v, want %v", found, failing)
			}
			wantMW := shedMW[:min(len(failing), most)]
			if len(failing) == 0 && shedMW[0] > p.ToleranceMW {
				wantMW = shedMW[:1]
			}
			ranked := must(t)(p.Rank(t.Context(), most))
			if !slices.EqualFunc(ranked.Findings, wantMW, func(f Finding, mw float64) bool { return f.ShedMW == mw || math.Abs(f.ShedMW-mw) < 1e-5 }) {
				t.Errorf("ranked %+v, want %v MW", ranked, wantMW)
			}
			p.Threads = []int{2, 5}[seed%2]
			if again := must(t)(p.Rank(t.Context(), most)); !reflect.DeepEqual(again, ranked) {
				t.Errorf("on %d threads ranked %+v, want %+v", p.Threads, again, ranked)
			}
		})
	}
}

func TestSizesWithNoSets(t *testing.T) {
	p := randomProblem(t, 1)
	for _, p.Size = range []int{0, len(p.elements) + 1} {
		if got := must(t)(p.Search(t.Context())); !reflect.DeepEqual(got, Report{Complete: true}) {
			t.Errorf("size %d: got %+v", p.Size, got)
		}
	}
}

func TestAStoppedSearchIsNotComplete(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := randomProblem(t, 1).Search(ctx); got.Complete || !errors.Is(err, context.Canceled) {
		t.Errorf("got %+v, %v", got, err)
	}
}
