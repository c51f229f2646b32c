package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/script"
	luastudy "github.com/gridwright/gridwright/host/internal/study"
)

// interpreterFlag makes this process the one that a study's script runs in.
const interpreterFlag = "interpreter"

// Without --cpu-limit an endless loop ends soon, and yet a long sweep, which edits a case for every solve, does not.
const (
	defaultCPUSeconds     = 60
	defaultStretchSeconds = 5
)

func (a *app) runCommand() *cobra.Command {
	var config luastudy.Config
	var isInterpreter bool
	cmd := &cobra.Command{
		Use:   "run STUDY.lua [ARG...]",
		Short: "Run a study written in Lua",
		Long: "Run a study written in Lua. It reads only beneath its own folder and the paths among its arguments,\n" +
			"and writes only under --out. Put -- before an argument that begins with a dash.",
		Example: "  gridwright run growth.lua cases/garver15 --out results",
		Args: func(cmd *cobra.Command, args []string) error {
			const mostMB = 1 << 30
			switch limits := config.Limits; {
			case isInterpreter:
				return nil
			case len(args) == 0:
				return fmt.Errorf("STUDY.lua is missing; usage: %s", cmd.UseLine())
			case cmd.Flag("out").Changed && a.out == "":
				return errors.New("--out needs a path")
			case !(limits.CPUSeconds >= 0) || limits.MemoryMB < 0 || limits.MemoryMB > mostMB:
				return errors.New("--cpu-limit and --memory-limit take a positive number, or 0 for no limit")
			}
			return nil
		},
		Run: a.action(func(ctx context.Context, args []string) error {
			if isInterpreter {
				return script.Serve(os.Stdin, os.Stdout)
			}
			return a.runStudy(ctx, config, args)
		}),
		PreRun: func(cmd *cobra.Command, _ []string) {
			if !cmd.Flag("cpu-limit").Changed {
				config.Limits.CPUSeconds, config.Limits.StretchSeconds = defaultCPUSeconds, defaultStretchSeconds
			}
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&a.set, "set", nil, "set an option as `NAME=VALUE` wherever the script does not; may be repeated")
	flags.BoolVar(&a.json, "json", false, "print what the script returns as JSON, and what it prints on stderr")
	flags.StringVar(&a.out, "out", "", "let the script write in `DIR`")
	flags.BoolVar(&config.Fresh, "fresh", false, "ignore the solves kept from earlier runs")
	flags.Float64Var(&config.Limits.CPUSeconds, "cpu-limit", 0, fmt.Sprintf("limit the script's own CPU time to `SECONDS`, not counting solves; 0 is no limit "+
		"(default %d, and %d at a stretch with no solve and no file)", defaultCPUSeconds, defaultStretchSeconds))
	flags.IntVar(&config.Limits.MemoryMB, "memory-limit", 512, "limit the script's own memory to `MB`; 0 is no limit")
	flags.BoolVar(&isInterpreter, interpreterFlag, false, "")
	flags.Lookup(interpreterFlag).Hidden = true
	return a.asClient(cmd, "solve on the workers of")
}

func (a *app) runStudy(ctx context.Context, config luastudy.Config, args []string) (err error) {
	if config.Cluster, err = a.connect(ctx, config.Fresh); err != nil {
		return err
	}
	config.Script, config.Args, config.Out, config.Set, config.JSON = args[0], args[1:], a.out, a.set, a.json
	config.Interpreter, config.Catalog, config.Screen = []string{"run", "--" + interpreterFlag}, a.discover(), a.stderr
	config.Check, config.Flow, config.Command = checkSchema(), flowSchema(), a.commandLine

	err = luastudy.Run(ctx, config)
	if config.Cluster != nil {
		config.Cluster.Close(err == nil)
	}
	if err != nil && ctx.Err() != nil {
		a.stderr.Fail("interrupted; the solves that had finished are kept for the next run")
		a.status = exitStopped
		return nil //nolint:nilerr // it is reported
	}
	if e, ok := errors.AsType[*relay.Error](err); ok && !e.Failure {
		a.stderr.Fail(e.Message)
		a.status = exitBadInput
		return nil
	}
	return err
}
