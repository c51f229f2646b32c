package job

import (
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// Specs lists the options of one of the host's own structs, whose tags are known to be sound.
func Specs[O any]() []option.Spec {
	specs, err := option.Describe[O]()
	if err != nil {
		panic(err)
	}
	return specs
}

// criterion is the options that a claim is about.
type criterion struct {
	grid.Rules
	grid.Losses
}

func ruleNames() []string { return settings.Names(Specs[criterion]()) }

func ruleValues(rules grid.Rules, losses grid.Losses) option.Values {
	values, _ := option.Encode(criterion{rules, losses}) // fails only where Specs does
	return values
}

// criterionIn picks the rules out of a method's options, for a result with no claim. An
// option that is no rule, or is one in name only, leaves the default in place.
func criterionIn(options option.Values) criterion {
	values := option.Values{}
	for _, spec := range Specs[criterion]() {
		if value, err := spec.Check(options[spec.Name]); err == nil {
			values[spec.Name] = value
		}
	}
	asked, _ := option.Decode[criterion](values) // each value has passed its check
	if asked.K == nil {
		asked.Epsilon = nil // it has another meaning in a method with no k
	}
	return asked
}

// CheckDefaults are the defaults of [Check] that follow from the options that are set.
func CheckDefaults(set option.Values) option.Values {
	if set["k"] == nil && set["epsilon"] == nil && set["timing"] == nil {
		return nil
	}
	return option.Values{"outages": grid.OutagesAll}
}
