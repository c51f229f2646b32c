package explain

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
)

const (
	// mostStudied is the number of conditions, the most loaded, in which outages are screened.
	mostStudied = 48
	// notableLoading is the least after an outage that is worth ranking it by.
	notableLoading = 0.6
	// fullLoading is a limit that is reached, rounding aside.
	fullLoading = 0.9999
)

// operation is how a plan's network runs.
type operation struct {
	Subject
	planned networks
	// hours are all conditions: those that fail first, and then the most loaded of each year in turn. There are none without a dispatch.
	hours []*hour
	// peaks are by branch.
	peaks map[string]*peak
}

// hour is a condition with its dispatch.
type hour struct {
	grid.Condition
	index    int
	planned  *network
	dispatch grid.Dispatch
	// meanHours is for how long it holds in a year, on average over the scenarios and the years.
	meanHours float64
	// strain is the sum of the branches' squared loadings.
	strain float64
	// stresses are nil where the outages were not screened, and margins where they are not known.
	stresses map[string]stress
	margins  *verify.Margins
}

// peak is a branch's greatest loading in the normal state, and the hours a year for which it is full.
type peak struct {
	loading, ratingMW, fullHours float64
	condition                    string
}

func operate(ctx context.Context, s Subject) (_ *operation, err error) {
	if s.Screened != nil {
		s.Request = *s.Screened
	}
	run := &operation{Subject: s, peaks: map[string]*peak{}}
	if run.planned, err = run.networks(s.Plan); err != nil || s.Report == nil {
		return run, err
	}
	run.addWorstSets()
	dispatches := slices.Concat(s.Report.Dispatch, s.Report.Nearest)
	if len(dispatches) != len(s.Case.Conditions) || s.isHourly() && !s.Report.WitnessHeld {
		return run, nil
	}
	if s.Rules.Dispatch != grid.DispatchStored && !s.Report.Priced {
		run.shedUnserved(dispatches)
	}
	shares := yearShares(s.Case, s.Rules)
	for i, c := range s.Case.Conditions {
		if s.isHourly() {
			c.Changes = unitsOff(run.planned[c.Year].Units, dispatches[i])
		}
		h := &hour{Condition: c, index: i, planned: run.planned.during(c), dispatch: dispatches[i], meanHours: shares[c.Year] * c.WeightHours()}
		if err := run.addHour(h); err != nil {
			return nil, err
		}
	}
	run.sortHours()
	for _, h := range run.studied() {
		if h.stresses, err = h.planned.stresses(ctx, h, notableLoading, s.Threads); err != nil {
			h.stresses = nil
			return run, failure(ctx, err)
		}
	}
	return run, nil
}

// isHourly tells that units are committed. Only a witness then has a dispatch and a price.
func (s Subject) isHourly() bool { return s.Sequence.Kind == grid.TimingHourly }

// unitsOff takes out of service the units that a schedule leaves out. A candidate's go only if all are.
func unitsOff(units []grid.Unit, schedule grid.Dispatch) *grid.Changes {
	off := map[string]grid.Unit{}
	for _, u := range units {
		off[ownerOf(u.ID, u.Built)] = grid.Unit{}
	}
	for _, u := range units {
		if _, isOn := schedule.OutputMW[u.ID]; isOn {
			delete(off, ownerOf(u.ID, u.Built))
		}
	}
	return &grid.Changes{Units: off}
}

// ownerOf is the id of a built circuit's candidate, or an existing element's own.
func ownerOf(id string, isBuilt bool) string {
	if isBuilt {
		return id[:strings.LastIndexByte(id, '#')]
	}
	return id
}

// networks has the single outages of an N-k criterion too, which are its sets of size 1.
func (s Subject) networks(plan grid.Plan) (networks, error) {
	if k := s.Losses.K; k != nil && *k == 0 {
		s.Rules.Outages = grid.OutagesNone
	}
	return newNetworks(s.Case, plan, s.Rules)
}

// yearShares gives the part of the whole horizon that each year stands for.
func yearShares(c *grid.Case, rules grid.Rules) map[int]float64 {
	stages, shares, span := c.Stages(rules), map[int]float64{}, 0
	for _, s := range stages {
		span += s.Span
	}
	for _, s := range stages {
		shares[s.Year] = float64(s.Span) / float64(span)
	}
	return shares
}

