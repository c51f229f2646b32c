package grid_test

import (
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func TestCheckPlan(t *testing.T) {
	c := parsed(t, tables{"candidate_branches": "id,from,to,x_pu,annual_cost,max_count|north,1,2,1,5,2|south,1,2,1,5,1"})
	plan := grid.NewPlan(grid.Build{ID: "north", Count: 2})
	if err := c.CheckPlan(plan); err != nil {
		t.Error(err)
	}
	wantFaultText(t, c.CheckPlan(plan.With("north", 3).With("south", -1).With("suoth", 1).With("nort", 1)),
		`"nort" is not a candidate that this case can build; correct the id (did you mean "north"?)
"north" has a count of 3; give 0 to 2, its max_count
"south" has a count of -1; give 0 to 1, its max_count
"suoth" is not a candidate that this case can build; correct the id (did you mean "south"?)`)
}
