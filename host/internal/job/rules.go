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

func ruleNames() []string { return settings.Names(Specs[grid.Rules]()) }

func ruleValues(rules grid.Rules) option.Values {
	values, _ := option.Encode(rules) // fails only where Specs does
	return values
}

// rulesIn picks the rules out of a method's options, for a result with no claim. An
// option that is no rule, or is one in name only, leaves the default in place.
func rulesIn(options option.Values) grid.Rules {
	values := option.Values{}
	for _, spec := range Specs[grid.Rules]() {
		if value, err := spec.Check(options[spec.Name]); err == nil {
			values[spec.Name] = value
		}
	}
	rules, _ := option.Decode[grid.Rules](values) // each value has passed its check
	return rules
}
