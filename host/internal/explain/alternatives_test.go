package explain_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/internal/testcase"
)

// offers is the pair with three candidates that cost unlike sums, and for some seeds a project rule or two years.
func offers(t *testing.T, seed int) *grid.Case {
	dice := rand.New(rand.NewPCG(uint64(seed), 13))
	rules := [][3]string{{",,", ",,", ",,"}, {"twin,,", "twin,,", ",,"}, {",,", ",N0,", ",,"}, {",,", ",,", ",,1"}}[seed%4]
	text := "id,from,to,x_pu,rating_mw,annual_cost,max_count,project,requires,min_count"
	for i, rule := range rules {
		text += fmt.Sprintf(" N%d,1,2,%g,60,%g,%d,%s", i, 0.08+0.1*dice.Float64(), 100+900*dice.Float64(), 1+i/2, rule)
	}
	changes := tables{"candidate_branches": text, "buses": fmt.Sprintf("id,load_mw 1,0 2,%d", 80+dice.IntN(60))}
	if seed%3 == 0 {
		changes["conditions"] = "id,hours,year,load_scale now,1,2030,0.6 then,1,2035,1"
	}
	return pair.with(changes).parse(t)
}

func TestAlternativesAgreeWithTrialOfEveryPlan(t *testing.T) {
	for seed := range testcase.Seeds() / 3 {
		c := offers(t, seed)
		all, err := ranked(t.Context(), c, nil, testcase.Plans(c))
		if err != nil || len(all) == 0 {
			t.Fatalf("seed %d has %d plans: %v", seed, len(all), err)
		}
		best, names := all[0], explain.Names(c, all[0].Plan)

		var want []cells
		for _, name := range names {
			i := slices.IndexFunc(all, func(o explain.Outcome) bool {
				return !slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool { return k.Name() == name && o.Plan.Count(k.ID) > 0 })
			})
			if want = append(want, cells{"id": name, "status": "infeasible"}); i >= 0 {
				want[len(want)-1] = cells{"id": name, "status": "optimal", "extra_cost": all[i].Objective - best.Objective}
			}
		}
		e, err := explain.Without(t.Context(), c, best, names, byTrial(nil))
		if err != nil {
			t.Fatal(seed, err)
		}
		expect(t, e, "without", want...)

		const further = 3
		var listed []grid.Plan
		want = nil
		for _, o := range all {
			holds := func(earlier grid.Plan) bool {
				return !slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool { return o.Plan.Count(k.ID) < earlier.Count(k.ID) })
			}
			if len(listed) <= further && !slices.ContainsFunc(listed, holds) {
				listed, want = append(listed, o.Plan), append(want, cells{"objective": o.Objective})
			}
		}
		if e, err = explain.NextBest(t.Context(), c, best, further, byTrial(nil)); err != nil {
			t.Fatal(seed, err)
		}
		expect(t, e, "next_best", want...)
	}
}
