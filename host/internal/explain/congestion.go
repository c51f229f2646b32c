package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
)

const perMWYear = "money/MW/year"

func (e *Explanation) addNetwork(run *operation) {
	e.addCongestion(run)
	e.addBindingOutages(run)
	e.addPrices(run)
	switch {
	case run.Screened != nil && run.hours[0].margins != nil:
		e.note(TopicNetwork, "These prices and savings are those of the normal state alone: they leave out what the method counts for outages.")
	case run.Judge != nil && !run.Report.WitnessHeld && run.Report.Priced && run.Rules.Dispatch != grid.DispatchStored:
		e.note(TopicNetwork, "Flows and prices are those of the least-cost dispatch under the standard rules, which need not be the method's own.")
	}
	if run.Losses.IsSet() || run.Sequence.IsSet() {
		e.note(TopicNetwork, "The outages counted here are the single ones, and of several losses only the worst set.")
	}
	if len(run.hours) > mostStudied {
		e.note(TopicNetwork, "Outages were screened in the %d most loaded of the %d conditions.", mostStudied, len(run.hours))
	}
}

func (e *Explanation) addCongestion(run *operation) {
	const congestedLoading = 0.9
	worth := map[string]float64{}
	for _, h := range run.hours {
		if h.margins != nil {
			for _, limit := range h.margins.Limits {
				worth[limit.Element] += h.meanHours * limit.PerMWh
			}
		}
	}
	var listed, full []string
	for id, p := range run.peaks {
		if p.loading >= congestedLoading || worth[id] > 0 {
			listed = append(listed, id)
		}
	}
	slices.SortFunc(listed, func(a, b string) int {
		return cmp.Or(cmp.Compare(worth[b], worth[a]), cmp.Compare(run.peaks[b].loading, run.peaks[a].loading), cmp.Compare(a, b))
	})
	table := method.NewTable("congestion", method.Text("element"), method.Number("rating_mw", "MW"), method.Number("loading", ""),
		method.Text("condition"), method.Number("hours_at_limit", "h/year"), method.Number("worth_per_mw", perMWYear))
	for _, id := range listed {
		p := run.peaks[id]
		if table.Add(id, p.ratingMW, p.loading, p.condition, p.fullHours, blankIfZero(worth[id])); p.loading >= fullLoading {
			full = append(full, id)
		}
	}
	e.add(table)
	switch {
	case len(full) == 0:
		e.note(TopicNetwork, "With no outage, no branch reaches its rating.")
	case slices.ContainsFunc(full, func(id string) bool { return (run.peaks[id].loading-1)*run.peaks[id].ratingMW > negligibleMW }):
		e.note(TopicNetwork, "With no outage, %s: %s.", prose.Count(len(full), "branch passes its rating", "branches reach or pass their ratings"), prose.List(full, 5))
	default:
		e.note(TopicNetwork, "With no outage, %s: %s.", prose.Count(len(full), "branch reaches its rating", "branches reach their ratings"), prose.List(full, 5))
	}
	if len(listed) > 0 && worth[listed[0]] > 0 {
		e.note(TopicNetwork, "The dearest limit is that of %s: one more MW there would save up to %s a year.", listed[0], prose.Money(worth[listed[0]]))
	}
}

// binding is an outage that takes a branch to its limit or beyond, in the condition where it does so most.
type binding struct {
	stress
	contingency, condition string
	worth                  float64
}

