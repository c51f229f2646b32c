// Package route finds the radial network of least cost in a terrain's graph, within the limits.
//
// The inner problem has the costs of package radial, with ratings, capacities and a number of feeders. An
// outer loop sizes and checks its answer. While voltage or reliability is out of limits, it raises a price on
// the cause and solves again; once they hold, it eases the prices, and then tries more feeders in their place.
// It keeps the cheapest network that passed.
package route

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
)

// Settings steer a search.
type Settings struct {
	// Extensive hands the inner problem to HiGHS.
	Extensive bool
	// Effort multiplies the work of the search.
	Effort float64
	// Slack is how far above the bound a cost may be, to count as optimal.
	Slack func(cost float64) float64
	Seed  uint64
	// Start may be nil. Its conductors are free, or given.
	Start    radial.Network
	Progress method.Progress
}

// Round is one turn of the outer loop.
type Round struct {
	Cost       float64
	Feeders    int
	Violations int
}

// Outcome is the end of a search.
type Outcome struct {
	// Best is the cheapest network within the limits, or else the nearest to them. It is nil if the context ended too soon.
	Best *radial.Assessment
	// Bound is +Inf if it is proven that no network is within the limits.
	Bound float64
	// GridCost, unless it is 0, is the proven least cost in a graph that is not complete.
	GridCost float64
	Rounds   []Round
}

const (
	mostRounds = 14
	// easings is the number of rounds after the first that is within the limits.
	easings = 3
)

type loop struct {
	*radial.Model
	Settings
	Outcome
	// ctx ends the search, and finishing what must follow it for there to be a result.
	ctx, finishing context.Context
	auto           *auto
	pressure       radial.Pressure
}

// Solve needs a model in which every load can be reached.
func Solve(ctx context.Context, m *radial.Model, s Settings) (Outcome, error) {
	l := &loop{Model: m, Settings: s, ctx: ctx, pressure: radial.Pressure{Feeders: m.MinFeeders}}
	var cancel context.CancelFunc
	if deadline, ok := ctx.Deadline(); ok { // leave time for the bound
		l.ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)*7/10)
		defer cancel()
	}
	l.finishing, cancel = context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(300*time.Millisecond, cancel) })()
	if s.Start != nil {
		if _, _, err := l.judge(slices.Clone(s.Start)); err != nil {
			return Outcome{}, err
		}
	}
	if err := l.run(); err != nil {
		return Outcome{}, err
	}
	if l.Best == nil {
		return l.Outcome, nil
	}
	cost := l.Best.Total()
	if len(l.Best.Violations) == 0 && cost-l.Bound > s.Slack(cost) && ctx.Err() == nil {
		s.Progress.Report(method.Step{Phase: "bounding"})
		l.Bound = max(l.Bound, lowerBound(ctx, m, l.Best.Network))
	}
	var err error
	l.Best, err = m.Assess(context.WithoutCancel(ctx), m.Merged(l.Best.Network))
	return l.Outcome, err
}

func (l *loop) run() error {
	for eased := 0; len(l.Rounds) < mostRounds && eased <= easings && l.ctx.Err() == nil; {
		a, forVoltage, err := l.round()
		if a == nil {
			return err
		}
		if len(l.Best.Violations) == 0 {
			eased++
		}
		if !l.steer(a, forVoltage) {
			break
		}
	}
	if len(l.Rounds) > 1 && !l.Extensive {
		return l.addFeeders()
	}
	return nil
}

// addFeeders asks for one more feeder in each round, in place of the prices, which may overshoot a limit.
func (l *loop) addFeeders() error {
	const tries = 4
	first, most := max(l.Rounds[0].Feeders+1, len(l.Best.Feeders)-tries/2), len(l.Draws)
	l.pressure = radial.Pressure{Headroom: l.pressure.Headroom}
	for l.pressure.Feeders = first; l.pressure.Feeders < min(first+tries, most+1) && l.ctx.Err() == nil; l.pressure.Feeders++ {
		a, _, err := l.round()
		if a == nil || len(l.Best.Violations) == 0 && a.Total() >= l.Best.Total() {
			return err
		}
	}
	return nil
}

