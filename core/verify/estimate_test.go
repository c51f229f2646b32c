package verify

import (
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

// An estimate must lie around the least violation that the outage's own LP finds.
func TestEstimateBracketsTheLeastViolation(t *testing.T) {
	estimated := 0
	for seed := range testcase.Seeds() {
		r := randomRequests(seed)[1]
		for l := range r.Case.Branches {
			r.Case.Branches[l].EmergencyMW /= 5
		}
		sys, err := newSystem(r)
		if err != nil {
			t.Fatal(err)
		}
		w := &worker{ctx: t.Context(), reliefTerms: exactTerms}
		v, err := w.leastViolation(sys.newCondition(0))
		if err != nil {
			t.Fatal(err)
		}
		estimated += compareEstimates(t, seed, w.inspect(v.point, sys.limits, scrutiny{withinMW: precisionMW}))
		w.close()
	}
	if estimated == 0 {
		t.Error("no outage was estimated")
	}
}

func compareEstimates(t *testing.T, seed int, in *inspection) (estimated int) {
	t.Helper()
	for _, s := range in.sys.outages {
		topology, err := s.topology()
		if err != nil {
			t.Fatal(err)
		}
		f, err := in.estimate(s, topology)
		if err != nil {
			t.Fatal(err)
		}
		if f == nil {
			continue
		}
		estimated++
		exact, err := in.w.relieve(in.point.outageRelief(s, topology))
		if err != nil {
			t.Fatal(err)
		}
		if lowMW, err := in.leastViolationMW(s); err != nil || lowMW > exact.objective+1e-5 || f.excessMW < exact.objective-1e-5 {
			t.Errorf("seed %d, outage %s: %g MW is not between %g and %g", seed, s.name, exact.objective, lowMW, f.excessMW)
		}
	}
	return estimated
}
