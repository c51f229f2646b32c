package job

import (
	"context"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/pack"
)

// claiming is an incumbent that claims to survive k losses of branches, with no shedding.
func claiming(circuits, k int) *method.Incumbent {
	best := incumbent(circuits)
	best.Claim.Losses = grid.Losses{K: &k, Epsilon: []float64{0, 0, 0}}
	return best
}

func TestAFalseClaimOfLossesFails(t *testing.T) {
	s, _ := pairWatch(t.Context(), t)
	// Of three lines, two can be lost only by leaving one to carry all.
	if o := audit(t.Context(), s.job, claiming(1, 2), 1); o.err == nil || !strings.Contains(o.err.Error(), "fails the independent check") {
		t.Errorf("too few circuits: error %v", o.err)
	}
	s.job.Options = option.Values{"k": int64(2), "outages": grid.OutagesBranches}
	for name, best := range map[string]*method.Incumbent{"a lower k": claiming(1, 1), "no k": incumbent(1)} {
		if o := audit(t.Context(), s.job, best, 1); o.err == nil || !strings.Contains(o.err.Error(), "not for k = 2") {
			t.Errorf("%s: error %v", name, o.err)
		}
	}
}

func TestOnlyTheResultGetsTheWorstSets(t *testing.T) {
	s, _ := pairWatch(t.Context(), t)
	s.job.Method.Pack = &pack.Pack{}
	best := claiming(1, 1)
	o := audit(t.Context(), s.job, best, 1)
	if o.err != nil || o.report.Worst != nil {
		t.Fatalf("the check of an arriving plan gives %+v, %v", o.report, o.err)
	}
	if r := assemble(t.Context(), s.job, optimal(best), &o, false); len(r.Table("worst").Rows) != 1 || r.Metrics["contingencies"] != 3 {
		t.Errorf("the result is %+v", r)
	}
	late, timeIsUp := context.WithCancel(t.Context())
	timeIsUp()
	r := assemble(late, s.job, optimal(best), &o, false)
	if !*r.Secure || len(r.Table("worst").Rows) != 0 || !strings.Contains(strings.Join(r.Warnings, ""), "table worst is left out") {
		t.Errorf("after a stop, the result is %+v", r)
	}
}
