package job

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// refuseFeatures keeps a method from ignoring a part of the model that it cannot honour, or has never heard of.
func refuseFeatures(j Job, info method.Info) error {
	if j.Case == nil {
		return nil
	}
	// An option that the case sets for all methods counts even if this one does not have it.
	options := option.Values{}
	for _, setting := range j.Case.Data.Settings {
		if setting.Method == "" {
			options[setting.Name] = setting.Value
		}
	}
	maps.Copy(options, j.Options)
	var faults grid.Faults
	for _, feature := range slices.Compact(slices.Sorted(slices.Values(append(j.Case.Data.Features(), criterionIn(options).Features()...)))) {
		if !slices.Contains(info.Features, feature) {
			faults = append(faults, grid.Fault{
				Problem: fmt.Sprintf("the case uses %s, which method %s does not honour", feature, info.Name),
				Remedy:  "choose another method, or take them out of the case",
			})
		}
	}
	return faults.Err()
}
