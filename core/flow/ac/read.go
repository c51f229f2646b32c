package ac

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const (
	defaultLowPU, defaultHighPU = 0.9, 1.1
	// tiePU is the reactance given to a branch of no impedance: too small to see, and large enough to solve.
	tiePU = 1e-6
)

// equipment is what a case's tables hold beyond the DC model. Its slices follow the case's.
type equipment struct {
	buses    []bus
	branches []branch
	units    []unit
	// linkMvar is what each link supplies at its From and To buses.
	linkMvar   [][2]float64
	incomplete bool
	warnings
}

func (e equipment) data() Data {
	d := Data{Incomplete: e.incomplete}
	for _, b := range e.buses {
		d.LowPU, d.HighPU = append(d.LowPU, b.lowPU), append(d.HighPU, b.highPU)
	}
	for _, u := range e.units {
		d.MaxMvar = append(d.MaxMvar, u.maxMvar)
	}
	return d
}

type bus struct {
	loadMvar      float64
	shuntPU       complex128
	lowPU, highPU float64
	// storedPU and storedRad are the voltage that the case holds.
	storedPU, storedRad float64
	// setPU is the voltage that the bus holds, if it does.
	setPU float64
}

// branch holds the four coefficients of (1), in per unit.
type branch struct {
	fromFrom, fromTo, toFrom, toTo complex128
	tie                            bool
}

type unit struct {
	// holds tells that the unit controls its bus's voltage. If not, its output is fixedMvar.
	holds                       bool
	fixedMvar, minMvar, maxMvar float64
}

type reader struct {
	equipment
	c      *grid.Case
	faults grid.Faults
}

// readEquipment gives defaults throughout for a case that has no tables. Its error is a [grid.Faults].
func readEquipment(c *grid.Case) (equipment, error) {
	r := &reader{c: c}
	buses := r.open(schema.Buses)
	r.readBuses(buses)
	r.readBranches()
	r.readUnits(buses)
	r.readLinks()
	r.levelTies()
	return r.equipment, r.faults.Err()
}

func (r *reader) open(table string) *grid.Sheet { return r.c.Sheet(table, &r.faults) }

func (r *reader) readBuses(table *grid.Sheet) {
	r.buses = make([]bus, len(r.c.Buses))
	anyMvar := false
	for i, b := range r.c.Buses {
		row := table.Find(b.ID)
		own := bus{
			loadMvar: row.Number("load_mvar", 0), shuntPU: complex(b.ShuntMW/r.c.BaseMVA, row.Number("shunt_mvar", 0)/r.c.BaseMVA),
			lowPU: row.Unbounded("vmin_pu", defaultLowPU), highPU: cmp.Or(row.Unbounded("vmax_pu", 0), defaultHighPU),
			storedPU: readVoltage(row, 1), storedRad: row.Number("angle_deg", 0) * math.Pi / 180,
		}
		switch {
		case own.lowPU > own.highPU && row.Text("vmin_pu") == "":
			row.Fault("vmax_pu", fmt.Sprintf("is below the default vmin_pu, %g", defaultLowPU), "raise it, or give vmin_pu")
		case own.lowPU > own.highPU || own.lowPU > 2:
			row.Fault("vmin_pu", fmt.Sprintf("is above vmax_pu, %g, or is not in per unit", own.highPU), "lower it")
		}
		r.buses[i], anyMvar = own, anyMvar || row.Text("load_mvar") != ""
	}
	if !anyMvar {
		r.incomplete = true
		r.warnings = append(r.warnings, "no bus has a load_mvar, so the AC flow takes every load at unity power factor")
	}
}

func (r *reader) readBranches() {
	existing, candidates := r.open(schema.Branches), r.open(schema.CandidateBranches)
	r.branches = make([]branch, len(r.c.Branches))
	var lossless []string
	for l := range r.c.Branches {
		b := &r.c.Branches[l]
		row := existing.Find(b.ID)
		if b.Built {
			row = candidates.FindCircuit(b.ID)
		}
		if row.Text("r_pu") == "" && b.ReactancePU != 0 {
			lossless = append(lossless, b.ID)
		}
		r.branches[l] = readBranch(b, row, r.c.BaseMVA)
		if !b.Built {
			// The case counts these among its buses' shunts, but here they go with the branch.
			r.buses[b.From].shuntPU -= complex(row.Number("from_shunt_mw", 0)/r.c.BaseMVA, 0)
			r.buses[b.To].shuntPU -= complex(row.Number("to_shunt_mw", 0)/r.c.BaseMVA, 0)
		}
	}
	r.incomplete = r.incomplete || len(lossless) > 0
	r.warn("branch", lossless, "there is no r_pu, so the AC flow takes the resistance as 0")
}

