package settings

import (
	"errors"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

type options struct {
	grid.Rules
	method.Controls
}

// What the host accepts, the plugin must accept too.
func FuzzSetGivesFaultsOrValidOptions(f *testing.F) {
	for _, seed := range []string{
		"gap=.5", "voll=9_000", "redispatch_mw=inf", "area=[1, 'north']", "area=[[1]]", "start=a b.csv", "=", "gap=",
		"seed=2030-01-01", "budget={a=1}", "gap=1\nseed=2", `outages="all`,
	} {
		f.Add(seed)
	}
	specs, _ := option.Describe[options]()
	f.Fuzz(func(t *testing.T, assignment string) {
		values, _, err := Resolve(Schema{Name: "test", Specs: specs}, Sources{Set: []string{assignment}})
		if _, isFault := errors.AsType[grid.Faults](err); isFault {
			return
		}
		if _, decodeErr := option.Decode[options](values); err != nil || decodeErr != nil {
			t.Errorf("%q: %v, %v", assignment, err, decodeErr)
		}
	})
}
