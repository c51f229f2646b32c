package cli

import (
	"maps"
	"os"
	"slices"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/result"
)

// readPlan gives nil for no path.
func readPlan(path string, c *grid.Case) (*grid.Plan, error) {
	if path == "" {
		return nil, nil
	}
	plan, err := formats.ReadPlan(path, c)
	return &plan, err
}

// readStudyPlan gives today's network for no path. With recall, it also gives the options that a result records.
func readStudyPlan(path string, c *grid.Case, recall bool) (plan grid.Plan, recorded option.Values, err error) {
	if path == "" {
		return plan, nil, nil
	}
	if info, err := os.Stat(path); recall && err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		// It is read twice, and the second reading would quietly find no options.
		return plan, nil, grid.Faults{{Source: grid.Source{File: path}, Problem: "is a pipe", Remedy: "save the plan to a file first"}}
	}
	if plan, err = formats.ReadPlan(path, c); err == nil && recall {
		recorded, err = result.ReadOptions(path)
	}
	return plan, recorded, err
}

// inputs lists the case's files and folder, and the files that options name. The case may be nil.
func inputs(casePath string, c *grid.Case, specs []option.Spec, values option.Values) []string {
	paths := map[string]bool{casePath: true}
	if c != nil {
		paths[c.Data.Folder] = true
		for _, path := range formats.Files(c.Data) {
			paths[path] = true
		}
	}
	for _, spec := range specs {
		items, isList := values[spec.Name].([]any)
		if !isList {
			items = []any{values[spec.Name]}
		}
		for _, item := range items {
			if path, ok := item.(string); ok && spec.Kind == option.KindPath {
				paths[path] = true
			}
		}
	}
	return slices.Collect(maps.Keys(paths))
}
