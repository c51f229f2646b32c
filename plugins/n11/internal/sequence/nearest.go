package sequence

import (
	"cmp"
	"context"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
)

// Nearest gives a dispatch to analyse for a plan that is not admissible, whatever the budget: one that meets both
// losses, or else the first, or else none, and how many that is. There is no dispatch if even the normal state fails.
// Under hourly timing it keeps as much capacity running as it can, so that what fails is not for want of that.
func (st *Study) Nearest(ctx context.Context, plan grid.Plan, threads int) (dispatch []grid.Dispatch, lossesMet int, _ error) {
	easier := *st
	if easier.rules.Budget = nil; st.rules.WithinBudget(st.rules.Investment(st.original, plan)) {
		easier.losses--
	}
	for easier.keepsRunning = true; easier.losses >= 0; easier.losses-- {
		outcome, err := easier.evaluate(ctx, expand.Settings{Fixed: &plan, Threads: threads, Gap: loosestGap})
		if err != nil || !outcome.Proven && outcome.Best == nil {
			return nil, 0, cmp.Or(err, ctx.Err())
		}
		if outcome.Best != nil {
			return outcome.Best.Dispatch, easier.losses, nil
		}
	}
	return nil, 0, nil
}

func (st *Study) evaluate(ctx context.Context, settings expand.Settings) (expand.Outcome, error) {
	if st.hourly() {
		return st.Search(ctx, settings)
	}
	model := expand.NewModel(st.original, st.rules)
	var criterion expand.Criterion
	if st.losses > 0 {
		criterion = st.Criterion(model)
	}
	search, err := expand.NewSearch(model, criterion)
	if err != nil {
		return expand.Outcome{}, err
	}
	return search.Run(ctx, model.ExpectedCost(), settings)
}
