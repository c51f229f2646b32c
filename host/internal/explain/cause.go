package explain

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
)

// evidence is how a cause is known.
type evidence int

const (
	byPowerFlow evidence = iota // the plan's own dispatch overloads it
	byMargins                   // its limit holds back the least-cost dispatch
	byCheck                     // the best dispatch still overloads it
)

// cause is the limit and the state that a thing is built for. The zero cause is none.
type cause struct {
	verify.Violation
	evidence evidence
	listed   bool // the contingency is
	// plannedMW is the overload that the plan has there too.
	plannedMW float64
	// precedesMoves tells that the overload is before a redispatch that the rules allow.
	precedesMoves bool
}

// sketch finds by power flow the overload that a line relieves most, at the plan's own dispatch.
// That dispatch does not exist without a unit or a store, so of those it tells only what they supply.
func (run *operation) sketch(ctx context.Context, r *reason) error {
	if r.supplies {
		r.suppliedMWh = run.suppliedMWh(r.ids)
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	without, err := run.networks(r.rest)
	if err != nil {
		return err
	}
	mostMW := negligibleMW
	for _, h := range run.studied() {
		n := without.during(h.Condition)
		stresses, err := n.stresses(ctx, h, 1, run.Threads)
		if err != nil {
			return err
		}
		for _, o := range append([]outage{{}}, n.outages...) {
			s := stresses[o.ID]
			if s.excessMW() <= mostMW {
				continue
			}
			// An overload that the plan has too, before redispatch, is not this thing's doing.
			plannedMW := 0.0
			if h.stresses[o.ID].excessMW() > negligibleMW {
				plannedMW = h.planned.excessMW(h, o, s.element)
			}
			if riseMW := s.excessMW() - plannedMW; riseMW > mostMW {
				mostMW, r.cause = riseMW+negligibleMW, run.overload(h, o, s.element, s.excessMW(), plannedMW)
			}
		}
	}
	return nil
}

func (run *operation) overload(h *hour, o outage, element string, excessMW, plannedMW float64) cause {
	return cause{
		Violation: verify.Violation{Condition: h.ID, Contingency: o.ID, Element: element, ExcessMW: excessMW},
		listed:    o.listed, plannedMW: plannedMW, precedesMoves: !o.isNone() && (run.mayMove(h.planned) || run.Screened != nil),
	}
}

// excessMW is a branch's overload under an hour's dispatch, and 0 where that is not determined.
func (n *network) excessMW(h *hour, o outage, element string) float64 {
	l, isBranch := n.branchByID[element]
	s, err := n.state(h.Condition, h.dispatch, o)
	if !isBranch || err != nil {
		return 0
	}
	return max(math.Abs(s.flowMW[l])-n.limitMW(l, o), 0)
}

// suppliedMWh is what some candidates give in an average year. It is nil without a dispatch.
func (run *operation) suppliedMWh(ids []string) *float64 {
	if len(run.hours) == 0 {
		return nil
	}
	sum := 0.0
	for _, h := range run.hours {
		for _, u := range h.planned.Units {
			if u.Built && slices.Contains(ids, ownerOf(u.ID, true)) {
				sum += h.meanHours * max(h.dispatch.OutputMW[u.ID], 0)
			}
		}
	}
	return &sum
}

// trace replaces a line's sketch by what makes the network dearer to run without it. An overload that
// a redispatch cures for nothing is no reason. The sketch stays where the checks have no margins.
func (run *operation) trace(r *reason, with, without *verify.Report) error {
	if without.Costs.Overload > with.Costs.Overload {
		if r.cause = risenViolation(with, without); r.cause.Element != "" {
			r.cause.listed = isListed(run.Case, r.cause.Contingency)
			return nil
		}
	}
	if r.supplies || len(run.hours) == 0 || !hasMargins(with) || !hasMargins(without) {
		return nil
	}
	h, limit := run.dearestRise(with, without)
	if r.cause = (cause{}); h == nil {
		return nil
	}
	rest, err := run.networks(r.rest)
	if err != nil {
		return err
	}
	n, o := rest.during(h.Condition), outage{Contingency: grid.Contingency{ID: limit.Contingency}}
	excessMW, plannedMW := 0.0, 0.0
	i := slices.IndexFunc(n.outages, func(known outage) bool { return known.ID == o.ID })
	if i >= 0 {
		o = n.outages[i]
	}
	if i >= 0 || o.isNone() {
		excessMW, plannedMW = n.excessMW(h, o, limit.Element), h.planned.excessMW(h, o, limit.Element)
	}
	if excessMW <= plannedMW+negligibleMW {
		excessMW, plannedMW = 0, 0
	}
	r.cause = run.overload(h, o, limit.Element, excessMW, plannedMW)
	r.cause.evidence = byMargins
	return nil
}

func hasMargins(report *verify.Report) bool {
	return len(report.Margins) > 0 && !slices.Contains(report.Margins, nil)
}

func isListed(c *grid.Case, contingency string) bool {
	return slices.ContainsFunc(c.Contingencies, func(k grid.Contingency) bool { return k.ID == contingency })
}

// dearestRise is the limit whose yearly worth rises most, and the hour that has most of that rise. The hour is nil if none rises.
func (run *operation) dearestRise(with, without *verify.Report) (at *hour, dearest verify.BindingLimit) {
	rise := map[string]float64{}
	for _, h := range run.hours {
		for _, limit := range with.Margins[h.index].Limits {
			rise[limit.Element] -= h.meanHours * limit.PerMWh
		}
		for _, limit := range without.Margins[h.index].Limits {
			rise[limit.Element] += h.meanHours * limit.PerMWh
		}
	}
	const leastRise = 1e-6
	mostRise, mostShare := leastRise, 0.0
	for _, h := range run.hours {
		for _, limit := range without.Margins[h.index].Limits {
			total, share := rise[limit.Element], h.meanHours*(limit.PerMWh-perMWh(with.Margins[h.index], limit))
			if share > 0 && (total > mostRise || total == mostRise && share > mostShare) {
				at, dearest, mostRise, mostShare = h, limit, total, share
			}
		}
	}
	return at, dearest
}

func perMWh(m *verify.Margins, of verify.BindingLimit) float64 {
	for _, limit := range m.Limits {
		if limit.Contingency == of.Contingency && limit.Element == of.Element {
			return limit.PerMWh
		}
	}
	return 0
}

// risenViolation is the worst overload of the branch whose worst, which is what overload_cost prices, rises most.
func risenViolation(with, without *verify.Report) (found cause) {
	plannedMW, mostMW := map[string]float64{}, negligibleMW
	for _, v := range with.Violations {
		plannedMW[v.Element] = max(plannedMW[v.Element], v.ExcessMW)
	}
	for _, v := range without.Violations {
		if riseMW := v.ExcessMW - plannedMW[v.Element]; riseMW > mostMW {
			mostMW, found = riseMW, cause{Violation: v, evidence: byCheck, plannedMW: plannedMW[v.Element]}
		}
	}
	return found
}
