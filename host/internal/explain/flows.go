package explain

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
	"github.com/gridwright/gridwright/host/internal/background"
)

const (
	// mostFlows bounds the numbers that a map holds.
	mostFlows       = 800_000
	mostShown       = 12  // conditions
	outagesPerShown = 100 // that a further condition must leave room for
)

// Flows are what a map of the network shows.
type Flows struct {
	// Lines are the branches and links of today's network and of the plan's.
	Lines []Line
	// Views has, for each of some conditions, the normal state and then the severest outages.
	Views []View
	// Outages counts all that apply in a condition.
	Outages int
}

// Line is a branch or a link.
type Line struct {
	grid.Branch
	IsLink bool
	// IsReplaced marks an existing line that the plan removes.
	IsReplaced bool
}

// View is one state of the planned network, and of the network without the plan under the same dispatch.
type View struct {
	Condition, Contingency string
	Year                   int
	Lost                   []string
	Planned, Today         Loading
	// IsRedispatched tells that units have moved, or load has been shed, to relieve the outage.
	IsRedispatched bool
	// PricePerMWh is by bus. Only a normal state may have it.
	PricePerMWh []float64
	// Limits are, by line, those that differ in this condition. Only a normal state has them.
	Limits map[int]grid.Limits
}

// Loading is the flows in one network. It is empty where they are not determined.
type Loading struct {
	// FlowMW is by line, and NaN for one that the network lacks.
	FlowMW []float64
	// UnservedMW is the load that is shed, or that nothing can supply.
	UnservedMW float64
}

// shown is a condition on the map.
type shown struct {
	*hour
	outages []outage
	// moves are, by contingency, the changes to the dispatch.
	moves map[string]grid.Dispatch
}

// chooseViews puts first whatever the reasons and the violations name.
func (run *operation) chooseViews(reasons []*reason) []*shown {
	if len(run.hours) == 0 {
		return nil
	}
	conditions, contingencies := map[string]int{}, map[string]int{}
	for _, r := range reasons {
		conditions[r.cause.Condition], contingencies[r.cause.Contingency] = 1, 1
	}
	conditions[run.hours[0].ID] = 2
	hours := slices.Clone(run.hours)
	slices.SortStableFunc(hours, func(a, b *hour) int { return conditions[b.ID] - conditions[a.ID] })
	first := hours[0].planned
	views := max(2, mostFlows/(2*(len(first.Branches)+len(first.Links)+1)))
	hours = hours[:min(len(hours), mostShown, 1+views/(1+min(len(first.outages), outagesPerShown)))]

	var chosen []*shown
	for _, h := range hours {
		outages := slices.Concat(h.planned.outages, run.blamedSets(h, reasons))
		slices.SortStableFunc(outages, func(a, b outage) int {
			return cmp.Or(contingencies[b.ID]-contingencies[a.ID], cmp.Compare(h.stresses[b.ID].loading(), h.stresses[a.ID].loading()))
		})
		chosen = append(chosen, &shown{hour: h, outages: outages[:min(len(outages), views/len(hours))]})
	}
	return chosen
}

// lacksBlamed reports whether a reason names a state that the views do not have.
func lacksBlamed(views []*shown, reasons []*reason) bool {
	return slices.ContainsFunc(reasons, func(r *reason) bool {
		return r.cause.Condition != "" && !slices.ContainsFunc(views, func(v *shown) bool {
			return v.ID == r.cause.Condition && (r.cause.Contingency == "" || hasOutage(v.outages, r.cause.Contingency))
		})
	})
}

func hasOutage(outages []outage, id string) bool {
	return slices.ContainsFunc(outages, func(o outage) bool { return o.ID == id })
}

// blamedSets are the sets of losses that the reasons name in a condition. The check joins their ids with "+".
func (run *operation) blamedSets(h *hour, reasons []*reason) (sets []outage) {
	shares := run.Losses.Epsilon
	if run.Sequence.IsSet() {
		shares = []float64{0, run.Sequence.Epsilon}
	}
	for _, r := range reasons {
		id := r.cause.Contingency
		elements := strings.Split(id, "+")
		isSet := len(elements) <= len(shares) && !slices.ContainsFunc(elements, func(lost string) bool { return !hasOutage(h.planned.outages, lost) })
		if isSet && r.cause.Condition == h.ID && !hasOutage(h.planned.outages, id) && !hasOutage(sets, id) {
			sets = append(sets, outage{grid.Contingency{ID: id, Elements: elements, MaxShedMW: shares[len(elements)-1] * h.TotalLoadMW(run.Case.Buses)}, true})
		}
	}
	return sets
}

