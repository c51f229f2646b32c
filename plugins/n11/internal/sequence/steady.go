package sequence

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
)

// Criterion is the criterion under steady timing, for the model of the study's case and rules.
// Where everything moves freely, two losses in a row are two at once, which are certified in bulk.
func (st *Study) Criterion(model *expand.Model) expand.Criterion {
	all := st.newSystem(st.original.With(st.original.Everything()))
	limited := slices.ContainsFunc(all.sources, func(src source) bool { return !math.IsInf(src.moveMW, 1) })
	if limited || st.original.ListsItsOutages() {
		return &steady{system: all, scanner: newScanner(1)}
	}
	return model.Losses([]float64{0, st.sequence.Epsilon}[:st.losses])
}

type steady struct {
	*system
	*scanner
}

// mostFailures is how many failures one scan hands to the search.
const mostFailures = 6

func (c *steady) Scan(ctx context.Context, at *expand.Point) (expand.Finding, error) {
	op, err := c.operationOf(at.Plan, at.Dispatch)
	if err != nil {
		return expand.Finding{}, err
	}
	c.threads = max(at.Threads, 1)
	failures, err := c.scan(ctx, op)
	finding := expand.Finding{Complete: len(failures) == 0}
	for _, f := range failures[:min(len(failures), mostFailures)] {
		c.suspect(f)
		for _, n := range append(f.trunk.nodes[:1:1], f.support()...) {
			finding.States = append(finding.States, c.state(n.hour, n.first, n.second))
		}
	}
	return finding, err
}

// state looks its events up among those of every plan, since a listed one takes more where more is built.
func (c *steady) state(t int, first, second *event) expand.State {
	whole := func(part *event) *event {
		if part == nil {
			return nil
		}
		return &c.events[slices.IndexFunc(c.events, func(e event) bool { return e.key == part.key })]
	}
	return c.stateOf(t, whole(first), whole(second))
}

func (c *steady) stateOf(t int, first, second *event) expand.State {
	h, lost := &c.hours[t], c.after(first, second)
	state := expand.State{Name: lost.name(), Condition: h.index, Lost: first.ids, MaxShedMW: lost.allowedMW(h)}
	if second != nil {
		state.Parent, state.Lost = new(c.stateOf(t, first, nil)), second.ids
	}
	return state
}

func (c *steady) States() iter.Seq[expand.State] {
	return func(yield func(expand.State) bool) {
		for t := range c.hours {
			for i := range c.events {
				first := &c.events[i]
				if !yield(c.stateOf(t, first, nil)) {
					return
				}
				for j := range c.events {
					if second := &c.events[j]; c.hours[t].second && second.follows(first) && !yield(c.stateOf(t, first, second)) {
						return
					}
				}
			}
		}
	}
}
