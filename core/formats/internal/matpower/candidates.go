package matpower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// candidateColumns names the columns of mpc.ne_branch in their usual order.
var candidateColumns = []string{
	"f_bus", "t_bus", "br_r", "br_x", "br_b", "rate_a", "rate_b", "rate_c", "tap", "shift", "br_status", "angmin", "angmax", "construction_cost",
}

func (r *reader) readCandidates() {
	m, extra := r.candidateMatrix()
	isOffered := r.offered(m)
	ids, _ := r.ids(m)
	m, ids, counts := mergeEqualRows(m, ids)
	t := r.tableOf(m)
	t.add("id", func(row int) string { return ids[row] })
	t.branchColumns()
	t.status(branchStatus, isOffered)
	t.copy("annual_cost", branchCost)
	t.add("max_count", func(row int) string { return strconv.Itoa(counts[row]) })
	for i, name := range extra {
		t.copy(name, len(candidateColumns)+i)
	}
	t.finish(schema.CandidateBranches)
}

// offered tells which rows may be built. Status 0 withdraws a row, but on every
// row it can only mean "not built yet".
func (r *reader) offered(m matrix) func(row []float64) bool {
	for i := range m.Rows {
		if isClosed(m.Row(i)) {
			r.warnOfRows(m, "a candidate of status 0 is not offered", func(row []float64) bool { return !isClosed(row) })
			return isClosed
		}
	}
	if m.Rows > 0 {
		r.warn(m.Line, "every row of mpc.ne_branch has status 0; that is taken to mean not built yet, and all are offered")
	}
	return func([]float64) bool { return true }
}

// candidateMatrix is mpc.ne_branch with the usual columns first, and the names of any others.
func (r *reader) candidateMatrix() (m matrix, extra []string) {
	m = r.matrix("ne_branch", 1)
	names := strings.Fields(strings.ToLower(strings.Join(m.ColumnNames, " ")))
	switch {
	case m.Rows == 0 || len(names) == 0 && m.Cols == len(candidateColumns):
		return m, nil
	case len(names) == 0:
		r.fault(m.Line, "give the 13 of mpc.branch and then the cost, or name them in a %column_names% comment", "mpc.ne_branch has %d columns", m.Cols)
	case len(names) != m.Cols:
		r.fault(m.Line, "name each column once", "mpc.ne_branch has %d columns, but %%column_names%% names %d", m.Cols, len(names))
	case r.checkColumnNames(names, m.Line):
		extra = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(candidateColumns, name) })
		if len(extra) > 0 {
			r.warn(m.Line, "mpc.ne_branch has further columns, which are kept under their names: %s", strings.Join(extra, ", "))
		}
		return reordered(m, names, slices.Concat(candidateColumns, extra)), extra
	}
	return matrix{field: m.field}, nil
}

func (r *reader) checkColumnNames(names []string, line int) bool {
	before := len(r.faults)
	for _, name := range []string{"f_bus", "t_bus", "br_x", "construction_cost"} {
		if !slices.Contains(names, name) {
			r.fault(line, "add it to the %column_names% comment", "mpc.ne_branch has no column %s", name)
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		r.fault(line, "name each column once", "%%column_names%% of mpc.ne_branch repeats a name")
	}
	return len(r.faults) == before
}

// reordered puts a matrix's columns in the wanted order. An absent one is 0, but an absent status is 1.
func reordered(m matrix, names, wanted []string) matrix {
	numbers := make([]float64, m.Rows*len(wanted))
	for j, name := range wanted {
		from := slices.Index(names, name)
		for i := range m.Rows {
			if from >= 0 {
				numbers[i*len(wanted)+j] = m.Row(i)[from]
			} else if j == branchStatus {
				numbers[i*len(wanted)+j] = 1
			}
		}
	}
	m.Numbers, m.Cols = numbers, len(wanted)
	return m
}

// mergeEqualRows keeps the first of each set of equal rows with one id, and counts the set.
func mergeEqualRows(m matrix, ids []string) (merged matrix, mergedIDs []string, counts []int) {
	merged = m
	merged.Rows, merged.Numbers, merged.Lines = 0, nil, nil
	first := map[string]int{}
	for i := range m.Rows {
		key := joinedID(ids[i]+" ", m.Row(i)...)
		if at, seen := first[key]; seen {
			counts[at]++
			continue
		}
		first[key], mergedIDs, counts = merged.Rows, append(mergedIDs, ids[i]), append(counts, 1)
		merged.Rows++
		merged.Numbers, merged.Lines = append(merged.Numbers, m.Row(i)...), append(merged.Lines, m.line(i))
	}
	return merged, mergedIDs, counts
}
