package report

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/explain"
	"github.com/gridwright/gridwright/host/internal/result"
)

// FlowNetwork is the map of a power flow's result: its table branches, in MVA where that has them.
func FlowNetwork(c *grid.Case, r *result.Result) *Network {
	area, _ := r.Options["area"].([]string)
	flows, byID, unit := explain.Lines(c.Under(grid.Rules{Area: area}), *r.Plan), map[string]float64{}, "MW"
	at := max(0, slices.IndexFunc(c.Conditions, func(k grid.Condition) bool { return k.ID == r.Options["condition"] }))
	for _, h := range c.Network(*r.Plan, at).Links {
		byID[h.ID] = h.StoredMW
	}
	branches := rowsOf(r.Table("branches"))
	for _, b := range branches {
		mw, _ := b.cell("flow_mw").(float64)
		if mva, isAC := b.cell("flow_mva").(float64); isAC {
			mw, unit = math.Copysign(mva, mw), "MVA"
		}
		byID[b.text("id")] = mw
	}
	view := explain.View{Condition: c.Conditions[at].ID, Year: c.Conditions[at].Year, Limits: flows.ChangedLimits(c.Conditions[at])}
	for _, l := range flows.Lines {
		mw, stands := byID[l.ID]
		if !stands {
			mw = math.NaN()
		}
		view.Planned.FlowMW = append(view.Planned.FlowMW, mw)
	}
	for _, island := range rowsOf(r.Table("islands")) {
		mw, _ := island.cell("unserved_mw").(float64)
		view.Planned.UnservedMW += mw
	}
	if len(branches) > 0 {
		flows.Views = []explain.View{view}
	}
	n := NewNetwork(c, *r.Plan, flows)
	n.Unit = unit
	return n
}
