package psse

import (
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const branchColumns = `id name from to x_pu rating_mw emergency_mw r_pu b_pu tap shift_deg rating_a_mw rating_b_mw rating_c_mw
	from_shunt_mw from_shunt_mvar to_shunt_mw to_shunt_mvar in_service`

// multiSectionColumn names the multi-section line that a branch is a section of, as from-to-circuit.
const multiSectionColumn = "raw.multi_section"

var (
	linePairings = []pairing{{"r_pu", "R"}, {"x_pu", "X"}, {"b_pu", "B"}}
	// endShuntPairings are in MW and Mvar in their columns, and per unit in their fields.
	endShuntPairings = []pairing{{"from_shunt_mw", "GI"}, {"from_shunt_mvar", "BI"}, {"to_shunt_mw", "GJ"}, {"to_shunt_mvar", "BJ"}}
)

// ratingPairings are the ratings of a line, for winding 0, or of a transformer's winding.
func ratingPairings(ratings [2]int, winding int) []pairing {
	prefix := "RATE"
	if winding > 0 {
		prefix += strconv.Itoa(winding) + "-"
	}
	return []pairing{
		{"rating_a_mw", prefix + "1"}, {"rating_b_mw", prefix + "2"}, {"rating_c_mw", prefix + "3"},
		{"emergency_mw", prefix + strconv.Itoa(ratings[1])}, {"rating_mw", prefix + strconv.Itoa(ratings[0])},
	}
}

func (r *reader) readBranches() {
	r.branches = r.newSheet(schema.Branches, branchColumns, rawfile.Branch, rawfile.Switch, rawfile.Transformer)
	ratings := r.ratings[0]
	for _, rec := range r.raw.Records(rawfile.Branch) {
		line := r.addBranch(rec)
		for _, p := range linePairings {
			line.setNumber(p.column, r.number(rec, p.field))
		}
		r.copyFields(line, rec, ratings)
		for _, p := range endShuntPairings {
			line.setUnlessZero(p.column, r.number(rec, p.field)*r.baseMVA)
		}
		line.setFlag("in_service", r.isOn(rec))
	}
	for _, rec := range r.raw.Records(rawfile.Switch) {
		device := r.addBranch(rec)
		device.setNumber("x_pu", r.number(rec, "X"))
		r.copyFields(device, rec, ratings)
		device.setFlag("in_service", r.code(rec, "STAT", 2) != 0) // 2 is stuck closed
	}
}

// addBranch adds the row of a line, a switching device or a two-winding transformer.
func (r *reader) addBranch(rec record) row {
	from, to, circuit := r.bus(rec, "I").id, r.bus(rec, "J").id, rec.Text("CKT")
	key := keyOf(from, to, circuit)
	if r.circuits[key] {
		r.warn(rec, "a branch repeats the circuit id of another between the same buses; both are kept")
	}
	r.circuits[key] = true
	branch := r.addElement(r.branches, from+"-"+to+"-"+circuit, origin{record: rec})
	branch.set("from", from)
	branch.set("to", to)
	branch.set("name", rec.Text("NAME"))
	return branch
}

// readMultiSections marks the sections of each multi-section line, so that a list can name the line.
func (r *reader) readMultiSections() {
	if r.raw.Count(rawfile.MultiSection) == 0 {
		return
	}
	between := map[circuitKey][]row{}
	for branch := range r.branches.all {
		key := keyOf(branch.text("from"), branch.text("to"), "")
		between[key] = append(between[key], branch)
	}
	for _, rec := range r.raw.Records(rawfile.MultiSection) {
		path := r.sectionEnds(rec)
		for i := range len(path) - 1 {
			if sections := between[keyOf(path[i], path[i+1], "")]; len(sections) == 1 {
				sections[0].set(multiSectionColumn, path[0]+"-"+path[len(path)-1]+"-"+rec.Text("ID"))
			} else {
				r.warn(rec, "a section of a multi-section line is not exactly one branch, and is left out of the line")
			}
		}
		r.warn(rec, "the sections of a multi-section line are separate branches, unless a list names the line")
	}
}

// sectionEnds lists the buses along a multi-section line.
func (r *reader) sectionEnds(rec record) []string {
	path := []string{r.busID(rec, "I")}
	for i := 1; i <= 9; i++ {
		if field := "DUM" + strconv.Itoa(i); r.numberOr(rec, field, 0) != 0 {
			path = append(path, r.busID(rec, field))
		}
	}
	return append(path, r.busID(rec, "J"))
}
