package host_test

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

func (r studyRunner) manyFutures(t *testing.T) {
	var answer struct {
		Comparison []struct {
			All       int     `json:"all_outages"`
			Important int     `json:"important_outages"`
			Kept      int     `json:"first_kept"`
			Error     float64 `json:"filter_error"`
			Gap       float64 `json:"filter_gap"`
			Low       float64 `json:"fresh_cost_low"`
			High      float64 `json:"fresh_cost_high"`
		}
	}
	output := r.run(t, "--json", filepath.Join("scripts", "studies", "many_futures.lua"), testcase.Shared(t, "data/rts-gmlc"), "10")
	if err := json.Unmarshal(output, &answer); err != nil || len(answer.Comparison) != 1 {
		t.Fatalf("%v: %s", err, output)
	}
	if row := answer.Comparison[0]; row.Kept == 0 || row.Kept > row.Important || row.Important >= row.All ||
		row.Error < -1e-4 || row.Error > row.Gap/(1-row.Gap)+1e-9 || row.Low >= row.High {
		t.Errorf("%+v", row)
	}
}

// Costs are convex in the wind, so each step from the mean to the histogram to its worst case can only add.
func (r studyRunner) uncertainProbabilities(t *testing.T) {
	if !testcase.Long() {
		t.Skip("a long test")
	}
	var answer struct{ Costs []struct{ Objective float64 } }
	output := r.run(t, "--json", filepath.Join("scripts", "studies", "uncertain_probabilities.lua"),
		testcase.Shared(t, "data/matpower/case24_ieee_rts.m"), testcase.Shared(t, "data/rts-gmlc"), filepath.Join("cases", "garver"))
	if err := json.Unmarshal(output, &answer); err != nil || len(answer.Costs) != 6 {
		t.Fatalf("%v: %s", err, output)
	}
	for i := 1; i < len(answer.Costs); i++ {
		if answer.Costs[i].Objective < answer.Costs[i-1].Objective {
			t.Errorf("the costs fall: %v", answer.Costs)
		}
	}
}

func TestStudiesOfManyFutures(t *testing.T) {
	r := studyRunner{install(t)}
	t.Run("many_futures", r.manyFutures)
	t.Run("uncertain_probabilities", r.uncertainProbabilities)
}
