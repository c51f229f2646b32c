package cli

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/report"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/internal/suggest"
)

// An explanation that comes only with --out may take this share of the run's time, or the least time if that is more.
// It ends no later than the grace after a time limit.
const (
	explainShare = 0.2
	explainLeast = 1500 * time.Millisecond
	explainGrace = time.Second
)

// questions are the flags that ask about a result.
type questions struct {
	// explain is in force only if isChosen.
	explain, isChosen bool
	without           []string
	nextBest          int
}

func (a *app) reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "report DIR",
		Short:   "Write report.html from a saved result",
		Long:    "Write DIR/report.html from what --out has saved there. It needs neither the case nor the method.",
		Example: "  gridwright report study",
		Args:    operands("DIR"),
		Run: a.action(func(_ context.Context, args []string) error {
			path, warnings, err := report.Rewrite(args[0])
			if a.warn(warnings); err == nil {
				a.stdout.Saved(path)
			}
			return err
		}),
	}
}

// withExplain adds the flag that a solve and a check share.
func (a *app) withExplain(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().BoolVar(&a.asked.explain, "explain", false, "say why each thing is built, however long that takes; --explain=false keeps --out from doing so in brief")
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { a.asked.isChosen = cmd.Flags().Changed("explain") }
	return cmd
}

func (a *app) withAlternatives(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringArrayVar(&a.asked.without, "without", nil, "also find the cheapest plan without candidate or project `ID`, or without each for \"all\"; may be repeated")
	cmd.Flags().IntVar(&a.asked.nextBest, "next-best", 0, "also find the `N` next-best distinct plans")
	return cmd
}

// check refuses a bad question before the search, and not after it. The case may be nil.
func (q questions) check(c *grid.Case, isFixed bool) error {
	refuse := func(flag, value, problem, remedy string) error {
		return grid.Faults{{Source: grid.Source{File: flag}, Value: value, Problem: problem, Remedy: remedy}}
	}
	switch {
	case q.nextBest < 0:
		return refuse("--next-best", "", "is negative", "give the number of further plans")
	case !q.wantsAlternatives():
		return nil
	case c == nil:
		return refuse("--without, --next-best", "", "need a case with candidates, and this method reads its own files", "leave them out")
	case isFixed:
		return refuse("--without, --next-best", "", "compare with the best plan, and --plan makes no search", "leave them or --plan out")
	}
	names := append(explain.Names(c, c.Everything()), job.AllBuilds)
	for _, name := range q.without {
		if !slices.Contains(names, name) {
			near, _ := suggest.Nearest(name, names)
			return refuse("--without", name, "is not a project, or a candidate outside one", "the nearest is "+near)
		}
	}
	return nil
}

func (q questions) wantsAlternatives() bool { return len(q.without) > 0 || q.nextBest > 0 }

// explain answers what was asked, and gives the map of a result that is to be saved. The context ends only at an interrupt.
func (a *app) explain(ctx context.Context, r *result.Result, t task) *report.Network {
	q, isSaved := t.inquiry, a.out != ""
	isWanted := a.asked.explain || isSaved && !a.asked.isChosen
	switch {
	case q.Case == nil || !isSaved && !isWanted && !a.asked.wantsAlternatives():
		return nil
	case t.isFlow:
		return report.FlowNetwork(q.Case, r)
	}
	live := a.stderr.Live(a.start, "explaining")
	defer live.Close()
	c, plan, flows := q.Case, grid.Plan{}, (*explain.Flows)(nil)
	if r.Plan != nil {
		plan = *r.Plan
	}
	if isWanted {
		brief, cancel := a.briefly(ctx, t.deadline)
		c, plan, flows = q.Explain(brief, r)
		if brief.Err() != nil && ctx.Err() == nil {
			r.Note(explain.TopicLeftOut, "With --explain there is no limit on the time for this, and --plan spares the search.")
		}
		cancel()
	}
	q.Without, q.NextBest = a.asked.without, a.asked.nextBest
	if q.Compare(ctx, r); !isSaved {
		return nil
	}
	if flows == nil {
		flows = explain.Lines(c, plan)
	}
	n := report.NewNetwork(c, plan, flows)
	if r.Plan == nil && r.Status == method.Infeasible {
		if n.PlanName = "Best attempt"; len(r.Table("least_shortfall").Rows) > 0 {
			n.PlanName = "Least shortfall"
		}
	}
	return n
}

// briefly limits an explanation that was not asked for. A zero deadline is none.
func (a *app) briefly(ctx context.Context, deadline time.Time) (context.Context, context.CancelFunc) {
	if a.asked.explain {
		return context.WithCancel(ctx)
	}
	allowed := max(explainLeast, time.Duration(explainShare*float64(time.Since(a.start))))
	if !deadline.IsZero() {
		allowed = min(allowed, time.Until(deadline.Add(explainGrace)))
	}
	return context.WithTimeout(ctx, allowed)
}

func (a *app) record(t task, network *report.Network) report.Record {
	inputs := slices.DeleteFunc(append(slices.Clone(t.inputs), a.plan), func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.IsDir()
	})
	for i, path := range inputs {
		inputs[i] = filepath.Base(path)
	}
	return report.Record{Command: a.commandLine, Inputs: slices.Compact(slices.Sorted(slices.Values(inputs))), IsFixed: a.plan != "", Network: network}
}
