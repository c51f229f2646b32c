package grid

import (
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// The bounds past which a number is more likely in the wrong unit than right.
// Each lies well beyond what the public test networks reach.
const (
	// Across a branch that carries one average load: in most of a table's rows, and in any one.
	typicalAngleRad, loneAngleRad = 1.25, 8
	// A load, as a multiple of all that could supply it.
	loadExcess = 10
	// A unit or a rating that is above both hugeMW and this multiple of the whole load.
	capacityExcess, hugeMW = 50, 20000
)

const remedyKW = "if it is in kW, divide it by 1,000"

// warnOfUnits looks for ohms given as per unit, and kW as MW.
func (p *parser) warnOfUnits() {
	loadMW, loads := 0.0, 0
	for _, b := range p.c.Buses {
		if b.LoadMW > 0 {
			loadMW, loads = loadMW+b.LoadMW, loads+1
		}
	}
	if loads == 0 {
		return
	}
	if !p.warnOfLargeLoads(loadMW) {
		p.warnOfReactances(schema.Branches, loadMW/float64(loads))
		p.warnOfReactances(schema.CandidateBranches, loadMW/float64(loads))
	}
	for _, table := range elementTables {
		for r := range p.records(table) {
			r.warnOfCapacity("pmax_mw", loadMW)
			r.warnOfCapacity("rating_mw", loadMW)
		}
	}
}

// warnOfLargeLoads compares the load with all units, and each bus's with all that leads to it, candidates included.
func (p *parser) warnOfLargeLoads(loadMW float64) (warned bool) {
	unitsMW, reachMW := p.supplyMW()
	if unitsMW > 0 && loadMW > loadExcess*unitsMW {
		p.warn(Fault{
			Source: p.sheets[schema.Buses].Source, Column: "load_mw", Remedy: remedyKW,
			Problem: fmt.Sprintf("sums to %s MW, and all units to %s MW", rounded(loadMW), rounded(unitsMW)),
		})
		return true
	}
	for i, b := range p.c.Buses {
		// A bus may be cut off by design, but not with a load larger than any real one.
		if b.LoadMW > hugeMW/loadExcess && reachMW[i] > 0 && b.LoadMW > loadExcess*reachMW[i] {
			r := record{p: p, sheet: p.sheets[schema.Buses], row: p.busByID[b.ID].row}
			p.notice(r.at("load_mw", "is over ten times what the bus's branches and units could supply", remedyKW))
			warned = true
		}
	}
	return warned
}

// supplyMW is the capacity of all units, and by bus that of its own units, branches and links.
func (p *parser) supplyMW() (unitsMW float64, reachMW []float64) {
	reachMW = make([]float64, len(p.c.Buses))
	addUnit := func(u *Unit, count float64) {
		unitsMW += count * max(u.MaxMW, 0)
		reachMW[u.Bus] += count * max(u.MaxMW, 0)
	}
	connect := func(from, to int, ratingMW float64) {
		reachMW[from] += ratingMW
		reachMW[to] += ratingMW
	}
	for i := range p.c.Units {
		addUnit(&p.c.Units[i], 1)
	}
	for _, b := range p.c.Branches {
		connect(b.From, b.To, b.RatingMW)
	}
	for _, l := range p.c.Links {
		connect(l.From, l.To, l.RatingMW)
	}
	for _, k := range p.c.Candidates {
		switch {
		case k.Unit != nil:
			addUnit(k.Unit, float64(k.MaxCount))
		case k.Branch != nil:
			connect(k.Branch.From, k.Branch.To, float64(k.MaxCount)*k.Branch.RatingMW)
		default:
			connect(k.Link.From, k.Link.To, float64(k.MaxCount)*k.Link.RatingMW)
		}
	}
	return unitsMW, reachMW
}

// warnOfReactances goes by the angle across each branch at an average load, or at its rating if that is less.
func (p *parser) warnOfReactances(table string, meanLoadMW float64) {
	var wide, extreme []record
	for r := range p.records(table) {
		angleRad := math.Abs(r.number("x_pu", 0)) * min(r.rating("rating_mw", meanLoadMW), meanLoadMW) / p.c.BaseMVA
		if angleRad > typicalAngleRad {
			wide = append(wide, r)
		}
		if angleRad > loneAngleRad && r.flag("in_service", true) {
			extreme = append(extreme, r)
		}
	}
	if 2*len(wide) > p.rowCount(table) {
		extreme = wide
	}
	for _, r := range extreme {
		p.notice(r.at("x_pu", "is too large a reactance for the power that it has to carry",
			"if it is in ohms, multiply it by base_mva / kV²; if in per cent, divide it by 100; and give power in MW, not kW"))
	}
}

// warnOfCapacity passes over the usual stand-ins for no limit, such as 99999 and 1e9.
func (r record) warnOfCapacity(column string, loadMW float64) {
	const standInMW = 1e8
	capacityMW := r.unbounded(column, 0)
	if capacityMW > max(hugeMW, capacityExcess*loadMW) && capacityMW < standInMW && !isNines(r.text(column)) {
		r.p.notice(r.at(column, "is far above the whole load of "+rounded(loadMW)+" MW", remedyKW))
	}
}

func isNines(number string) bool {
	return strings.HasPrefix(number, "99") && strings.Trim(number, "90.") == ""
}

// warnOfTotal notices the row in which a spreadsheet adds up the others.
func (r record) warnOfTotal(problem string) {
	for _, word := range []string{"total", "totals", "grand total", "sum"} {
		if strings.EqualFold(strings.TrimSuffix(r.text("id"), ":"), word) {
			r.p.notice(r.at("id", problem, "remove the row if it only adds up the others"))
		}
	}
}
