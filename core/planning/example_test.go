package planning_test

import (
	"context"
	"fmt"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

// storm asks a plan to survive every single outage, and the loss of all exposed lines at once.
type storm struct {
	singles expand.Criterion
	exposed []string
}

func (s storm) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	finding, err := s.singles.Scan(ctx, at)
	for condition := 0; condition < len(at.Dispatch) && err == nil; condition++ {
		state := expand.State{Name: "storm", Condition: condition, Lost: s.exposed}
		var survives bool
		if survives, err = at.Survives(ctx, state); !survives {
			finding.States = append(finding.States, state)
		}
	}
	return finding, err
}

// Two small circuits, for 200, would do for single outages. They carry 60 MW of the 110 that a storm leaves to them.
func ExampleSolve() {
	c, err := formats.Load("../../examples/starter/cases/valley")
	if err != nil {
		panic(err)
	}
	rules := grid.DefaultRules()
	model := expand.NewModel(c, rules)
	result, err := planning.Solve(context.Background(), method.Request[struct{}]{Case: c}, planning.Problem{
		Model: model, Criterion: storm{model.Outages(), []string{"north", "south"}},
		Claim: method.Claim{Rules: rules, NotChecked: []string{"that the plan survives a storm"}},
	}, method.ProgressFunc(func(method.Step) {}))
	fmt.Println(result.Status, planning.Describe(result.Plan), result.Objective, err)
	// Output: optimal large 300 <nil>
}