// redispatch finds the moves that relieve the outages on the map.
func (run *operation) redispatch(ctx context.Context, views []*shown) error {
	for _, v := range views {
		c, request := *run.Case, run.Request
		c.Contingencies, c.Conditions = nil, slices.Clone(c.Conditions)
		c.Conditions[v.index] = v.Condition
		for _, o := range v.outages {
			if run.Losses.IsSet() && !o.listed && len(run.Losses.Epsilon) > 0 {
				o.MaxShedMW = run.Losses.Epsilon[0] * v.TotalLoadMW(c.Buses)
			}
			if !math.IsInf(o.MaxShedMW, 1) && (run.mayMove(v.planned) || o.MaxShedMW > 0) {
				c.Contingencies = append(c.Contingencies, o.Contingency)
			}
		}
		if len(c.Contingencies) == 0 {
			continue
		}
		request.Case, request.Rules.Outages, request.Losses = &c, grid.OutagesNone, grid.Losses{}
		moves, err := background.Start(func() (map[string]grid.Dispatch, error) { return verify.Redispatch(ctx, request, v.dispatch) })(ctx)
		if v.moves = moves; err != nil {
			return err
		}
	}
	return nil
}

func (run *operation) flows(views []*shown) *Flows {
	f, places := Lines(run.Case.Under(run.Rules), run.Plan), map[string]int{}
	for l, line := range f.Lines {
		places[line.ID] = l
	}
	today, _ := run.networks(grid.Plan{}) // none, if its reactances leave its flows undetermined
	for _, v := range views {
		f.Outages = max(f.Outages, len(v.planned.outages))
		before := today.during(v.Condition)
		for _, o := range append([]outage{{}}, v.outages...) {
			moves, hasMoved := v.moves[o.ID]
			d := moved(v.dispatch, moves)
			view := View{
				Condition: v.ID, Year: v.Year, Contingency: o.ID, Lost: o.Elements, IsRedispatched: hasMoved,
				Planned: v.planned.loading(v.Condition, d, o, places), Today: before.loading(v.Condition, d, o, places),
			}
			if o.isNone() {
				view.Limits = f.ChangedLimits(v.Condition)
			}
			if o.isNone() && v.margins != nil {
				view.PricePerMWh = v.margins.PricePerMWh
			}
			f.Views = append(f.Views, view)
		}
	}
	return f
}

// Lines gives a map's lines with no flows, for a plan whose dispatch is not known.
func Lines(c *grid.Case, plan grid.Plan) *Flows {
	f, planned, stands := &Flows{}, c.With(plan), map[string]bool{}
	for _, line := range linesOf(planned) {
		stands[line.ID] = true
	}
	for _, line := range linesOf(c) {
		line.IsReplaced = !stands[line.ID]
		f.Lines = append(f.Lines, line)
	}
	f.Lines = append(f.Lines, slices.DeleteFunc(linesOf(planned), func(line Line) bool { return !line.Built })...)
	return f
}

func linesOf(c *grid.Case) (lines []Line) {
	for _, b := range c.Branches {
		lines = append(lines, Line{Branch: b})
	}
	for _, h := range c.Links {
		lines = append(lines, Line{IsLink: true, Branch: grid.Branch{
			ID: h.ID, From: h.From, To: h.To, RatingMW: h.RatingMW, EmergencyMW: h.RatingMW, Monitored: true, Built: h.Built,
		}})
	}
	return lines
}

// ChangedLimits gives, by line, the limits that differ in a condition.
func (f *Flows) ChangedLimits(c grid.Condition) map[int]grid.Limits {
	changed := map[int]grid.Limits{}
	for l, line := range f.Lines {
		now := c.Branch(line.Branch)
		if line.IsLink {
			now.RatingMW = c.Link(grid.Link{ID: line.ID, RatingMW: line.RatingMW, Built: line.Built}).RatingMW
			now.EmergencyMW = now.RatingMW
		}
		if now.RatingMW != line.RatingMW || now.EmergencyMW != line.EmergencyMW {
			changed[l] = grid.Limits{RatingMW: now.RatingMW, EmergencyMW: now.EmergencyMW}
		}
	}
	return changed
}

func moved(d, moves grid.Dispatch) grid.Dispatch {
	overlay := func(before, changes map[string]float64) map[string]float64 {
		if len(changes) == 0 {
			return before
		}
		after := map[string]float64{}
		maps.Copy(after, before)
		maps.Copy(after, changes)
		return after
	}
	return grid.Dispatch{Condition: d.Condition, OutputMW: overlay(d.OutputMW, moves.OutputMW), ShedMW: overlay(d.ShedMW, moves.ShedMW)}
}

func (n *network) loading(c grid.Condition, d grid.Dispatch, o outage, places map[string]int) Loading {
	if n == nil {
		return Loading{}
	}
	s, err := n.state(c, d, o)
	if err != nil {
		return Loading{}
	}
	loading := Loading{slices.Repeat([]float64{math.NaN()}, len(places)), s.unservedMW}
	for l, b := range n.Branches {
		if place, isLine := places[b.ID]; isLine && b.Sum == nil {
			loading.FlowMW[place] = s.flowMW[l]
		}
	}
	for h, link := range n.Links {
		loading.FlowMW[places[link.ID]] = s.linkMW[h]
	}
	for _, b := range n.Buses {
		loading.UnservedMW += d.ShedMW[b.ID]
	}
	return loading
}
