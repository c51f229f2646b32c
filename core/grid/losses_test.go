package grid

import (
	"math"
	"slices"
	"testing"
)

func TestLossesBringTheirRules(t *testing.T) {
	stored := &Case{HasStoredDispatch: true}
	l, r, _, err := Losses{K: new(3)}.Resolve(stored, DefaultRules())
	if err != nil || !slices.Equal(l.Epsilon, []float64{0, 0.05, 0.1, 0.2}) {
		t.Fatalf("got %+v, %v", l, err)
	}
	if r.Dispatch != DispatchEconomic || r.Radial != RadialInclude || !math.IsInf(*r.RedispatchMW, 1) {
		t.Errorf("rules = %+v", r)
	}
	if l, r, _, err = (Losses{}).Resolve(stored, DefaultRules()); err != nil || l.IsSet() || r.Dispatch != DispatchStored || r.Radial != RadialSkip {
		t.Errorf("with no criterion, got %+v, %+v, %v", l, r, err)
	}
}

func TestLossesOutOfRange(t *testing.T) {
	for _, l := range []Losses{{K: new(-1)}, {Epsilon: []float64{0, 2}}, {Epsilon: []float64{math.NaN(), 1}}} {
		if _, _, _, err := l.Resolve(&Case{}, DefaultRules()); err == nil {
			t.Errorf("%+v is accepted", l)
		}
	}
}