func (run *operation) bindingOutages() []*binding {
	var all []*binding
	byName := map[string]*binding{}
	find := func(name string) *binding {
		if byName[name] == nil {
			byName[name] = &binding{contingency: name}
			all = append(all, byName[name])
		}
		return byName[name]
	}
	for _, h := range run.studied() {
		for _, o := range h.planned.outages {
			if s := h.stresses[o.ID]; s.loading() >= fullLoading && s.loading() > find(o.ID).loading() {
				find(o.ID).stress, find(o.ID).condition = s, h.ID
			}
		}
	}
	for _, h := range run.hours {
		if h.margins == nil {
			continue
		}
		for _, limit := range h.margins.Limits {
			if limit.Contingency == "" {
				continue
			}
			b := find(limit.Contingency)
			if b.worth += h.meanHours * limit.PerMWh; b.element == "" {
				limitMW := h.planned.Branches[h.planned.branchByID[limit.Element]].EmergencyMW
				b.stress, b.condition = stress{limit.Element, limitMW, limitMW}, h.ID
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *binding) int {
		return cmp.Or(cmp.Compare(b.worth, a.worth), cmp.Compare(b.loading(), a.loading()))
	})
	return all
}

func (e *Explanation) addBindingOutages(run *operation) {
	fails := map[string]bool{}
	for _, v := range run.Report.Violations {
		fails[v.Contingency] = true
	}
	table := method.NewTable("binding_outages", method.Text("contingency"), method.Text("condition"), method.Text("element"),
		method.Number("loading", ""), method.Text("effect"), method.Number("worth_per_mw", perMWYear))
	named := map[string][]string{}
	effects := [][3]string{
		{"fails", "outage leaves an overload", "outages leave overloads"},
		{"may fail", "further outage overloads a branch, and may fail too", "further outages overload a branch, and may fail too"},
		{"raises cost", "outage raises the cost of dispatch", "outages raise the cost of dispatch"},
		{"needs redispatch", "outage is survived only by redispatch or shedding", "outages are survived only by redispatch or shedding"},
		{"at limit", "outage takes a branch exactly to its limit", "outages take a branch exactly to its limit"},
	}
	// Of several losses, the check lists only the worst that fail.
	isListPartial := !run.Report.Secure && (run.Losses.IsSet() || run.Sequence.IsSet())
	for _, b := range run.bindingOutages() {
		overloads := b.excessMW() > negligibleMW
		applies := []bool{fails[b.contingency], overloads && isListPartial, b.worth > 0, overloads, true}
		effect := effects[slices.Index(applies, true)][0]
		table.Add(b.contingency, b.condition, b.element, b.loading(), effect, blankIfZero(b.worth))
		named[effect] = append(named[effect], b.contingency)
	}
	e.add(table)
	for _, effect := range effects {
		if names := named[effect[0]]; len(names) > 0 {
			e.note(TopicNetwork, "%s: %s.", prose.Count(len(names), effect[1], effect[2]), prose.List(names, 5))
		}
	}
}

func (e *Explanation) addPrices(run *operation) {
	if slices.ContainsFunc(run.hours, func(h *hour) bool { return h.margins == nil }) {
		return
	}
	const perMWh = "money/MWh"
	table := method.NewTable("prices", method.Text("bus"), method.Number("mean_price", perMWh), method.Number("lowest_price", perMWh), method.Number("highest_price", perMWh))
	means := make([]float64, len(run.Case.Buses))
	for i, bus := range run.Case.Buses {
		sum, hours, lowest, highest := 0.0, 0.0, math.Inf(1), math.Inf(-1)
		for _, h := range run.hours {
			price := h.margins.PricePerMWh[i]
			sum, hours, lowest, highest = sum+h.meanHours*price, hours+h.meanHours, min(lowest, price), max(highest, price)
		}
		means[i] = sum / hours
		table.Add(bus.ID, means[i], lowest, highest)
	}
	e.add(table)
	switch low, high := slices.Min(means), slices.Max(means); {
	case high-low >= cent:
		e.note(TopicNetwork, "Mean prices run from %s per MWh at bus %s to %s at bus %s.",
			prose.Money(low), run.Case.Buses[slices.Index(means, low)].ID, prose.Money(high), run.Case.Buses[slices.Index(means, high)].ID)
	case high-low < cent: // and is not NaN, as with no hours
		e.note(TopicNetwork, "The mean price is %s per MWh at every bus.", prose.Money(low))
	}
}
