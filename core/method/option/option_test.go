package option_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
)

type options struct {
	grid.Rules `defaults:"redispatch_mw=0; voll=9000"`
	Rounds     int         `option:"rounds" default:"50" min:"1" max:"100"`
	Epsilon    []float64   `option:"epsilon" default:"0, 0.05"`
	Eager      bool        `option:"eager" default:"true"`
	File       option.Path `option:"file"`
}

func TestTagsOfTheRulesGiveTheDefaultRules(t *testing.T) {
	if got, err := option.Decode[grid.Rules](nil); err != nil || !reflect.DeepEqual(got, grid.DefaultRules()) {
		t.Errorf("defaults = %+v, %v; want %+v", got, err, grid.DefaultRules())
	}
}

func TestDecodeAndEncode(t *testing.T) {
	want := options{Rules: grid.DefaultRules(), Rounds: 7, Epsilon: []float64{0, 0.05}, Eager: true, File: "/plan.csv"}
	want.RedispatchMW, want.VollPerMWh, want.Budget, want.Area = new(0.0), new(9000.0), new(math.Inf(1)), []string{"7"}

	got, err := option.Decode[options](option.Values{"rounds": 7.0, "budget": "inf", "area": int64(7), "file": "/plan.csv"})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("decoded %+v, %v; want %+v", got, err, want)
	}
	values, _ := option.Encode(got)
	if again, err := option.Decode[options](values); err != nil || !reflect.DeepEqual(again, want) {
		t.Errorf("after encoding, decoded %+v, %v; want %+v", again, err, want)
	}
}

func TestBadValuesAreFaults(t *testing.T) {
	for want, values := range map[string]option.Values{
		"is not an option":      {"round": int64(1)},
		"is not a whole number": {"rounds": 1e300},
		"above the maximum":     {"rounds": int64(101)},
		"is not a number":       {"budget": math.NaN()},
		"is not true or false":  {"eager": "yes"},
		"has an item that":      {"epsilon": []any{0.1, "x"}},
		"control character":     {"file": "C:\new"},
		"did you mean all":      {"outages": "All"},
	} {
		_, err := option.Decode[options](values)
		if _, ok := errors.AsType[grid.Faults](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v, want a fault with %q", values, err, want)
		}
	}
}

func errorOf[O any]() error {
	_, err := option.Describe[O]()
	return err
}

func TestBadTagsAreRefused(t *testing.T) {
	for want, err := range map[string]error{
		"is not a struct":   errorOf[int](),
		"has no option tag": errorOf[struct{ N int }](),
		"cannot be a map": errorOf[struct {
			M map[string]int `option:"m"`
		}](),
		"below the minimum": errorOf[struct {
			N int `option:"n" default:"0" min:"1"`
		}](),
		"declared twice": errorOf[struct {
			grid.Rules
			Voll int `option:"voll"`
		}](),
		"not one of its options": errorOf[struct {
			grid.Rules `defaults:"vol=1"`
		}](),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
