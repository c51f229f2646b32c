package dtep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/peer"
	"github.com/gridwright/gridwright/plugins/dtep/internal/cascade"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

func (s *study) search() region.Search {
	return region.Search{Gap: s.Gap, GapCost: s.GapCost, Start: *cmp.Or(s.request.Start, &grid.Plan{}), Extensive: s.Algorithm == extensive}
}

// jointly solves regions as one problem. It searches only if the request has no plan.
func (s *study) jointly(ctx context.Context, regions []*region.Region, search region.Search) (answer, error) {
	found, fixed := answer{bound: math.Inf(-1)}, s.request.Plan
	err := region.AgreeScale(regions, region.NoOthers)
	switch {
	case err != nil:
	case fixed != nil:
		found.operations, err = region.RunJointly(ctx, regions, *fixed)
		if !s.WithinBudget(region.Total(found.operations).Investment) {
			err = region.ErrInfeasible
		}
	default:
		s.progress.Report(method.Step{Phase: "searching"})
		found.operations, found.bound, err = region.PlanJointly(ctx, regions, search)
	}
	if errors.Is(err, region.ErrInfeasible) {
		return answer{bound: math.Inf(1)}, nil
	}
	found.total = region.Total(found.operations)
	return found, err
}

// isolated solves the regions one by one, unless a budget joins them.
func (s *study) isolated(ctx context.Context) (answer, error) {
	regions := s.cut(region.Apart, s.names...)
	if plan := s.request.Plan; plan != nil {
		for _, b := range plan.Builds() {
			if !slices.ContainsFunc(regions, func(r *region.Region) bool { return r.Part(*plan).Count(b.ID) > 0 }) {
				return answer{}, grid.Faults{{Problem: "the plan builds " + b.ID + ", which lies in no one region", Remedy: "evaluate it in another mode than isolated"}}
			}
		}
	}
	if s.Budget != nil {
		return s.jointly(ctx, regions, s.search())
	}
	var all answer
	for _, r := range regions {
		own, err := s.jointly(ctx, []*region.Region{r}, s.search())
		if math.IsInf(own.bound, 1) || err != nil && ctx.Err() == nil {
			return own, err
		}
		if all.bound += own.bound; own.operations == nil {
			return answer{bound: math.Inf(-1)}, err
		}
		all.operations = append(all.operations, own.operations...)
	}
	all.total = region.Total(all.operations)
	return all, ctx.Err()
}

func (s *study) settings(everyone []string) (cascade.Settings, error) {
	settings := cascade.Settings{
		FlatStart: !s.WarmStart, Penalty: s.Penalty, Growth: s.Growth, ToleranceMW: s.ToleranceMW, Gap: s.Gap, GapCost: s.GapCost,
		MostRounds: s.MaxRounds, MostTrials: s.MaxTrials, Fixed: s.request.Plan, Start: s.request.Start, OnRound: s.history.add,
	}
	if s.Mode == modeCoordinator {
		if settings.Coordinator = cmp.Or(s.Coordinator, everyone[0]); !slices.Contains(everyone, settings.Coordinator) {
			return settings, grid.Faults{{
				Problem: fmt.Sprintf("option coordinator is %q, which is no region", s.Coordinator), Remedy: "choose from " + strings.Join(everyone, ", "),
			}}
		}
	}
	return settings, nil
}

func (s *study) locally(ctx context.Context) (answer, error) {
	settings, err := s.settings(s.names)
	if err != nil {
		return answer{}, err
	}
	outcomes, err := cascade.RunLocally(ctx, s.cut(region.Coupling(s.Coupling), s.names...), settings, s.Threads)
	return answerOf(outcomes...), err
}

// mail is a region's link over the network.
type mail struct {
	*peer.Group
	// data stands for all that the region's messages depend on.
	data string
}

func (m mail) Regions() []string { return m.Names() }

func (m mail) Secret() [32]byte { return m.Group.Secret([]byte(m.data)) }

func (s *study) overNetwork(ctx context.Context) (answer, error) {
	group, err := peer.Join(s.Region, s.Options)
	if err != nil {
		return answer{}, err
	}
	r := s.cut(region.Coupling(s.Coupling), s.Region)[0]
	var outcome cascade.Outcome
	settings, err := s.settings(group.Names())
	for _, t := range r.Ties {
		if err == nil && !slices.Contains(group.Names(), t.Neighbour()) {
			err = grid.Faults{{
				Problem: fmt.Sprintf("tie %s leads to region %s, which option peers does not list", t.ID, t.Neighbour()),
				Remedy:  "add " + t.Neighbour() + "=HOST:PORT",
			}}
		}
	}
	if err == nil {
		s.progress.Report(method.Step{Phase: "meeting the other regions"})
		outcome, err = cascade.Run(ctx, r, mail{group, s.fingerprint()}, settings)
	}
	closing := group.Close(ctx, err)
	if quit, ok := errors.AsType[*cascade.QuitError](err); ok {
		err = grid.Faults{{Problem: quit.Error(), Remedy: "see its own message, then start all regions again"}}
	}
	return answerOf(outcome), cmp.Or(err, closing)
}

// fingerprint stands for what the region's numbers depend on, beside the terms that all regions share.
func (s *study) fingerprint() string {
	solver, _ := lp.HiGHSVersion() // without one, the first model fails
	text := fmt.Sprintln(s.request.Case.Data.Digest(), solver)
	rules := reflect.ValueOf(s.Rules)
	for i := range rules.NumField() {
		text += fmt.Sprintln(reflect.Indirect(rules.Field(i)))
	}
	for _, plan := range []*grid.Plan{s.request.Plan, s.request.Start} {
		if plan != nil {
			text += fmt.Sprintln(plan.Builds())
		}
	}
	return text
}

// answerOf takes the last plan that all the regions know of. A stop can fall between their hearing of one.
func answerOf(outcomes ...cascade.Outcome) answer {
	first := outcomes[0]
	found, known := answer{bound: first.Bound, trials: first.Trials}, len(first.Agreements)
	if first.OutOfTrials {
		found.warnings = []string{"the search for a better plan was ended by max_trials"}
	}
	for _, o := range outcomes {
		known = min(known, len(o.Agreements))
	}
	if known == 0 {
		return found
	}
	for _, o := range outcomes {
		last := o.Agreements[known-1]
		found.operations, found.total, found.mismatchMW = append(found.operations, last.Operation), last.Total, last.MismatchMW
	}
	return found
}
