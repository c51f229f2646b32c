// Package settings works out the options in force for a command, from all that may set them.
package settings

import (
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/suggest"
)

// Schema says which options a method or command takes.
type Schema struct {
	// Name is that of its table [options.NAME] in case.toml.
	Name  string
	Specs []option.Spec
	// Tolerated may be set for it, and have no effect.
	Tolerated []string
	// Uninherited count only where they are set for it alone: not under [options], nor in a result.
	Uninherited []string
	// Foreign are options of other commands, which a case may set for all.
	Foreign []string
	// Siblings are the names of the other methods and commands.
	Siblings []string
	// Implied, if not nil, gives the defaults that follow from the options that are set.
	Implied func(set option.Values) option.Values
}

// Sources are where options are set, in rising order of precedence.
type Sources struct {
	// Case may be nil.
	Case *grid.Data
	// Recorded are the options of the result in RecordedFile.
	Recorded     option.Values
	RecordedFile string
	// Set holds each --set as NAME=VALUE.
	Set []string
}

type resolver struct {
	Schema
	values   option.Values
	warnings []string
	faults   grid.Faults
}

// Resolve gives the options in force, defaults included, and warnings. Its error is a [grid.Faults].
func Resolve(schema Schema, from Sources) (option.Values, []string, error) {
	r := &resolver{Schema: schema, values: option.Values{}}
	if from.Case != nil {
		r.applyCase(from.Case)
	}
	r.applyRecorded(from.Recorded, from.RecordedFile)
	for _, assignment := range from.Set {
		r.applySet(assignment)
	}
	r.applyDefaults()
	return r.values, r.warnings, r.faults.Err()
}

// applyDefaults fills in what nothing has set.
func (r *resolver) applyDefaults() {
	var implied option.Values
	if r.Implied != nil {
		implied = r.Implied(r.values)
	}
	for _, spec := range r.Specs {
		switch _, isSet := r.values[spec.Name]; {
		case isSet:
		case implied[spec.Name] != nil:
			r.values[spec.Name] = implied[spec.Name]
		case spec.Default != nil:
			r.values[spec.Name] = spec.Default
		case spec.Name == "threads":
			r.values[spec.Name] = int64(runtime.GOMAXPROCS(0))
		}
	}
}

func (r *resolver) applyCase(data *grid.Data) {
	for _, section := range []string{"", r.Name} {
		for _, setting := range data.Settings {
			if setting.Method == section {
				r.applySetting(setting, data.Folder)
			}
		}
	}
	warned := map[string]bool{"": true, r.Name: true}
	for _, setting := range data.Settings {
		if warned[setting.Method] || slices.Contains(r.Siblings, setting.Method) {
			continue
		}
		warned[setting.Method] = true
		if _, isClose := suggest.Nearest(setting.Method, []string{r.Name}); isClose {
			r.warn(grid.Fault{Source: setting.Source, Problem: "[options." + setting.Method + "] is ignored", Remedy: "did you mean " + r.Name + "?"})
		}
	}
}

func (r *resolver) applySetting(setting grid.Setting, folder string) {
	spec, known := r.find(setting.Name)
	switch {
	case setting.Method == "" && slices.Contains(r.Uninherited, setting.Name):
	case known:
		r.assign(spec, setting.Value, setting.Source, folder)
	case slices.Contains(r.Tolerated, setting.Name):
	case setting.Method != "":
		r.faults = append(r.faults, r.unknown(setting.Name, setting.Source))
	case !slices.Contains(r.Foreign, setting.Name):
		fault := r.unknown(setting.Name, setting.Source)
		fault.Problem += ", and is ignored"
		r.warn(fault)
	}
}

func (r *resolver) applyRecorded(recorded option.Values, file string) {
	source := grid.Source{File: file}
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		// Another machine's cores are not ours, and an unknown option is the method's own.
		if spec, known := r.find(name); known && recorded[name] != nil && name != "threads" && !slices.Contains(r.Uninherited, name) {
			r.assign(spec, recorded[name], source, filepath.Dir(file))
		}
	}
}

// assign sets an option, whose relative paths start at folder.
func (r *resolver) assign(spec option.Spec, value any, source grid.Source, folder string) {
	checked, err := spec.Check(value)
	if err == nil && spec.Kind == option.KindPath {
		checked, err = absolute(checked, folder)
	}
	if err != nil {
		r.faults = append(r.faults, grid.Fault{Source: source, Problem: fmt.Sprintf("option %s: %s %v", spec.Name, Format(value), err)})
		return
	}
	r.values[spec.Name] = checked
}

func absolute(value any, folder string) (_ any, err error) {
	if items, isList := value.([]any); isList {
		for i := 0; i < len(items) && err == nil; i++ {
			items[i], err = absolute(items[i], folder)
		}
		return items, err
	}
	path, _ := value.(string)
	if path == "" || filepath.IsAbs(path) {
		return path, nil
	}
	return filepath.Abs(filepath.Join(folder, path))
}

func (r *resolver) find(name string) (option.Spec, bool) {
	i := slices.IndexFunc(r.Specs, func(s option.Spec) bool { return s.Name == name })
	if i < 0 {
		return option.Spec{}, false
	}
	return r.Specs[i], true
}

func (r *resolver) unknown(name string, source grid.Source) grid.Fault {
	fault := grid.Fault{Source: source, Value: name, Problem: "is not an option of " + r.Name}
	known := slices.Concat(Names(r.Specs), r.Tolerated)
	near, isClose := suggest.Nearest(name, known)
	// A name cut short, such as redispatch, may be fewer edits from another option than from its own.
	if i := slices.IndexFunc(known, func(k string) bool { return strings.HasPrefix(k, name) }); i >= 0 {
		near, isClose = known[i], true
	}
	switch {
	case isClose:
		fault.Remedy = "did you mean " + near + "?"
	case near != "":
		fault.Remedy = "the nearest is " + near
	}
	return fault
}

func (r *resolver) warn(fault grid.Fault) { r.warnings = append(r.warnings, fault.Error()) }

// Names lists the names of options.
func Names(specs []option.Spec) []string {
	names := make([]string, len(specs))
	for i, spec := range specs {
		names[i] = spec.Name
	}
	return names
}
