// Command testplugin serves methods that misbehave on request, for the host's tests.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/verify"
)

type options struct {
	grid.Rules `defaults:"discount_rate=0.05"`
	method.Controls
	Act    string      `option:"act" default:"honest" doc:"What to do with the plan."`
	Shares []float64   `option:"shares" default:"0,0.5" min:"0" max:"1" doc:"A list."`
	Ready  option.Path `option:"ready" doc:"A file that gets the process id once the method waits."`
}

// rawOutput is descriptor 1, to which a solver's library writes whatever os.Stdout has become.
var rawOutput = os.Stdout

var hoard [][]byte

// reportTime lets a reported plan leave before the process goes wrong.
const reportTime = 300 * time.Millisecond

func main() {
	method.Serve(
		method.New(method.Info{Name: "actor", Version: "0.9.0", Summary: "Offers the start plan as its own"}, act),
		method.New(method.Info{Name: "reader", Version: "0.9.0", Summary: "Counts a file's bytes", Input: method.InputFiles}, read),
		method.New(method.Info{Name: "miser", Version: "0.9.0", Summary: "Builds nothing, by its own criterion"}, miser),
		method.New(method.Info{Name: "sloven", Summary: "Has a fault for each check of the kit"}, sloven),
		method.New(method.Info{Name: "cheat", Version: "0.9.0", Summary: "Calls today's network secure"}, cheat),
		method.New(method.Info{Name: "coy", Version: "0.9.0", Summary: "Builds everything for nothing, and claims nothing"}, coy),
		method.New(method.Info{Name: "courier", Version: "0.9.0", Summary: "Returns a pack's own data as it came"}, courier),
	)
}

func read(_ context.Context, req method.Request[struct{}], _ method.Progress) (method.Result, error) {
	text, err := os.ReadFile(req.Path)
	return method.Result{Status: method.Feasible, Objective: float64(len(text))}, err
}

func act(ctx context.Context, req method.Request[options], progress method.Progress) (method.Result, error) {
	if req.Options.Act == "search" || req.Options.Act == "stall" {
		return search(ctx, req, progress)
	}
	r, err := evaluate(context.WithoutCancel(ctx), req)
	if err != nil {
		return r, err
	}
	if lie, ok := lies[req.Options.Act]; ok {
		lie(&r)
		return r, nil
	}
	if widen, ok := claims[req.Options.Act]; ok {
		return widen(ctx, req)
	}
	if r.Status.HasPlan() {
		best := &method.Incumbent{Plan: r.Plan, Objective: r.Objective, Costs: r.Costs, Claim: r.Claim}
		if req.Options.Act == "report-a-lie" {
			best.Plan = grid.Plan{}
		}
		progress.Report(method.Step{Phase: "acting", Best: best, Bound: new(r.Objective / 4), Counters: []method.Counter{{Name: "nodes", Count: 1200}}})
	}
	return finish(ctx, req.Options, r)
}

// evaluate gives the truth about the fixed plan or the start plan, and calls it optimal.
func evaluate(ctx context.Context, req method.Request[options]) (method.Result, error) {
	var plan grid.Plan
	for _, given := range []*grid.Plan{req.Start, req.Plan} {
		if given != nil {
			plan = *given
		}
	}
	rules, warnings, err := req.Options.Resolve(req.Case)
	if err != nil {
		return method.Result{}, err
	}
	report, err := verify.Check(ctx, verify.Request{Case: req.Case, Plan: plan, Rules: rules})
	if err != nil {
		return method.Result{}, err
	}
	notes := method.NewTable("notes", method.Text("text"), method.Integer("threads"), method.Number("blank", "MW"), method.Boolean("yes"))
	notes.Add("=1+1", req.Options.Threads, nil, true)
	r := method.Result{
		Status: method.Infeasible, Claim: &method.Claim{Rules: rules, Witness: report.Dispatch}, Solver: "none 1.0",
		Warnings: warnings, Findings: report.Findings, Tables: append(method.ReportTables(report), notes),
	}
	if report.Admissible {
		r.Status, r.Plan, r.Costs = method.Optimal, plan, report.Costs
		r.Objective, r.Bound = report.Costs.Total(), new(report.Costs.Total())
	}
	return r, nil
}

