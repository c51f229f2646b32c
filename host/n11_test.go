package host_test

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

// Losses in given hours can cost no less than none, and no more than losses at any time.
func TestLossHoursStudy(t *testing.T) {
	type row struct {
		Status    string
		Objective float64
	}
	var answer struct{ Costs, Extremes []row }
	output := studyRunner{install(t)}.run(t, "--json", filepath.Join("scripts", "studies", "loss_hours.lua"), filepath.Join("cases", "harbour"), "4")
	if err := json.Unmarshal(output, &answer); err != nil || len(answer.Costs) != 3 || len(answer.Extremes) != 2 {
		t.Fatalf("%v: %s", err, output)
	}
	none, anyTime := answer.Extremes[0], answer.Extremes[1]
	for _, pair := range answer.Costs {
		if pair.Status != "optimal" || pair.Objective <= none.Objective || pair.Objective >= anyTime.Objective {
			t.Errorf("%+v does not lie between %+v and %+v", pair, none, anyTime)
		}
	}
}
