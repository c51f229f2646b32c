package pypsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// unlimitedMW is the p_nom of a unit with no maximum: its limits are shares of p_nom, which must be finite.
const unlimitedMW = 1e6

const setPointProblem = "p_mw is written as p_set, to which PyPSA also holds an optimisation; clear p_set to free it"

// segment is the part of a unit's output between two corners of its cost curve. A unit without corners has one.
type segment struct {
	fromMW, toMW float64 // infinite at the curve's ends
	cost         grid.Cost
}

// part is the segment's share of an output. The first has all that lies below its end.
func (s segment) part(outputMW float64) float64 {
	if math.IsInf(s.fromMW, -1) {
		return min(outputMW, s.toMW)
	}
	return max(0, min(outputMW, s.toMW)-s.fromMW)
}

// segmentsOf cuts a cost at the corners within a range. A convex curve's segments fill in order.
func segmentsOf(cost grid.Cost, minMW, maxMW float64) []segment {
	if len(cost.Points) == 0 {
		return []segment{{math.Inf(-1), math.Inf(1), cost}}
	}
	var segments []segment
	fromMW, last := math.Inf(-1), len(cost.Points)-1
	for i := 1; !math.IsInf(fromMW, 1); i++ {
		s := segment{fromMW: fromMW, toMW: cost.Points[i].MW}
		if i == last || s.toMW >= maxMW {
			s.toMW = math.Inf(1)
		} else if s.toMW <= minMW {
			continue
		}
		s.cost.PerMWh, s.cost.FixedPerH = cost.Tangent(cost.Points[i].MW)
		if len(segments) > 0 {
			s.cost.FixedPerH = 0
		}
		segments, fromMW = append(segments, s), s.toMW
	}
	return segments
}

func (w *writer) writeGenerators() {
	for _, u := range w.c.Units {
		if math.IsInf(u.MaxMW, 1) {
			u.MaxMW = max(unlimitedMW, u.MinMW)
			w.notice("unit", u.ID, "it has no maximum, and is written with "+formatNumber(unlimitedMW)+" MW")
		}
		w.writeUnit(u)
	}
	for i, b := range w.buses {
		if b.needsSlack {
			w.notice("bus", w.c.Buses[i].ID, "it is a reference without a unit, so PyPSA takes the mismatch at a bus of its own choice")
		}
	}
}

func (w *writer) writeUnit(u grid.Unit) {
	lowMW, highMW := make(series, len(w.c.Conditions)), make(series, len(w.c.Conditions))
	for t, condition := range w.c.Conditions {
		lowMW[t], highMW[t] = condition.RangeMW(u)
	}
	if w.c.HasStoredDispatch {
		w.notice("unit", u.ID, setPointProblem)
	}
	segments := segmentsOf(u.Cost, lowMW.lowest(), highMW.highest())
	for i, s := range segments {
		name := u.ID
		if i > 0 {
			name = w.names.claim(fmt.Sprintf("%s:%d", u.ID, i+1))
		}
		out := w.newComponent(generatorKind, name)
		out.set("bus", w.c.Buses[u.Bus].ID)
		w.writeLimits(out, u, s.part(u.MaxMW), lowMW.mapped(s.part), highMW.mapped(s.part))
		w.writeCost(out, s.cost)
		if w.c.HasStoredDispatch {
			out.setNumber("p_set", s.part(u.StoredMW))
		}
		out.set("carrier", w.originals[schema.Generators][u.ID].text("technology"))
		if i == 0 {
			w.writeControl(out, u)
		}
		w.carryRest(out, schema.Generators, u.ID)
	}
	if len(segments) > 1 {
		w.notice("unit", u.ID, "its cost curve is written as one generator for each segment (id, id:2 and so on), and these fail one at a time")
	}
}

func (w *writer) writeLimits(out row, u grid.Unit, maxMW float64, lowMW, highMW series) {
	nominalMW := cmp.Or(max(maxMW, 0), max(highMW.highest(), -lowMW.lowest()))
	out.setNumber("p_nom", nominalMW)
	if nominalMW == 0 {
		return
	}
	share := func(outputMW float64) float64 { return outputMW / nominalMW }
	w.setOverTime(out, "p_min_pu", lowMW.mapped(share), 0)
	// Even a flat profile marks a unit whose curtailment is priced.
	if u.Profile != "" {
		w.setSeries(out, "p_max_pu", highMW.mapped(share))
	} else {
		out.setUnless("p_max_pu", share(highMW[0]), 1)
	}
}

func (w *writer) writeCost(out row, cost grid.Cost) {
	if w.c.HasCosts {
		out.setNumber("marginal_cost", cost.PerMWh)
	}
	out.setUnless("marginal_cost_quadratic", cost.PerMW2H, 0)
	if cost.FixedPerH != 0 {
		w.carry(out, "fixed_cost_per_h", formatNumber(cost.FixedPerH))
	}
}

func (w *writer) writeControl(out row, u grid.Unit) {
	o, b := w.originals[schema.Generators][u.ID], &w.buses[u.Bus]
	holdsVoltage, given := schema.Flag(b.text("holds_voltage"))
	out.setUnless("q_set", o.number("q_mvar"), 0)
	switch {
	case b.needsSlack:
		out.set("control", "Slack")
		b.needsSlack = false
	case holdsVoltage || !given:
		out.set("control", "PV")
	default:
		out.set("control", "PQ")
		return
	}
	// The set point of another bus is not this one's, which keeps its stored voltage.
	if regulated := o.text("regulated_bus"); regulated == "" || regulated == w.c.Buses[u.Bus].ID {
		b.out.setUnless("v_mag_pu_set", o.number("voltage_pu"), 0)
	}
}
