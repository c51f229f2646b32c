package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/host/internal/remote"
)

const (
	clusterFlag = "cluster"
	// The key is no flag, since other users can read a command line.
	apiKeyVariable = "GRIDWRIGHT_CLUSTER_KEY"
	storeVariable  = "GRIDWRIGHT_STORE"

	defaultLostAfterS = 30
	longestS          = 1e9 // a time.Duration overflows not far above
)

// clusterUse is what the command line says of a cluster.
type clusterUse struct {
	remote.Config
	lostAfterS float64
	// backend is nil in the program that hands over.
	backend remote.Backend
}

// withCluster adds the flags by which a cluster is reached.
func (a *app) withCluster(cmd *cobra.Command, usage string) *cobra.Command {
	c, flags := &a.cluster, cmd.Flags()
	flags.StringVar(&c.Address, clusterFlag, "", usage+" the Temporal server at `HOST:PORT`")
	flags.StringVar(&c.Store, "store", "", "pass cases and results through `STORE`, a shared folder or s3://BUCKET (default $"+storeVariable+", or store in GRIDWRIGHT_HOME)")
	flags.StringVar(&c.Namespace, "namespace", "default", "use the server's namespace `NAME`")
	flags.BoolVar(&c.TLS, "tls", false, "reach the server by TLS, as --certs, --server-name and $"+apiKeyVariable+" do too")
	flags.StringVar(&c.Certs, "certs", "", "trust the ca.pem in `DIR`, and show the server its cert.pem and key.pem")
	flags.StringVar(&c.ServerName, "server-name", "", "expect `NAME` in the server's certificate, in place of its host")
	args := cmd.Args
	cmd.Args = func(cmd *cobra.Command, given []string) error { return cmp.Or(args(cmd, given), c.check(cmd)) }
	return cmd
}

// asClient lets a command give work to a cluster.
func (a *app) asClient(cmd *cobra.Command, usage string) *cobra.Command {
	cmd.Flags().Float64Var(&a.cluster.lostAfterS, "lost-after", defaultLostAfterS, "move the work of a worker that is silent for `SECONDS` to another")
	return a.withCluster(cmd, usage)
}

// check refuses an unset shell variable, which would quietly mean this machine, or the wrong store.
func (c *clusterUse) check(cmd *cobra.Command) error {
	for _, name := range []string{clusterFlag, "store", "namespace", "tls", "certs", "server-name", "lost-after"} {
		switch flag := cmd.Flag(name); {
		case flag == nil || !flag.Changed:
		case flag.Value.String() == "":
			return fmt.Errorf("--%s needs a value", name)
		case c.Address == "":
			return fmt.Errorf("--%s needs --cluster", name)
		}
	}
	if cmd.Flag("lost-after") != nil && !(c.lostAfterS >= 1 && c.lostAfterS <= longestS) {
		return errors.New("--lost-after takes 1 second or more")
	}
	return nil
}

// clusterConfig does not return in the program that has no backend, unless it fails to hand over.
func (a *app) clusterConfig() (config remote.Config, err error) {
	if a.cluster.backend == nil {
		return config, remote.HandOver(a.commandLine[1:])
	}
	config = a.cluster.Config
	config.Screen, config.APIKey = a.stderr, os.Getenv(apiKeyVariable)
	if config.Store = cmp.Or(config.Store, os.Getenv(storeVariable)); config.Store != "" {
		return config, nil
	}
	home, err := pack.Home()
	if err != nil {
		return config, err
	}
	config.Store = filepath.Join(home, "store")
	return config, os.MkdirAll(config.Store, 0o700) // a network's data is often confidential
}

// connect gives nil without --cluster. It comes before a command does anything else, since it may hand over.
func (a *app) connect(ctx context.Context, fresh bool) (remote.Client, error) {
	if a.cluster.Address == "" {
		return nil, nil
	}
	config, err := a.clusterConfig()
	if err != nil {
		return nil, err
	}
	config.Catalog = pack.Discover()
	client, err := a.cluster.backend.Connect(ctx, remote.ClientConfig{Config: config, LostAfter: duration(a.cluster.lostAfterS), Fresh: fresh})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return client, nil
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

func (a *app) workerCommand() *cobra.Command {
	var cores int
	var idleS float64
	cmd := &cobra.Command{
		Use:   "worker --cluster HOST:PORT",
		Short: "Serve a cluster",
		Long: "Serve a cluster: take the solves for which this machine has the pack and the cores, and parts of checks.\n" +
			"Ctrl-C or SIGTERM hands the running ones to other workers, with their best plans.",
		Example: "  gridwright worker --cluster localhost:7233 --store /shared/gridwright",
		Args: func(cmd *cobra.Command, args []string) error {
			const mostCores = 1 << 16
			switch {
			case a.cluster.Address == "":
				return fmt.Errorf("--cluster is missing; usage: %s", cmd.UseLine())
			case cmd.Flag("cores").Changed && (cores < 1 || cores > mostCores):
				return errors.New("--cores takes a whole number from 1 to 65,536")
			case !(idleS >= 0 && idleS <= longestS):
				return errors.New("--idle-limit takes a positive number, or 0 for no limit")
			}
			return operands()(cmd, args)
		},
		Run: a.action(func(ctx context.Context, _ []string) (err error) {
			config := remote.WorkerConfig{Cores: cmp.Or(cores, runtime.GOMAXPROCS(0)), IdleLimit: duration(idleS)}
			if config.Config, err = a.clusterConfig(); err != nil {
				return err
			}
			config.Catalog = a.discover()
			return a.cluster.backend.Serve(ctx, config)
		}),
	}
	cmd.Flags().IntVar(&cores, "cores", 0, "use at most `N` cores (default all)")
	cmd.Flags().Float64Var(&idleS, "idle-limit", 0, "exit after `SECONDS` with no work (default never)")
	return a.withCluster(cmd, "take work from")
}
