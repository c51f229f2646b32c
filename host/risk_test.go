package host_test

import (
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

// Whatever the plans are, the one made with the outages' true shares of time must have the least expected cost.
func TestOutageRiskStudy(t *testing.T) {
	var answer struct {
		Comparison []struct {
			Weights, Status, Builds string
			Objective               float64
			ExpectedCost            float64 `json:"expected_cost"`
			EensMWh                 float64 `json:"eens_mwh"`
		}
	}
	studyRunner{install(t)}.example(t, "outage_risk", testcase.Shared(t, "data/matpower/case24_ieee_rts.m"), &answer)
	if len(answer.Comparison) != 4 {
		t.Fatalf("got %+v, want four ways", answer)
	}
	unsecured, expected := answer.Comparison[0], answer.Comparison[3]
	for _, row := range answer.Comparison {
		if row.Status != "optimal" || row.Objective < unsecured.Objective || row.ExpectedCost < expected.Objective*(1-1e-4) {
			t.Errorf("%+v contradicts %+v or %+v", row, unsecured, expected)
		}
		if row != unsecured && (row.Builds == unsecured.Builds || row.EensMWh >= unsecured.EensMWh) {
			t.Errorf("%+v is no safer than %+v", row, unsecured)
		}
	}
}
