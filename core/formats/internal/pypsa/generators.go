package pypsa

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// generator is one whose sign has been applied, so that its output is what its bus receives.
type generator struct {
	*component
	at   *bus
	sign float64
	// low and high are its limits for each MW of p_nom. Its maximum is high[t], or peak × its profile.
	low, high   series
	floor, peak float64
	profile     string
	co2TPerMWh  float64
	cost        [3]*float64 // by power of the output; nil where none is given
}

func (r *reader) readGenerators(s *sheet) {
	s.require("bus")
	fuelTPerMWh := map[string]float64{}
	for _, carrier := range r.open(carrierKind).rows {
		fuelTPerMWh[carrier.name] = carrier.number("co2_emissions", 0)
	}
	for _, c := range s.rows {
		g := generator{component: c, at: c.bus("bus"), sign: c.number("sign", 1)}
		if g.sign == 0 {
			c.fault("sign", "leaves the generator without output", "give 1, or -1 for one that consumes")
		}
		g.readLimits()
		g.readCosts()
		if perMWh := fuelTPerMWh[c.text("carrier")]; perMWh != 0 {
			g.co2TPerMWh = perMWh / c.positive("efficiency", 1)
		}
		if g.at != nil {
			g.add()
		}
	}
	s.warnOfUnmodelled()
	s.warnOfMisspellings("p_nom", "p_set", "p_min_pu", "p_max_pu", "marginal_cost")
}

func (g *generator) readLimits() {
	g.low = g.overTime("p_min_pu", g.number("p_min_pu", 0)).times(g.sign)
	g.high = g.overTime("p_max_pu", g.number("p_max_pu", 1)).times(g.sign)
	if g.sign < 0 {
		g.low, g.high = g.high, g.low
	}
	g.peak = g.high.highest()
	if g.sign > 0 && g.timeSeries("p_max_pu") != nil && g.high.lowest() >= 0 {
		g.peak = max(g.peak, g.sign)
		g.profile = g.r.addProfile("max:"+g.id, g.high, g.peak)
	} else if g.high.varies() {
		g.notice("its greatest output varies in a way that a profile cannot hold: the highest is used")
		g.high = series{g.peak}
	}
	// A case caps the minimum at each condition's maximum, so a must-run profile is held exactly.
	g.floor = g.low.highest()
	for t := range g.r.snapshots.count() {
		if min(g.floor, g.high.at(t)) > g.low.at(t) {
			g.notice("its least output varies in time, which is not modelled: the lowest is used")
			g.floor = g.low.lowest()
			break
		}
	}
	if g.floor > g.peak && g.active() {
		g.fault("p_min_pu", "is above p_max_pu", "lower the minimum or raise the maximum")
	}
}

func (g *generator) readCosts() {
	for power, attribute := range []string{"stand_by_cost", "marginal_cost", "marginal_cost_quadratic"} {
		if mean, given := g.averaged(attribute); given {
			g.cost[power] = new(mean / math.Pow(g.sign, float64(power)))
		}
	}
	if quadratic := g.cost[2]; quadratic != nil && *quadratic < 0 {
		g.fault("marginal_cost_quadratic", "makes the cost non-convex", "give 0 or more")
	}
	// PyPSA charges for standing by only where a unit is committed.
	if !g.flag("committable", false) {
		g.cost[0] = nil
		return
	}
	g.notice("commitment is not modelled: it stays on, at p_min_pu or more")
}

func (g *generator) add() {
	nominalMW := g.limit("p_nom", 0)
	if math.IsInf(nominalMW, 1) && g.floor != 0 {
		g.fault("p_nom", "leaves the least output infinite", "give a finite number")
	}
	out := g.r.newRow(schema.Generators, g.source)
	if storedMW, ok := g.storedMW("p"); ok {
		out.setNumber("p_mw", g.sign*storedMW)
	}
	out.setUnless("q_mvar", g.sign*g.overTime("q_set", g.number("q_set", 0))[0], 0)
	g.control(out)
	more := g.extension("p_nom", nominalMW, nominalMW)
	g.fill(out, g.id, nominalMW)
	if !g.active() {
		out.set("in_service", "false")
	} else if more.extendable {
		if candidate, id, ok := g.newCandidate(schema.CandidateGenerators, more); ok {
			g.fill(candidate, id, more.stepMW)
		}
	}
}

// control notes what the generator does in a power flow.
func (g *generator) control(out row) {
	isSlack := g.hasControl("Slack")
	if !g.active() {
		return
	}
	g.r.unitBuses = append(g.r.unitBuses, g.at)
	if isSlack {
		g.r.slackBuses = append(g.r.slackBuses, g.at)
	}
	if isSlack || g.hasControl("PV") {
		g.at.out.set("holds_voltage", "true")
		out.setNumber("voltage_pu", g.at.setPointPU)
	} else {
		g.at.out.fill("holds_voltage", "false")
	}
}

func (g *generator) fill(out row, id string, nominalMW float64) {
	out.set("id", id)
	out.set("bus", g.at.name)
	out.setUnless("pmin_mw", product(g.floor, nominalMW), 0)
	out.setNumber("pmax_mw", product(g.peak, nominalMW))
	out.set("profile", g.profile)
	for power, column := range schema.PolynomialCost {
		if g.cost[power] != nil {
			out.setNumber(column, *g.cost[power])
		}
	}
	out.setUnless("co2_t_per_mwh", g.co2TPerMWh, 0)
	out.set("technology", g.text("carrier"))
	g.keepRest(out)
}