// round solves under the pressure, and judges that. It gives nil if it finds no network.
func (l *loop) round() (a *radial.Assessment, forVoltage bool, err error) {
	l.Progress.Report(method.Step{Phase: "routing", Counters: []method.Counter{{Name: "rounds", Count: len(l.Rounds) + 1}}})
	n, err := l.inner(len(l.Rounds))
	if n == nil || err != nil {
		return nil, false, err
	}
	if a, forVoltage, err = l.judge(n); err == nil {
		l.Rounds = append(l.Rounds, Round{a.Total(), len(a.Feeders), len(a.Violations)})
	}
	return a, forVoltage, err
}

// inner gives nil if it finds no network.
func (l *loop) inner(round int) (radial.Network, error) {
	if l.Extensive {
		return l.extensive(l.Tariff(l.pressure), round == 0)
	}
	if l.auto == nil {
		l.auto = newAuto(l.ctx, l.finishing, l.Model, l.Settings)
	}
	return l.auto.solve(l.pressure, round == 0), nil
}

// extensive keeps the bound of the first round, the one with no pressure.
func (l *loop) extensive(tariff *radial.Tariff, isFirst bool) (radial.Network, error) {
	n, bound, err := solveExtensive(l.ctx, tariff, l.Settings)
	if isFirst && l.Complete {
		l.Bound = bound
	}
	if n == nil || err != nil {
		return nil, err
	}
	if price := newTree(tariff, n).price; isFirst && !l.Complete && l.Cells > 0 && price-bound <= l.Slack(price) {
		l.GridCost = price
	}
	if !l.Complete && l.Cells > 0 {
		n = straighten(l.finishing, tariff, n)
	}
	return n, nil
}

// judge sizes and checks a network, and keeps it if it is the best.
func (l *loop) judge(n radial.Network) (a *radial.Assessment, forVoltage bool, err error) {
	forVoltage = l.Size(l.finishing, n)
	if a, err = l.Assess(context.WithoutCancel(l.ctx), n); err != nil {
		return nil, false, err
	}
	if l.Best == nil || cmp.Or(cmp.Compare(excess(a), excess(l.Best)), cmp.Compare(a.Total(), l.Best.Total())) < 0 {
		l.Best = a
	}
	return a, forVoltage, nil
}

// excess is 0 for a network within the limits.
func excess(a *radial.Assessment) float64 {
	if len(a.Violations) == 0 {
		return 0
	}
	return a.Violations[0].Excess()
}

// steer changes the pressure for the next round, and reports whether there is a reason for one.
func (l *loop) steer(a *radial.Assessment, forVoltage bool) bool {
	var drop, outage, crowding float64
	for i, b := range a.Network[l.Substations:] {
		e, burden := &l.Edges[b.Edge], a.Burdens[l.Substations+i]
		drop, outage = drop+l.Rates[b.Conductor].DropOhm*e.KM*burden.PeakSquare, outage+e.OutageHours*burden.Customers
	}
	for _, f := range a.Feeders {
		crowding += f.Customers * f.Customers
	}
	before, p := l.pressure, &l.pressure
	// A price starts where it adds a tenth to the cost. It rises faster until the limits have been met once.
	rise := 1.3
	if len(l.Best.Violations) > 0 {
		rise = 2
	}
	adjust := func(price *float64, amount float64, isShort bool) {
		if isShort && amount > 0 {
			*price = max(*price*rise, 0.1*a.Total()/amount)
		} else if len(a.Violations) == 0 {
			*price *= 0.7
		}
	}
	adjust(&p.Drop, drop, forVoltage || a.Breaks(string(ac.LowVoltage), string(ac.HighVoltage), string(ac.NoSolution)))
	adjust(&p.Outage, outage, a.Breaks(radial.HighSAIDI))
	if !l.Extensive {
		adjust(&p.Crowding, crowding, a.Breaks(radial.HighSAIFI, radial.HighSAIDI))
	} else if a.Breaks(radial.HighSAIFI, radial.HighSAIDI) { // the square of a feeder's customers is not linear
		p.Feeders = len(a.Feeders) + 1
	}
	if a.Breaks(string(ac.Overload), radial.OverCapacity) {
		p.Headroom += 0.01 + p.Headroom/4
	}
	return *p != before
}
