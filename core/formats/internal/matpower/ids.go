package matpower

import (
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/mfile"
)

// idSuffix makes the name of the cell array that gives a matrix's rows ids of their own, as in mpc.branch_id.
const idSuffix = "_id"

// joinedID is the prefix and the numbers, with hyphens between the numbers.
func joinedID(prefix string, numbers ...float64) string {
	id := append(make([]byte, 0, 32), prefix...)
	for i, number := range numbers {
		if i > 0 {
			id = append(id, '-')
		}
		id = mfile.AppendNumber(id, number)
	}
	return string(id)
}

// usualIDs gives the id of each row of a matrix, in a file that lists none.
func usualIDs(m matrix) []string {
	ids := make([]string, m.Rows)
	counts := make(map[[2]float64]float64, m.Rows)
	next := func(a, b float64) float64 {
		counts[[2]float64{a, b}]++
		return counts[[2]float64{a, b}]
	}
	equalRows := map[string]string{}
	for i := range ids {
		from, to := m.Row(i)[0], m.Row(i)[1]
		switch m.field {
		case "bus":
			ids[i] = joinedID("", from)
		case "gen":
			ids[i] = joinedID("G", from, next(from, 0))
		case "branch":
			ids[i] = joinedID("", from, to, next(min(from, to), max(from, to)))
		case "dcline":
			ids[i] = joinedID("dc-", from, to, next(min(from, to), max(from, to)))
		default:
			row := joinedID("", m.Row(i)...)
			if equalRows[row] == "" {
				equalRows[row] = joinedID("new-", from, to)
				if variant := next(from, to); variant > 1 {
					equalRows[row] += "-" + strconv.Itoa(int(variant))
				}
			}
			ids[i] = equalRows[row]
		}
	}
	return ids
}

// ids gives the id of each row of a matrix: from the file's list, if it has one that still fits.
func (r *reader) ids(m matrix) (ids []string, listed bool) {
	ids = usualIDs(m)
	switch v := r.take(m.field + idSuffix); {
	case v == nil || v.IsEmpty():
	case v.Kind != mfile.CellArray || len(v.Texts) != m.Rows:
		r.warn(v.Line, "mpc.%s%s is left out: it is not a cell array with an id for each row of mpc.%[1]s", m.field, idSuffix)
	default:
		for i, id := range v.Texts {
			ids[i] = strings.TrimSpace(id)
		}
		return ids, true
	}
	return ids, false
}

// addIDs adds the column id, and gives it.
func (b *tableBuilder) addIDs() []string {
	ids, listed := b.r.ids(b.m)
	b.add("id", func(row int) string { return ids[row] })
	if listed && b.m.field == "bus" {
		b.r.nameBuses(b.m, ids)
	}
	return ids
}

func (r *reader) nameBuses(m matrix, ids []string) {
	r.busIDs = make(map[float64]string, m.Rows)
	for i, id := range ids {
		number := m.Row(i)[busNumber]
		if _, taken := r.busIDs[number]; taken {
			r.fault(m.line(i), "give each bus a number of its own", "the bus number %g is used twice", number)
		}
		r.busIDs[number] = id
	}
}

// bus adds a column of the matrix that holds bus numbers.
func (b *tableBuilder) bus(name string, index int) {
	if b.r.busIDs == nil {
		b.copy(name, index)
		return
	}
	b.add(name, func(row int) string {
		number := b.m.Row(row)[index]
		id, known := b.r.busIDs[number]
		if !known {
			b.r.fault(b.m.line(row), "correct the number", "bus %g is not in mpc.bus", number)
		}
		return id
	})
}
