package pypsa

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// bus is a bus with the sums of what stands at it.
type bus struct {
	*component
	position           int
	out                row
	kV                 float64
	isDC               bool
	setPointPU         float64
	loadMW             series
	loadMVAr           float64
	shuntMW, shuntMVAr float64
}

func (r *reader) readBuses() {
	s := r.components(busKind)
	if len(s.rows) == 0 && len(r.faults) == 0 {
		r.add(grid.Fault{Source: s.source, Problem: "the network has no buses", Remedy: "list them in buses.csv"})
	}
	for _, c := range s.rows {
		b := &bus{component: c, position: len(r.buses), out: r.newRow(schema.Buses, c.source), loadMW: series{0}}
		b.read()
		r.buses, r.busByName[c.name] = append(r.buses, b), b
	}
	r.islands = newIslands(len(r.buses))
}

func (b *bus) read() {
	b.out.set("id", b.name)
	b.kV = b.positive("v_nom", 1)
	b.copyNumber("v_nom", b.out, "kv")
	if !b.r.projected {
		b.copyNumber("x", b.out, "lon")
		b.copyNumber("y", b.out, "lat")
	}
	b.setPointPU = b.overTime("v_mag_pu_set", b.number("v_mag_pu_set", 1))[0]
	b.out.setUnless("voltage_pu", b.setPointPU, 1)
	b.out.setUnless("vmin_pu", b.number("v_mag_pu_min", 0), 0)
	b.out.setUnless("vmax_pu", b.limit("v_mag_pu_max", math.Inf(1)), math.Inf(1))
	b.out.set("region", b.text("country"))
	carrier := cmp.Or(b.text("carrier"), "AC")
	if carrier != "AC" {
		b.out.set(theirPrefix+"carrier", carrier)
	}
	if b.isDC = carrier == carrierDC; !b.isDC && carrier != "AC" {
		b.notice("its carrier is neither AC nor DC, and it is read as an AC bus")
	}
	b.text("control") // markReferences reads it
	b.keepRest(b.out)
}

func (r *reader) readLoads() {
	s := r.components(loadKind)
	s.require("bus")
	for _, c := range s.rows {
		b, sign := c.bus("bus"), c.number("sign", -1)
		loadMW, loadMVAr := c.overTime("p_set", c.number("p_set", 0)), c.overTime("q_set", c.number("q_set", 0))
		switch {
		case b == nil || !c.active():
		case c.flag(shuntMark, false):
			b.shuntMW -= sign * loadMW[0]
		default:
			b.loadMW = b.loadMW.plus(loadMW.times(-sign))
			b.loadMVAr -= sign * loadMVAr[0]
		}
	}
	s.warnOfMisspellings("p_set", "q_set")
	for _, b := range r.buses {
		b.settleLoad()
	}
}

// settleLoad makes load_mw the first snapshot's load, as p_mw is its dispatch, and the profile relative to that.
func (b *bus) settleLoad() {
	loadMW := b.loadMW
	if lowestMW := loadMW.lowest(); lowestMW < 0 && loadMW.highest() > 0 {
		b.notice("its load changes sign, which a profile cannot, so its lowest load stands in shunt_mw and the rest in load_mw")
		b.shuntMW, loadMW = b.shuntMW+lowestMW, loadMW.plus(series{-lowestMW})
	}
	baseMW := cmp.Or(loadMW[0], loadMW.highest(), loadMW.lowest())
	b.out.setNumber("load_mw", baseMW)
	b.out.setUnless("load_mvar", b.loadMVAr, 0)
	if loadMW.varies() {
		b.out.set("profile", b.r.addProfile("load:"+b.name, loadMW, baseMW))
	}
}

func (r *reader) readShunts() {
	s := r.components(shuntKind)
	s.require("bus")
	for _, c := range s.rows {
		b, sign := c.bus("bus"), c.number("sign", -1)
		conductanceS, susceptanceS := c.number("g", 0), c.number("b", 0)
		if b != nil && c.active() {
			b.shuntMW -= sign * conductanceS * b.kV * b.kV
			b.shuntMVAr += susceptanceS * b.kV * b.kV
		}
	}
	for _, b := range r.buses {
		b.out.setUnless("shunt_mw", b.shuntMW, 0)
		b.out.setUnless("shunt_mvar", b.shuntMVAr, 0)
	}
}

func (c *component) hasControl(control string) bool {
	return strings.EqualFold(c.text("control"), control)
}

// markReferences gives each island the bus of its first slack generator, or else its
// first slack bus, or else the bus of its first generator.
func (r *reader) markReferences() {
	marked := slices.DeleteFunc(slices.Clone(r.buses), func(b *bus) bool { return !b.hasControl("Slack") })
	var positions []int
	for _, b := range slices.Concat(r.slackBuses, marked, r.unitBuses) {
		positions = append(positions, b.position)
	}
	for _, position := range r.islands.firstOfEach(positions) {
		r.buses[position].out.set("reference", "true")
		r.buses[position].out.set("holds_voltage", "true")
	}
}
