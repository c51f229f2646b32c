package grid_test

import (
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func TestUnderKeepsWhatTouchesTheArea(t *testing.T) {
	c := parsed(t, tables{
		"buses":                "id,region|1,own|2,other|3,other",
		"branches":             "id,from,to,x_pu|tie,2,1,1|far,2,3,1",
		"links":                "id,from,to,rating_mw|dc-tie,1,3,5|dc-far,2,3,5",
		"generators":           "id,bus,pmax_mw|G-own,1,5|G-far,2,5",
		"candidate_branches":   "id,from,to,x_pu,annual_cost|new-tie,1,3,1,1|new-far,2,3,1,1",
		"candidate_generators": "id,bus,pmax_mw,annual_cost|N-own,1,5,1|N-far,3,5,1",
	})
	studied := func(c *grid.Case) (ids []string) {
		note := func(id string, marked bool) {
			if marked {
				ids = append(ids, id)
			}
		}
		planned := c.With(c.Everything())
		for _, b := range planned.Branches {
			note(b.ID, b.Monitored || b.Secured)
		}
		for _, u := range planned.Units {
			note(u.ID, u.Secured)
		}
		for _, h := range planned.Links {
			note(h.ID, h.Secured)
		}
		return ids
	}
	got, want := studied(c.Under(grid.Rules{Area: []string{"own"}})), []string{"tie", "new-tie#1", "G-own", "N-own#1", "dc-tie"}
	if !slices.Equal(got, want) {
		t.Errorf("under study are %v, want %v", got, want)
	}
	if all := studied(c); len(all) != 10 {
		t.Errorf("the case itself was changed: it studies %v", all)
	}
}
