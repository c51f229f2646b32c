package job

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/result"
)

// ACOptions are the options of the AC power flow, in [Flow] and [Check].
type ACOptions struct {
	AC             bool `option:"ac" default:"false" doc:"Use the AC power flow, with its losses, voltages and MVA."`
	ReactiveLimits bool `option:"reactive_limits" default:"true" doc:"In the AC power flow, a unit at qmin_mvar or qmax_mvar lets its voltage go."`
}

// record reports whether AC is asked for. If not, its options are not in force and leave the result.
func (o ACOptions) record(r *result.Result) bool {
	if o.AC {
		r.Options["reactive_limits"] = o.ReactiveLimits
	} else {
		delete(r.Options, "ac")
		delete(r.Options, "reactive_limits")
	}
	return o.AC
}

func (o ACOptions) request(condition int, rules grid.Rules, threads int) ac.Request {
	return ac.Request{Condition: condition, Rules: rules, NoReactiveLimits: !o.ReactiveLimits, Threads: threads}
}

// analyseAC is ac.Analyse, but returns as soon as the context ends.
func analyseAC(ctx context.Context, planned *grid.Case, req ac.Request) (*ac.Report, error) {
	return background.Start(func() (*ac.Report, error) { return ac.Analyse(ctx, planned, req) })(ctx)
}

func acViolationsTable() method.Table {
	return method.NewTable("violations", method.Text("condition"), method.Text("contingency"), method.Text("element"),
		method.Number("excess_mw", "MW"), method.Text("kind"), method.Number("value", ""), method.Number("limit", ""), method.Text("unit"))
}

// acViolationRow has an excess_mw only where power is in excess: the MVA of an overload, or unserved load.
func acViolationRow(condition string, v ac.Violation) []any {
	var excessMW any
	unit := "pu"
	switch v.Kind {
	case ac.NoSolution:
		return []any{condition, v.Contingency, v.Element, nil, string(v.Kind), nil, nil, nil}
	case ac.Overload:
		excessMW, unit = v.Value-v.Limit, "MVA"
	case ac.Unserved:
		excessMW, unit = v.Value, "MW"
	case ac.Reactive:
		unit = "Mvar"
	}
	return []any{condition, v.Contingency, v.Element, excessMW, string(v.Kind), v.Value, v.Limit, unit}
}

func countUnsolved(report *ac.Report) (states int) {
	for _, v := range report.Violations {
		if v.Kind == ac.NoSolution {
			states++
		}
	}
	return states
}

// voltageRangePU leaves out the buses with no supply. It is blank if there are no others.
func voltageRangePU(f *ac.Flow) (lowest, highest any) {
	live := slices.DeleteFunc(slices.Clone(f.VoltagePU), func(pu float64) bool { return pu == 0 })
	if len(live) == 0 {
		return nil, nil
	}
	return slices.Min(live), slices.Max(live)
}

// finiteOrBlank is the cell of a limit that may be absent.
func finiteOrBlank(limit float64) any {
	if math.IsInf(limit, 0) {
		return nil
	}
	return limit
}