// shedUnserved cuts the load back where the check finds it unserved, so that the flows are those behind its violations.
func (run *operation) shedUnserved(dispatches []grid.Dispatch) {
	for _, v := range run.Report.Violations {
		if v.Contingency != "" {
			continue
		}
		i := slices.IndexFunc(run.Case.Conditions, func(c grid.Condition) bool { return c.ID == v.Condition })
		bus := slices.IndexFunc(run.Case.Buses, func(b grid.Bus) bool { return b.ID == v.Element })
		if i < 0 || bus < 0 {
			continue
		}
		c, shedMW := run.Case.Conditions[i], dispatches[i].ShedMW[v.Element]+v.ExcessMW
		if _, isBranch := run.planned[c.Year].branchByID[v.Element]; !isBranch && shedMW <= c.LoadMW(run.Case.Buses[bus])+negligibleMW {
			dispatches[i] = moved(dispatches[i], grid.Dispatch{ShedMW: map[string]float64{v.Element: shedMW}})
		}
	}
}

func (run *operation) addWorstSets() {
	for _, w := range run.Report.Worst {
		if i := slices.IndexFunc(run.Case.Conditions, func(c grid.Condition) bool { return c.ID == w.Condition }); i >= 0 && len(w.Elements) > 1 {
			n := run.planned[run.Case.Conditions[i].Year]
			n.outages = append(n.outages, outage{grid.Contingency{ID: strings.Join(w.Elements, "+"), Elements: w.Elements, MaxShedMW: w.ShedMW}, true})
		}
	}
}

func (run *operation) addHour(h *hour) error {
	normal, err := h.planned.state(h.Condition, h.dispatch, outage{})
	for l, mw := range normal.flowMW {
		b := &h.planned.Branches[l]
		loading := math.Abs(mw) / h.planned.limitMW(l, outage{})
		if run.peaks[b.ID] == nil {
			run.peaks[b.ID] = &peak{ratingMW: b.RatingMW, condition: h.ID}
		}
		p := run.peaks[b.ID]
		if h.strain += loading * loading; loading > p.loading {
			p.loading, p.ratingMW, p.condition = loading, b.RatingMW, h.ID
		}
		if loading >= fullLoading {
			p.fullHours += h.meanHours
		}
	}
	run.hours = append(run.hours, h)
	return err
}

// sortHours puts later years first among equals, since they have more of the plan.
func (run *operation) sortHours() {
	worstMW, rank, seen := map[string]float64{}, map[*hour]int{}, map[int]int{}
	for _, v := range run.Report.Violations {
		worstMW[v.Condition] = max(worstMW[v.Condition], v.ExcessMW)
	}
	slices.SortStableFunc(run.hours, func(a, b *hour) int { return cmp.Compare(b.strain, a.strain) })
	for _, h := range run.hours {
		rank[h] = seen[h.Year]
		seen[h.Year]++
	}
	slices.SortStableFunc(run.hours, func(a, b *hour) int {
		return cmp.Or(cmp.Compare(worstMW[b.ID], worstMW[a.ID]), rank[a]-rank[b], b.Year-a.Year)
	})
}

func (run *operation) studied() []*hour { return run.hours[:min(len(run.hours), mostStudied)] }

func (run *operation) isScreened() bool {
	return !slices.ContainsFunc(run.studied(), func(h *hour) bool { return h.stresses == nil })
}

// addMargins takes those of a least-cost check, which may be nil. They are in money only if running cost counts in full.
func (run *operation) addMargins(least *verify.Report) {
	if least == nil || len(least.Margins) != len(run.hours) || run.Rules.OperatingWeight != 1 {
		return
	}
	isPriced := func(m *verify.Margins) bool {
		return m != nil && slices.ContainsFunc(m.PricePerMWh, func(price float64) bool { return price != 0 })
	}
	if !slices.ContainsFunc(least.Margins, isPriced) {
		return
	}
	for _, h := range run.hours {
		h.margins = least.Margins[h.index]
	}
}

// mayMove reports whether anything can be redispatched after an outage.
func (run *operation) mayMove(n *network) bool {
	moves := func(ownMW *float64) bool { return run.Rules.MoveMW(ownMW) > 0 }
	return run.Losses.IsSet() ||
		slices.ContainsFunc(n.Units, func(u grid.Unit) bool { return moves(u.RedispatchMW) }) ||
		slices.ContainsFunc(n.Links, func(h grid.Link) bool { return moves(h.RedispatchMW) })
}
