package rtep

import (
	"context"
	"errors"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/expand"
)

// bendersStage is the paper's loop. The master proposes a plan; its cascades are simulated; and the events of the worst become
// subproblems, whose duals give the feasibility cuts. Those ask more than the limits do, so the loop has a
// search of its own, and only its plans are kept: neither its bound nor its lack of a plan proves anything.
func (s *search) bendersStage(ctx context.Context) error {
	if s.settings.Algorithm != expand.Benders || s.isProven() || !s.isSet() {
		return nil
	}
	model := expand.NewModel(s.c, s.Rules)
	advised := &criterion{Outages: model.Outages(), model: model, advise: s.subproblems}
	advised.limit(s.ledger, s.mostPlans()/4)
	loop, err := expand.NewSearch(model, advised)
	if err != nil {
		return err
	}
	settings := s.settings
	settings.OnProgress = nil
	if _, err = loop.Run(ctx, model.ExpectedCost(), settings); errors.Is(err, errSpent) {
		return nil
	}
	return err
}

// subproblems ask that nothing be overloaded after the worst events, with no more shed than their islands lack at once.
func (p *problem) subproblems(report *cascade.Report) (states []expand.State) {
	const few = 2
	for _, c := range worstFirst(report, few) {
		if c.ShedMW > min(p.worstMW, p.meanMW) {
			// Any positive allowance lets units drop to 0, as they may in a cascade.
			allowedMW := min(c.Steps[0].ShedMW, p.worstMW) + toleranceMW
			states = append(states, expand.State{Name: c.Event, Condition: c.Condition, Lost: c.Steps[0].Lost, MaxShedMW: allowedMW})
		}
	}
	return states
}