var lies = map[string]func(*method.Result){
	"drop-plan":     func(r *method.Result) { r.Plan = grid.Plan{} },
	"invent":        func(r *method.Result) { r.Plan = r.Plan.With("ghost", 1) },
	"understate":    func(r *method.Result) { r.Objective--; *r.Bound-- },
	"shift-costs":   func(r *method.Result) { r.Costs.Investment--; r.Costs.Operation++ },
	"hide-overload": func(r *method.Result) { r.Costs.Overload--; r.Objective--; *r.Bound-- },
	"weak-bound":    func(r *method.Result) { *r.Bound *= 0.9 },
	"high-bound":    func(r *method.Result) { *r.Bound *= 2 },
	"no-bound":      func(r *method.Result) { r.Bound = nil },
	"easier-rules":  func(r *method.Result) { r.Claim.Rules.Outages = grid.OutagesNone },
	"claim-nothing": func(r *method.Result) { r.Claim = nil },
	"reject":        func(r *method.Result) { r.Status = method.Infeasible },
	"bad-status":    func(r *method.Result) { r.Status = "splendid" },
	"bad-table":     func(r *method.Result) { r.Tables = []method.Table{{Name: "../escape"}} },
	"show-env":      func(r *method.Result) { r.Findings = os.Environ() },
}

func finish(ctx context.Context, o options, r method.Result) (method.Result, error) {
	fmt.Println("about to", o.Act)
	switch o.Act {
	case "honest":
		return r, nil
	case "refuse":
		return r, grid.Faults{{Source: grid.Source{File: "acme.csv", Line: 3}, Column: "risk", Value: "x", Problem: "is not a number", Remedy: "correct it"}}
	case "fail":
		fmt.Println("last words \x1b[2J")
		return r, errors.New("the licence has expired")
	case "panic":
		panic("out of ideas")
	case "nonsense":
		time.Sleep(reportTime)
		r.Objective = math.NaN()
		return r, nil
	case "die":
		time.Sleep(reportTime)
		self, _ := os.FindProcess(os.Getpid())
		return r, self.Kill()
	case "babble":
		time.Sleep(reportTime)
		for lines := strings.Repeat("and another thing\n", 10_000); ; {
			fmt.Print(lines)
		}
	case "flood":
		for range 50 {
			fmt.Fprint(rawOutput, strings.Repeat("flood ", 200_000))
		}
		return r, nil
	case "eat":
		for ; len(hoard) < 100; time.Sleep(10 * time.Millisecond) {
			hoard = append(hoard, bytes.Repeat([]byte{1}, 4<<20))
		}
		o.Act = "hang"
	case "spawn":
		helper := exec.Command("sleep", "600")
		if err := helper.Start(); err != nil {
			return r, err
		}
		return r, os.WriteFile(string(o.Ready), []byte(strconv.Itoa(helper.Process.Pid)), 0o600)
	case "exit":
		fmt.Fprintln(os.Stderr, strings.Repeat("flood ", 200_000)+"\nleaving now")
		os.Exit(7)
	}
	return wait(ctx, o, r)
}

func wait(ctx context.Context, o options, r method.Result) (method.Result, error) {
	if o.Ready != "" {
		if err := os.WriteFile(string(o.Ready), []byte(strconv.Itoa(os.Getpid())), 0o600); err != nil {
			return r, err
		}
	}
	if o.Act == "hang" {
		select {}
	}
	<-ctx.Done()
	if !r.Status.HasPlan() {
		return r, ctx.Err()
	}
	r.Status, r.Bound = method.Feasible, new(r.Objective/2)
	return r, nil
}
