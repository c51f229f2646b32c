package verify_test

import (
	"math"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
)

// A cheap unit sends 100 MW over two lines. Only the weaker one cannot carry that alone, and 90% of its 60 MW is 54.
func TestRedispatchMovesOnlyAfterOutagesThatNeedIt(t *testing.T) {
	line := func(id string, ratingMW float64) grid.Branch {
		return grid.Branch{ID: id, To: 1, ReactancePU: 0.1, Tap: 1, RatingMW: ratingMW, EmergencyMW: ratingMW, Monitored: true, Secured: true}
	}
	c := &grid.Case{
		BaseMVA: 100, HasCosts: true, Buses: []grid.Bus{{ID: "1"}, {ID: "2", LoadMW: 100}},
		Branches:   []grid.Branch{line("strong", 200), line("weak", 60)},
		Units:      []grid.Unit{{ID: "cheap", MaxMW: 200}, {ID: "dear", Bus: 1, MaxMW: 200, Cost: grid.Cost{PerMWh: 50}}},
		Conditions: []grid.Condition{{ID: "peak", Hours: 1, Probability: 1, LoadScale: 1}},
	}
	request := verify.Request{Case: c, Rules: grid.DefaultRules()}
	moves, err := verify.Redispatch(t.Context(), request, grid.Dispatch{Condition: "peak", OutputMW: map[string]float64{"cheap": 100}})
	if err != nil {
		t.Fatal(err)
	}
	if after := moves["strong"].OutputMW; len(moves) != 1 || math.Abs(after["cheap"]-54) > 1e-6 || math.Abs(after["dear"]-46) > 1e-6 {
		t.Errorf("moves = %v, want 54 and 46 MW after the loss of strong alone", moves)
	}
	if _, err := verify.Redispatch(t.Context(), request, grid.Dispatch{Condition: "night"}); err == nil {
		t.Error("an unknown condition was accepted")
	}
}
