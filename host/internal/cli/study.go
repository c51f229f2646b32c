package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// study is a command that the host carries out itself, on a given plan.
type study struct {
	schema settings.Schema
	phase  string
	// recalls tells that the options which a result.json records apply.
	recalls   bool
	isFlow    bool
	do        func(context.Context, *grid.Case, grid.Plan, option.Values) (*result.Result, error)
	summarise func(*result.Result)
}

func flowSchema() settings.Schema {
	return settings.Schema{Name: "flow", Specs: job.Specs[job.FlowOptions](), Tolerated: standardOptions(), Uninherited: []string{"time_limit_s"}}
}

func (a *app) checkCommand() *cobra.Command {
	cmd := a.studyCommand(&cobra.Command{
		Use:   "check CASE",
		Short: "Price a plan and verify its security",
		Long: "Price a plan and verify its security, without searching. With no plan, check today's network.\n" +
			"With --ac, it is secure only if its AC flows converge within their voltage and MVA limits too.",
		Example: "  gridwright check cases/garver15 --plan study/result.json --set redispatch_mw=0",
	}, "check the plan in `FILE`: a plan.csv, or a result.json with the options that it records", study{
		schema: checkSchema(),
		phase:  "checking", recalls: true,
		do: func(ctx context.Context, c *grid.Case, plan grid.Plan, values option.Values) (*result.Result, error) {
			return job.Check(ctx, c, plan, result.ReadSchedule(a.plan), values)
		},
		summarise: a.stdout.Check,
	})
	return a.asClient(cmd, "divide a large check among the workers of")
}

func checkSchema() settings.Schema {
	return settings.Schema{
		Name: "check", Specs: job.Specs[job.CheckOptions](), Tolerated: searchControls(), Foreign: standardOptions(), Implied: job.CheckDefaults,
		Uninherited: []string{"time_limit_s"},
	}
}

func (a *app) flowCommand() *cobra.Command {
	return a.studyCommand(&cobra.Command{
		Use:   "flow CASE",
		Short: "Compute the DC or AC power flow at the stored dispatch",
		Long: "Compute the DC or AC power flow at the stored dispatch. It exits with 0 whatever the flow shows,\n" +
			"and with 3 if the intact network's AC flow does not converge.",
		Example: "  gridwright flow case118.m --set outages=branches --out flows",
	}, "build the plan in `FILE`, a plan.csv or a result.json, first", study{
		schema: flowSchema(),
		phase:  "computing flows", isFlow: true, do: job.Flow, summarise: a.stdout.AnyFlow,
	})
}

func (a *app) studyCommand(cmd *cobra.Command, planUsage string, s study) *cobra.Command {
	cmd.Args = operands("CASE")
	ac := cmd.Flags().Bool("ac", false, "use the AC power flow; short for --set ac=true")
	cmd.Run = a.action(func(ctx context.Context, args []string) error {
		if cmd.Flags().Changed("ac") {
			a.set = append(a.set, fmt.Sprintf("ac=%t", *ac))
		}
		return a.study(ctx, s, args[0])
	})
	help := cmd.HelpFunc()
	cmd.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		help(cmd, args)
		fmt.Fprintln(cmd.OutOrStdout())
		a.stdout.Options(s.schema.Specs)
	})
	return a.addFlags(cmd, planUsage)
}

func (a *app) study(ctx context.Context, s study, path string) error {
	cluster, err := a.connect(ctx, false)
	if err != nil {
		return err
	}
	if cluster != nil {
		defer func() { cluster.Close(ctx.Err() == nil) }()
	}
	c, err := background.Start(func() (*grid.Case, error) { return formats.Load(path) })(ctx)
	if err != nil {
		return err
	}
	if cluster != nil {
		ctx = cluster.Dividing(ctx, c)
	}
	plan, recorded, err := readStudyPlan(a.plan, c, s.recalls)
	if err != nil {
		return err
	}
	from := settings.Sources{Case: c.Data, Recorded: recorded, RecordedFile: a.plan, Set: a.set}
	values, warnings, err := settings.Resolve(s.schema, from)
	if err != nil {
		return err
	}
	if recorded != nil {
		if trusted := result.ReadTrusted(a.plan); len(trusted) > 0 {
			warnings = append(warnings, "beyond this check, the plan's result rests on its method's word for: "+strings.Join(trusted, "; "))
		}
	}
	limited, cancel := a.limit(ctx, values)
	defer cancel()
	deadline, _ := limited.Deadline()
	return a.run(ctx, task{
		deadline: deadline, inquiry: job.Inquiry{Case: c}, isFlow: s.isFlow,
		phase: s.phase, warnings: slices.Concat(c.Warnings, warnings), inputs: inputs(path, c, s.schema.Specs, values),
		do:        func(method.Progress) (*result.Result, error) { return s.do(limited, c, plan, values) },
		summarise: s.summarise,
	})
}
