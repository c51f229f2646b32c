package job

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// Two sums of money agree within costShare of the objective, plus costHair.
const (
	costShare = 1e-6
	costHair  = 1e-3
	// defaultGap is what optimal means for a method with no gap option.
	defaultGap = 1e-4
)

func tolerance(objective float64) float64 { return costShare*math.Abs(objective) + costHair }

// outcome is the end of one check. Its claim is nil where the method makes none, and
// its report where the claim is to a criterion of the method's own.
type outcome struct {
	best  *method.Incumbent
	claim *method.Claim
	// extended is the job's case with the method's new candidates.
	extended  *grid.Case
	criterion criterion
	request   verify.Request
	report    *verify.Report
	err       error
}

// audit checks a plan as far as it is claimed to be secure, but for overloads that it pays for. Its error is never the user's fault.
func audit(ctx context.Context, j Job, best *method.Incumbent, threads int) outcome {
	if j.Plan != nil && !best.Plan.Equal(*j.Plan) {
		return outcome{err: errors.New("it changed the plan that it was to evaluate")}
	}
	if j.Case == nil {
		return outcome{best: best}
	}
	o := readClaim(j, best.Plan, best.Claim)
	o.best = best
	switch {
	case o.err != nil || o.claim == nil:
	case isOwn(o.claim):
		o.err = auditInvestment(best, o.request)
	default:
		o.verify(ctx, o.claim.Witness, threads)
		if o.err == nil && !o.report.Admissible {
			o.err = fmt.Errorf("its plan fails the independent check\n  %s", strings.Join(o.report.Findings, "\n  "))
		} else if o.err == nil {
			o.err = auditCosts(best, o.report.Costs)
		}
	}
	return o
}

// auditRejection checks a fixed plan that is claimed to be insecure. Where the
// reason may be one that the host cannot see, the outcome has no claim, and only tells what did pass.
func auditRejection(ctx context.Context, j Job, claim *method.Claim) outcome {
	o := readClaim(j, *j.Plan, claim)
	if o.err != nil || isOwn(claim) {
		return outcome{err: o.err}
	}
	o.verify(ctx, nil, j.threads())
	switch {
	case o.err != nil:
	case o.report.Admissible && (claim.Scope != method.ScopeRules || len(claim.NotChecked) > 0 || o.request.Unchecked() != "" || claim.Sequence.Kind == grid.TimingHourly):
		return outcome{request: o.request, report: o.report}
	case o.report.Secure:
		o.err = errors.New("it calls the plan insecure, but the independent check finds it secure")
	case o.report.Admissible:
		o.err = errors.New("it calls the plan infeasible, but the independent check finds only overloads that have a price")
	}
	return o
}

// readClaim checks all that needs no power flow. The claim may be nil.
func readClaim(j Job, plan grid.Plan, claim *method.Claim) outcome {
	o := outcome{claim: claim}
	if o.extended, o.err = withCandidates(j.Case, claim); o.err != nil {
		return o
	}
	if err := o.extended.CheckPlan(plan); err != nil {
		o.err = errors.New("its plan cannot be built: " + err.Error())
	} else if claim != nil {
		o.request, o.criterion, o.err = requestFor(j, o.extended, plan, claim)
	}
	if o.err == nil && claim != nil && claim.Sequence.IsSet() && claim.Scope != method.ScopeNormalState {
		o.request.Sequence, o.request.Rules, _, o.err = claim.Sequence.Resolve(o.extended, claim.Rules)
	}
	return o
}

func (o *outcome) verify(ctx context.Context, witness []grid.Dispatch, threads int) {
	req := o.request
	req.Witness, req.Threads = witness, threads
	switch o.report, o.err = checkPlan(ctx, req); {
	case o.err != nil && ctx.Err() != nil:
		o.err = context.Canceled
	case o.err != nil:
		o.err = errors.New("its plan could not be checked: " + o.err.Error())
	}
}

// auditRules refuses the answer to an easier question than the one asked.
func auditRules(asked option.Values, claim *method.Claim) error {
	claimed, names := ruleValues(claim.Rules, claim.Losses), ruleNames()
	if claim.Sequence.IsSet() {
		claimed = sequenceValues(claim.Rules, claim.Sequence)
		names = append(names, settings.Names(Specs[grid.Timing]())...)
	}
	if claim.Losses.IsSet() || claim.Sequence.IsSet() {
		// Outages that split the network then apply, whatever was asked.
		names = slices.DeleteFunc(names, func(name string) bool { return name == "radial" })
	} else if asked["k"] == nil || asked["outages"] == nil {
		names = settings.Names(Specs[grid.Rules]()) // k and epsilon are then the method's own
	}
	for _, name := range slices.Sorted(maps.Keys(asked)) {
		want := asked[name]
		if list, isList := want.([]any); !slices.Contains(names, name) || isList && len(list) == 0 {
			continue
		}
		if got, ok := claimed[name]; !ok || !reflect.DeepEqual(got, want) {
			return fmt.Errorf("its claim is not for %s = %s, as it was asked", name, settings.Format(want))
		}
	}
	return nil
}

// auditInvestment takes the other costs on trust, but they must add up.
func auditInvestment(best *method.Incumbent, req verify.Request) error {
	found := best.Costs
	found.Investment = req.Rules.Investment(req.Case, req.Plan)
	if !req.Rules.Affords(req.Case, req.Plan) {
		return errors.New("its plan is over the budget")
	}
	return auditCosts(best, found)
}

func auditCosts(best *method.Incumbent, found grid.Costs) error {
	objective := found.Total()
	for _, term := range best.Claim.Terms {
		objective += term.Amount
	}
	for _, part := range []struct {
		name           string
		claimed, found float64
	}{
		{"an objective", best.Objective, objective},
		{"an investment", best.Costs.Investment, found.Investment},
		{"an operating cost", best.Costs.Operation, found.Operation},
		{"a shedding cost", best.Costs.Shedding, found.Shedding},
		{"an overload cost", best.Costs.Overload, found.Overload},
	} {
		if !(math.Abs(part.claimed-part.found) <= tolerance(found.Total())) {
			return fmt.Errorf("it claims %s of %.12g, but the independent check finds %.12g", part.name, part.claimed, part.found)
		}
	}
	return nil
}

// auditBound cannot prove a bound, only that the result does not contradict itself.
func auditBound(j Job, word method.Result) error {
	switch {
	case word.Status == method.Optimal && word.Bound == nil:
		return errors.New("it calls its plan optimal, but gives no bound")
	case !word.Status.HasPlan() || word.Bound == nil:
		return nil
	}
	gapCost, slack := word.Objective-*word.Bound, tolerance(word.Objective)
	switch {
	case gapCost < -slack:
		return fmt.Errorf("its bound of %.12g is above the cost of its own plan, %.12g", *word.Bound, word.Objective)
	case word.Status == method.Optimal && gapCost > allowedGapCost(j, word.Objective)+slack:
		return fmt.Errorf("it calls a plan of %.12g optimal, but its bound of %.12g is not within the gap", word.Objective, *word.Bound)
	}
	return nil
}

func allowedGapCost(j Job, objective float64) float64 {
	gap, ok := j.number("gap")
	if !ok {
		gap = defaultGap
	}
	allowed := min(gap, math.MaxFloat64) * math.Abs(objective)
	if gapCost, ok := j.number("gap_cost"); ok {
		return min(allowed, gapCost)
	}
	return allowed
}
