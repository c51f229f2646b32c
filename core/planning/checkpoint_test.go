package planning

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/testcase"
)

func TestACheckpointKeepsEveryFieldOfAState(t *testing.T) {
	c, rules := testcase.Random(0)
	first := expand.State{Name: "first", Lost: []string{c.Branches[0].ID}, RedispatchMW: new(0.0)}
	states := []expand.State{
		first,
		{Name: "second", Parent: &first, Lost: []string{c.Units[0].ID}, RedispatchMW: new(math.Inf(1)), MaxShedMW: math.Inf(1), ShedWeight: 0.5},
		{Name: "radial", Lost: []string{c.Branches[0].ID}, IfSplit: expand.Skip},
	}
	search, err := expand.NewSearch(expand.NewModel(c, rules), nil)
	if err == nil {
		err = resume(search, checkpoint(states))
	}
	if err != nil || !reflect.DeepEqual(search.States(), states) {
		t.Errorf("resumed with %+v, %v; want %+v", search.States(), err, states)
	}
}

func TestAResumedSearchEndsTheSame(t *testing.T) {
	resumed := 0
	for seed := range testcase.Seeds() {
		c, rules := []func(int) (*grid.Case, grid.Rules){testcase.Random, testcase.RandomStudy, testcase.RandomHorizon}[seed%3](seed)
		rules, _, err := rules.Resolve(c)
		if err != nil {
			t.Fatal(err)
		}
		var last method.Step
		solve := func(request method.Request[struct{}]) method.Result {
			model := expand.NewModel(c, rules)
			problem := Problem{Model: model, Criterion: model.Outages(), Explain: func(context.Context, *method.Result) error { return nil }}
			result, err := Solve(t.Context(), request, problem, method.ProgressFunc(func(step method.Step) { last = last.Then(step) }))
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			return result
		}
		want := solve(method.Request[struct{}]{Case: c})
		if last.Checkpoint == nil {
			continue
		}
		resumed++
		request := method.Request[struct{}]{Case: c, Checkpoint: last.Checkpoint}
		if last.Best != nil && seed%2 == 0 {
			request.Start = &last.Best.Plan
		}
		if got := solve(request); got.Status != want.Status || math.Abs(got.Objective-want.Objective) > 1e-6*max(1, math.Abs(want.Objective)) {
			t.Errorf("seed %d: %s at %g, want %s at %g", seed, got.Status, got.Objective, want.Status, want.Objective)
		}
	}
	if resumed < testcase.Seeds()/8 {
		t.Errorf("only %d searches left a checkpoint", resumed)
	}
}
