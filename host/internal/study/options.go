package study

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// checkSet refuses a --set that is an option of nothing. The plugins are asked only about an uncommon name.
func (h *host) checkSet(ctx context.Context) error {
	known := slices.Concat(h.Check.Foreign, settings.Names(h.Check.Specs), settings.Names(h.Flow.Specs))
	for _, m := range h.Catalog.Methods {
		if !slices.ContainsFunc(h.Set, func(assignment string) bool { return !slices.Contains(known, nameIn(assignment)) }) {
			break
		}
		if description, err := h.pool.describe(ctx, m); err == nil {
			known = append(known, settings.Names(description.Options)...)
		}
	}
	_, _, err := settings.Resolve(settings.Schema{Name: "any method", Tolerated: known}, settings.Sources{Set: h.Set})
	return err
}

func nameIn(assignment string) string {
	name, _, _ := strings.Cut(assignment, "=")
	return strings.TrimSpace(name)
}

// resolve gives the options in force. The call's own override the recorded ones, then --set, then the case's.
func (h *host) resolve(schema settings.Schema, manifest *grid.Data, recorded option.Values, own []relay.Option) (option.Values, []string, error) {
	from := settings.Sources{
		Case: &grid.Data{Folder: manifest.Folder, Settings: slices.Clone(manifest.Settings)}, Recorded: maps.Clone(recorded), RecordedFile: "the result",
	}
	for i, setting := range from.Case.Settings {
		if setting.Source.File == relay.CaseOptions {
			from.Case.Settings[i] = h.strict(schema, setting)
		}
	}
	overridden := slices.AppendSeq(slices.Clone(schema.Uninherited), maps.Keys(recorded)) // a study's --set is for all its solves
	for _, o := range own {
		from.Case.Settings = append(from.Case.Settings, grid.Setting{Method: schema.Name, Name: o.Name, Value: h.located(schema, o.Name, o.Value)})
		overridden = append(overridden, o.Name)
		delete(from.Recorded, o.Name)
	}
	for _, assignment := range h.Set {
		if name := nameIn(assignment); slices.Contains(settings.Names(schema.Specs), name) && !slices.Contains(overridden, name) {
			from.Set = append(from.Set, assignment)
		}
	}
	values, warnings, err := settings.Resolve(schema, from)
	if err != nil {
		return nil, nil, err
	}
	h.warn(warnings...)
	if err := refuseAddresses(schema.Specs, values); err != nil {
		return nil, nil, err
	}
	return values, warnings, h.checkPaths(schema.Specs, values, from.Set)
}

// refuseAddresses keeps a script off the network. Even an address from --set would let it choose what is sent there.
func refuseAddresses(specs []option.Spec, values option.Values) error {
	var faults grid.Faults
	for _, spec := range specs {
		items, isList := values[spec.Name].([]any)
		if spec.Kind == option.KindAddress && values[spec.Name] != nil && (!isList || len(items) > 0) {
			faults = append(faults, grid.Fault{Problem: "option " + spec.Name + " is a network address, which a script may not use", Remedy: `run this with "gridwright solve"`})
		}
	}
	return faults.Err()
}

// strict makes a misspelt option of case.options an error. In a file, which serves many methods, it is a warning.
func (h *host) strict(schema settings.Schema, setting grid.Setting) grid.Setting {
	known := slices.Concat(settings.Names(schema.Specs), schema.Tolerated, h.Check.Foreign)
	if _, isSlip := grid.NearMiss(setting.Name, known); isSlip && setting.Method == "" {
		setting.Method = schema.Name
	}
	setting.Value = h.located(schema, setting.Name, setting.Value)
	return setting
}

// located makes the value of an option that is a path mean what a script's other paths do.
func (h *host) located(schema settings.Schema, name string, value any) any {
	if !slices.ContainsFunc(schema.Specs, func(s option.Spec) bool { return s.Name == name && s.Kind == option.KindPath }) {
		return value
	}
	if path, ok := value.(string); ok && path != "" {
		if absolute, err := filepath.Abs(h.box.Locate(path)); err == nil {
			return absolute
		}
	}
	if items, isList := value.([]any); isList {
		for i, item := range items {
			items[i] = h.located(schema, name, item)
		}
	}
	return value
}

// checkPaths lets through the paths that --set gives, as those are the user's own.
func (h *host) checkPaths(specs []option.Spec, values option.Values, set []string) error {
	specs = slices.DeleteFunc(slices.Clone(specs), func(s option.Spec) bool {
		return slices.ContainsFunc(set, func(assignment string) bool { return nameIn(assignment) == s.Name })
	})
	for _, path := range pathsIn(specs, values) {
		if err := h.box.CheckTree(path); err != nil {
			return err
		}
	}
	return nil
}

// pathsIn lists the files that options name.
func pathsIn(specs []option.Spec, values option.Values) (paths []string) {
	for _, spec := range specs {
		items, isList := values[spec.Name].([]any)
		if !isList {
			items = []any{values[spec.Name]}
		}
		for _, item := range items {
			if path, _ := item.(string); path != "" && spec.Kind == option.KindPath {
				paths = append(paths, path)
			}
		}
	}
	return paths
}
