package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/settings"
)

type convertOptions struct {
	Format     string `option:"format" choices:"folder,xlsx,m,raw,pypsa" doc:"The format to write. Absent: the one that DEST's extension names, or else a case folder."`
	RAWVersion *int   `option:"raw_version" doc:"The version of a RAW file: 33 or 35. Absent: 35 for a case from version 34 or 35, and otherwise 33."`
}

// conversion is what convert --json prints.
type conversion struct {
	Format   int            `json:"format"`
	Method   string         `json:"method"`
	Path     string         `json:"path"`
	Kind     string         `json:"kind"`
	Plan     map[string]int `json:"plan"`
	Warnings []string       `json:"warnings"`
}

func (a *app) convertCommand() *cobra.Command {
	schema := settings.Schema{Name: "convert", Specs: job.Specs[convertOptions]()}
	cmd := &cobra.Command{
		Use:   "convert CASE DEST",
		Short: "Write a case in another format, with a plan built",
		Long: "Write a case as a folder, or as the .xlsx, .m or .raw file that DEST names.\n" +
			"What the format cannot hold is reported. No input is overwritten.",
		Example: "  gridwright convert cases/garver15 planned.raw --plan study/result.json\n  gridwright convert case118.m network --set format=pypsa",
		Args:    operands("CASE", "DEST"),
		Run:     a.action(func(ctx context.Context, args []string) error { return a.convert(ctx, schema, args[0], args[1]) }),
	}
	help := cmd.HelpFunc()
	cmd.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		help(cmd, args)
		fmt.Fprintln(cmd.OutOrStdout())
		a.stdout.Options(schema.Specs)
	})
	flags := cmd.Flags()
	flags.StringArrayVar(&a.set, "set", nil, "set an option as `NAME=VALUE`; may be repeated")
	flags.StringVar(&a.plan, "plan", "", "build the plan in `FILE`, a plan.csv or a result.json, first")
	flags.BoolVar(&a.json, "json", false, "print what was written, and the warnings, as JSON")
	return cmd
}

func (a *app) convert(ctx context.Context, schema settings.Schema, from, to string) error {
	c, err := background.Start(func() (*grid.Case, error) { return formats.Load(from) })(ctx)
	if err != nil {
		return err
	}
	target, err := a.convertTarget(schema, c.Data, to)
	if err != nil {
		return err
	}
	plan, _, err := readStudyPlan(a.plan, c, false)
	if err != nil {
		return err
	}
	if err := protectInputs(to, append([]string{from, c.Data.Folder, a.plan}, formats.Files(c.Data)...)); err != nil {
		return err
	}
	a.warn(c.Warnings)
	data, notes := c.Planned(plan)
	notes = append(notes, dropStart(data)...)
	losses, err := target.Write(to, data)
	if err != nil {
		return err
	}
	notes = append(notes, losses...)
	a.warn(notes)
	return a.showConversion(to, target.Format, plan, slices.Concat(c.Warnings, notes))
}

func (a *app) convertTarget(schema settings.Schema, data *grid.Data, path string) (formats.Target, error) {
	// The warnings would be of the options that the case sets for the methods.
	values, _, err := settings.Resolve(schema, settings.Sources{Case: data, Set: a.set})
	if err != nil {
		return formats.Target{}, err
	}
	format, _ := values["format"].(string)
	version, given := values["raw_version"].(int64)
	if given && version != 33 && version != 35 {
		return formats.Target{}, grid.Faults{{Problem: fmt.Sprintf("option raw_version is %d", version), Remedy: "choose 33 or 35"}}
	}
	return formats.Target{Format: cmp.Or(format, formats.FormatOf(path)), RAWVersion: int(version)}, nil
}

// protectInputs refuses an input as the destination, and a folder in which an input could be taken for a table.
func protectInputs(destination string, inputs []string) error {
	info, missing := os.Stat(destination)
	is := func(path string) bool {
		other, err := os.Stat(path)
		return missing == nil && err == nil && os.SameFile(info, other)
	}
	for _, input := range inputs {
		f := grid.Fault{Source: grid.Source{File: destination}, Remedy: "choose another destination"}
		isTable := slices.Contains([]string{".csv", ".toml", ".json"}, strings.ToLower(filepath.Ext(input)))
		switch {
		case is(input):
			f.Problem = "is an input, which convert never overwrites"
		case isTable && is(filepath.Dir(input)):
			f.Problem = "holds the input " + filepath.Base(input)
		default:
			continue
		}
		return grid.Faults{f}
	}
	return nil
}

// dropStart removes the option that names a plan file: it stays behind, and may build what is built by now.
func dropStart(data *grid.Data) (notes []string) {
	isStart := func(s grid.Setting) bool { return s.Name == "start" }
	if !slices.ContainsFunc(data.Settings, isStart) {
		return nil
	}
	data.Settings = slices.DeleteFunc(slices.Clone(data.Settings), isStart)
	return []string{"option start is left out: it names a plan file of the old case"}
}

func (a *app) showConversion(path, format string, plan grid.Plan, warnings []string) error {
	if !a.json {
		_, err := fmt.Println("Wrote " + path)
		return err
	}
	out := conversion{Format: 1, Method: "convert", Path: path, Kind: format, Plan: map[string]int{}, Warnings: append([]string{}, warnings...)}
	for _, build := range plan.Builds() {
		out.Plan[build.ID] += build.Count
	}
	return json.NewEncoder(os.Stdout).Encode(out)
}
