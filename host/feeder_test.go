package host_test

import (
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

// The directions are those of the chapter's Tables 5.1 and 5.2. Uncertainty adds less here than the search varies by.
func TestFeederRoutesStudy(t *testing.T) {
	var answer struct {
		Comparison []struct {
			Objective, Installation, Resilience float64
			SAIDIHours                          float64 `json:"saidi_hours"`
		}
	}
	studyRunner{install(t)}.example(t, "feeder_routes", filepath.Join(testcase.Root(), "cases/hillside"), &answer)
	if len(answer.Comparison) != 5 {
		t.Fatalf("got %+v, want five ways", answer)
	}
	atLoads, anywhere, obstacles, uncertain, resilient := answer.Comparison[0], answer.Comparison[1], answer.Comparison[2], answer.Comparison[3], answer.Comparison[4]
	if anywhere.Objective >= atLoads.Objective || obstacles.Objective <= anywhere.Objective ||
		resilient.Installation <= uncertain.Installation || resilient.SAIDIHours >= uncertain.SAIDIHours || resilient.Resilience == 0 {
		t.Errorf("got %+v", answer.Comparison)
	}
}
