package cascade

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

const (
	// tripMW is the overload of (4).
	tripMW = 0.01
	// toleranceMW is how far a secure dispatch may miss a balance. So small a shortage is no blackout.
	toleranceMW = 1e-4
	none        = -1
)

// source is a unit or a link. Its output arrives at one bus; a link's is taken from another.
type source struct {
	from, to          int // from is none for a unit
	mw, lowMW, highMW float64
}

// start is a condition just before an event. It never changes.
type start struct {
	planned  *grid.Case
	intact   *flow.Network
	servedMW []float64 // by bus
	sources  []source
}

func newStart(planned *grid.Case, intact *flow.Network, rules grid.Rules, condition grid.Condition, dispatch grid.Dispatch) *start {
	s := &start{planned: planned, intact: intact}
	// No source has any use for more than everything else can take, which gives unlimited ones a range.
	ampleMW := 1.0
	for _, b := range planned.Buses {
		s.servedMW = append(s.servedMW, condition.LoadMW(b)-dispatch.ShedMW[b.ID])
		ampleMW += math.Abs(condition.LoadMW(b))
	}
	for _, u := range planned.Units {
		ampleMW -= min(dispatch.OutputMW[u.ID], 0)
	}
	for _, u := range planned.Units {
		mw := dispatch.OutputMW[u.ID]
		_, maxMW := condition.RangeMW(u)
		// (1), widened to hold a unit that pumps, or that a stored dispatch runs above its maximum.
		s.sources = append(s.sources, source{none, u.Bus, mw, min(mw, 0), max(min(mw+rules.MoveMW(u.RedispatchMW), maxMW, ampleMW), mw, 0)})
	}
	for _, h := range planned.Links {
		const loopShare = 100 // a link may also drive flow round a loop
		mw, moveMW, mostMW := dispatch.OutputMW[h.ID], rules.MoveMW(h.RedispatchMW), min(h.RatingMW, loopShare*ampleMW)
		s.sources = append(s.sources, source{h.From, h.To, mw, min(max(mw-moveMW, -mostMW), mw, 0), max(min(mw+moveMW, mostMW), mw, 0)})
	}
	return s
}

// course is a cascade under way.
type course struct {
	start
	// network is without the branches lost so far.
	network network
}

// follow runs one cascade to its end.
func (s *start) follow(ctx context.Context, e event) (steps []Step, err error) {
	c := &course{start: start{s.planned, s.intact, slices.Clone(s.servedMW), slices.Clone(s.sources)}}
	for _, g := range e.sources {
		c.sources[g] = source{from: c.sources[g].from, to: c.sources[g].to}
	}
	for lost, ids := slices.Clone(e.branches), e.Lost; len(ids) > 0; {
		if c.network, err = c.without(lost); err != nil {
			return nil, err
		}
		steps = append(steps, c.step(ids, c.balance()))
		flowsMW, err := c.relieve(ctx)
		if err != nil {
			return nil, err
		}
		ids = nil
		for l, mw := range flowsMW {
			if b := &c.planned.Branches[l]; math.Abs(mw) > b.EmergencyMW+tripMW {
				lost, ids = append(lost, l), append(ids, b.ID)
			}
		}
	}
	return steps, nil
}

// step records the present islands, with the load that each has just shed.
func (c *course) step(lost []string, shedMW []float64) Step {
	step := Step{Lost: lost, Islands: make([]Island, len(shedMW))}
	for island, mw := range shedMW {
		if mw > toleranceMW {
			step.Islands[island].ShedMW = mw
			step.ShedMW += mw
		}
	}
	if len(shedMW) <= 1 {
		return step
	}
	sizes := make([]int, len(shedMW))
	for bus := range c.servedMW {
		sizes[c.network.Island(bus)]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	for bus := range c.servedMW {
		if island := c.network.Island(bus); island != largest {
			step.Islands[island].Buses = append(step.Islands[island].Buses, c.planned.Buses[bus].ID)
		}
	}
	step.Islands[0], step.Islands[largest] = step.Islands[largest], step.Islands[0]
	return step
}