// readBranch works out (1).
func readBranch(b *grid.Branch, row grid.Cells, baseMVA float64) branch {
	impedance := complex(row.Number("r_pu", 0), b.ReactancePU)
	tie := cmplx.Abs(impedance) < tiePU
	if tie {
		impedance = complex(0, tiePU)
	}
	series, ratio, base := 1/impedance, cmplx.Rect(b.Tap, b.ShiftDeg*math.Pi/180), complex(baseMVA, 0)
	charged := series + complex(0, row.Number("b_pu", 0)/2)
	return branch{
		fromFrom: charged/complex(b.Tap*b.Tap, 0) + readShunt(row, "from_")/base, fromTo: -series / cmplx.Conj(ratio),
		toFrom: -series / ratio, toTo: charged + readShunt(row, "to_")/base, tie: tie,
	}
}

func (r *reader) readUnits(buses *grid.Sheet) {
	existing, candidates := r.open(schema.Generators), r.open(schema.CandidateGenerators)
	r.units = make([]unit, len(r.c.Units))
	var remote, overruled []string
	for g, u := range r.c.Units {
		row, at, busID := existing.Find(u.ID), &r.buses[u.Bus], r.c.Buses[u.Bus].ID
		if u.Built {
			row = candidates.FindCircuit(u.ID)
		}
		setPU := readVoltage(row, 0)
		r.units[g] = readUnit(row, u.Store == nil && buses.Find(busID).Flag("holds_voltage", true) || u.Built && setPU > 0)
		switch regulated := row.Text("regulated_bus"); {
		case !r.units[g].holds:
		case regulated != "" && regulated != busID:
			remote = append(remote, u.ID)
		case at.setPU == 0:
			at.setPU = setPU
		case setPU > 0 && math.Abs(setPU-at.setPU) > tolerancePU:
			overruled = append(overruled, u.ID)
		}
	}
	r.warn("unit", remote, "regulated_bus is not modelled, so it holds its own bus at that bus's voltage_pu")
	r.warn("unit", overruled, "its voltage_pu gives way to that of the first unit at its bus")
}

func readUnit(row grid.Cells, holds bool) unit {
	u := unit{holds, row.Number("q_mvar", 0), row.Unbounded("qmin_mvar", math.Inf(-1)), row.Unbounded("qmax_mvar", math.Inf(1))}
	switch {
	case !holds:
	case math.IsInf(u.maxMvar, -1):
		row.Fault("qmax_mvar", "leaves no output", "give a finite number, or leave it blank")
	case u.minMvar > u.maxMvar || math.IsInf(u.minMvar, 1):
		row.Fault("qmin_mvar", "is above qmax_mvar", "lower the minimum or raise the maximum")
	}
	return u
}

func (r *reader) readLinks() {
	existing, candidates := r.open(schema.Links), r.open(schema.CandidateLinks)
	for _, link := range r.c.Links {
		row := existing.Find(link.ID)
		if link.Built {
			row = candidates.FindCircuit(link.ID)
		}
		r.linkMvar = append(r.linkMvar, [2]float64{row.Number("from_mvar", 0), row.Number("to_mvar", 0)})
	}
}

// levelTies completes the set points. Buses that are tied take that of the first unit among
// them, since any difference would drive a boundless current round the tie.
func (r *reader) levelTies() {
	ties := map[int][]*grid.Branch{}
	for l := range r.c.Branches {
		if b := &r.c.Branches[l]; r.branches[l].tie {
			ties[b.From], ties[b.To] = append(ties[b.From], b), append(ties[b.To], b)
		}
	}
	done := make([]bool, len(r.buses))
	var overruled []string
	var spread func(i int, setPU float64)
	spread = func(i int, setPU float64) {
		if done[i] {
			return
		}
		if own := r.buses[i].setPU; own > 0 && math.Abs(own-setPU) > tolerancePU {
			overruled = append(overruled, r.c.Buses[i].ID)
		}
		done[i], r.buses[i].setPU = true, setPU
		for _, b := range ties[i] {
			if b.From == i {
				spread(b.To, setPU/b.Tap)
			} else {
				spread(b.From, setPU*b.Tap)
			}
		}
	}
	for _, u := range r.c.Units {
		if setPU := r.buses[u.Bus].setPU; setPU > 0 {
			spread(u.Bus, setPU)
		}
	}
	for i := range r.buses {
		spread(i, r.buses[i].storedPU)
	}
	r.warn("bus", overruled, "a branch of no impedance ties it to a bus with another set point, which it takes")
}
